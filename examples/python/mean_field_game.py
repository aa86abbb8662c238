"""A stationary mean-field game: each of many agents pays κ times the density m of the others where it stands."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import blowup_fem as bf

# Stronger crowding needs a smaller share, or the crowd swings from side to side.
SHARE = 0.4


def equilibrium(domain: bf.Domain, kappa: float, attraction: float = 0, tolerance: float = 1e-6) -> bf.Solution:
    """Agents respond to a belief about m, and the belief moves part of the way to the density that results."""
    history: list[bf.Solution] = []

    def belief(p: bf.Points | NDArray[np.float64]) -> NDArray[np.float64]:
        return np.asarray(sum(SHARE * (1 - SHARE) ** age * old.density(p) for age, old in enumerate(history[::-1])))

    checks = domain.center + np.linspace(-0.45, 0.45, 41)[:, None] * np.ptp(domain.bounds, axis=1)
    for _ in range(60):
        solution = bf.solve(domain, q=2, a=0, f=lambda p: kappa * belief(p) - attraction * p.x, tolerance=tolerance)
        if np.abs(solution.density(checks) - belief(checks)).max() < 10 * tolerance:
            return solution
        history.append(solution)
    raise RuntimeError("the beliefs did not settle")


line = equilibrium(bf.Domain.interval(0, 1), kappa=7.467186328861, tolerance=1e-8)
print(f"λ = {line.report.ergodic_constant:.6f} (exactly 20.625557), m(½) = {line.density(0.5):.6f} (1.841439)")

# On the ellipse everyone would rather be on the right, and crowding spreads them out.
ellipse = bf.Domain.ellipse([2, 1])
alone, crowded = (equilibrium(ellipse, kappa, attraction=4, tolerance=1e-4) for kappa in (0, 8))
figure, axes = plt.subplots(2, layout="constrained")
alone.plot("density", ax=axes[0]).set_title("κ = 0")
crowded.plot("density", ax=axes[1]).set_title("κ = 8")
figure.savefig("mean-field-game.png")
