"""Entropic transport under a cost matrix."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats, lending
from greenkhorn.ot import _arguments, _scalings
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._scalings import Scaled, Summary
from greenkhorn.ot._stopping import Stopping

# The keys of each method's log.
_KEYS = {
    "sinkhorn": ("err", "niter", "u", "v"),
    "sinkhorn_log": ("err", "niter", "log_u", "log_v", "u", "v"),
    "sinkhorn_stabilized": ("err", "n_iter", "logu", "logv", "alpha", "beta", "warmstart"),
    "sinkhorn_epsilon_scaling": ("err", "alpha", "beta", "warmstart", "niter"),
    "greenkhorn": ("u", "v", "n_iter"),
}
_FOR_COSTS = ("sinkhorn", "sinkhorn_log", "sinkhorn_stabilized")
# The keywords that tune POT's own iterations, with their defaults.
_TUNING: dict[str, dict[str, Any]] = {
    "sinkhorn_stabilized": {"tau": 1e3, "print_period": 20},
    "sinkhorn_epsilon_scaling": {"epsilon0": 1e4, "numInnerItermax": 100, "tau": 1e3, "print_period": 10},
}


class Variant:
    """One of POT's methods. They all find the same plan, and differ in their logs and in the unit of a warm start."""

    def __init__(self, method: Any, tuning: Mapping[str, Any], plan: bool = True) -> None:
        """Without `plan`, only the cost is wanted, for which POT has fewer methods."""
        self.plan = plan
        self.method = _checks.choice(method, "method", _KEYS if plan else _FOR_COSTS)
        self.options: dict[str, Any] = {"method": "greedy", "batch": 1} if self.method == "greenkhorn" else {}
        _arguments.only_defaults(tuning, **_TUNING.get(self.method, {}))

    def solve(self, stopping: Stopping, points: Any, cost: Any, a: Floats, b: Floats, reg: Any, start: Any) -> Scaled:
        """Solve between two histograms."""
        if start is not None and "alpha" in _KEYS[self.method]:
            unit = _arguments.positive(reg, "reg")
            start = [_checks.floats(part, "warmstart") / unit for part in _checks.listed(start, "warmstart")]
        return Scaled(stopping, points, cost, a, b, reg, start=start, **self.options)

    def log(self, summary: Summary, reg: float) -> dict[str, Any]:
        """Make the log."""
        logs = summary.log_u, summary.log_v
        with np.errstate(over="ignore"):
            entries: dict[str, Any] = {"err": [summary.error], "u": np.exp(logs[0]), "v": np.exp(logs[1])}
        entries["niter"] = entries["n_iter"] = summary.steps
        entries["log_u"], entries["log_v"] = entries["logu"], entries["logv"] = logs
        entries["alpha"], entries["beta"] = entries["warmstart"] = reg * logs[0], reg * logs[1]
        return {key: entries[key] for key in _KEYS[self.method]}

    def result(
        self, stopping: Stopping, points: Any, cost: Any, a: Any, b: Any, reg: Any, start: Any, log: bool
    ) -> Any:
        """Give what `sinkhorn` returns, or else what `sinkhorn2` does."""
        rows, columns = map(len, points) if points else cost.shape
        a, several = _arguments.histogram(a, rows, "a"), _arguments.columns(b, columns, "b")
        if several is None:
            scaled = self.solve(stopping, points, cost, a, _arguments.histogram(b, columns, "b"), reg, start)
            found = scaled.solution.plan.to_array() if self.plan else np.float64(scaled.solution.transport_cost)
            return (found, self.log(scaled.summary(), scaled.reg)) if log else found
        if not (points or log) and start is None:
            targets = [_arguments.balanced(a, target) for target in several]
            return stopping.costs(cost, a, targets, eta=_arguments.positive(reg, "reg"), **self.options)
        pairs = zip(several, _scalings.starts(start, len(several)), strict=True)
        joined = _scalings.stacked(self.solve(stopping, points, cost, a, b, reg, start).summary() for b, start in pairs)
        return (joined.cost, self.log(joined, float(reg))) if log else joined.cost


@like_inputs
@lending
def sinkhorn(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    method: str = "sinkhorn",
    numItermax: int = 1000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Find the plan that minimises ⟨M, plan⟩ + reg·Σ plan·log(plan), with the marginals `a` and `b`.

    Empty weights are uniform. If `b` has a histogram in each column, return the cost of each plan instead. `method`
    chooses the keys of the `log` and the unit of `warmstart`; each is stable at any `reg`, and only "greenkhorn" takes
    other steps. `stopThr` bounds the L1 error of both marginals, as a share of the mass.
    """
    stopping = Stopping(numItermax, stopThr, verbose, warn)
    return Variant(method, kwargs).result(stopping, (), _arguments.matrix(M), a, b, reg, warmstart, log)


@like_inputs
@lending
def sinkhorn2(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    method: str = "sinkhorn",
    numItermax: int = 1000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Find the cost ⟨M, plan⟩ of `sinkhorn`'s plan. Unlike POT's, it warns by default if it stops short."""
    stopping = Stopping(numItermax, stopThr, verbose, warn)
    return Variant(method, kwargs, plan=False).result(stopping, (), _arguments.matrix(M), a, b, reg, warmstart, log)


def _named(method: str, limit: int = 1000) -> Any:
    def call(
        a: Any,
        b: Any,
        M: Any,
        reg: float,
        numItermax: int = limit,
        stopThr: float = 1e-9,
        verbose: bool = False,
        log: bool = False,
        warn: bool = True,
        warmstart: Any = None,
        **kwargs: Any,
    ) -> Any:
        return sinkhorn(a, b, M, reg, method, numItermax, stopThr, verbose, log, warn, warmstart, **kwargs)

    call.__name__ = call.__qualname__ = "sinkhorn_knopp" if method == "sinkhorn" else method
    call.__doc__ = f"The same as `sinkhorn` with ``method={method!r}``."
    return call


sinkhorn_knopp = _named("sinkhorn")
sinkhorn_log = _named("sinkhorn_log")
greenkhorn = _named("greenkhorn", 10000)


def sinkhorn_stabilized(
    a: Any,
    b: Any,
    M: Any,
    reg: float,
    numItermax: int = 1000,
    tau: float = 1e3,
    stopThr: float = 1e-9,
    warmstart: Any = None,
    verbose: bool = False,
    print_period: int = 20,
    log: bool = False,
    warn: bool = True,
    **kwargs: Any,
) -> Any:
    """The same as `sinkhorn` with ``method="sinkhorn_stabilized"``."""
    kwargs |= {"tau": tau, "print_period": print_period}
    return sinkhorn(a, b, M, reg, "sinkhorn_stabilized", numItermax, stopThr, verbose, log, warn, warmstart, **kwargs)
