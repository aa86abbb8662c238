"""The benchmark problems, -Δu + b |∇u|^q + a u = f, and their true values."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Equation:
    """The equation with a = discount v^alpha, b = v^beta and f = discount + tilt (x + 2 y + 3 z)."""

    q: float
    alpha: float
    beta: float
    discount: float = 1.0
    tilt: float = 0.0

    @property
    def gamma(self) -> float:
        """The rate of blow-up: u grows like d^-gamma, or like ln(1/d) if it is zero."""
        return (self.beta - self.q + 2) / (self.q - 1)

    def strength(self, steepness: float = 1.0) -> float:
        """The C in the boundary law du/dv = -C v^-(gamma + 1), where |∇v| is `steepness`."""
        return float(((self.gamma + 1) * steepness ** (2 - self.q)) ** (1 / (self.q - 1)))


@dataclass(frozen=True)
class Case:
    """A problem on a domain centred at the origin, with the errors at which it is timed."""

    shape: Literal["ellipsoid", "square", "smoothed"]
    semi_axes: tuple[float, ...]
    equation: Equation
    targets: tuple[float, ...]
    truth: dict[tuple[float, ...], float]
    source: str

    @property
    def dimension(self) -> int:
        """The number of coordinates."""
        return len(self.semi_axes)

    @property
    def points(self) -> Floats:
        """The points at which u is known, one to a row."""
        return np.array(list(self.truth), dtype=np.float64)

    def error(self, values: Floats) -> float:
        """The largest relative error of `values` at `points`; infinite if one is not a number."""
        errors = np.abs(values / np.array(list(self.truth.values())) - 1)
        return float(np.max(np.where(np.isnan(errors), np.inf, errors)))


def problem_file(name: str) -> Path:
    """The benchmark's own problem file, or else the reference problem of that name."""
    folder = Path(__file__).resolve().parent
    own = folder / "problems" / f"{name}.toml"
    return own if own.exists() else folder.parents[1] / "tests/data/reference" / f"{name}.toml"


# The smoothed square is {v > 0} for v = -SMOOTHING ln Σ exp(-dᵢ/SMOOTHING).
SMOOTHING = 0.2

_POWER = Equation(q=1.6, alpha=-0.2, beta=0.5)

CASES = {
    "ellipse": Case(
        "ellipsoid",
        (2, 1),
        _POWER,
        (1e-4, 1e-6),
        {(0, 0): 19.29774477, (1, 0.5): 28.5398818, (1.8, 0): 65.19888749, (0, 0.99): 1754.808262},
        "NGSolve at order 8, within 4e-8 of order 6",
    ),
    "square": Case(
        "square",
        (1, 1),
        _POWER,
        (1e-4, 1e-6),
        {(0, 0): 42.60371118, (0.5, 0.2): 47.73847897, (-0.9, 0): 135.6169454},
        "NGSolve at order 8, within 5e-8 of order 6",
    ),
    "square-smoothed": Case(
        "smoothed",
        (1, 1),
        _POWER,
        (1e-4, 1e-6),
        {(0, 0): 42.31095477, (0.5, 0.2): 47.31957146, (-0.85, 0): 92.46845255},
        "NGSolve at order 8, within 1e-7 of order 6",
    ),
    "ball-power": Case(
        "ellipsoid",
        (1, 1, 1),
        _POWER,
        (1e-4, 1e-6),
        {(0, 0, 0): 66.7869961, (0.5, 0, 0): 70.70743898, (0.9, 0, 0): 130.4857447, (0.99, 0, 0): 1836.902762},
        "radial shooting, to 1e-9",
    ),
    "disc-power": Case(
        "ellipsoid",
        (1, 1),
        _POWER,
        (1e-8,),
        {(0, 0): 35.51483228, (0.5, 0): 38.71161231, (0.9, 0): 94.12093694, (0.99, 0): 1785.774706},
        "radial shooting, to 1e-9",
    ),
    "square-quadratic": Case(
        "square",
        (1, 1),
        Equation(q=2, alpha=0, beta=0),
        (1e-8,),
        {(0, 0): 5.564522157, (0.5, 0.25): 5.962892517, (0.9, 0.9): 9.162818933, (0.99, 0): 9.658180532},
        "the sum of two solutions on the interval, by shooting, to 1e-9",
    ),
    "ellipse-tilted": Case(
        "ellipsoid",
        (2, 1),
        Equation(q=1.6, alpha=-0.2, beta=0.5, tilt=10),
        (1e-6,),
        {(0, 0): 17.74431144, (1, 0.5): 29.32600294, (-1.8, 0): 61.30626019, (0, 0.99): 1754.301365},
        "NGSolve at order 10, within 9e-8 of order 8",
    ),
    "ellipsoid-tilted": Case(
        "ellipsoid",
        (1.5, 1, 1.2),
        Equation(q=1.6, alpha=-0.2, beta=0.5, tilt=10),
        (1e-4,),
        {(0, 0, 0): 40.34083, (0.7, 0.4, -0.3): 49.61225, (-1.35, 0, 0): 94.81069, (0, 0.99, 0): 1794.157},
        "NGSolve at order 6, whose first three values are within 2e-7 of order 7",
    ),
    "disc-layer": Case(
        "ellipsoid",
        (1, 1),
        Equation(q=1.6, alpha=-0.2, beta=0.5, discount=1e4),
        (1e-4,),
        {(0, 0): 0.9999199174, (0.9, 0): 0.7203150831, (0.97, 0): 25.27101998, (0.99, 0): 797.0868107},
        "NGSolve at order 10, within 6e-7 of order 8",
    ),
    "square-file": Case(
        "square",
        (1, 1),
        Equation(q=2, alpha=0, beta=0, tilt=3),
        (1e-6,),
        {(0, 0): 4.925987774, (0.5, -0.25): 5.322751288, (0.9, 0.9): 9.364629801, (-0.99, 0): 8.752212235},
        "NGSolve at order 10, within 1e-11 of order 8",
    ),
}
