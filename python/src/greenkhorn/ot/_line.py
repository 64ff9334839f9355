"""Exact transport between points on a line."""

from __future__ import annotations

from typing import Any

import numpy as np

from greenkhorn import _checks
from greenkhorn._solution import Solution
from greenkhorn._solve import solve
from greenkhorn.ot import _arguments
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot.utils import scipy_matrix

_POWERS = {"sqeuclidean": 2.0, "euclidean": 1.0, "cityblock": 1.0}


def _solve(x_a: Any, x_b: Any, a: Any, b: Any, metric: str, p: Any, check: bool = True) -> Solution:
    x, y = _checks.points(x_a, "x_a"), _checks.points(x_b, "x_b")
    if x.shape[1] != 1 or y.shape[1] != 1:
        fault = f"the points must lie on a line, but have the shapes {x.shape} and {y.shape}"
        raise _arguments.MismatchError(fault, "wrong_shape")
    metric = _checks.choice(metric, "metric", (*_POWERS, "minkowski"))
    power = _POWERS.get(metric, _checks.real(p, "p"))
    if p not in (1, power):
        raise _arguments.unsupported(f"p with metric={metric!r}", "it belongs to 'minkowski'")
    if power < 1:
        raise _arguments.unsupported("p below 1, where sorting the points is not optimal", "use emd")
    a = _arguments.histogram(a, len(x), "a")
    b = _arguments.balanced(a, _arguments.histogram(b, len(y), "b"), check=check)
    return solve(x, y, weights=(a, b), cost="euclidean", power=power, eta=0.0)


def _plan(solution: Solution, dense: bool) -> Any:
    return solution.plan.to_array() if dense else scipy_matrix(solution)


@like_inputs
def emd_1d(
    x_a: Any,
    x_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
    check_marginals: bool = True,
) -> Any:
    """Find the optimal plan between points on a line, as an array or else as SciPy's COO matrix.

    Under "minkowski" the cost is |x - y| to the power `p`. With `log`, also return a dict of "cost".
    """
    solution = _solve(x_a, x_b, a, b, metric, p, check_marginals)
    plan = _plan(solution, dense)
    return (plan, {"cost": np.float64(solution.transport_cost)}) if log else plan


@like_inputs
def emd2_1d(
    x_a: Any,
    x_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
) -> Any:
    """Find the cost of `emd_1d`'s plan. With `log`, also return a dict that has the plan as "G"."""
    solution = _solve(x_a, x_b, a, b, metric, p)
    cost = np.float64(solution.transport_cost)
    return (cost, {"G": _plan(solution, dense)}) if log else cost


@like_inputs
def wasserstein_1d(
    u_values: Any, v_values: Any, u_weights: Any = None, v_weights: Any = None, p: float = 1, require_sort: bool = True
) -> Any:
    """Find the Wasserstein distance of order `p` on a line, to the power `p`. Each further axis holds other problems.

    The values may come in any order, so `require_sort` only says whether they may be out of order.
    """
    x, y = _checks.floats(u_values, "u_values"), _checks.floats(v_values, "v_values")
    if not require_sort and any((np.diff(values, axis=0) < 0).any() for values in (x, y)):
        raise _checks.invalid("require_sort", "is False, but the values are not sorted")
    if x.shape[1:] != y.shape[1:]:
        raise _arguments.MismatchError(f"the values have the shapes {x.shape} and {y.shape}", "wrong_shape")
    costs = np.empty(x.shape[1:])
    for index in np.ndindex(costs.shape):
        column = (slice(None), *index)
        a, b = (np.asarray(w)[column] if np.ndim(w) > 1 else w for w in (u_weights, v_weights))
        costs[index] = _solve(x[column], y[column], a, b, "minkowski", p).transport_cost
    return costs[()]
