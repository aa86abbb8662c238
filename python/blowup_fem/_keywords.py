"""From keywords to the text of a problem file, which refers to callables by name."""

from __future__ import annotations

import difflib
import json
import numbers
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, real
from ._core import Points, Problem
from ._errors import InputError

Number: TypeAlias = float | str
Coefficient: TypeAlias = Number | Callable[[Points], ArrayLike]
Parameters: TypeAlias = Mapping[str, Number]
Path: TypeAlias = str | os.PathLike[str]


class EquationKeys(TypedDict, total=False):
    """The keys of `[equation]`."""

    q: Number
    a: Coefficient
    b: Coefficient
    f: Coefficient
    h: str
    hamiltonian: str
    g: str
    sigma: Coefficient | Sequence[Coefficient] | Sequence[Sequence[Coefficient]] | Array
    mu: Coefficient | Sequence[Coefficient] | Array


class Keys(EquationKeys, total=False):
    """Those, and the keys of `[solver]`."""

    tolerance: Number
    method: Literal["newton", "monotone"]
    start: Literal["below", "above", "both"]
    damping: Number
    order: int
    mesh_size: Number
    delta: Number
    boundary: Literal["asymptotic", "dirichlet"]
    linear: str
    symmetry: Literal["use", "ignore"]
    max_unknowns: int
    max_memory: Number
    max_iterations: int


@dataclass(frozen=True)
class Wall:
    """A condition on a part of the boundary. Whatever no wall names is a constraint.

    Args:
        kind: "constraint", which the state must never reach; "exit", where it may stop and pay; or "reflecting", which
            pushes it back and charges for each unit of distance.
        at: A point. The wall is for the nearest face.
        where: A condition such as "x > 0.5". The wall is for the part of the boundary on which it holds.
        name: A physical group of the mesh file. With none of these three, the wall is for all that no other names.
        cost: A number, a formula or a callable. By default 0.
        direction: Of a reflecting wall's push: "normal", the default, or "conormal".
    """

    __module__ = "blowup_fem"

    kind: Literal["constraint", "exit", "reflecting"]
    at: ArrayLike | Sequence[Number] | None = field(default=None, kw_only=True)
    where: str | None = field(default=None, kw_only=True)
    name: str | int | None = field(default=None, kw_only=True)
    cost: Coefficient | None = field(default=None, kw_only=True)
    direction: Literal["normal", "conormal"] | None = field(default=None, kw_only=True)


_MAY_BE_CALLABLE = ("a", "b", "f", "sigma", "mu")


