"""The counterparts of ``ot.gromov``: Gromov-Wasserstein between two matrices, plain or fused, exact or entropic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from greenkhorn.ot import _arguments
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._spaces import Spaces

__all__ = [
    "entropic_fused_gromov_wasserstein",
    "entropic_fused_gromov_wasserstein2",
    "entropic_gromov_wasserstein",
    "entropic_gromov_wasserstein2",
    "fused_gromov_wasserstein",
    "fused_gromov_wasserstein2",
    "gromov_wasserstein",
    "gromov_wasserstein2",
]
__getattr__ = _arguments.lacking(__name__, __all__)


def _exact(name: str, doc: str, *, plan: bool) -> Callable[..., Any]:
    def call(
        C1: Any,
        C2: Any,
        p: Any = None,
        q: Any = None,
        loss_fun: str = "square_loss",
        symmetric: bool | None = None,
        log: bool = False,
        armijo: bool = False,
        G0: Any = None,
        max_iter: float = 1e4,
        tol_rel: float = 1e-9,
        tol_abs: float = 1e-9,
        **kwargs: Any,
    ) -> Any:
        spaces = Spaces(C1, C2, p, q, loss_fun, symmetric, G0)
        return spaces.exact(armijo, max_iter, tol_rel, tol_abs, kwargs).returned(plan, log)

    return _named(call, name, doc)


def _exact_fused(name: str, doc: str, *, plan: bool) -> Callable[..., Any]:
    def call(
        M: Any,
        C1: Any,
        C2: Any,
        p: Any = None,
        q: Any = None,
        loss_fun: str = "square_loss",
        symmetric: bool | None = None,
        alpha: float = 0.5,
        armijo: bool = False,
        G0: Any = None,
        log: bool = False,
        max_iter: float = 1e4,
        tol_rel: float = 1e-9,
        tol_abs: float = 1e-9,
        **kwargs: Any,
    ) -> Any:
        spaces = Spaces(C1, C2, p, q, loss_fun, symmetric, G0, _arguments.matrix(M), alpha)
        return spaces.exact(armijo, max_iter, tol_rel, tol_abs, kwargs).returned(plan, log)

    return _named(call, name, doc)


def _entropic(name: str, doc: str, *, plan: bool) -> Callable[..., Any]:
    def call(
        C1: Any,
        C2: Any,
        p: Any = None,
        q: Any = None,
        loss_fun: str = "square_loss",
        epsilon: float = 0.1,
        symmetric: bool | None = None,
        G0: Any = None,
        max_iter: int = 1000,
        tol: float = 1e-9,
        solver: str = "PGD",
        warmstart: bool = False,
        verbose: bool = False,
        log: bool = False,
        **kwargs: Any,
    ) -> Any:
        spaces = Spaces(C1, C2, p, q, loss_fun, symmetric, G0)
        return spaces.entropic(epsilon, solver, max_iter, tol, verbose, kwargs).returned(plan, log)

    return _named(call, name, doc)


def _entropic_fused(name: str, doc: str, *, plan: bool) -> Callable[..., Any]:
    def call(
        M: Any,
        C1: Any,
        C2: Any,
        p: Any = None,
        q: Any = None,
        loss_fun: str = "square_loss",
        epsilon: float = 0.1,
        symmetric: bool | None = None,
        alpha: float = 0.5,
        G0: Any = None,
        max_iter: int = 1000,
        tol: float = 1e-9,
        solver: str = "PGD",
        warmstart: bool = False,
        verbose: bool = False,
        log: bool = False,
        **kwargs: Any,
    ) -> Any:
        spaces = Spaces(C1, C2, p, q, loss_fun, symmetric, G0, _arguments.matrix(M), alpha)
        return spaces.entropic(epsilon, solver, max_iter, tol, verbose, kwargs).returned(plan, log)

    return _named(call, name, doc)


def _named(call: Callable[..., Any], name: str, doc: str) -> Callable[..., Any]:
    call.__name__ = call.__qualname__ = name
    call.__doc__ = doc
    return like_inputs(call)


gromov_wasserstein = _exact(
    "gromov_wasserstein",
    """Find a plan T with the marginals `p` and `q` that minimises E = Σ (C1[i, k] - C2[j, l])²·T[i, j]·T[k, l].

    The optimum is a local one, reached from the plan `G0`, or by default from p⊗q.
    """,
    plan=True,
)
gromov_wasserstein2 = _exact(
    "gromov_wasserstein2", "Find the E of `gromov_wasserstein`'s plan, which the log has as 'T'.", plan=False
)
fused_gromov_wasserstein = _exact_fused(
    "fused_gromov_wasserstein", "As `gromov_wasserstein`, but minimise (1 - alpha)·⟨M, T⟩ + alpha·E.", plan=True
)
fused_gromov_wasserstein2 = _exact_fused(
    "fused_gromov_wasserstein2", "Find the value of `fused_gromov_wasserstein`'s plan.", plan=False
)
entropic_gromov_wasserstein = _entropic(
    "entropic_gromov_wasserstein",
    """As `gromov_wasserstein`, but add epsilon·Σ T·log(T).

    Each step starts from the last one's potentials, whatever `warmstart` says. That changes the time, and not the plan.
    """,
    plan=True,
)
entropic_gromov_wasserstein2 = _entropic(
    "entropic_gromov_wasserstein2",
    "Find the E of `entropic_gromov_wasserstein`'s plan, without the entropy.",
    plan=False,
)
entropic_fused_gromov_wasserstein = _entropic_fused(
    "entropic_fused_gromov_wasserstein", "As `fused_gromov_wasserstein`, but add epsilon·Σ T·log(T).", plan=True
)
entropic_fused_gromov_wasserstein2 = _entropic_fused(
    "entropic_fused_gromov_wasserstein2",
    "Find the value of `entropic_fused_gromov_wasserstein`'s plan, without the entropy.",
    plan=False,
)
