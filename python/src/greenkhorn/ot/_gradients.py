"""The calls that pass PyTorch's gradients on. Each gets the plain function, and its arguments by name."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import torch

from greenkhorn._errors import warning_if_short
from greenkhorn.ot import _arguments
from greenkhorn.ot._sinkhorn import Variant
from greenkhorn.ot._stopping import Stopping
from greenkhorn.torch import transport_cost

Plain = Callable[..., Any]
_ORDERS = {"sqeuclidean": 2.0, "euclidean": 2.0, "cityblock": 1.0, "chebyshev": float("inf")}


def _refusal(what: str) -> NotImplementedError:
    return _arguments.unsupported(f"gradients through {what}", "detach the tensors, or use greenkhorn.torch")


def _is_live(value: Any) -> bool:
    return isinstance(value, torch.Tensor) and value.requires_grad


def _detached(value: Any) -> Any:
    return value.detach() if isinstance(value, torch.Tensor) else value


def _tensor(value: Any) -> torch.Tensor:
    # PyTorch would refuse a reversed array, and read a list in single precision.
    return value if isinstance(value, torch.Tensor) else torch.from_numpy(np.array(value, order="C"))


def dist(plain: Plain, x1: Any, x2: Any, metric: Any, p: Any, w: Any, backend: Any, nx: Any, use_tensor: Any) -> Any:
    """Let PyTorch compute the matrix, so that it knows its derivatives."""
    order = p if metric == "minkowski" else _ORDERS.get(metric) if p == 2 else None
    if order is None or w is not None or nx is not None or backend not in ("auto", "torch"):
        raise _refusal(f"dist, except under {', '.join(_ORDERS)} and minkowski without further arguments")
    x = _tensor(x1)
    y = x if x2 is None else _tensor(x2)
    distances = torch.cdist(x, y, order, compute_mode="donot_use_mm_for_euclid_dist")
    return distances.square() if metric == "sqeuclidean" else distances


def emd(plain: Plain, a: Any, b: Any, M: Any, log: Any, **keywords: Any) -> Any:
    """An exact plan does not move with the cost, so only a gradient in the weights, or of the log, would be lost."""
    if _is_live(a) or _is_live(b) or log:
        raise _refusal("the weights or the log of emd")
    return plain(a, b, _detached(M), **keywords)


def emd2(plain: Plain, a: Any, b: Any, M: Any, log: Any, return_matrix: Any, **keywords: Any) -> Any:
    """As in POT, the gradient in the cost is the plan, and that in the weights is the dual less its mean."""
    if getattr(b, "ndim", 1) > 1:
        raise _refusal("emd2 with several histograms")
    cost, entries = plain(*map(_detached, (a, b, M)), return_matrix=True, **keywords)
    u, v, plan = entries["u"], entries["v"], entries["G"] if return_matrix else entries.pop("G")
    for given, slope in ((a, u - u.mean()), (b, v - v.mean()), (M, plan)):
        if _is_live(given):
            # This term is 0, and has that gradient. It leaves out the forbidden pairs, whose cost is infinite.
            used = slope != 0
            cost = cost + (slope[used] * (given[used] - given[used].detach())).sum()
    return [cost, entries] if log or return_matrix else cost


def sinkhorn2(plain: Plain, a: Any, b: Any, M: Any, reg: Any, method: Any, kwargs: Any, **keywords: Any) -> Any:
    """Differentiate the optimum implicitly, where POT goes back through its iterations."""
    if getattr(b, "ndim", 1) > 1 or keywords["log"] or keywords["verbose"] or keywords["warmstart"] is not None:
        raise _refusal("sinkhorn2 with several histograms, log, verbose or warmstart")
    Variant(method, kwargs, plan=False)
    weights = [None if side is None or len(side) == 0 else _tensor(side) for side in (a, b)]
    _arguments.balanced(
        *(
            _arguments.histogram(None if side is None else side.detach().cpu().double(), size, name)
            for side, size, name in zip(weights, M.shape, "ab", strict=True)
        )
    )
    stopping = Stopping(keywords["numItermax"], keywords["stopThr"])
    with warning_if_short(bool(keywords["warn"])):
        cost = transport_cost(
            cost=M,
            weights=weights,
            eta=_arguments.positive(reg, "reg"),
            normalize=True,
            max_iterations=stopping.limit,
            tolerance=stopping.threshold,
        )
    # The plan has the weights' total, and its cost grows in proportion.
    return cost if weights[0] is None else cost * weights[0].sum()


def gromov_wasserstein2(plain: Plain, log: Any, kwargs: Any, **given: Any) -> Any:
    """The plan is stationary, so the gradients are those of the value with the plan held still, and the duals."""
    value, entries = plain(**{name: _detached(item) for name, item in given.items()}, log=True, **kwargs)
    plan = entries["T"]
    first, second = (_tensor(given[name]).to(plan) for name in ("C1", "C2"))
    p, q = plan.sum(1), plan.sum(0)
    held = p @ first.square() @ p + q @ second.square() @ q - 2 * (first @ plan * (plan @ second)).sum()
    if "M" in given:
        held = given["alpha"] * held + (1 - given["alpha"]) * (_tensor(given["M"]).to(plan) * plan).sum()
    for weights, dual in ((given["p"], entries["u"]), (given["q"], entries["v"])):
        if _is_live(weights):
            held = held + ((dual - dual.mean()) * weights).sum()
    value = value + (held - held.detach())
    return (value, entries | {"fgw_dist" if "M" in given else "gw_dist": value}) if log else value


CALLS: dict[str, Callable[..., Any]] = {"dist": dist, "emd": emd, "emd2": emd2, "sinkhorn2": sinkhorn2}
CALLS |= dict.fromkeys(("gromov_wasserstein2", "fused_gromov_wasserstein2"), gromov_wasserstein2)
_DIFFERENTIABLE = ("a", "b", "M", "x1", "x2", "C1", "C2", "q", "alpha")


def differentiably(name: str, plain: Plain, arguments: dict[str, Any]) -> Any:
    """Make a call some of whose tensors require gradients, or refuse it."""
    if name not in CALLS:
        raise _refusal(name)
    # Beside q, p is a vector of weights. Elsewhere it is the order of a metric.
    allowed = (*_DIFFERENTIABLE, "p") if "q" in arguments else _DIFFERENTIABLE
    if any(_is_live(value) for key, value in arguments.items() if key not in allowed):
        raise _refusal(f"the settings of {name}")
    return CALLS[name](plain, **arguments)