class Batched:
    """A user's callable, held to giving one real number for each point."""

    def __init__(self, name: str, function: Callable[[Points], object]) -> None:
        self.name, self.function = name, function

    def __call__(self, points: Points) -> Array:
        # The boundary law is measured at distances where powers overflow. The solver judges what is not finite.
        with np.errstate(all="ignore"):
            try:
                result = self.function(points)
            except (AttributeError, TypeError, ValueError) as error:
                if hasattr(error, "add_note"):
                    error.add_note(
                        f"{self.name} is called as {self.name}(p), where p.x, p.y, p.z, p.r, p.v and p.d are NumPy arrays"
                    )
                raise
        values = real(result, f"the values of {self.name}")
        if values.shape not in ((), (len(points),)):
            is_whole = self.name in ("mu", "sigma")
            help = "give a list of callables, one for each entry" if is_whole else "give one number for each point"
            raise InputError(f"{self.name} gave an array of shape {values.shape} for {len(points)} points; {help}")
        return values if values.ndim else np.full(len(points), values)

    def check(self, problem: Problem) -> None:
        """Refuses one whose value at a point depends on the others, as after `np.linalg.norm` without an axis."""
        together = self(problem.samples(None)).copy()
        chosen = range(0, len(together), len(together) // 5 | 1)
        alone = [self(problem.samples(k))[0] for k in chosen]
        size = np.abs(together[np.isfinite(together)]).max(initial=0.0)
        if not np.allclose(together[chosen], alone, rtol=0, atol=1e-6 * size, equal_nan=True):
            raise InputError(
                f"{self.name} gives a point different values in different calls; it gets many points at once, "
                "so look for a sum, a norm or an np.max (not np.maximum) over all of them, or for random numbers"
            )


def quoted(text: str) -> str:
    """A string of TOML."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _key(name: object) -> str:
    return str(name) if re.fullmatch(r"\w+", str(name), re.ASCII) else quoted(str(name))


def written(value: object, name: str, callables: dict[str, Batched] | None = None) -> str:
    """A value of TOML. A callable is put among the `callables`, if there may be any."""
    if isinstance(value, (str, os.PathLike)):
        return quoted(os.fspath(value))
    if isinstance(value, (bool, np.bool_)):
        return str(bool(value)).lower()
    if isinstance(value, numbers.Real):
        return str(value) if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63 else repr(float(value))
    if callable(value):
        if callables is None:
            raise InputError(f"{name} cannot be a callable here; give a number or a formula")
        callables[name] = Batched(name, value)
        return quoted(f"@{name}")
    if hasattr(value, "__array__") and not isinstance(value, np.generic):
        return written(np.asarray(value).tolist(), name, callables)
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return f"[{', '.join(written(item, f'{name}[{k}]', callables) for k, item in enumerate(value))}]"
    raise InputError(f"{name} cannot be {value!r:.60}; give a number, a formula or a list of them")


def section(title: str, entries: Mapping[str, object]) -> str:
    """A section that has no callables. An entry that is None is left out."""
    lines = [f"{_key(key)} = {written(value, key)}\n" for key, value in entries.items() if value is not None]
    return f"[{title}]\n{''.join(lines)}\n" if lines else ""


class Statement:
    """Keywords as the entries of a problem file."""

    def __init__(self, keys: Mapping[str, object], parameters: Parameters | None, walls: Sequence[Wall] | None) -> None:
        if not isinstance(parameters, (Mapping, type(None))):
            raise InputError(f"parameters must be a dict of names and numbers, not {type(parameters).__name__}")
        self.callables: dict[str, Batched] = {}
        self.entries = [("parameters", _key(name), written(value, name)) for name, value in (parameters or {}).items()]
        if walls is not None:
            if not (isinstance(walls, Sequence) and all(isinstance(wall, Wall) for wall in walls)):
                raise InputError('walls must be a list such as [Wall("exit", at=[1, 0])]')
            self.entries.append(("wall", "all", f"[{', '.join(self._table(k, wall) for k, wall in enumerate(walls))}]"))
        for key, value in keys.items():
            if key not in Keys.__annotations__:
                longer = [known for known in Keys.__annotations__ if len(key) > 2 and known.startswith(key)]
                near = longer or difflib.get_close_matches(key, Keys.__annotations__, 1)
                help = f"did you mean {near[0]}?" if near else f"a parameter goes in parameters={{{key!r}: …}}"
                raise InputError(f"there is no keyword {key}; {help}")
            if value is not None:
                text = written(value, key, self.callables if key in _MAY_BE_CALLABLE else None)
                self.entries.append(("equation" if key in EquationKeys.__annotations__ else "solver", key, text))

    def _table(self, number: int, wall: Wall) -> str:
        def entry(key: str, value: object) -> str:
            return f"{key} = {written(value, f'walls[{number}].{key}', self.callables if key == 'cost' else None)}"

        return f"{{ {', '.join(entry(key, value) for key, value in vars(wall).items() if value is not None)} }}"

    def walls(self) -> str:
        """The walls, as a key that must come before any section. Each has a line of its own, which an error can quote."""
        return "".join(f"wall = {text}\n" for title, _, text in self.entries if title == "wall").replace(
            "{ kind", "\n{ kind"
        )

    def uses(self, name: str, further: str) -> bool:
        """Whether a formula here, or in some further text, has this name in it."""
        formulas = re.findall(r'"[^"]*"', " ".join([further, *(text for _, _, text in self.entries)]))
        return any(name in re.findall(r"\w+", formula) for formula in formulas if formula[1] != "@")

    def text(self, *titles: str) -> str:
        """These sections."""
        lines = {title: [f"{key} = {text}\n" for own, key, text in self.entries if own == title] for title in titles}
        return "".join(f"[{title}]\n{''.join(lines[title])}\n" for title in titles)

    def on_top_of(self, problem: Problem) -> Problem:
        """The problem with these entries in place of its own."""
        self.check(problem)
        return problem.changed([f"{title}.{key}={text}" for title, key, text in self.entries], self.callables)

    def check(self, problem: Problem) -> None:
        """Tries the callables on the domain of a problem."""
        for function in self.callables.values():
            function.check(problem)
