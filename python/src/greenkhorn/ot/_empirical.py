"""Entropic transport between two clouds. The solver gets the points, so no cost matrix is made."""

from __future__ import annotations

from typing import Any

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats
from greenkhorn.ot import _arguments
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._scalings import Scaled
from greenkhorn.ot._sinkhorn import Variant
from greenkhorn.ot._stopping import Stopping
from greenkhorn.ot.utils import LazyTensor

_NAMES = ("numIterMax", "stopThr")


def lazy_log(scaled: Scaled, clouds: tuple[Floats, Floats], cost: str) -> dict[str, Any]:
    """Make the log of a lazy solve, whose "u" and "v" are logarithms."""
    _, u, v, error, steps = scaled.summary()
    return {"err": [error], "u": u, "v": v, "niter": steps, "lazy_plan": LazyTensor(clouds, cost, scaled.reg, (u, v))}


def _empirical(plan: bool) -> Any:
    def call(
        X_s: Any,
        X_t: Any,
        reg: float,
        a: Any = None,
        b: Any = None,
        metric: str = "sqeuclidean",
        numIterMax: int = 10000,
        stopThr: float = 1e-9,
        isLazy: bool = False,
        batchSize: int | tuple[int, int] = 100,
        verbose: bool = False,
        log: bool = False,
        warn: bool = True,
        warmstart: Any = None,
        **kwargs: Any,
    ) -> Any:
        clouds, cost = _arguments.clouds(X_s, X_t, metric)
        stopping = Stopping(numIterMax, stopThr, verbose, warn, _NAMES)
        for size in _checks.one_or_more(batchSize):
            _checks.whole(size, "batchSize", 1)
        variant = Variant("sinkhorn" if isLazy else kwargs.pop("method", "sinkhorn"), kwargs, plan)
        if not isLazy:
            return variant.result(stopping, clouds, cost, a, b, reg, warmstart, log)
        a, b = _arguments.histogram(a, len(clouds[0]), "a"), _arguments.histogram(b, len(clouds[1]), "b")
        scaled = variant.solve(stopping, clouds, cost, a, b, reg, warmstart)
        entries = lazy_log(scaled, clouds, cost)
        if plan:
            return (entries["u"], entries["v"], entries) if log else (entries["u"], entries["v"])
        value = np.float64(scaled.solution.transport_cost)
        return (value, entries) if log else value

    call.__name__ = call.__qualname__ = "empirical_sinkhorn" if plan else "empirical_sinkhorn2"
    call.__doc__ = (
        "Find `sinkhorn`'s plan between two clouds. With `isLazy`, return log u and log v instead."
        if plan
        else "Find the cost of `sinkhorn`'s plan between two clouds."
    )
    return like_inputs(call)


empirical_sinkhorn = _empirical(plan=True)
empirical_sinkhorn2 = _empirical(plan=False)


@like_inputs
def empirical_sinkhorn_divergence(
    X_s: Any,
    X_t: Any,
    reg: float,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    numIterMax: int = 10000,
    stopThr: float = 1e-9,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
    warmstart: Any = None,
    **kwargs: Any,
) -> Any:
    """Compute W(a, b) - W(a, a)/2 - W(b, b)/2, or 0 if that is negative, where W is `empirical_sinkhorn2`.

    As in POT, W leaves out the entropy. `greenkhorn.divergence` has it, and so is never negative.
    """
    kwargs |= {"metric": metric, "numIterMax": numIterMax, "stopThr": stopThr, "verbose": verbose, "warn": warn}
    sides = ((X_s, a), (X_t, b))
    entries = {}
    for name, k, other in (("ab", 0, 1), ("a", 0, 0), ("b", 1, 1)):
        (x, p), (y, q) = sides[k], sides[other]
        start = None if warmstart is None else (warmstart[k], warmstart[other])
        found = empirical_sinkhorn2(x, y, reg, p, q, log=True, warmstart=start, **kwargs)
        entries[f"sinkhorn_loss_{name}"], entries[f"log_sinkhorn_{name}"] = found
    value = np.maximum(0, entries["sinkhorn_loss_ab"] - (entries["sinkhorn_loss_a"] + entries["sinkhorn_loss_b"]) / 2)
    return (value, entries) if log else value
