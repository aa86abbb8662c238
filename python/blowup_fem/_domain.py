"""Domains."""

from __future__ import annotations

import json
import os
import tempfile
import zlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Array, Where, by_name, real, rows
from ._core import Problem
from ._errors import InputError
from ._keywords import Keys, Number, Path, Statement, section

Numbers: TypeAlias = ArrayLike | Sequence[Number] | Sequence[Sequence[Number]] | list[Any]
Axes: TypeAlias = Sequence[str] | None

# The library reads a domain as part of a problem, and this is the simplest.
_ANY_EQUATION = "[equation]\nq = 2\na = 0\n"


def _has_formula(value: object) -> bool:
    return isinstance(value, str) or (isinstance(value, (list, tuple)) and any(map(_has_formula, value)))


def _checksum(file: Any) -> int:
    with open(file, "rb") as contents:
        return zlib.crc32(contents.read())


class Domain:
    """A convex region in one to three dimensions, or any connected one in the plane.

    Each constructor takes the keys of its shape in a problem file, and `axes`, which names the axes for formulas and
    plots. A number may be a formula in the `parameters` of `solve`.
    """

    __module__ = "blowup_fem"

    def __init__(self, shape: str, **keys: object) -> None:
        self._keys: dict[str, object] | None = {"shape": shape, **keys}
        self._text = section("domain", self._keys)
        self._folder: tempfile.TemporaryDirectory[str] | None = None
        self._points: Array | None = None
        self._parts: tuple[Domain, ...] = ()
        self._waits_for_parameters = shape != "mesh" and any(_has_formula(keys[key]) for key in keys if key != "axes")
        if not self._waits_for_parameters:
            _ = self._problem
        self._checksum = _checksum(keys["file"]) if shape == "mesh" else None

    @staticmethod
    def interval(lower: Number | Numbers, upper: Number | None = None, *, axes: Axes = None) -> Domain:
        """The interval between two numbers, which may also be given as one pair."""
        return Domain("interval", bounds=lower if upper is None else [lower, upper], axes=axes)

    @staticmethod
    def ellipse(
        semi_axes: Numbers, *, center: Numbers | None = None, angle: Number | None = None, axes: Axes = None
    ) -> Domain:
        """An ellipse, turned counter-clockwise by `angle` degrees."""
        return Domain("ellipse", semi_axes=semi_axes, center=center, angle=angle, axes=axes)

    @staticmethod
    def ellipsoid(semi_axes: Numbers, *, center: Numbers | None = None, axes: Axes = None) -> Domain:
        """An ellipsoid."""
        return Domain("ellipsoid", semi_axes=semi_axes, center=center, axes=axes)

    @staticmethod
    def box(lower: Numbers, upper: Numbers, *, smoothing: Number | None = None, axes: Axes = None) -> Domain:
        """The box between two corners. `smoothing` rounds its corners over about that length."""
        return Domain("box", lower=lower, upper=upper, smoothing=smoothing, axes=axes)

    @staticmethod
    def polygon(vertices: Numbers, *, smoothing: Number | None = None, axes: Axes = None) -> Domain:
        """A simple polygon, from its vertices in either direction."""
        return Domain("polygon", vertices=vertices, smoothing=smoothing, axes=axes)

    @staticmethod
    def polytope(halfspaces: Numbers, *, smoothing: Number | None = None, axes: Axes = None) -> Domain:
        """The points with n·x ≤ c for each row [*n, c]."""
        return Domain("polytope", halfspaces=halfspaces, smoothing=smoothing, axes=axes)

    @staticmethod
    def implicit(v: str, *, center: Numbers | None = None, axes: Axes = None) -> Domain:
        """The points at which a formula is positive. `center` is any of them."""
        return Domain("implicit", v=v, center=center, axes=axes)

    @staticmethod
    def mesh(
        file: Path, *, smooth: bool | None = None, corner_angle: float | None = None, axes: Axes = None, **keys: object
    ) -> Domain:
        """The region of a mesh file, a closed surface, an outline or a list of points.

        With `smooth`, the nodes are samples of a curve or a surface, with corners where it turns by over `corner_angle`.
        A list also takes `header`, `columns` and `decimal`.
        """
        return Domain("mesh", file=os.path.abspath(file), smooth=smooth, corner_angle=corner_angle, axes=axes, **keys)

    @staticmethod
    def points(
        points: ArrayLike, *, smooth: bool | None = None, corner_angle: float | None = None, axes: Axes = None
    ) -> Domain:
        """The region that has these points on its boundary: in their order, or in any if it is convex.

        The other arguments are those of `mesh`.
        For the hull of a cloud, give `cloud[scipy.spatial.ConvexHull(cloud).vertices]`.
        """
        array = real(by_name(points, axes or "xyz", "xyz", "xy"), "the points").copy()
        array = array[:, None] if array.ndim == 1 else array
        if array.ndim != 2 or not 1 <= array.shape[1] <= 3:
            raise InputError(f"the points have the shape {array.shape}; give a row of one to three numbers for each")
        if not np.isfinite(array).all():
            raise InputError(f"row {np.argmin(np.isfinite(array).all(axis=1))} of the points is not finite")
        # The reader of lists then finds the hull and the corners, as it would for a file.
        folder = tempfile.TemporaryDirectory()
        file = os.path.join(folder.name, "points.csv")
        np.savetxt(file, array, "%.17e", ",", header=",".join("xyz"[: array.shape[1]]), comments="")
        try:
            domain = Domain.mesh(file, smooth=smooth, corner_angle=corner_angle, axes=axes)
        except InputError as error:
            folder.cleanup()
            message = str(error).rpartition(f"{file}: ")[2].replace(file, "the points")
            help = ", or give only the vertices of scipy.spatial.ConvexHull" if "dent" in message else ""
            raise InputError(message + help) from None
        domain._folder, domain._points = folder, array
        return domain

    def without(self, *holes: Domain) -> Domain:
        """This plane domain with holes, which lie strictly inside it and apart from each other. Its `v` is `d`."""
        if not all(isinstance(hole, Domain) for hole in holes):
            raise InputError("a hole must be a Domain, as in domain.without(Domain.ellipse([1, 1]))")
        if any(part._keys is None for part in (self, *holes)):
            raise InputError("a domain that is part of a file cannot be combined; add [[domain.hole]] to the file")
        if any(hole._parts for hole in holes):
            raise InputError("a hole with a hole leaves a second piece of the domain; solve on each piece by itself")
        domain = Domain.__new__(Domain)
        domain.__dict__.update({key: value for key, value in vars(self).items() if key not in ("_problem", "_facts")})
        domain._parts = (*(self._parts or [self]), *holes)
        domain._text += "".join(section("[domain.hole]", {**(hole._keys or {}), "axes": None}) for hole in holes)
        domain._waits_for_parameters = any(part._waits_for_parameters for part in domain._parts)
        if not domain._waits_for_parameters:
            _ = domain._problem
        return domain

    @staticmethod
    def _of(problem: Problem, stated: Domain | None) -> Domain:
        domain = Domain.__new__(Domain)
        domain.__dict__.update(_keys=None, _text="", _folder=None, _points=None, _parts=(), _waits_for_parameters=False)
        domain.__dict__.update(vars(stated) if stated else {}, _problem=problem)
        domain.__dict__.pop("_facts", None)
        return domain

    @cached_property
    def _problem(self) -> Problem:
        return Problem.parse(self._text + _ANY_EQUATION)

    @cached_property
    def _facts(self) -> dict[str, Any]:
        facts, words = self._problem.describe()
        return {**json.loads(facts), "words": words}

    def _pose(self, statement: Statement) -> Problem:
        if self._keys is None:
            raise InputError(
                "this domain is part of a file; use solution.resolve(keep_mesh=False, …), or solve the file"
            )
        for title, key, _ in statement.entries:
            if title == "parameters" and key in Keys.__annotations__ and not statement.uses(key, self._text):
                raise InputError(f"no formula uses the parameter {key}; for the keyword, write solve(…, {key}=…)")
        given = {key for title, key, _ in statement.entries if title == "equation"}
        for key, example in {"q": "q=2", "a": "a=1, or a=0 for the long-run cost"}.items():
            if key not in given and (key == "a" or not given & {"hamiltonian", "b"}):
                raise InputError(f"the keyword {key} is missing; give one such as {example}")
        head = statement.text("parameters") + self._text
        base = Problem.parse(head + _ANY_EQUATION) if self._waits_for_parameters else self._problem
        statement.check(base)
        return base.restated(statement.walls() + head + statement.text("equation", "solver"), statement.callables)

    @property
    def dimension(self) -> int:
        """The number of axes."""
        return int(self._facts["dimension"])

    @property
    def axes(self) -> list[str]:
        """The name of each axis."""
        return list(self._facts["axes"])

    @property
    def bounds(self) -> Array:
        """The least and the greatest coordinate, in a row for each axis."""
        return np.array(self._facts["bounds"], dtype=float)

    @property
    def center(self) -> Array:
        """A point well inside."""
        return np.array(self._facts["centre"], dtype=float)

    @property
    def measure(self) -> float:
        """The length, area or volume."""
        return float(self._facts["measure"])

    def gauge(self, points: Where) -> Array:
        """How far each point is on the way from the centre to the boundary: 0 at the one, and 1 on the other.

        In a domain that is not convex, the way starts in the middle of the nearest room or passage.
        """
        array, shape = rows(points, self.axes)
        return self._problem.gauge(array).reshape(shape)

    def contains(self, points: Where) -> NDArray[np.bool_]:
        """Whether each point is strictly inside."""
        return self.gauge(points) < 1 - 2 * np.finfo(float).eps

    def __repr__(self) -> str:
        if self._waits_for_parameters and "_problem" not in vars(self):
            return f"<Domain: {', '.join(self._text.strip().splitlines()[1:])}>"
        return f"<Domain: {self._facts['words'].removeprefix('domain').strip()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        if self._keys is None:
            raise TypeError("a domain that is part of a file cannot be pickled; pickle its solution")
        if self._parts:
            return Domain.without, self._parts
        return _rebuilt, (self._keys, self._points, self._checksum)


def _rebuilt(keys: dict[str, Any], points: Array | None, checksum: int | None) -> Domain:
    if points is None:
        domain = Domain(**keys)
        if domain._checksum != checksum:
            raise InputError(f"{keys['file']} has changed since the pickled domain was read from it")
        return domain
    return Domain.points(points, smooth=keys["smooth"], corner_angle=keys["corner_angle"], axes=keys["axes"])
