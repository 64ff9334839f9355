"""Checks array-like arguments, and copies arrays between NumPy and Java.

Every copy is made in bulk, and shares no memory with its source. So a result does not change if the caller later
changes an array. Only a call that is marked with `lending` reads a cost where it lies. The values themselves, such as a
NaN or a negative weight, are checked in Java.
"""

from __future__ import annotations

import contextvars
import ctypes
import decimal
import functools
import numbers
import sys
from collections.abc import Callable, Sequence
from typing import Any, ParamSpec, TypeVar

import jpype
import jpype.nio
import numpy as np
from numpy.typing import NDArray

from greenkhorn._jvm import jclass, start

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
P = ParamSpec("P")
T = TypeVar("T")

# The most entries in one direct buffer, which must stay under 2 GiB.
_PART = 1 << 27
# Up to this many entries, JPype's copy of one entry at a time is faster than making a direct buffer.
_FEW = 2048
_Memory = ctypes.c_char * (8 * _PART)
_RAGGED = "is ragged: its rows differ in length"
_SHAPES = {0: "a number", 1: "a vector", 2: "a matrix"}
# While a `lending` call runs: the memory that Java has borrowed, each with its buffer.
_loans: contextvars.ContextVar[list[tuple[Any, Any]] | None] = contextvars.ContextVar("loans", default=None)


def as_floats(value: object, name: str, ndim: int | Sequence[int] | None = None) -> Floats:
    """Returns ``value`` as contiguous doubles, without a copy if it is that already.

    ``ndim`` gives the numbers of axes that it may have. A ``ValueError`` calls it ``name``.
    """
    return np.require(_real(value, name, ndim), np.float64, ("C", "A"))


def as_indices(value: object, name: str, ndim: int | Sequence[int] | None = 1) -> NDArray[np.int32]:
    """Returns ``value`` as contiguous 32-bit integers. A fraction, or a number out of their range, is refused."""
    array = _real(value, name, ndim)
    with np.errstate(invalid="ignore"):
        indices = np.require(array, np.int32, ("C", "A"))
    if array.dtype != np.int32 and not np.array_equal(indices, array):
        raise ValueError(f"{name} must hold whole numbers below 2**31")
    return indices


def java_vector(value: object, name: str) -> Any:
    """Copies a vector to a ``double[]``."""
    return _array(jpype.JDouble)(as_floats(value, name, 1))


def java_indices(value: object, name: str) -> Any:
    """Copies a vector of whole numbers to an ``int[]``."""
    return _array(jpype.JInt)(as_indices(value, name))


