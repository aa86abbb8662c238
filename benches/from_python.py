"""Times the Python package: a callable beside the same formula, a million points, and Ctrl-C."""

import os
import signal
import threading
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import blowup_fem as bf

SHAPES = {
    "interval": bf.Domain.interval(-1, 1),
    "ellipse": bf.Domain.ellipse([2, 1]),
    "pentagon": bf.Domain.polygon([[-1, -1], [1, -1], [1.5, 0.5], [0, 1.2], [-1.2, 0.4]]),
    "ellipsoid": bf.Domain.ellipsoid([1.5, 1, 1]),
}


def seconds(job: Callable[[], object]) -> float:
    return min(timeit.repeat(job, number=1, repeat=5))


def delay_of_interrupt(after: float, f: Any) -> float:
    threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
    start = time.perf_counter()
    try:
        bf.solve(SHAPES["ellipsoid"], q=1.5, a=1, f=f, tolerance=1e-9, symmetry="ignore")
    except KeyboardInterrupt:
        return time.perf_counter() - start - after
    raise RuntimeError("the solve ended before it was interrupted")


print("| Domain | Formulas | Callables | Ratio | u at a million points | `probe` |\n" + "| --- " * 6 + "|")
for name, domain in SHAPES.items():
    solve = partial(bf.solve, domain, q=1.6, symmetry="ignore")
    written = partial(solve, a="v^-0.2", b="v^0.5", f="exp(x) + v")
    called = partial(solve, a=lambda p: p.v**-0.2, b=lambda p: p.v**0.5, f=lambda p: np.exp(p.x) + p.v)
    points = np.random.default_rng(1).uniform(domain.bounds[:, 0], domain.bounds[:, 1], (3_000_000, domain.dimension))
    points, solution = points[domain.contains(points)][:1_000_000], written()
    times = [seconds(job) for job in (written, called, partial(solution, points), partial(solution.probe, points))]
    print(
        f"| {name} | {times[0]:.3f} s | {times[1]:.3f} s | {times[1] / times[0]:.1f} | {times[2]:.2f} s | {times[3]:.2f} s |"
    )
delays = [delay_of_interrupt(after, f) for after in (0.3, 2.0) for f in ("x", lambda p: p.x)]
print(f"\nCtrl-C takes at most {max(delays):.2f} s.")
