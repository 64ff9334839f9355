"""Reads POT's arguments, with errors that use POT's names for them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats
from greenkhorn._errors import InvalidProblemError

# Totals that differ by this share differ only by the rounding of single precision.
SLACK = 1.5e-6
METRICS = ("sqeuclidean", "euclidean", "cityblock", "cosine", "chebyshev", "correlation", "minkowski")


class MismatchError(InvalidProblemError, AssertionError):
    """Weights whose sizes or totals do not fit. It is also an `AssertionError`, which is what POT raises."""


def lacking(module: str, names: Sequence[str]) -> Callable[[str], NoReturn]:
    """Make a module's ``__getattr__``, which says that only a part of POT is here."""

    def refuse(name: str) -> NoReturn:
        raise AttributeError(
            f"{module} has no {name!r}. It has only a part of POT: {', '.join(names)}. For the rest, import POT too"
        )

    return refuse


def unsupported(what: str, advice: str = "") -> NotImplementedError:
    """Make the error for an argument that cannot be honoured."""
    return NotImplementedError(f"greenkhorn.ot does not support {what}" + (f"; {advice}" if advice else ""))


def only_defaults(given: Mapping[str, Any], **defaults: Any) -> None:
    """Refuse a keyword that is not among those of `defaults`, or that has another value."""
    for name, value in given.items():
        if name not in defaults:
            raise TypeError(f"unexpected keyword argument {name!r}")
        default = defaults[name]
        if value is not default and not (np.isscalar(value) and value == default):
            raise unsupported(f"{name}={value!r:.60}", f"leave it at {default!r}")


def positive(value: Any, name: str) -> float:
    """Read a number above 0, which may be infinite."""
    number = _checks.real(value, name)
    if not number > 0:
        raise _checks.invalid(name, f"must be positive, not {number}")
    return number


def matrix(M: Any, name: str = "M") -> Floats:
    """Read a dense matrix."""
    if _checks.is_sparse(M):
        raise unsupported(f"a sparse {name}", "greenkhorn.solve takes one, and forbids the pairs that it leaves out")
    array = _checks.floats(M, name)
    if array.ndim != 2 or array.size == 0:
        raise MismatchError(f"{name} must be a matrix with some entries, not of the shape {array.shape}", "wrong_shape")
    return array


def histogram(given: Any, size: int, name: str) -> Floats:
    """Read the weights of so many points. If there are none, they are uniform."""
    array = np.empty(0) if given is None else _checks.floats(given, name)
    if array.size == 0:
        return np.full(size, 1 / size)
    if array.shape != (size,):
        raise MismatchError(f"{name} must have the shape ({size},), not {array.shape}", "wrong_shape", name)
    return _checks.weights(array, name)


def columns(given: Any, size: int, name: str) -> list[Floats] | None:
    """Read a histogram from each column of a matrix, or give None if it is not a matrix."""
    array = np.empty(0) if given is None else _checks.floats(given, name)
    if array.ndim != 2 or array.size == 0:
        return None
    return [histogram(column, size, f"{name}[:, {k}]") for k, column in enumerate(array.T)]


def balanced(a: Floats, b: Floats, *, check: bool = True, names: str = "a and b") -> Floats:
    """Scale `b` to the total of `a`. With `check`, only rounding may tell the two totals apart."""
    wanted, total = float(a.sum()), float(b.sum())
    if check and abs(wanted - total) > SLACK * max(wanted, total):
        raise MismatchError(f"{names} must have the same sum, but have {wanted:.9g} and {total:.9g}", "unequal_mass")
    return b if wanted == total else b * (wanted / total)


def threads(given: Any, name: str) -> int | None:
    """Read a number of threads, or "max"."""
    return None if isinstance(given, str) and given.lower() == "max" else _checks.whole(given, name, 1)


def clouds(x: Any, y: Any, metric: Any, p: Any = 2) -> tuple[tuple[Floats, Floats], str]:
    """Give two clouds and the name of a cost of ours, which together have POT's metric."""
    if metric not in METRICS:
        advice = f"it has {', '.join(METRICS)}; for another, make the matrix by dist"
        raise unsupported(f"metric={metric!r:.60}", advice)
    x, y = _checks.points(x, "the first cloud"), _checks.points(y, "the second cloud")
    if metric == "correlation":
        return (x - x.mean(axis=1, keepdims=True), y - y.mean(axis=1, keepdims=True)), "cosine"
    return (x, y), f"minkowski:{_checks.real(p, 'p')!r}" if metric == "minkowski" else metric