def java_matrix(value: object, name: str) -> Any:
    """Copies a matrix to a ``double[][]``."""
    array = as_floats(value, name, 2)
    rows, columns = array.shape
    step = max(1, _PART // max(1, columns))
    if rows <= step:
        return jclass("FlatArrays").rows(readable(array), rows, columns)
    matrix = _array(jpype.JDouble, 2)(rows)
    for at in range(0, rows, step):
        block = java_matrix(array[at : at + step], name)
        jclass("java.lang.System").arraycopy(block, 0, matrix, at, len(block))
    return matrix


def java_cost(value: object, name: str) -> Any:
    """Copies a dense matrix or tensor to a ``CostTensor``, which Java's messages call ``name``."""
    array = as_floats(value, name)
    if array.ndim < 2 or array.size == 0:
        raise ValueError(f"{name} needs two or more axes, none of them empty, but its shape is {array.shape}")
    shape, loans = _array(jpype.JInt)(array.shape), _loans.get()
    if loans is None or array.size <= _FEW:
        return jclass("FlatArrays").cost(shape, *readable_parts(array)).named(name)
    return jclass("FlatArrays").view(shape, *(_lend(part, loans) for part in _parts(array))).named(name)


def lending(function: Callable[P, T]) -> Callable[P, T]:
    """Lets a function pass large costs to Java without a copy. It must return nothing that reads them later."""

    @functools.wraps(function)
    def lend(*args: P.args, **kwargs: P.kwargs) -> T:
        loans: list[tuple[Any, Any]] = []
        token = _loans.set(loans)
        try:
            result = function(*args, **kwargs)
        finally:
            _loans.reset(token)
        # After an exception, such as Ctrl-C, Java may still be reading. Its buffers then hold the arrays.
        for memory, buffer in loans:
            buffer.limit(0)
            memory.owner = None
        return result

    return lend


def _lend(part: Floats, loans: list[tuple[Any, Any]]) -> Any:
    memory: Any = _Memory.from_address(part.ctypes.data)
    memory.owner = part
    buffer = _buffer(memory, part.nbytes)
    loans.append((memory, buffer))
    return buffer


def numpy_vector(values: Any, shape: Sequence[int] | None = None) -> Floats:
    """Copies a ``double[]``, to a vector or to an array of the given shape."""
    size = len(values)
    if size <= _FEW:
        flat = np.array(memoryview(values), np.float64) if size else np.empty(0)
    else:
        flat = np.empty(size)
        for at in range(0, size, _PART):
            part = flat[at : at + _PART]
            writable(part).put(values, at, part.size)
    return flat if shape is None else flat.reshape(tuple(shape))


def numpy_matrix(rows: Any) -> Floats:
    """Copies a ``double[][]`` whose rows have one length."""
    count = len(rows)
    columns = len(rows[0]) if count else 0
    return numpy_joined(rows, np.full(count, columns)).reshape(count, columns)


def numpy_joined(rows: Any, lengths: Integers) -> Floats:
    """Copies the rows of a ``double[][]``, which have these lengths, one after another."""
    ends = lengths.cumsum()
    flat = np.empty(ends[-1] if len(ends) else 0)
    first = at = 0
    while at < flat.size:
        last = max(first + 1, int(ends.searchsorted(at + _PART, "right")))
        part = flat[at : ends[last - 1]]
        if part.size > _PART:
            part[:] = numpy_vector(rows[first])
        elif part.size:
            jclass("FlatArrays").write(rows, first, last, writable(part))
        first, at = last, at + part.size
    return flat


def numpy_indices(values: Any) -> Integers:
    """Copies an ``int[]`` or a ``long[]``."""
    return np.array(memoryview(values), np.int64) if len(values) else np.empty(0, np.int64)


def numpy_index_matrix(rows: Any, columns: int) -> Integers:
    """Copies an ``int[][]`` whose rows have the given length."""
    return numpy_indices(jclass("FlatArrays").joined(rows)).reshape(len(rows), columns)


def readable(array: Floats) -> Any:
    """A ``DoubleBuffer`` with the entries of a contiguous array, under the same conditions as `writable`."""
    if array.size <= _FEW:
        return jclass("java.nio.DoubleBuffer").wrap(_array(jpype.JDouble)(array.reshape(-1)))
    return writable(array)


def readable_parts(array: Floats) -> list[Any]:
    """As `readable`, in as many buffers as an array of any size needs."""
    return [readable(part) for part in _parts(array)]


def _parts(array: Floats) -> list[Floats]:
    flat = array.reshape(-1)
    return [flat[at : at + _PART] for at in range(0, flat.size, _PART)]


def writable(array: Floats) -> Any:
    """A ``DoubleBuffer`` on the memory of a contiguous array. The caller must hold the array while Java uses it.

    The buffer knows only the address. If it held the array, that would stay in memory until Java next collected.
    """
    if not array.flags.c_contiguous or array.dtype != np.float64 or array.size > _PART:
        raise ValueError(f"a buffer needs contiguous doubles, and at most {_PART} of them")
    return _buffer(_Memory.from_address(array.ctypes.data), array.nbytes)


def _buffer(memory: Any, size: int) -> Any:
    order = jclass("java.nio.ByteOrder").nativeOrder()
    return jpype.nio.convertToDirectBuffer(memoryview(memory)[:size]).order(order).asDoubleBuffer()


def _array(element: Any, axes: int = 1) -> Any:
    start()
    return _array_class(element, axes)


@functools.cache
def _array_class(element: Any, axes: int) -> Any:
    return jpype.JArray(element, axes)


def _real(value: object, name: str, ndim: int | Sequence[int] | None) -> NDArray[Any]:
    array = value if type(value) is np.ndarray else _converted(value, name)
    if array.dtype.kind == "c":
        raise ValueError(f"{name} is complex; pass real numbers")
    if array.dtype.kind == "O":
        array = _from_objects(array, name)
    elif array.dtype.kind not in "fiub":
        raise ValueError(f"{name} must hold numbers, but its dtype is {array.dtype}")
    allowed = (ndim,) if isinstance(ndim, int) else ndim
    if allowed is not None and array.ndim not in allowed:
        kinds = " or ".join(_SHAPES.get(axes, f"an array of {axes} axes") for axes in allowed)
        raise ValueError(f"{name} must be {kinds}, but its shape is {array.shape}")
    return array


def _converted(value: object, name: str) -> NDArray[Any]:
    if _is_masked(value):
        raise ValueError(f"{name} has masked entries; fill or remove them first")
    if hasattr(type(value), "tocsr"):
        raise ValueError(f"{name} must be dense here; pass {name}.toarray()")
    try:
        return np.asarray(value)
    except (ValueError, TypeError, RuntimeError) as error:
        ragged = isinstance(error, ValueError) and isinstance(value, (list, tuple))
        raise ValueError(f"{name} {_RAGGED if ragged else f'cannot be read as an array: {error}'}") from None


def _is_masked(value: object) -> bool:
    if "numpy.ma" not in sys.modules:
        return False
    if isinstance(value, (list, tuple)):
        return any(_is_masked(item) for item in value if type(item) not in (float, int))
    return isinstance(value, np.ma.MaskedArray) and bool(np.any(value.mask))


def _from_objects(array: NDArray[Any], name: str) -> Floats:
    """NumPy would read None as NaN, and the text "1" as a number."""
    for item in array.flat:
        real = isinstance(item, (numbers.Real, decimal.Decimal, np.bool_))
        if not real:
            ragged = isinstance(item, (list, tuple, np.ndarray))
            raise ValueError(f"{name} {_RAGGED if ragged else f'must hold real numbers, but it has {item!r:.60}'}")
    try:
        return array.astype(np.float64)
    except OverflowError:
        raise ValueError(f"{name} has a number that is too large for double precision") from None
