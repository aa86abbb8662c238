"""Times the reference problems, three solids and a `.vtu` with this checkout and with an earlier release, in one run.

`python benches/beside_release.py target/release/blowup 109c39c` builds that release under `target`, with Cargo's defaults.
"""

import math
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Each problem is run with both binaries in turn for this long, and each keeps its best time.
SECONDS = 1.5
SOLID = ["--set", "solver.tolerance=1e-4"]
SOLIDS = [
    (ROOT / "examples/inventory-3.toml", SOLID),
    (ROOT / "examples/portfolio-3.toml", SOLID),
    (ROOT / "tests/data/reference/cube-quadratic.toml", [*SOLID, "--set", "solver.symmetry=ignore"]),
]


def build(commit: str) -> Path:
    folder = ROOT / "target" / f"release-{commit}"
    folder.mkdir(parents=True, exist_ok=True)
    sources = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=sources, check=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=folder, check=True)
    return folder / "target" / "release" / "blowup"


def seconds(binary: Path, problem: Path, options: list[str]) -> float:
    start = time.perf_counter()
    output = [] if "--out" in options else ["--no-output"]
    subprocess.run([binary, "solve", problem, *output, *options], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def compare(binaries: list[Path], problem: Path, options: list[str], duration: float) -> float:
    """Prints a row, and gives its ratio."""
    best, deadline = [math.inf, math.inf], time.perf_counter() + duration
    while time.perf_counter() < deadline:
        best = [min(least, seconds(each, problem, options)) for least, each in zip(best, binaries, strict=True)]
    print(f"{problem.stem:28} {1e3 * best[0]:7.1f} ms {1e3 * best[1]:7.1f} ms {best[1] / best[0]:5.2f}")
    return best[1] / best[0]


def main(binary: Path, release: str) -> None:
    binaries = [Path(release) if Path(release).is_file() else build(release), binary]
    print(f"{'problem':28} {'release':>10} {'now':>10} ratio")
    problems = sorted((ROOT / "tests" / "data" / "reference").glob("*.toml"))
    ratios = [compare(binaries, problem, [], SECONDS) for problem in problems]
    print(f"geometric mean {math.prod(ratios) ** (1 / len(ratios)):.2f}, worst {max(ratios):.2f}")
    for problem, options in SOLIDS:
        compare(binaries, problem, options, 10 * SECONDS)
    with tempfile.TemporaryDirectory() as folder:
        compare(binaries, ROOT / "examples/ellipse.toml", ["--out", f"{folder}/u.vtu"], 3 * SECONDS)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
