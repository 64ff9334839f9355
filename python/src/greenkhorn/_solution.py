"""The results that can answer queries: `Solution` and `Divergence`."""

from __future__ import annotations

from typing import Any

from greenkhorn import _arrays, _checks, _jvm
from greenkhorn._arrays import Floats
from greenkhorn._costs import java_list
from greenkhorn._errors import translating, worded
from greenkhorn._inputs import Potentials
from greenkhorn._jvm import jclass
from greenkhorn._plan import PlanResult
from greenkhorn._records import Guarantee, Step, optional
from greenkhorn._results import Handle, Result, field


def potentials_of(java: Any) -> Potentials:
    """Copy Java's ``Potentials``."""
    values = [_arrays.numpy_vector(java.get(k)) for k in range(java.marginals())]
    return Potentials(values, float(java.eta()), float(java.etaReached()))


class Solution(PlanResult):
    """The result of `solve`. It also has the fields of every `Result`.

    Its figures describe the plan that it holds, converged or not. A pickle keeps the problem, so a loaded solution
    answers every query.
    """

    _shown = ("transport_cost",)

    def __init__(self, java: Any, problem: Any = None, trace: list[Step] | None = None) -> None:
        super().__init__(java, java.problem() if problem is None else problem, trace)

    def _remedy(self) -> str:
        return self.obstacle or super()._remedy()

    @field
    def transport_cost(self) -> float:
        """⟨C, π⟩, which POT's ``sinkhorn2`` and ``emd2`` return."""
        return float(self._java.transportCost())

    @field
    def objective(self) -> float:
        """⟨C, π⟩ + η Σ π(log π - 1), plus the penalties of an unbalanced problem."""
        return float(self._java.objective())

    @field
    def kl_objective(self) -> float:
        """⟨C, π⟩ + η·KL(π ‖ ⊗a), plus those penalties. OTT-JAX and GeomLoss use this objective."""
        return float(self._java.klObjective())

    @field
    def lower_bound(self) -> float | None:
        """At eta 0, a proved bound on the optimum. At a positive eta it is None: see `Plan.rounded`."""
        return optional(self._java.lowerBound())

    @field
    def upper_bound(self) -> float | None:
        """At eta 0, the cost of a plan that has the marginals. At a positive eta it is None."""
        return optional(self._java.upperBound())

    @field
    def guarantee(self) -> Guarantee:
        """What the paper proves about this solve."""
        return Guarantee.of(self._query(self._java.guarantee))

    @field
    def iteration_bound(self) -> float | None:
        """The most steps that ``method="greedy"`` can need, if the paper gives a bound."""
        return self.guarantee.iteration_bound

    @field
    def obstacle(self) -> str | None:
        """Why more steps would not make this solve converge, if a reason is found."""
        found = self._query(self._java.obstacleMessage)
        return worded(found.get()) if found.isPresent() else None

    @field
    def potentials(self) -> Potentials:
        """The dual variables."""
        return potentials_of(self._query(self._measured.potentials))

    @translating
    def marginal(self, marginal: int) -> Floats:
        """Sum the plan over all marginals but this one. Use it to read a free, unbalanced or partial marginal."""
        return _arrays.numpy_vector(self._query(self._measured.marginal, self._which(marginal)))

    @translating
    def weight_gradient(self, marginal: int) -> Floats:
        """Compute the gradient of `kl_objective` in the weights of one marginal.

        If the totals must stay equal, only changes that keep the total have a meaning, and the gradient is shifted so
        that its weighted mean is 0. At eta 0 it is a subgradient.
        """
        return _arrays.numpy_vector(self._query(self._java.weightGradient, self._which(marginal)))

    @translating
    def point_gradient(self, marginal: int) -> Floats:
        """Compute the gradient of `kl_objective` in the points of one marginal, Σ π·∂C/∂x, in the shape (n, d).

        Partial transport minimises `objective`, so this is then the gradient of that.
        """
        return _arrays.numpy_matrix(self._query(self._java.pointGradient, self._which(marginal)))

    def cost_gradient(self) -> Floats:
        """Compute the gradient of `kl_objective` in the entries of the cost, which is the plan."""
        return self.plan.to_array()

    @translating
    def transport_cost_gradient(self) -> TransportCostGradient:
        """Differentiate `transport_cost` between two marginals, as automatic differentiation of ``sinkhorn2`` would.

        At a positive eta this solves a linear system, so keep the result to ask it for several gradients.
        """
        return TransportCostGradient(self)

    def _write(self, path: Any, count: int) -> Any:
        java = self._java
        return jclass("files.SolutionFolder").write(path, java.problem(), java, count)

    def _restore(self) -> Any:
        return _jvm.call(jclass("Snapshot").restore, self._snapshot)


class TransportCostGradient(Handle):
    """The gradients of `Solution.transport_cost`, in the shapes and conventions of that class's own.

    At a positive eta they differ from those, since the plan does not minimise ⟨C, π⟩ and its own change counts.
    """

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        super().__init__(self._restore())

    def _restore(self) -> Any:
        return _jvm.call(self._solution._java.transportCostGradient)

    @translating
    def weight_gradient(self, marginal: int) -> Floats:
        """Compute the gradient in the weights of one marginal."""
        return _arrays.numpy_vector(self._solution._query(self._java.weights, self._solution._which(marginal)))

    @translating
    def point_gradient(self, marginal: int) -> Floats:
        """Compute the gradient in the points of one marginal, in the shape (n, d)."""
        return _arrays.numpy_matrix(self._solution._query(self._java.points, self._solution._which(marginal)))

    @translating
    def cost_gradient(self) -> Floats:
        """Compute the gradient in the entries of the cost matrix."""
        return _arrays.numpy_matrix(self._solution._query(self._java.costs))

    def __repr__(self) -> str:
        return f"TransportCostGradient(shape={self._solution.shape})"


class Divergence(Result):
    """The result of `divergence`. `float` gives its value. It also has the fields of every `Result`."""

    _shown = ("divergence",)

    @field
    def divergence(self) -> float:
        """S(a, b) = OT(a, b) - OT(a, a)/2 - OT(b, b)/2."""
        return float(self._java.value())

    @property
    def value(self) -> float:
        """The same as `divergence`."""
        return self.divergence

    @field
    def solutions(self) -> tuple[Solution, ...]:
        """The solves of a against b, of a against itself, and of b against itself."""
        return tuple(_jvm.call(lambda: [Solution(solved) for solved in self._java.solutions()]))

    @translating
    def weight_gradient(self, marginal: int) -> Floats:
        """Compute ∂S/∂a for marginal 0, or ∂S/∂b for 1, under the conventions of `Solution.weight_gradient`."""
        return _arrays.numpy_vector(_jvm.call(self._java.weightGradient, _checks.position(marginal, 2, "marginal")))

    @translating
    def point_gradient(self, marginal: int) -> Floats:
        """Compute ∂S/∂x for marginal 0, or ∂S/∂y for 1, in the shape (n, d)."""
        return _arrays.numpy_matrix(_jvm.call(self._java.pointGradient, _checks.position(marginal, 2, "marginal")))

    @translating
    def cost_gradient(self) -> Floats:
        """Compute ∂S/∂C, if the cost is a matrix."""
        return _arrays.numpy_matrix(_jvm.call(self._java.costGradient))

    def __float__(self) -> float:
        return self.divergence

    def _restore(self) -> Any:
        return jclass("Snapshot").divergence(java_list(solved._java for solved in self.solutions))
