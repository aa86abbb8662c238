"""Solutions."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from . import _core
from ._arrays import Array, Where, count, real, rows
from ._domain import Domain
from ._errors import InputError, ToleranceError, optional
from ._keywords import Batched, Keys, Number, Parameters, Path, Statement, Wall
from ._progress import Progress, shown
from ._results import Matrices, Probe, Report, SamplePath, Simulation, Verification, as_html

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Unpack

Outside: TypeAlias = Literal["raise", "nan"]


def _is_strict(outside: str) -> bool:
    if outside not in ("raise", "nan"):
        raise InputError(f'outside = {outside!r}; use "raise" or "nan"')
    return outside == "raise"


def _in_folder(path: Path) -> Path:
    """The path, or an error that names its folder if that is missing."""
    os.stat(os.path.dirname(path) or ".")
    return path


class Solution:
    """u on a domain, with the best control and the report on its error. `solve` and `load` make one.

    Points are an array of shape (..., dimension), or the `Points` that a callable gets. On an interval, plain numbers do too.
    """

    __module__ = "blowup_fem"

    iterates: dict[int, Solution]
    """After `solve(iterates=True)`, some of the iterates by the numbers of their steps. They thin out as the steps shrink."""

    def __init__(
        self, core: _core.Solution, callables: dict[str, Batched] | None = None, domain: Domain | None = None
    ) -> None:
        self._own, self._callables, self.iterates = core, callables or {}, {}
        self._domain = Domain._of(core.problem(), domain)
        # A lambda in a loop changes with the loop's variables, so its values are kept as they are now.
        self._snapshot = core.snapshot() if callables else None
        self._nodes = core.nodes() if callables else None
        self._marks = {name: function(self._nodes).copy() for name, function in self._callables.items() if self._nodes}
        self._is_comparing = False

    def _changed(self) -> list[str]:
        """The callables that no longer give what they gave. One that reads this very solution is among them."""
        if self._nodes is None or self._is_comparing:
            return list(self._callables)
        self._is_comparing = True
        try:
            now = {name: function(self._nodes) for name, function in self._callables.items()}
        finally:
            self._is_comparing = False
        return [name for name in now if not np.array_equal(now[name], self._marks[name], equal_nan=True)]

    @cached_property
    def _kept(self) -> _core.Solution:
        """The solution with tables in place of its callables."""
        return _core.Solution.from_bytes(self._snapshot.to_bytes()) if self._snapshot else self._own

    @property
    def _current(self) -> _core.Solution:
        """The solution with its callables for as long as they give what they gave, and then with their tables."""
        return self._kept if self._changed() else self._own

    @property
    def domain(self) -> Domain:
        """The domain."""
        return self._domain

    @cached_property
    def report(self) -> Report:
        """The error estimate, the boundary law, the resting state, λ and the size of the solve."""
        fields, text = self._current.summary()
        return Report(json.loads(fields), text.rstrip())

    def __call__(self, points: Where, *, outside: Outside = "raise") -> Array:
        """u at each point. One that is not strictly inside is an error, or with `outside="nan"` gets NaN."""
        array, shape = rows(points, self.domain.axes)
        return self._own.values(array, _is_strict(outside)).reshape(shape)[()]

    def probe(self, points: Where, *, outside: Outside = "raise") -> Probe:
        """u, its gradient, the best control and its cost at each point."""
        (array, shape), dimension = rows(points, self.domain.axes), self.domain.dimension
        table = self._current.probes(array, _is_strict(outside)).reshape(*shape, 9)
        u, cost, covered = (table[..., k].copy()[()] for k in range(3))
        return Probe(u, table[..., 3 : 3 + dimension].copy(), table[..., 6 : 6 + dimension].copy(), cost, covered == 1)

    @cached_property
    def _density(self) -> tuple[_core.Solution, float]:
        core = self._current
        with shown(None) as show:
            return core, core.density_error(show)

    def density(self, points: Where) -> Array:
        """The stationary density of the controlled process at each point: its integral is 1, and it is 0 outside."""
        array, shape = rows(points, self.domain.axes)
        return self._density[0].density(array).reshape(shape)[()]

    @property
    def density_error_estimate(self) -> float:
        """The error of `density`, as a share of its peak."""
        return self._density[1]

    def time_within(self, distance: float) -> float:
        """The long-run share of time that the controlled process spends within a distance of the boundary."""
        return self._density[0].time_within(distance)

    def resolve(
        self,
        *,
        parameters: Parameters | None = None,
        walls: Sequence[Wall] | None = None,
        keep_mesh: bool = True,
        iterates: bool = False,
        progress: Progress = None,
        **keys: Unpack[Keys],
    ) -> Solution:
        """Solves again with some keywords or parameters changed, on this solution's mesh and starting from it.

        Nothing adapts, so the result is smooth in the parameters, as an optimiser needs. The error is estimated as ever:
        if the mesh no longer meets the tolerance, `ToleranceError` says so. `keep_mesh=False` solves afresh.
        """
        statement = Statement(keys, parameters, walls)
        kept = {
            name: own
            for name, own in self._callables.items()
            if {**keys, "walls": walls}.get(name.partition("[")[0]) is None
        }
        if changed := [name for name in self._changed() if name in kept]:
            raise InputError(f"the callable for {changed[0]} has changed since this solution was found; give it again")
        problem, earlier = statement.on_top_of(self._own.problem()), self._own if keep_mesh else None
        return run(problem, earlier, kept | statement.callables, self.domain, iterates, progress)

    def verify(self, report: Path | None = None) -> Verification:
        """Measures the paper's claims on this solution, and writes a page about them if `report` names a file."""
        fields, text = self._current.verify(report)
        return Verification(json.loads(fields), text.rstrip())

    def simulate(
        self,
        start: Where,
        *,
        paths: int = 10_000,
        seed: int = 1,
        policy: Sequence[Number] | str | None = None,
        samples: int = 0,
        step: float = 1.0,
        duration: float | None = None,
        max_steps: int = 100_000,
        progress: Progress = None,
    ) -> Simulation:
        """The mean cost of random paths from a point, under the best control or a `policy` with a formula for each axis.

        The result also has as many plain paths as `samples` asks for. The other arguments are those of `blowup simulate`.
        """
        formulas = [policy] if isinstance(policy, str) else policy
        if callable(formulas) or any(map(callable, formulas or [])):
            raise InputError("policy cannot be a callable, since a path needs it at every step; give formulas")
        counts = [count(paths, "paths"), count(max_steps, "max_steps"), count(samples, "samples")]
        texts = None if formulas is None else [str(formula) for formula in formulas]
        point = real(start, "start").ravel().tolist()
        with shown(progress) as show:
            fields = json.loads(self._kept.simulate(point, counts, count(seed, "seed"), texts, step, duration, show))
        columns = (zip(*moments, strict=True) for moments in fields["samples"])
        fields["samples"] = [SamplePath(*(np.array(column, dtype=float) for column in path)) for path in columns]
        return Simulation(fields)

    def matrices(self) -> Matrices:
        """The assembled matrices and vectors. It needs SciPy."""
        sparse, parts = optional("scipy.sparse", "matrices()"), _core.matrices(self._current)
        size = len(parts["unknowns"])
        for name in ("jacobian", "monotone", "stiffness", "mass"):
            parts[name] = sparse.csr_array(parts[name], shape=(size, size))
        parts["nodes"] = parts["nodes"].reshape(size, -1)
        parts["pin"], parts["pinned"] = parts["pin"]
        return Matrices(**parts)

    def plot(
        self,
        field: Literal["u", "density", "running_cost", "speed"] = "u",
        *,
        ax: Axes | None = None,
        arrows: bool | None = None,
        slice: dict[str, float] | None = None,
        cmap: str = "viridis",
    ) -> Axes:
        """Draws a field with Matplotlib, on a scale that leaves the interior visible. `speed` is the size of the control.

        A solid is shown by three slices through its resting state, or by one such as `slice={"z": 0}`. `arrows` show
        the direction of the best control, by default on a plane picture of u.
        """
        optional("matplotlib", "plot()")
        from ._plot import plot

        return plot(self, field, ax, field == "u" if arrows is None else arrows, slice, cmap)

    def write_vtk(
        self, path: Path, *, cells: Literal["linear", "lagrange", "input"] = "linear", max_points: int | None = None
    ) -> None:
        """Writes a `.vtu` or `.vtk` file for ParaView, with the options of `blowup solve`."""
        if not os.fspath(path).lower().endswith((".vtu", ".vtk")):
            raise InputError(f"{os.fspath(path)} must end in .vtu or .vtk")
        self._current.write_vtk(
            _in_folder(path), cells, None if max_points is None else count(max_points, "max_points")
        )

    def to_pyvista(
        self, *, cells: Literal["linear", "lagrange", "input"] = "linear", max_points: int | None = None
    ) -> Any:
        """The grid of `write_vtk`, as a `pyvista.UnstructuredGrid`."""
        pyvista = optional("pyvista", "to_pyvista()")
        with tempfile.TemporaryDirectory() as folder:
            self.write_vtk(path := os.path.join(folder, "u.vtu"), cells=cells, max_points=max_points)
            return pyvista.read(path)

    def save(self, path: Path) -> None:
        """Writes a file for `load` and for the command. A callable is saved as its values on the mesh."""
        self._current.save(_in_folder(path))

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, ((self._snapshot or self._own.snapshot()).to_bytes(),), {"iterates": self.iterates}

    def __repr__(self) -> str:
        return repr(self.report)

    def _repr_html_(self) -> str:
        return as_html(repr(self))


def _unpickled(data: bytes) -> Solution:
    return Solution(_core.Solution.from_bytes(data))


def load(path: Path) -> Solution:
    """Opens a solution that `Solution.save` or `blowup solve --save` wrote."""
    return Solution(_core.Solution.load(path))


def run(
    problem: _core.Problem,
    earlier: _core.Solution | None,
    callables: dict[str, Batched],
    domain: Domain | None,
    iterates: bool,
    progress: Progress,
) -> Solution:
    """Solves a problem, and raises if the tolerance is missed."""
    with shown(progress) as show:
        core, steps = _core.solve(problem, earlier, bool(iterates), show)
    solution = Solution(core, callables, domain)
    solution.iterates = {step: Solution(iterate, callables, domain) for step, iterate in steps}
    if shortfall := core.shortfall():
        raise ToleranceError(shortfall, solution)
    return solution
