"""What a solution's methods give."""

from __future__ import annotations

import html
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array


def as_html(text: str) -> str:
    """Text for a notebook."""
    return f"<pre>{html.escape(text)}</pre>"


def _nested(value: Any) -> Any:
    if isinstance(value, list):
        return [_nested(item) for item in value]
    return Record(value) if isinstance(value, dict) else value


class Record(Mapping[str, Any]):
    """The command's JSON, whose names are both keys and attributes. A declared name that does not apply is None."""

    def __init__(self, fields: dict[str, Any], text: str | None = None) -> None:
        self._fields, self._text = fields, text

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and (name in self._fields or name in type(self).__annotations__):
            return _nested(self._fields.get(name))
        raise AttributeError(f"{type(self).__name__} has no {name}", name=name, obj=self)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        shown = {name: value for name, value in self._fields.items() if name != "samples"}
        return self._text or f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in shown.items())})"


class Report(Record):
    """How a solution was found, under the names of `blowup solve --json`. `history` has each step of the iteration."""

    converged: bool
    shortfall: str | None
    tolerance: float
    error_estimate: float
    error_parts: Record
    error_floor: float | None
    constant_floor: float | None
    ergodic_constant: float | None
    resting_state: Record
    walls: list[Record] | None
    regime: str | None
    gamma: float | None
    law_terms: list[str] | None
    alpha: float | None
    beta: float | None
    boundary_constant: list[float] | None
    faces: list[Record] | None
    method: str
    iterations: int
    order_violations: int | None
    bracket: Any
    unknowns: int
    cells: int
    order: int
    delta: float
    copies: int | None
    separated: bool | None
    domain: Record
    history: list[Record]


class Verification(Record):
    """The paper's claims and hypotheses as measured on a solution, under the names of `blowup verify --json`."""

    fitted_gamma: float | None
    fitted_constant: list[float] | None
    convex: bool
    max_scaled_residual: float
    claims: list[Record]
    hypotheses: list[Record]


@dataclass(frozen=True)
class SamplePath:
    """One path of the controlled process, with an entry or a row for each step. `cost` is that so far."""

    time: Array
    at: Array
    u: Array
    drift: Array
    running_cost: Array
    cost: Array


class Simulation(Record):
    """The cost of a policy over random paths, under the names of `blowup simulate --json`."""

    value: float
    cost: float
    standard_error: float
    agrees: bool
    exits: int
    lower_bound: bool
    window: list[float] | None
    samples: list[SamplePath]


@dataclass(frozen=True)
class Probe:
    """u, its gradient, the best control and the rate of cost under it. `covered` is where the tolerance holds."""

    u: Array
    gradient: Array
    drift: Array
    running_cost: Array
    covered: NDArray[np.bool_]


@dataclass(frozen=True)
class Matrices:
    """The discrete equation at a solution, on the whole domain. Each matrix is a `scipy.sparse.csr_array`.

    The unknowns are not values of u. At node i, u = c + factor[i]·w[i], where w is `unknowns`, except that the place
    `pin` holds c, and w[pin] is `pinned`. In an ergodic problem c is λ, and is not added.
    """

    jacobian: Any
    """The derivative of `residual` by `unknowns`."""
    monotone: Any
    """The left side of the monotone iteration: `stiffness`, shifted by Λ."""
    stiffness: Any
    """That of −tr(A D²u) − μ·∇u."""
    mass: Any
    """That of u itself."""
    residual: Array
    unknowns: Array
    nodes: Array
    factor: Array
    pin: int
    pinned: float
