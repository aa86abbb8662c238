"""The exceptions."""

from __future__ import annotations

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._solution import Solution


class InputError(ValueError):
    """The problem, a setting, a point or a file is unfit. The message says which, and why."""

    __module__ = "blowup_fem"


class SolveError(RuntimeError):
    """The solver failed."""

    __module__ = "blowup_fem"


class ToleranceError(SolveError):
    """The tolerance was out of reach. `solution` is the best that was found, and its report has its error."""

    __module__ = "blowup_fem"

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message)
        self.solution = solution

    def __reduce__(self) -> tuple[type[ToleranceError], tuple[str, Solution]]:
        return ToleranceError, (str(self), self.solution)


def optional(name: str, purpose: str) -> ModuleType:
    """Imports a module of a package that is not required."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package = name.partition(".")[0]
        raise ImportError(f"{purpose} needs {package}: pip install {package}", name=package) from error
