"""Solving one problem, and sweeping over many."""

from __future__ import annotations

import itertools
import json
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _core
from ._arrays import Where, rows
from ._domain import Domain
from ._errors import InputError
from ._keywords import Keys, Parameters, Path, Statement, Wall, written
from ._progress import Progress, shown
from ._results import Record, as_html
from ._solution import Solution, run

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _pose(problem: Domain | Path, statement: Statement) -> tuple[_core.Problem, Domain | None]:
    if isinstance(problem, Domain):
        return problem._pose(statement), problem
    if not isinstance(problem, (str, os.PathLike)):
        raise InputError(f"give a Domain or the path of a problem file, not {type(problem).__name__}")
    file = _core.Problem.read(problem)
    return statement.on_top_of(file) if statement.entries else file, None


def solve(
    problem: Domain | Path,
    /,
    *,
    parameters: Parameters | None = None,
    walls: Sequence[Wall] | None = None,
    iterates: bool = False,
    progress: Progress = None,
    **keys: Unpack[Keys],
) -> Solution:
    """Solves −tr(A D²u) − μ·∇u + b h(|∇u|) + a u = f, with A = σσᵀ/2, on a domain or as a problem file states it.

    The keywords are the keys of `[equation]` and `[solver]`, and take the place of a file's own.

    Args:
        q: The power at which h grows, above 1. Required.
        a: The discount. Required; 0 asks for the long-run cost, `report.ergodic_constant`.
        b, f, sigma, mu: By default 1, 0, √2 and 0. Like `a`, each entry is a number, a formula, or a callable that gets
            `Points` and gives one number for each. `mu` is a list; `sigma` is one entry, a diagonal or a matrix.
        h: A formula in `s`; by default "s^q".
        hamiltonian: A convex formula in `px`, `py` and `pz`, in place of `h` and `q`.
        g: A rising formula in `u`, which is added to the left side. With it `b` may be 0.
        tolerance: The relative error allowed: 1e-6, or 1e-4 in three dimensions.
        method: "newton", or "monotone", which takes `start`.
        parameters: Names and numbers for the formulas.
        walls: Exits and reflecting walls. They take the place of all of a file's own.
        iterates: Whether to keep some of the iterates, as `Solution.iterates`.
        progress: Whether long work shows its status, as it does in a terminal or a notebook; or a callable that gets it.

    Raises:
        InputError: The problem is unfit.
        ToleranceError: The tolerance was out of reach. The error holds the best solution.
        SolveError: No solution was found.
    """
    statement = Statement(keys, parameters, walls)
    posed, domain = _pose(problem, statement)
    return run(posed, None, statement.callables, domain, iterates, progress)


@dataclass(frozen=True, repr=False)
class Sweep:
    """The results of `sweep`, with one entry for each combination of values. The first name runs fastest."""

    columns: dict[str, list[Any]]
    """The table of `blowup sweep`, as `pandas.DataFrame` takes it."""
    rows: list[Record]
    """The rows of `blowup sweep --json`."""
    solutions: list[Solution | None]
    """None where the solve failed or missed its tolerance. The row then has the `error`."""
    _text: str

    def __repr__(self) -> str:
        return self._text

    def _repr_html_(self) -> str:
        return as_html(self._text)


def sweep(
    problem: Domain | Path,
    vary: Mapping[str, Iterable[object]],
    /,
    *,
    at: Where = (),
    parameters: Parameters | None = None,
    walls: Sequence[Wall] | None = None,
    progress: Progress = None,
    **keys: Unpack[Keys],
) -> Sweep:
    """Solves for every combination of the values in `vary`, and tabulates the costs, with u `at` some points.

    A name is that of a parameter, a keyword, or a key such as "domain.semi_axes". The rest is as for `solve`.
    """
    if not isinstance(vary, Mapping) or any(isinstance(v, str) or not isinstance(v, Iterable) for v in vary.values()):
        raise InputError('vary must be a dict with a list of values for each name, such as {"a": [1, 2]}')
    values: dict[str, list[Any]] = {name: list(each) for name, each in vary.items()}
    # A name that varies needs no value of its own.
    first = {name: each[0] for name, each in values.items() if each and "." not in name}
    is_new = isinstance(problem, Domain)
    unset = {name: value for name, value in first.items() if is_new and name not in {**keys, **(parameters or {})}}
    statement = Statement(
        {**keys, **{name: value for name, value in unset.items() if name in Keys.__annotations__}},
        {**{name: value for name, value in unset.items() if name not in Keys.__annotations__}, **(parameters or {})},
        walls,
    )
    posed, domain = _pose(problem, statement)
    for name in first if is_new else ():
        if name not in Keys.__annotations__ and not statement.uses(name, domain._text if domain else ""):
            raise InputError(f"{name} is to vary, but it is no keyword, and no formula uses it")
    texts = [(name, [written(value, name) for value in each]) for name, each in values.items()]
    points = rows(at, Domain._of(posed, None).axes)[0].tolist()
    with shown(progress) as show:
        fields, text, cores = _core.sweep(posed, texts, points, show)
    table, same = json.loads(fields), None if any(name.startswith("domain.") for name in values) else domain
    solutions = [Solution(core, statement.callables, same) if core and not core.shortfall() else None for core in cores]
    cases = [case[::-1] for case in itertools.product(*reversed(values.values()))]
    columns = {name: [case[k] for case in cases] for k, name in enumerate(values)}
    columns |= {
        name: [math.nan if x is None else x for x in numbers]
        for name, numbers in table["columns"]
        if name not in values
    }
    return Sweep(columns, [Record(row) for row in table["rows"]], solutions, text.rstrip())
