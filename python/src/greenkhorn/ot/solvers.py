"""The counterparts of ``ot.solve``, ``ot.solve_sample`` and ``ot.solve_gromov``."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from greenkhorn import _checks, _solve
from greenkhorn._arrays import Floats
from greenkhorn._cost_matrix import cost_matrix
from greenkhorn._inputs import Potentials
from greenkhorn._solution import Solution
from greenkhorn.ot import _arguments, _exact
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._empirical import lazy_log
from greenkhorn.ot._scalings import Scaled
from greenkhorn.ot._spaces import Spaces
from greenkhorn.ot._stopping import Stopping
from greenkhorn.ot.unbalanced import METHODS, Relaxed
from greenkhorn.ot.utils import OTResult

__all__ = ["solve", "solve_gromov", "solve_sample"]
__getattr__ = _arguments.lacking(__name__, __all__)


def _threads(n_threads: Any, exact: bool) -> int | None:
    """POT's default of one thread binds only its exact linear solver. The others use all the threads of BLAS."""
    return _arguments.threads(n_threads, "n_threads") if exact or n_threads != 1 else None


@dataclass
class _Request:
    """The arguments that `solve` and `solve_sample` both have, apart from the weights."""

    reg: Any
    c: Any
    reg_type: Any
    unbalanced: Any
    unbalanced_type: Any
    method: Any
    n_threads: Any
    max_iter: Any
    plan_init: Any
    potentials_init: Any
    tol: Any
    verbose: Any
    grad: Any

    def __post_init__(self) -> None:
        _arguments.only_defaults({"plan_init": self.plan_init}, plan_init=None)
        _checks.choice(self.grad, "grad", ("autodiff", "envelope", "last_step", "detach"))
        self.reg = 0.0 if self.reg is None else _checks.real(self.reg, "reg")
        if self.method is not None and str(self.method).lower() not in (*METHODS, "sinkhorn_log"):
            raise _arguments.unsupported(f"method={self.method!r:.60}")
        if self.reg != 0 and str(self.reg_type).lower() not in ("kl", "entropy"):
            raise _arguments.unsupported(f"reg_type={self.reg_type!r:.60}", "it has 'KL' and 'entropy'")
        if self.unbalanced is None:
            if self.c is not None:
                raise _arguments.unsupported("c without unbalanced", "subtract reg * log(c) from the cost")
        elif str(self.unbalanced_type).lower() != "kl":
            raise _arguments.unsupported(f"unbalanced_type={self.unbalanced_type!r:.60}", "it has 'KL'")
        elif self.reg == 0:
            raise _arguments.unsupported("unbalanced without reg", "give a small reg")
        exact = self.reg == 0
        self.stopping = Stopping(
            (1_000_000 if exact else 1000) if self.max_iter is None else self.max_iter,
            1e-9 if self.tol is None and not exact else self.tol,
            self.verbose,
            names=("max_iter", "tol"),
        )
        self.threads = _threads(self.n_threads, exact)

    def solve(self, points: Sequence[Any], cost: Any, a: Any, b: Any, lazy: bool = False) -> OTResult:
        """Solve between two clouds, or under a matrix if there are none."""
        rows, columns = map(len, points) if points else cost.shape
        a, b = _arguments.histogram(a, rows, "a"), _arguments.histogram(b, columns, "b")
        if self.reg == 0:
            return self._exactly(points, cost, a, _arguments.balanced(a, b))
        options = {"start": self.potentials_init, "threads": self.threads}
        entropy = self.reg_type.lower() == "entropy"
        if self.unbalanced is None:
            scaled = Scaled(self.stopping, points, cost, a, b, self.reg, **options)
            solution = scaled.solution
            # Here POT's value has Σ π·log π or Σ π·log(π / a⊗b), without the terms in the masses.
            value = solution.objective if entropy else solution.kl_objective - self.reg * a.sum() * b.sum()
            linear, value = solution.transport_cost, value + self.reg * solution.mass
        else:
            relaxed = Relaxed(self.unbalanced, self.reg_type, self.c, "unbalanced")
            scaled = relaxed.solve(self.stopping, points, cost, a, b, self.reg, **options)
            linear, value = relaxed.costs(scaled, cost)
            # Here POT's entropy is Σ π(log π - 1), which is KL(π ‖ 1) less a constant.
            value = scaled.objective(reference_mass=0) if entropy else value
        log = lazy_log(scaled, (points[0], points[1]), cost) if lazy else None
        extras = {} if log is None else {"log": log, "lazy_plan": log["lazy_plan"]}
        return self._result(scaled.solution, value, linear, scaled.summary()[1:3], **extras)

    def _exactly(self, points: Sequence[Any], cost: Any, a: Floats, b: Floats) -> OTResult:
        start = None if self.potentials_init is None else Potentials(self.potentials_init, 0)
        solution = self.stopping.run(
            _solve.solve, *points, cost=cost, weights=(a, b), eta=0.0, warm_start=start, threads=self.threads
        )
        duals = _exact.centred(solution.potentials[0], solution.potentials[1], a, b)
        return self._result(solution, solution.transport_cost, solution.transport_cost, duals)

    def _result(self, solution: Solution, value: float, linear: float, duals: Any, **extras: Any) -> OTResult:
        status = self.stopping.shortfall(solution) or "Converged"
        return OTResult(solution, status, value=value, value_linear=linear, potentials=duals, **extras)


