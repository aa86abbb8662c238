"""The plane cases with their error taken as the tolerance is: wherever d is at least 1 % of the inradius.

The true values are blowup's at a far tighter tolerance. They are confirmed whenever NGSolve comes within the target of all.
"""

import json
import subprocess
from dataclasses import replace

import numpy as np

from cases import CASES, SMOOTHING, Case, Floats, problem_file

# Rays run to these places along each side of the square, and points lie on them at these gaps from the boundary.
PLACES = (-0.99, -0.9, -0.65, -0.2, 0.05, 0.45, 0.8, 0.96, 1.0)
GAPS = (0.01, 0.02, 0.045, 0.1, 0.2, 0.45, 0.8)
# The true values are found to this share of the tightest target.
SHARE = 0.02


def _boundary(case: Case, ray: Floats) -> Floats:
    """The point of the boundary on the ray through a point of the square."""
    if case.shape == "ellipsoid":
        return np.asarray(ray / np.linalg.norm(ray) * case.semi_axes, np.float64)
    if case.shape == "square":
        return ray
    inside, outside = 0.0, 1.0
    for _ in range(50):
        middle = (inside + outside) / 2
        is_inside = np.exp((np.concatenate([ray, -ray]) * middle - 1) / SMOOTHING).sum() < 1
        inside, outside = (middle, outside) if is_inside else (inside, middle)
    return inside * ray


def probe(binary: str, name: str, case: Case, options: list[str]) -> Floats:
    """blowup's u at the points of a case."""
    command = [binary, "solve", str(problem_file(name)), "--json", "--no-output", *options]
    command += [f"--at={','.join(map(str, point))}" for point in case.truth]
    return np.array([found["u"] for found in json.loads(subprocess.check_output(command))["probes"]])


def in_zone(binary: str, name: str) -> Case:
    """The case of that name with 252 points."""
    case = CASES[name]
    rays = [np.array(ray) for t in PLACES for ray in ((1, t), (-t, 1), (-1, -t), (t, -1))]
    points = [tuple(map(float, (1 - gap) * _boundary(case, ray))) for ray in rays for gap in GAPS]
    case = replace(case, truth=dict.fromkeys(points, 0.0), source="blowup, at a tighter tolerance")
    values = probe(binary, name, case, ["--set", f"solver.tolerance={SHARE * min(case.targets)}"])
    return replace(case, truth=dict(zip(points, map(float, values), strict=True)))


def label(name: str) -> str:
    """What such a case is called in the table of tuned settings."""
    return f"{name} in the zone"
