"""The counterparts of ``ot.partial``: transport of only some of the mass."""

from __future__ import annotations

from typing import Any

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats
from greenkhorn._solution import Solution
from greenkhorn._solve import solve
from greenkhorn.ot import _arguments, _exact
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._stopping import Stopping

__all__ = ["entropic_partial_wasserstein", "partial_wasserstein", "partial_wasserstein2"]
__getattr__ = _arguments.lacking(__name__, __all__)


class _Partial:
    """The arguments that every call has."""

    def __init__(self, a: Any, b: Any, M: Any, m: Any) -> None:
        self.M = _arguments.matrix(M)
        self.a, self.b = _arguments.histogram(a, self.M.shape[0], "a"), _arguments.histogram(b, self.M.shape[1], "b")
        most = float(min(self.a.sum(), self.b.sum()))
        mass = most if m is None else _checks.real(m, "m")
        if not 0 <= mass <= most * (1 + _arguments.SLACK):
            raise _checks.invalid("m", f"must be from 0 to {most:.9g}, the lesser total of a and b, not {mass}")
        self.mass = min(mass, most)

    def solve(self, stopping: Stopping, eta: float, **options: Any) -> Solution | None:
        """Solve, unless no mass is to move."""
        if self.mass == 0:
            return None
        return stopping.run(solve, cost=self.M, weights=(self.a, self.b), eta=eta, partial=self.mass, **options)

    def plan(self, solution: Solution | None) -> Floats:
        """Give the plan."""
        return np.zeros(self.M.shape) if solution is None else solution.plan.to_array()

    def exact(
        self, log: bool, numItermax: int = 100000, center_dual: bool = True, numThreads: int | str = 1
    ) -> tuple[Solution | None, dict[str, Any]]:
        """Solve under the keywords of `emd`, and make the log if it is wanted."""
        stopping = Stopping(numItermax or None)
        solution = self.solve(stopping, 0.0, threads=_arguments.threads(numThreads, "numThreads"))
        if not log:
            return solution, {}
        u, v = (np.full(len(self.a), self.M.min()), np.zeros(len(self.b))) if solution is None else solution.potentials
        if center_dual:
            # POT centres the duals of a larger problem, where one more point on each side takes what is left over.
            a, b = np.append(self.a, self.b.sum() - self.mass), np.append(self.b, self.a.sum() - self.mass)
            u, v = (dual[:-1] for dual in _exact.centred(np.append(u, -v.max()), np.append(v, -u.max()), a, b))
        outcome = _exact.outcome(None if solution is None else stopping.shortfall(solution))
        return solution, {"cost": _cost(solution), "u": u, "v": v, **outcome, "partial_w_dist": _cost(solution)}


def _cost(solution: Solution | None) -> np.float64:
    return np.float64(0 if solution is None else solution.transport_cost)


@like_inputs
def partial_wasserstein(
    a: Any, b: Any, M: Any, m: float | None = None, nb_dummies: int = 1, log: bool = False, **kwargs: Any
) -> Any:
    """Find the plan of total `m` that minimises ⟨M, plan⟩, with marginals of at most `a` and `b`.

    By default `m` is the lesser total. The `log` is that of `emd`, with "partial_w_dist". The further keywords are
    `emd`'s `numItermax`, `center_dual` and `numThreads`.
    """
    _arguments.only_defaults({"nb_dummies": nb_dummies}, nb_dummies=1)
    problem = _Partial(a, b, M, m)
    solution, entries = problem.exact(log, **kwargs)
    return (problem.plan(solution), entries) if log else problem.plan(solution)


@like_inputs
def partial_wasserstein2(
    a: Any, b: Any, M: Any, m: float | None = None, nb_dummies: int = 1, log: bool = False, **kwargs: Any
) -> Any:
    """Find the cost of `partial_wasserstein`'s plan. The `log` also has that plan, as "T"."""
    _arguments.only_defaults({"nb_dummies": nb_dummies}, nb_dummies=1)
    problem = _Partial(a, b, M, m)
    solution, entries = problem.exact(log, **kwargs)
    return (_cost(solution), entries | {"T": problem.plan(solution)}) if log else _cost(solution)


@like_inputs
def entropic_partial_wasserstein(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    m: float | None = None,
    numItermax: int = 1000,
    stopThr: float = 1e-100,
    verbose: bool = False,
    log: bool = False,
) -> Any:
    """Find the plan of `partial_wasserstein` with reg·Σ plan·log(plan) added to its cost.

    The default `stopThr` asks for all that rounding allows. The `log` has "err" and "partial_w_dist".
    """
    problem = _Partial(a, b, M, m)
    solution = problem.solve(Stopping(numItermax, stopThr, verbose), _arguments.positive(reg, "reg"))
    if not log:
        return problem.plan(solution)
    error = np.float64(0 if solution is None else solution.marginal_error)
    return problem.plan(solution), {"err": [error], "partial_w_dist": _cost(solution)}
