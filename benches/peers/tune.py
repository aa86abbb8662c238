"""Searches for the cheapest NGSolve settings that reach each error: `python tune.py SECONDS [CASE...]`.

The search walks from the stored settings, changing one or two at a time. It knows the true values, so it also finds
settings whose errors happen to cancel at the tabulated points, which favours the peer. With `BLOWUP=binary` in the
environment, it tunes for the error in the whole zone instead.
"""

import os
import random
import sys
import time
from dataclasses import replace
from typing import Any

from cases import CASES, Case
from ngsolve_peer import solve
from settings import Settings, load_tuned, store_tuned
from zone import in_zone, label


def trial(case: Case, settings: Settings, target: float) -> tuple[float, float]:
    """How far the error is above the target, and the time. Lower is better."""
    start = time.process_time()
    try:
        error = case.error(solve(case, settings).values(case.points))
    except Exception:  # noqa: BLE001
        # NGSolve raises no narrower type for a singular matrix.
        return float("inf"), float("inf")
    return max(error / target, 1.0), time.process_time() - start


def neighbour(settings: Settings, direction: int, draw: random.Random) -> Settings:
    """`direction` is 1 while accuracy is lacking, and -1 after."""
    changes: dict[str, Any] = {}
    for name in draw.sample(sorted(vars(settings)), draw.choice((1, 1, 2))):
        value = getattr(settings, name)
        if isinstance(value, int):
            least = {"extra_degree": -1, "centre_steps": 0, "warm_steps": 0, "chord_steps": 0}.get(name, 1)
            changes[name] = max(least, value + (direction if draw.random() < 0.8 else -direction))
        elif name == "delta":
            changes[name] = value * draw.choice((0.3, 3.0))
        else:
            changes[name] = round(value * draw.choice((0.8, 1.25)), 3)
    return replace(settings, **changes)


def first_guess(case: Case, target: float) -> Settings:
    order = {1e-4: 4, 1e-6: 6, 1e-8: 8}[target]
    cornered = case.shape != "ellipsoid"
    return Settings(
        order=order,
        geometry_order=1 if case.shape == "square" else order,
        cells=(4 if cornered else 2) if case.dimension == 2 else 1,
        crowding=1.5 if cornered else 1.0,
        layers=order - 1,
        delta=0.3 * target**0.5,
        warm_order=3,
        warm_steps=4,
        newton_steps=1,
        chord_steps=2,
    )


def main() -> None:
    draw, binary = random.Random(), os.environ.get("BLOWUP")
    for name in sys.argv[2:] or CASES:
        case, key = (in_zone(binary, name), label(name)) if binary else (CASES[name], name)
        for target in case.targets:
            best = load_tuned().get((key, target), first_guess(case, target))
            score, deadline = trial(case, best, target), time.process_time() + float(sys.argv[1])
            while time.process_time() < deadline:
                candidate = neighbour(best, 1 if score[0] > 1 else -1, draw)
                found = trial(case, candidate, target)
                if found[0] < 0.9 * score[0] or (found[0] == 1 and found < score):
                    best, score = candidate, found
            store_tuned(key, target, best)
            print(f"{name} at {target:.0e}: {score[1]:.3f} s, {score[0]:.1f} times the target", flush=True)


if __name__ == "__main__":
    main()
