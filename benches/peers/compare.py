"""Times blowup's whole process beside the peers, in one run, and draws error against time.

`python benches/peers/compare.py target/dist/blowup target/release/blowup` prints the tables of docs/performance.md. The
second binary has one column of its own. For the peers, meshing and solving are timed, and imports are not.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ngsolve_peer
import skfem_peer
from cases import CASES
from settings import load_tuned

ROOT = Path(__file__).resolve().parents[2]
# Encoded once, outside the timed part.
ENVIRONMENT = dict(os.environb)
TOLERANCES = [float(f"{digit}e-{decade}") for decade in range(2, 9) for digit in (5, 3, 2, 1)]


@dataclass
class Run:
    """A way to solve a case, with its true error and its best time so far."""

    job: Callable[[], object]
    error: float
    tolerance: float = 0.0
    seconds: float = float("inf")

    def time(self) -> None:
        start = time.perf_counter()
        self.job()
        self.seconds = min(self.seconds, time.perf_counter() - start)


def race(runs: list[Run], seconds: float) -> None:
    """Times the runs in turn, again and again, so that a slow spell of the machine falls on all alike.

    Each goes twice in its turn, because the first time finds the caches filled by the run before.
    """
    deadline = time.perf_counter() + seconds
    while time.perf_counter() < deadline:
        for run in runs:
            run.time()
            run.time()


def spawn(command: list[str]) -> None:
    """Starts a process and waits for its end. `subprocess` would add half a millisecond of its own."""
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    if os.waitpid(os.posix_spawn(command[0], command, ENVIRONMENT, file_actions=quiet), 0)[1]:
        raise ChildProcessError(command)


def ours(binary: str, name: str, tolerance: float, symmetry: str) -> Run:
    command = [binary, "solve", str(ROOT / f"tests/data/reference/{name}.toml"), "--json", "--no-output"]
    command += ["--set", f"solver.tolerance={tolerance}", "--set", f"solver.symmetry={symmetry}"]
    command += [word for point in CASES[name].truth for word in ("--at", ",".join(map(str, point)))]
    values = [probe["u"] for probe in json.loads(subprocess.check_output(command))["probes"]]
    return Run(partial(spawn, command), CASES[name].error(np.array(values)), tolerance)


def peer(name: str, target: float, mirrored: bool) -> list[Run]:
    """On one thread and on two."""
    case, settings = CASES[name], load_tuned()[name, target, mirrored]
    error = case.error(ngsolve_peer.solve(case, settings).values(case.points))
    return [Run(partial(ngsolve_peer.solve, case, settings, threads), error) for threads in (1, 2)]


def quickest(runs: list[Run], target: float) -> Run:
    """Fails if none has the true error."""
    return min((run for run in runs if run.error <= target), key=lambda run: run.seconds)


def beside(theirs: Run, run: Run) -> str:
    return f"{1e3 * run.seconds:.1f} ms | {theirs.seconds / run.seconds:.1f}"


def compare(binary: str, release: str, name: str, axes: Axes) -> list[tuple[str, str]]:
    """Draws one case, and gives its rows of both tables."""
    tolerances = [tolerance for tolerance in TOLERANCES if tolerance >= min(CASES[name].targets)]
    sector, whole = (
        [ours(binary, name, tolerance, choice) for tolerance in tolerances] for choice in ("use", "ignore")
    )
    race(sector + whole, 4)
    rows, points = [], {"blowup": sector, "blowup, whole domain": whole}
    for target in CASES[name].targets:
        # The few quickest tolerances are close, so they get more turns.
        for runs in (sector, whole):
            race(sorted((run for run in runs if run.error <= target), key=lambda run: run.seconds)[:5], 1.5)
        chosen = [quickest(sector, target), sector[tolerances.index(target)], quickest(whole, target)]
        tuned, plain, unfolded = (Run(run.job, run.error, run.tolerance) for run in chosen)
        dynamic = ours(release, name, tuned.tolerance, "use")
        peers = [peer(name, target, mirrored) for mirrored in (False, True)]
        race([*peers[0], *peers[1], tuned, plain, unfolded, dynamic], 8)
        theirs, mirrored = (quickest(runs, target) for runs in peers)
        points.setdefault("NGSolve", []).append(theirs)
        points.setdefault("NGSolve, mirrored", []).append(mirrored)
        start = f"| {name} | {target:.0e} |"
        first = f"{1e3 * theirs.seconds:.1f} ms | {tuned.tolerance:.0e} | {beside(theirs, tuned)}"
        others = f"{beside(theirs, plain)} | {beside(theirs, quickest([dynamic], target))}"
        last = f"{1e3 * mirrored.seconds:.1f} ms | {mirrored.seconds / tuned.seconds:.1f}"
        rows.append((f"{start} {first} | {others} |", f"{start} {beside(theirs, unfolded)} | {last} |"))
    if name in ("ellipse", "disc-power"):
        baseline = Run(partial(skfem_peer.solve, CASES[name]), CASES[name].error(skfem_peer.solve(CASES[name])[0]))
        baseline.time()
        points["scikit-fem"] = [baseline]
        print(f"scikit-fem, {name}: error {baseline.error:.0e} in {baseline.seconds:.1f} s")
    for (label, runs), marker in zip(points.items(), ".+sD^", strict=False):
        axes.loglog([run.seconds for run in runs], [run.error for run in runs], marker, label=label)
    axes.set(title=name, xlabel="seconds", ylabel="true error", xlim=(1e-3, 10))
    return rows


def main() -> None:
    figure = Figure(figsize=(10, 6), layout="constrained")
    panels = zip(CASES, figure.subplots(2, 3).flat, strict=True)
    with tempfile.TemporaryDirectory() as folder:
        # Copies, as installed binaries are. A file that the linker has just written maps more slowly.
        binary, release = (shutil.copy(sys.argv[k], f"{folder}/blowup-{k}") for k in (1, 2))
        rows = [row for name, axes in panels for row in compare(binary, release, name, axes)]
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    figure.savefig(ROOT / "docs/figures/speed.png", dpi=80)
    headings = (
        [
            "Case",
            "Error",
            "NGSolve",
            "Tolerance",
            "blowup",
            "Ratio",
            "Tolerance = error",
            "Ratio",
            "Cargo's build",
            "Ratio",
        ],
        ["Case", "Error", "blowup, whole domain", "Ratio", "NGSolve, mirrored", "Ratio"],
    )
    for heading, table in zip(headings, zip(*rows, strict=True), strict=True):
        print("", f"| {' | '.join(heading)} |", "|" + " --- |" * len(heading), *table, sep="\n")


if __name__ == "__main__":
    main()
