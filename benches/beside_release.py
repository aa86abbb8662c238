"""Times the reference problems with this checkout and with an earlier release, in one run.

`python benches/beside_release.py target/release/blowup 109c39c` builds that release under `target`, with Cargo's defaults.
"""

import math
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Each problem is run with both binaries in turn for this long, and each keeps its best time.
SECONDS = 1.5


def build(commit: str) -> Path:
    folder = ROOT / "target" / f"release-{commit}"
    folder.mkdir(parents=True, exist_ok=True)
    sources = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x"], cwd=folder, input=sources, check=True)
    subprocess.run(["cargo", "build", "--release", "--locked"], cwd=folder, check=True)
    return folder / "target" / "release" / "blowup"


def seconds(binary: Path, problem: Path) -> float:
    start = time.perf_counter()
    subprocess.run([binary, "solve", problem, "--no-output"], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main(binary: Path, release: str) -> None:
    binaries = [Path(release) if Path(release).is_file() else build(release), binary]
    ratios = []
    print(f"{'problem':28} {'release':>10} {'now':>10} ratio")
    for problem in sorted((ROOT / "tests" / "data" / "reference").glob("*.toml")):
        best, deadline = [math.inf, math.inf], time.perf_counter() + SECONDS
        while time.perf_counter() < deadline:
            best = [min(least, seconds(each, problem)) for least, each in zip(best, binaries, strict=True)]
        ratios.append(best[1] / best[0])
        print(f"{problem.stem:28} {1e3 * best[0]:7.1f} ms {1e3 * best[1]:7.1f} ms {ratios[-1]:5.2f}")
    print(f"geometric mean {math.prod(ratios) ** (1 / len(ratios)):.2f}, worst {max(ratios):.2f}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
