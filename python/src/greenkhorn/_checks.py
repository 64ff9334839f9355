"""Checks of arguments, whose errors name the keyword and count from 0."""

from __future__ import annotations

import numbers
import sys
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from greenkhorn._arrays import Floats, as_floats
from greenkhorn._errors import InvalidProblemError

LARGEST_INT = 2**31 - 9


def invalid(name: str, fault: str, code: str = "invalid_value") -> InvalidProblemError:
    """Make the error for an argument, or for a part of one such as ``weights[1]``."""
    keyword = name.partition("[")[0]
    return InvalidProblemError(f"{name} {fault}", code, keyword if keyword.isidentifier() else None)


def is_sparse(value: object) -> bool:
    """Say whether this is one of SciPy's sparse types, without importing SciPy."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def floats(value: Any, name: str) -> Floats:
    """Read real numbers as contiguous doubles. They may be the caller's own array, so never write to them."""
    try:
        return as_floats(value.toarray() if is_sparse(value) else value, name)
    except ValueError as error:
        raise invalid(name, str(error).removeprefix(f"{name} ")) from None


def require(array: Floats, allowed: Any, name: str, rule: str) -> Floats:
    """Refuse the first entry that is not allowed."""
    if not allowed.all():
        index = [int(i) for i in np.unravel_index(np.argmin(allowed), array.shape)]
        raise invalid(name, f"has {array[tuple(index)]} at {index}; {rule}")
    return array


def finite(value: Any, name: str) -> Floats:
    """Read finite numbers."""
    array = floats(value, name)
    return require(array, np.isfinite(array), name, "each value must be finite")


def points(value: Any, name: str) -> Floats:
    """Read points as rows. An array of one axis is points on a line."""
    array = finite(value, name)
    if array.ndim not in (1, 2) or array.size == 0:
        raise invalid(name, f"must be points of the shape (n, d) or (n,), not {array.shape}", "wrong_shape")
    return array.reshape(len(array), -1)


def weights(value: Any, name: str, *, grid: bool = False) -> Floats:
    """Read weights: one row or column, or any array for a grid."""
    array = floats(value, name)
    if not grid and array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.size == 0 or array.ndim == 0 or (array.ndim > 1 and not grid):
        raise invalid(name, f"must have one weight for each point, not the shape {array.shape}", "wrong_shape")
    least, most = array.min(), array.max()
    if not (least >= 0 and most < np.inf):
        require(array, np.isfinite(array) & (array >= 0), name, "weights must be finite and not negative")
    if most == 0:
        raise invalid(name, "must have a positive total, but every weight is 0")
    return array


def real(value: Any, name: str) -> float:
    """Read one real number."""
    if type(value) is float:
        return value
    if isinstance(value, (bool, np.bool_, str)) or value is None or floats(value, name).ndim:
        raise invalid(name, f"must be a number, not {value!r:.60}")
    return float(floats(value, name))


def whole(value: Any, name: str, least: int = 0, most: int = LARGEST_INT) -> int:
    """Read one whole number, which may be written as 1e6."""
    exact = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not exact or not least <= value <= most:
        limits = f"of {least} or more" if most >= LARGEST_INT and not (exact and value > most) else ""
        raise invalid(name, f"must be a whole number {limits or f'from {least} to {most}'}, not {value!r:.60}")
    return int(value)


def position(value: Any, count: int, name: str) -> int:
    """Read an index, which counts from the end if it is negative."""
    return whole(value, name, -count, count - 1) % count


def switch(value: Any, name: str) -> bool:
    """Read True or False."""
    if not isinstance(value, (bool, np.bool_)):
        raise invalid(name, f"must be True or False, not {value!r:.60}")
    return bool(value)


def choice(value: Any, name: str, choices: Collection[str]) -> str:
    """Read one of some words."""
    if not isinstance(value, str) or value.lower() not in choices:
        raise invalid(name, f"must be one of {', '.join(map(repr, choices))}, not {value!r:.60}")
    return value.lower()


def listed(value: Any, name: str) -> list[Any]:
    """Read a list, a tuple, or the rows of an array."""
    scalar = getattr(value, "ndim", 1) == 0
    if scalar or isinstance(value, (str, bytes, Mapping)) or not isinstance(value, Iterable):
        raise invalid(name, f"must be a list, not {value!r:.60}")
    # Iterating over a data frame would give the names of its columns.
    return list(floats(value, name) if hasattr(value, "columns") or is_sparse(value) else value)


def one_or_more(value: Any) -> list[Any]:
    """Read a value or a list of values."""
    many = isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0
    return list(value) if many else [value]
