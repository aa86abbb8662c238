"""Times blowup's whole process beside the peers, in one run, and draws error against time.

`python benches/peers/compare.py target/release/blowup` prints the table of docs/performance.md. Both sides solve the whole
domain, and blowup is asked for the error that is wanted. For the peers, meshing and solving are timed, and imports are not.
"""

import os
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import ngsolve_peer
import skfem_peer
from cases import CASES, Case, problem_file
from settings import load_tuned
from zone import in_zone, label, probe

ROOT = Path(__file__).resolve().parents[2]
# Encoded once, outside the timed part.
ENVIRONMENT = dict(os.environb)
TOLERANCES = [float(f"1e-{decade}") for decade in range(2, 9)]


@dataclass
class Run:
    """A way to solve a case, with its true error and its best time so far."""

    job: Callable[[], object]
    error: float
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
    options = ["--set", f"solver.tolerance={tolerance}", "--set", f"solver.symmetry={symmetry}"]
    command = [binary, "solve", str(problem_file(name)), "--json", "--no-output", *options]
    command += [word for point in CASES[name].truth for word in ("--at", ",".join(map(str, point)))]
    return Run(partial(spawn, command), CASES[name].error(probe(binary, name, CASES[name], options)))


def peer(case: Case, key: str, target: float) -> list[Run]:
    """On one thread and on two."""
    settings = load_tuned()[key, target]
    error = case.error(ngsolve_peer.solve(case, settings).values(case.points))
    return [Run(partial(ngsolve_peer.solve, case, settings, threads), error) for threads in (1, 2)]


def quickest(runs: list[Run], target: float) -> Run:
    """Fails if none has the true error."""
    return min((run for run in runs if run.error <= target), key=lambda run: run.seconds)


def compare(binary: str, name: str, axes: Axes) -> list[float]:
    """Draws one case and prints its rows. Gives how many times as fast blowup is with symmetry."""
    tolerances = [tolerance for tolerance in TOLERANCES if tolerance >= min(CASES[name].targets)]
    gains, points = [], {"blowup": [ours(binary, name, tolerance, "ignore") for tolerance in tolerances], "NGSolve": []}
    race(points["blowup"], 1)
    zone = in_zone(binary, name) if CASES[name].dimension == 2 else None
    for target in CASES[name].targets:
        whole, sector = (ours(binary, name, target, use) for use in ("ignore", "use"))
        peers, thorough = peer(CASES[name], name, target), peer(zone, label(name), target) if zone else []
        race([*peers, *thorough, whole, sector], 4)
        if whole.error > target:
            raise ArithmeticError(f"{name}: blowup errs by {whole.error:.1e}, and was asked for {target:.0e}")
        # What is accurate in the whole zone serves for the few points too, and may have been tuned better.
        theirs = quickest([*peers, *thorough], target)
        points["NGSolve"].append(theirs)
        gains.append(whole.seconds / sector.seconds)
        times = " | ".join(f"{1e3 * run.seconds:.1f} ms" for run in (theirs, whole))
        wider = f"{quickest(thorough, target).seconds / whole.seconds:.1f}" if thorough else ""
        print(f"| {name} | {target:.0e} | {times} | {theirs.seconds / whole.seconds:.1f} | {wider} |")
    if name in ("ellipse", "disc-power"):
        baseline = Run(partial(skfem_peer.solve, CASES[name]), CASES[name].error(skfem_peer.solve(CASES[name])[0]))
        baseline.time()
        points["scikit-fem"] = [baseline]
        print(f"{name}: scikit-fem errs by {baseline.error:.0%} after {baseline.seconds:.1f} s", file=sys.stderr)
    for (rival, runs), marker in zip(points.items(), ".s^", strict=False):
        axes.loglog([run.seconds for run in runs], [run.error for run in runs], marker, label=rival)
    axes.set(title=name, xlabel="seconds", ylabel="true error", xlim=(1e-3, 10))
    return gains if CASES[name].equation.tilt == 0 else []


def main() -> None:
    figure = Figure(figsize=(14, 6), layout="constrained")
    panels = zip(CASES, figure.subplots(2, 5).flat, strict=True)
    print("| Case | Error | NGSolve | blowup | Ratio | In the whole zone |", "| --- " * 6 + "|", sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        # A copy, as an installed binary is. A file that the linker has just written maps more slowly.
        binary = shutil.copy(sys.argv[1], f"{folder}/blowup")
        gains = [gain for name, axes in panels for gain in compare(binary, name, axes)]
    print(
        f"Symmetry gains {min(gains):.1f} to {max(gains):.1f} times, and {statistics.geometric_mean(gains):.1f} in the mean."
    )
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(ROOT / "docs/figures/speed.png", dpi=80)


if __name__ == "__main__":
    main()
