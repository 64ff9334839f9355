"""Gromov-Wasserstein in POT's terms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats
from greenkhorn._gromov import GromovSolution, gromov
from greenkhorn.ot import _arguments, _exact
from greenkhorn.ot._scalings import log_of
from greenkhorn.ot._stopping import Stopping
from greenkhorn.ot.utils import OTResult

# POT calls a matrix symmetric if it is this close to its transpose.
_ASYMMETRY = 1e-10


class Spaces:
    """The arguments that pose the problem. It is fused if there is an `M`."""

    def __init__(
        self,
        C1: Any,
        C2: Any,
        p: Any,
        q: Any,
        loss_fun: Any,
        symmetric: Any,
        G0: Any,
        M: Floats | None = None,
        alpha: Any = None,
        names: tuple[str, ...] = ("C1", "C2", "p", "q", "G0"),
    ) -> None:
        if _checks.choice(loss_fun, "loss_fun", ("square_loss", "kl_loss")) == "kl_loss":
            raise _arguments.unsupported("loss_fun='kl_loss'", "it has 'square_loss'")
        costs = [_within(given, name, symmetric) for given, name in zip((C1, C2), names, strict=False)]
        p, q = _arguments.histogram(p, len(costs[0]), names[2]), _arguments.histogram(q, len(costs[1]), names[3])
        self.weights = p, _arguments.balanced(p, q, names=f"{names[2]} and {names[3]}")
        start = None if G0 is None else _arguments.matrix(G0, names[4])
        for given, name in ((M, "M"), (start, names[4])):
            if given is not None and given.shape != (len(p), len(q)):
                fault = f"{name} must have the shape {len(p), len(q)}, not {given.shape}"
                raise _arguments.MismatchError(fault, "wrong_shape", name)
        self.keywords = {"cost": costs, "start": start} | ({} if M is None else {"cross_cost": M, "alpha": alpha})

    def solve(self, stopping: Stopping, eta: float, **options: Any) -> Matching:
        """Solve at this eta."""
        found = stopping.run(gromov, weights=self.weights, eta=eta, **self.keywords, **options)
        return Matching(found, stopping.shortfall(found), self.weights)

    def exact(self, armijo: Any, max_iter: Any, tol_rel: Any, tol_abs: Any, tuning: Mapping[str, Any]) -> Matching:
        """Solve under the settings of POT's conditional gradient."""
        if armijo:
            raise _arguments.unsupported("armijo=True", "leave it at False")
        rest = dict(tuning)
        verbose = rest.pop("verbose", False)
        # No step is longer than 1 or shorter than 0, so those bounds always hold.
        rest = {key: value for key, value in rest.items() if (key, value) not in (("alpha_min", 0), ("alpha_max", 1))}
        _arguments.only_defaults(rest, alpha_min=None, alpha_max=None, numItermaxEmd=100000)
        tolerance = min(_checks.real(tol_rel, "tol_rel"), _checks.real(tol_abs, "tol_abs"))
        return self.solve(Stopping(max_iter, tolerance, verbose, names=("max_iter", "tol_rel and tol_abs")), 0.0)

    def entropic(
        self, epsilon: Any, solver: Any, max_iter: Any, tol: Any, verbose: Any, tuning: Mapping[str, Any]
    ) -> Matching:
        """Solve under the settings of POT's projected gradient. It passes `tuning` on to Sinkhorn."""
        if _checks.choice(solver, "solver", ("pgd", "ppa")) == "ppa":
            raise _arguments.unsupported("solver='PPA'", "it tends to an unregularised plan, so use gromov_wasserstein")
        rest = dict(tuning)
        stopping = Stopping(max_iter, tol, verbose, rest.pop("warn", True), ("max_iter", "tol"))
        _arguments.only_defaults(rest, numItermax=1000, stopThr=1e-9)
        return self.solve(stopping, _arguments.positive(epsilon, "epsilon"))


def _within(given: Any, name: str, symmetric: Any) -> Floats:
    costs = _checks.finite(_arguments.matrix(given, name), name)
    if costs.shape[0] != costs.shape[1]:
        raise _arguments.MismatchError(f"{name} must be square, not of the shape {costs.shape}", "wrong_shape", name)
    if symmetric and not np.allclose(costs, costs.T, atol=_ASYMMETRY):
        raise _checks.invalid(name, "is not symmetric, so leave out symmetric=True")
    return costs


@dataclass
class Matching:
    """A solve, with why it stopped short if it did."""

    solution: GromovSolution
    fault: str | None
    weights: tuple[Floats, Floats]

    def returned(self, plan: bool, log: Any) -> Any:
        """Give what a call of ``ot.gromov`` returns: the plan, or else the value."""
        found = self.solution.plan.to_array() if plan else sum(self._parts())
        return (found, self._log(plan)) if log else found

    def result(self) -> OTResult:
        """Give what `solve_gromov` returns, whose entropy is Σ π·log π."""
        solution, (linear, quadratic) = self.solution, self._parts()
        return OTResult(
            solution,
            self.fault or "Converged",
            value=solution.objective + solution.eta * solution.mass,
            value_linear=linear,
            value_quad=quadratic,
            potentials=self._duals(),
        )

    def _parts(self) -> tuple[np.float64, np.float64]:
        alpha = np.float64(self.solution.alpha)
        return (1 - alpha) * (self.solution.transport_cost or 0), alpha * self.solution.gromov_cost

    def _duals(self) -> tuple[Floats, Floats]:
        (u, v), (p, q) = self.solution.potentials, self.weights
        return (u + log_of(p), v + log_of(q)) if self.solution.eta else _exact.centred(u, v, p, q)

    def _log(self, plan: bool) -> dict[str, Any]:
        solution, (linear, quadratic) = self.solution, self._parts()
        fused = solution.transport_cost is not None
        log: dict[str, Any] = {"fgw_dist" if fused else "gw_dist": linear + quadratic}
        if solution.eta:
            log["err"] = [np.float64(solution.movement)]
        else:
            log["u"], log["v"] = self._duals()
            # The cost is that of the plan under its own gradient.
            log |= {"loss": list(solution.history), "cost": linear + 2 * quadratic, **_exact.outcome(self.fault)}
        if not plan:
            log |= {"T": solution.plan.to_array()} | ({"lin_loss": linear, "quad_loss": quadratic} if fused else {})
        return log
