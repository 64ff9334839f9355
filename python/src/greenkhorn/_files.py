"""Reading the files that the command line reads."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypedDict, TypeVar, Unpack

import jpype

from greenkhorn import _arrays, _checks, _jvm
from greenkhorn._arrays import Floats
from greenkhorn._errors import translating, warn, worded
from greenkhorn._inputs import Measure, Potentials
from greenkhorn._jvm import jclass
from greenkhorn._options import consumer, java_path
from greenkhorn._solution import potentials_of

T = TypeVar("T")
File = str | os.PathLike[str]
Columns = str | int | Sequence[str | int]


class ReadOptions(TypedDict, total=False):
    """The keywords that say how to read. One that applies to none of the files is an error.

    Those for tables are for every file, or map a file to its own value, as in ``columns={"a.csv": ["x", "y"]}``. A
    column is a name, or a position from 0. Text is read as the command line reads it, so ``"2-4"`` counts from 1.

    Attributes
    ----------
    columns, weight_column, label_columns
        The columns of coordinates or costs, of weights (``"none"`` for uniform ones), and of the rows' names.
    split_by
        Gives a measure for each value of this column, in ascending order.
    header : bool
        Whether a first row of numbers names the columns.
    delimiter : {"comma", "semicolon", "tab", "bar", "space"}
    decimal : {"point", "comma"}
    encoding : str
        A code page, such as ``"windows-1251"``.
    weights : list of path
        A file of weights for each marginal. Weights with labels are matched to the points by them.
    grid, stack, invert : bool
        Read a matrix as weights on a grid; an array (k, n, d) as k clouds; an image's dark pixels as the mass.
    keep_totals : bool
        Scale neither a grid nor the parts of a split file to total 1, as unbalanced and partial problems need.
    latitude_first : bool
        Put a column of latitudes before one of longitudes, as the haversine cost needs.
    """

    columns: Columns | Mapping[File, Columns]
    weight_column: str | int | Mapping[File, str | int]
    label_columns: Columns | Mapping[File, Columns]
    split_by: str | int
    header: bool | Mapping[File, bool]
    delimiter: str | Mapping[File, str]
    decimal: str | Mapping[File, str]
    encoding: str | Mapping[File, str]
    weights: Sequence[File]
    grid: bool
    stack: bool
    invert: bool
    keep_totals: bool
    latitude_first: bool


@dataclass(frozen=True, eq=False)
class Input(Generic[T]):
    """What was read, with an account of how.

    Attributes
    ----------
    value
        What was read.
    readings : list of str
        For each file, which of its parts were taken as what.
    labels : list
        For each marginal or axis, its columns of labels, each with a text for every point.
    """

    value: T
    readings: list[str]
    labels: list[list[list[str]]]

    def __repr__(self) -> str:
        return f"Input({'; '.join(self.readings):.200})"


_TEXTS = {
    "columns": "withColumns",
    "weight_column": "withWeightColumn",
    "label_columns": "withLabelColumns",
    "split_by": "withSplitBy",
    "delimiter": "withDelimiter",
    "decimal": "withDecimal",
    "encoding": "withEncoding",
}
_SWITCHES = {
    "grid": "asGrids",
    "stack": "asStacks",
    "invert": "inverted",
    "keep_totals": "keepingTotals",
    "latitude_first": "latitudeFirst",
}


def _paths(files: Any, name: str) -> Any:
    return jpype.JArray(jclass("java.nio.file.Path"))([java_path(file, name) for file in files])


def _with(reader: Any, keyword: str, value: Any) -> Any:
    if keyword in _SWITCHES:
        return getattr(reader, _SWITCHES[keyword])() if _checks.switch(value, keyword) else reader
    if keyword == "weights":
        return reader.withWeights(_paths(_checks.one_or_more(value), keyword))
    for file, own in value.items() if isinstance(value, Mapping) else [(None, value)]:
        if keyword == "header":
            setter = reader.withHeader if _checks.switch(own, keyword) else reader.withoutHeader
            reader = setter(_paths([] if file is None else [file], keyword))
        else:
            parts = (p if isinstance(p, str) else str(_checks.whole(p, keyword) + 1) for p in _checks.one_or_more(own))
            prefix = "" if file is None else f"{java_path(file, keyword)}="
            reader = getattr(reader, _TEXTS[keyword])(prefix + ",".join(parts))
    return reader


def _read(method: str, files: Any, options: ReadOptions, copy: Callable[[Any], tuple[T, int]]) -> Input[T]:
    """Call a method of ``InputReader``. `copy` gives its value in Python, and the number of marginals."""
    guesses: list[str] = []
    reader = jclass("files.InputReader").warningTo(consumer(lambda guess: guesses.append(worded(guess))))
    for keyword, given in options.items():
        if keyword not in ReadOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
        reader = reader if given is None else _with(reader, keyword, given)
    read = _jvm.call(getattr(reader, method), files)
    for guess in guesses:
        warn(guess)
    value, count = copy(read.value())
    labels = [[[str(text) for text in column] for column in read.labels(k)] for k in range(count)]
    return Input(value, [str(reading) for reading in read.readings()], labels)


def _measure(java: Any) -> Measure:
    points = _arrays.numpy_matrix(java.points()) if java.dimension() else None
    uniform = java.isUniform() and points is not None
    return Measure(points, None if uniform else _arrays.numpy_vector(java.weights()))


def _problem(java: Any) -> tuple[dict[str, Any], int]:
    table = java.tensor().get()
    shape = tuple(map(int, table.shape()))
    entries = _arrays.numpy_vector(_jvm.call(table.storedCosts))
    if table.isSparse():
        from scipy.sparse import csr_matrix

        cost = csr_matrix((entries, tuple(_arrays.numpy_indices(axis) for axis in table.storedPairs())), shape)
    else:
        cost = entries.reshape(shape)
    weights = [None if side.isUniform() else _arrays.numpy_vector(side.weights()) for side in java.marginals()]
    return {"cost": cost, "weights": weights}, len(shape)


@translating
def read_measures(*files: File, **options: Unpack[ReadOptions]) -> Input[list[Measure]]:
    """Read the marginals of a problem from tables, arrays, meshes, images or AnnData files.

    A format is recognised by its content. Coordinates that have the same names in several files are matched by name. A
    guess that could change the numbers gives a `GreenkhornWarning`.

    Parameters
    ----------
    *files : path
        A file for each marginal, or for each stack of them. ``"data.npz:x"`` names one array of an archive.
    **options
        See `ReadOptions`.

    Returns
    -------
    Input
        Its value is a list of `Measure`, so ``solve(*read_measures("a.csv", "b.csv").value)`` solves.

    Raises
    ------
    FileError
        If a file is missing, damaged or ambiguous.
    """
    return _read("measures", _paths(files, "files"), options, lambda read: ([_measure(m) for m in read], len(read)))


@translating
def read_cost(file: File, **options: Unpack[ReadOptions]) -> Input[dict[str, Any]]:
    """Read a matrix, a tensor or a list of allowed pairs, with the files of ``weights=`` if there are any.

    Its value has the keys ``"cost"`` and ``"weights"``, so ``solve(**read_cost("c.npy").value)`` solves. A sparse cost
    needs SciPy.
    """
    return _read("problem", java_path(file, "file"), options, _problem)


@translating
def read_weights(file: File, **options: Unpack[ReadOptions]) -> Input[Floats]:
    """Read weights without points: one row, one column, or a table with a column of weights."""
    return _read("weights", java_path(file, "file"), options, lambda read: (_arrays.numpy_vector(read.weights()), 1))


@translating
def read_array(file: File, **options: Unpack[ReadOptions]) -> Input[Floats]:
    """Read a table, or an array of one or two axes, as a matrix of finite numbers."""
    return _read("array", java_path(file, "file"), options, lambda rows: (_arrays.numpy_matrix(rows), 1))


@translating
def read_potentials(path: File) -> Potentials:
    """Read the potentials in an output folder, its potentials.csv or result.json, or a checkpoint."""
    return potentials_of(_jvm.call(jclass("files.SolutionFolder").readPotentials, java_path(path, "path")))
