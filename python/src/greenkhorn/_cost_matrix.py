"""The matrix of costs between two clouds."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from greenkhorn import _arrays, _checks, _costs, _jvm
from greenkhorn._arrays import Floats
from greenkhorn._errors import translating

# The most entries that one call to Java writes, and the most terms that it adds up within milliseconds.
_BLOCK = 1 << 26
_BRIEF_TERMS = 1 << 22


@translating
def cost_matrix(x: ArrayLike, y: ArrayLike, *, cost: str = "sqeuclidean", power: float | None = None) -> Floats:
    """Compute the cost between each point of `x` and each point of `y`. `solve` is faster if it is given the points.

    Parameters
    ----------
    x, y : array_like of shape (n, d) or (n,)
    cost, power
        The metric and its power, as for `solve`.

    Examples
    --------
    >>> cost_matrix([0, 1], [1, 3])
    array([[1., 9.],
           [0., 4.]])
    """
    rows, columns = _checks.points(x, "x"), _checks.points(y, "y")
    if rows.shape[1] != columns.shape[1]:
        fault = f"has points of {columns.shape[1]} coordinates, but those of x have {rows.shape[1]}"
        raise _checks.invalid("y", fault, "wrong_shape")
    metric, others = _costs.point_cost(cost, power), _arrays.java_matrix(columns, "y")
    matrix = np.empty((len(rows), len(columns)))
    step = max(1, _BLOCK // len(columns))
    for at in range(0, len(rows), step):
        block, some = matrix[at : at + step], _arrays.java_matrix(rows[at : at + step], "x")
        _jvm.call(_write, some, others, metric, block, brief=block.size * rows.shape[1] <= _BRIEF_TERMS)
    return matrix


def _write(rows: Any, columns: Any, metric: Any, block: Floats) -> None:
    _jvm.jclass("CostMatrix").of(rows, columns, metric).writeTo(_arrays.writable(block))
