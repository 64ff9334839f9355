"""The counterparts of ``ot.unbalanced``: entropic transport whose marginals are only penalised."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from greenkhorn import _checks, _errors
from greenkhorn._arrays import Floats
from greenkhorn.ot import _arguments, _scalings
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._barycenters import log_of, of_histograms
from greenkhorn.ot._scalings import Scaled
from greenkhorn.ot._stopping import Stopping

__all__ = ["barycenter_unbalanced", "sinkhorn_knopp_unbalanced", "sinkhorn_unbalanced", "sinkhorn_unbalanced2"]
__getattr__ = _arguments.lacking(__name__, __all__)

METHODS = ("sinkhorn", "sinkhorn_stabilized", "sinkhorn_translation_invariant", "sinkhorn_reg_scaling")


def _check_method(method: Any, tuning: dict[str, Any]) -> None:
    stabilized = _checks.choice(method, "method", METHODS) == "sinkhorn_stabilized"
    _arguments.only_defaults(tuning, **({"tau": 1e5} if stabilized else {}))


class Relaxed:
    """The penalties, and the reference measure c of the regulariser KL(π ‖ c)."""

    def __init__(self, reg_m: Any, reg_type: Any, c: Any, name: str = "reg_m") -> None:
        penalties = [_arguments.positive(penalty, name) for penalty in _checks.one_or_more(reg_m)]
        if len(penalties) not in (1, 2):
            raise _checks.invalid(name, f"must be one number or two, not {len(penalties)}", "wrong_shape")
        self.penalties = penalties[0], penalties[-1]
        self.kl = _checks.choice(reg_type, "reg_type", ("kl", "entropy")) == "kl"
        self.c = None if c is None else _checks.weights(_arguments.matrix(c, "c"), "c", grid=True)
        if self.c is not None and not self.kl and (self.c != 1).any():
            raise _arguments.unsupported("c with reg_type='entropy', whose reference is all ones")

    def solve(
        self, stopping: Stopping, points: Sequence[Any], cost: Any, a: Floats, b: Floats, reg: Any, **options: Any
    ) -> Scaled:
        """Solve between two histograms. If c was given, the cost must be a matrix."""
        if self.c is not None:
            if self.c.shape != cost.shape:
                raise _checks.invalid("c", f"must have the shape {cost.shape}, not {self.c.shape}", "wrong_shape")
            cost = cost - _arguments.positive(reg, "reg") * _scalings.log_of(self.c)
        product = self.kl and self.c is None
        return Scaled(stopping, points, cost, a, b, reg, penalties=self.penalties, product=product, **options)

    def costs(self, scaled: Scaled, M: Any) -> tuple[float, float]:
        """Give ⟨M, π⟩ and the whole objective."""
        if self.c is None:
            return scaled.solution.transport_cost, scaled.objective()
        plan = scaled.solution.plan.to_array()
        return float(plan[plan > 0] @ M[plan > 0]), scaled.objective(float(self.c.sum()))


def _result(
    relaxed: Relaxed, stopping: Stopping, a: Any, b: Any, M: Any, reg: Any, start: Any, log: bool, wanted: str
) -> Any:
    """Give the plan, or the entry of the log that is `wanted`."""
    M = _arguments.matrix(M)
    a, several = _arguments.histogram(a, M.shape[0], "a"), _arguments.columns(b, M.shape[1], "b")
    if several is None:
        scaled = relaxed.solve(stopping, (), M, a, _arguments.histogram(b, M.shape[1], "b"), reg, start=start)
        costs = dict(zip(("cost", "total_cost"), map(np.float64, relaxed.costs(scaled, M)), strict=True))
        found = costs[wanted] if wanted in costs else scaled.solution.plan.to_array()
        return (found, _log(scaled.summary()) | costs) if log else found
    if relaxed.c is not None or wanted == "total_cost":
        raise _arguments.unsupported("c or returnCost='total' with several histograms", "solve them one at a time")
    if relaxed.kl:
        _errors.warn(
            "with several histograms, POT regularises by the entropy and not by KL, and so does this call;"
            " pass reg_type='entropy' to say so, or solve them one at a time"
        )
        relaxed.kl = False
    pairs = zip(several, _scalings.starts(start, len(several)), strict=True)
    joined = _scalings.stacked(relaxed.solve(stopping, (), M, a, b, reg, start=start).summary() for b, start in pairs)
    return (joined.cost, _log(joined)) if log else joined.cost


def _log(summary: _scalings.Summary) -> dict[str, Any]:
    return {"err": [summary.error], "logu": summary.log_u, "logv": summary.log_v}


@like_inputs
def sinkhorn_unbalanced(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    method: str = "sinkhorn",
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """Find the plan π that minimises ⟨M, π⟩ + reg·KL(π ‖ c) + reg_m·KL(π1 ‖ a) + reg_m·KL(πᵀ1 ‖ b).

    `c` is a⊗b by default, and all ones under ``reg_type="entropy"``. `reg_m` may be a pair, and ``inf`` fixes a
    marginal. If `b` has a histogram in each column, return the cost of each plan instead. The `log` has "err", "logu",
    "logv", "cost" and "total_cost". Every `method` finds the same plan by the same steps.
    """
    _check_method(method, kwargs)
    stopping = Stopping(numItermax, stopThr, verbose)
    return _result(Relaxed(reg_m, reg_type, c), stopping, a, b, M, reg, warmstart, log, "plan")


@like_inputs
def sinkhorn_unbalanced2(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    method: str = "sinkhorn",
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    returnCost: str = "linear",
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """Find ⟨M, π⟩ for the plan of `sinkhorn_unbalanced`, or with ``returnCost="total"`` its whole objective."""
    _check_method(method, kwargs)
    wanted = "cost" if _checks.choice(returnCost, "returnCost", ("linear", "total")) == "linear" else "total_cost"
    stopping = Stopping(numItermax, stopThr, verbose)
    return _result(Relaxed(reg_m, reg_type, c), stopping, a, b, M, reg, warmstart, log, wanted)


def sinkhorn_knopp_unbalanced(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    reg_m: Any,
    reg_type: str = "kl",
    c: Any = None,
    warmstart: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """The same as `sinkhorn_unbalanced`."""
    return sinkhorn_unbalanced(
        a, b, M, reg, reg_m, "sinkhorn", reg_type, c, warmstart, numItermax, stopThr, verbose, log, **kwargs
    )


@like_inputs
def barycenter_unbalanced(
    A: Any,
    M: Any,
    reg: float,
    reg_m: float,
    method: str = "sinkhorn",
    weights: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-6,
    verbose: bool = False,
    log: bool = False,
    **kwargs: Any,
) -> Any:
    """Find the barycenter of the columns of `A` under `sinkhorn_unbalanced` with ``reg_type="entropy"``.

    The `log` has "err", "niter", "logu" and "logv". The last two take one more solve for each column.
    """
    _check_method(method, kwargs)
    penalty = _arguments.positive(reg_m, "reg_m")
    stopping = Stopping(numItermax, stopThr, verbose)
    found = of_histograms(stopping, A, M, _arguments.positive(reg, "reg"), weights, unbalanced=penalty)
    if not log:
        return found.weights
    plans = _scalings.stacked(
        Scaled(stopping, (), M, a, found.weights, reg, penalties=(penalty, penalty)).summary()
        for a in _checks.floats(A, "A").T
    )
    return found.weights, _log(plans) | log_of(found)
