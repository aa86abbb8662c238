"""Arrays of points, as users give them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Points
from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
Where: TypeAlias = ArrayLike | Points


def real(values: object, name: str) -> Array:
    """Refuses what NumPy would turn into floats with a loss, such as complex numbers and None."""
    if type(values) is np.ndarray and values.dtype == np.float64 and values.flags.aligned:
        return values
    try:
        array = np.asarray(
            np.ma.filled(values.astype(float), np.nan) if isinstance(values, np.ma.MaskedArray) else values
        )
    except ValueError as error:
        raise InputError(f"{name} must be an array of real numbers, with rows of one length") from error
    if array.dtype.kind not in "biuf":
        found = "None" if values is None else type(values).__name__ if array.dtype.kind == "O" else array.dtype
        raise InputError(f"{name} must be real numbers, not {found}")
    return array.astype(np.float64)


def by_name(points: Any, *choices: Sequence[str]) -> Any:
    """The columns of a table that have the first of these sets of names, or else all of it."""
    columns = list(getattr(points, "columns", []))
    return next((points[list(names)] for names in choices if all(name in columns for name in names)), points)


def rows(points: Where, axes: Sequence[str]) -> tuple[Array, tuple[int, ...]]:
    """One row for each point, and the shape of a result with one number for each."""
    dimension = len(axes)
    if isinstance(points, Points):
        return np.column_stack([getattr(points, axis) for axis in "xyz"[:dimension]]), (len(points),)
    array = real(by_name(points, axes, "xyz"[:dimension]), "the points")
    if array.shape == (0,) or (dimension == 1 and (array.ndim < 2 or array.shape[-1] != 1)):
        return array.reshape(-1, dimension), array.shape
    if array.shape[-1:] != (dimension,):
        raise InputError(f"the points have the shape {array.shape}, but in this domain it must be (..., {dimension})")
    return array.reshape(-1, dimension), array.shape[:-1]


def count(value: object, name: str) -> int:
    """A whole number that is not negative, and may be written as 1e4."""
    number = real(value, name)
    if number.ndim or not 0 <= number < 2**63 or number != np.round(number):
        raise InputError(f"{name} must be a whole number that is not negative, not {value!r}")
    return value if type(value) is int else int(number)
