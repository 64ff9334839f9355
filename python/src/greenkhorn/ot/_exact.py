"""Exact transport under a cost matrix, with POT's conventions for the duals."""

from __future__ import annotations

from typing import Any

import numpy as np

from greenkhorn._arrays import Floats, lending
from greenkhorn._solution import Solution
from greenkhorn._solve import solve
from greenkhorn.ot import _arguments
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._stopping import Stopping

# POT's values of log["result_code"].
_OPTIMAL = 1
_STOPPED_SHORT = 3


def centred(u: Floats, v: Floats, a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Move a constant from one dual to the other, so that ⟨a, u⟩ = ⟨b, v⟩."""
    shift = (b @ v - a @ u) / (a.sum() + b.sum())
    return u + shift, v - shift


def outcome(fault: str | None) -> dict[str, Any]:
    """Give the entries of a log that say how an exact solve ended."""
    return {"warning": fault, "result_code": _STOPPED_SHORT if fault else _OPTIMAL}


def _log(solution: Solution, stopping: Stopping, a: Floats, b: Floats, M: Floats, centre: bool) -> dict[str, Any]:
    u, v = (potential.copy() for potential in solution.potentials)
    rows, columns = np.flatnonzero(a == 0), np.flatnonzero(b == 0)
    if rows.size and columns.size:
        # POT's duals also obey the costs between two points that both have no weight.
        v[columns] = np.minimum(v[columns], (M[np.ix_(rows, columns)] - u[rows, None]).min(axis=0))
    u, v = centred(u, v, a, b) if centre else (u, v)
    return {"u": u, "v": v, **outcome(stopping.shortfall(solution))}


@like_inputs
@lending
def emd(
    a: Any,
    b: Any,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
) -> Any:
    """Find the plan that minimises ⟨M, plan⟩, with the marginals `a` and `b`. Empty weights are uniform.

    With `log`, also return a dict of "cost", the duals "u" and "v", "warning" and "result_code". `b` is scaled to the
    total of `a`, which it must already have if `check_marginals` is set. A step of `numItermax` is many pivots, and 0
    sets no limit.
    """
    M = _arguments.matrix(M)
    a = _arguments.histogram(a, M.shape[0], "a")
    b = _arguments.balanced(a, _arguments.histogram(b, M.shape[1], "b"), check=check_marginals)
    stopping = Stopping(numItermax or None)
    solution = stopping.run(
        solve, cost=M, weights=(a, b), eta=0.0, threads=_arguments.threads(numThreads, "numThreads")
    )
    plan = solution.plan.to_array()
    if not log:
        return plan
    return plan, {"cost": solution.transport_cost, **_log(solution, stopping, a, b, M, center_dual)}


@like_inputs
@lending
def emd2(
    a: Any,
    b: Any,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
) -> Any:
    """Find the cost ⟨M, plan⟩ of `emd`'s plan. If `b` has a histogram in each column, return a list of results.

    With `log` or `return_matrix`, a result is the cost and a dict of "u", "v", "warning" and "result_code".
    `return_matrix` adds the plan as "G".
    """
    _arguments.only_defaults({"processes": processes}, processes=1)
    M = _arguments.matrix(M)
    a = _arguments.histogram(a, M.shape[0], "a")
    stopping, threads = Stopping(numItermax or None), _arguments.threads(numThreads, "numThreads")

    def result(target: Floats) -> Any:
        target = _arguments.balanced(a, target, check=check_marginals)
        solution = stopping.run(solve, cost=M, weights=(a, target), eta=0.0, threads=threads)
        cost = np.float64(solution.transport_cost)
        if not (log or return_matrix):
            return cost
        plan = {"G": solution.plan.to_array()} if return_matrix else {}
        return [cost, plan | _log(solution, stopping, a, target, M, center_dual)]

    several = _arguments.columns(b, M.shape[1], "b")
    if several is None:
        return result(_arguments.histogram(b, M.shape[1], "b"))
    if log or return_matrix:
        return list(map(result, several))
    targets = [_arguments.balanced(a, target, check=check_marginals) for target in several]
    return list(stopping.costs(M, a, targets, eta=0.0, threads=threads))