@like_inputs
def solve(
    M: Any,
    a: Any = None,
    b: Any = None,
    reg: float | None = None,
    c: Any = None,
    reg_type: str = "KL",
    unbalanced: Any = None,
    unbalanced_type: str = "KL",
    method: str | None = None,
    n_threads: int | str = 1,
    max_iter: int | None = None,
    plan_init: Any = None,
    potentials_init: Any = None,
    tol: float | None = None,
    verbose: bool = False,
    grad: str = "autodiff",
) -> OTResult:
    """Solve transport under the cost matrix `M`: exactly, or with the regulariser `reg`.

    `reg_type` is "KL" or "entropy". With a regulariser, `unbalanced` replaces the constraints by KL penalties, and `c`
    may then be the reference of the regulariser.
    """
    request = _Request(
        reg,
        c,
        reg_type,
        unbalanced,
        unbalanced_type,
        method,
        n_threads,
        max_iter,
        plan_init,
        potentials_init,
        tol,
        verbose,
        grad,
    )
    return request.solve((), _arguments.matrix(M), a, b)


@like_inputs
def solve_sample(
    X_a: Any,
    X_b: Any,
    a: Any = None,
    b: Any = None,
    metric: str = "sqeuclidean",
    reg: float | None = None,
    c: Any = None,
    reg_type: str = "KL",
    unbalanced: Any = None,
    unbalanced_type: str = "KL",
    lazy: bool = False,
    batch_size: int | None = None,
    method: str | None = None,
    n_threads: int | str = 1,
    max_iter: int | None = None,
    plan_init: Any = None,
    rank: int = 100,
    scaling: float = 0.95,
    potentials_init: Any = None,
    X_init: Any = None,
    tol: float | None = None,
    verbose: bool = False,
    grad: str = "autodiff",
    random_state: Any = None,
) -> OTResult:
    """Solve as `solve` does, between two clouds under a metric of `dist`.

    The solver gets the points, so even without `lazy` no matrix is made until the result's `plan` is read. With it,
    the result has a `lazy_plan` instead; the problem must then be regularised and balanced.
    """
    _arguments.only_defaults(
        {"rank": rank, "scaling": scaling, "X_init": X_init, "random_state": random_state, "batch_size": batch_size},
        rank=100,
        scaling=0.95,
        X_init=None,
        random_state=None,
        batch_size=None,
    )
    request = _Request(
        reg,
        c,
        reg_type,
        unbalanced,
        unbalanced_type,
        method,
        n_threads,
        max_iter,
        plan_init,
        potentials_init,
        tol,
        verbose,
        grad,
    )
    if lazy and (request.reg == 0 or unbalanced is not None):
        raise _arguments.unsupported("lazy without reg, or with unbalanced", "leave it out, and do not read the plan")
    clouds, cost = _arguments.clouds(X_a, X_b, metric)
    if c is not None:
        return request.solve((), cost_matrix(*clouds, cost=cost), a, b)
    return request.solve(clouds, cost, a, b, bool(lazy))


@like_inputs
def solve_gromov(
    Ca: Any,
    Cb: Any,
    M: Any = None,
    a: Any = None,
    b: Any = None,
    loss: str = "L2",
    symmetric: bool | None = None,
    alpha: float = 0.5,
    reg: float | None = None,
    reg_type: str = "entropy",
    unbalanced: Any = None,
    unbalanced_type: str = "KL",
    n_threads: int | str = 1,
    method: str | None = None,
    max_iter: int | None = None,
    plan_init: Any = None,
    tol: float | None = None,
    verbose: bool = False,
) -> OTResult:
    """Solve Gromov-Wasserstein between the matrices `Ca` and `Cb`: exactly, or with `reg` times the entropy.

    With `M` it is fused: `value_linear` is (1 - alpha)·⟨M, plan⟩, and `value_quad` is alpha times the quadratic cost.
    The optimum is a local one, reached from `plan_init`, or by default from a⊗b.
    """
    eta = 0.0 if reg is None or reg == 0 else _arguments.positive(reg, "reg")
    if str(loss).lower() != "l2":
        raise _arguments.unsupported(f"loss={loss!r:.60}", "it has 'L2'")
    if eta and str(reg_type).lower() != "entropy":
        raise _arguments.unsupported(f"reg_type={reg_type!r:.60} in solve_gromov", "it has 'entropy'")
    if unbalanced is not None or str(unbalanced_type).lower() in ("semirelaxed", "partial"):
        advice = "greenkhorn.gromov takes KL penalties as unbalanced="
        raise _arguments.unsupported("unbalanced, partial or semirelaxed marginals in solve_gromov", advice)
    if method is not None and (method != "PGD" or not eta):
        raise _arguments.unsupported(f"method={method!r:.60}", "leave it out")
    if M is None and alpha not in (0.5, 1):
        raise _arguments.unsupported("alpha without M, which POT ignores")
    limit = (1000 if eta else 10_000) if max_iter is None else max_iter
    stopping = Stopping(limit, 1e-9 if tol is None else tol, verbose, names=("max_iter", "tol"))
    cross = None if M is None else _arguments.matrix(M)
    spaces = Spaces(
        Ca, Cb, a, b, "square_loss", symmetric, plan_init, cross, alpha, ("Ca", "Cb", "a", "b", "plan_init")
    )
    return spaces.solve(stopping, eta, threads=_threads(n_threads, False)).result()
