"""Entropic transport in POT's terms, where a plan is u[i]·K[i, j]·v[j]."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats
from greenkhorn._inputs import Potentials
from greenkhorn._solve import solve
from greenkhorn.ot import _arguments
from greenkhorn.ot._stopping import Stopping

BALANCED = (np.inf, np.inf)


def log_of(values: Floats) -> Floats:
    """Take logarithms, where that of 0 is -inf."""
    with np.errstate(divide="ignore"):
        return np.log(values)


class Scaled:
    """One solve. It minimises ⟨M, π⟩ + reg·KL(π ‖ c) + Σ penalty·KL(marginal ‖ weights), so K is c·exp(-M/reg).

    The solver's own c is a⊗b, which `product` asks for. Otherwise c is all ones. The same optimum then follows from
    weights that are raised to the power penalty / (penalty + reg), and the scalings take up those weights.

    Parameters
    ----------
    points : tuple
        Two clouds, or none if `cost` is a matrix.
    start : pair of arrays, optional
        The log u and log v to start from.
    """

    def __init__(
        self,
        stopping: Stopping,
        points: Sequence[Any],
        cost: Any,
        a: Floats,
        b: Floats,
        reg: Any,
        *,
        penalties: tuple[float, float] = BALANCED,
        product: bool = False,
        start: Any = None,
        **options: Any,
    ) -> None:
        self.reg = _arguments.positive(reg, "reg")
        self._penalties = penalties
        self._weights = a, _arguments.balanced(a, b) if penalties == BALANCED else b
        self._product = product
        self._solved = [
            weights if product or penalty == np.inf else weights ** (penalty / (penalty + self.reg))
            for weights, penalty in zip(self._weights, penalties, strict=True)
        ]
        self.solution = stopping.run(
            solve,
            *points,
            cost=cost,
            weights=self._solved,
            eta=self.reg,
            unbalanced=None if penalties == BALANCED else penalties,
            warm_start=None if start is None else self._potentials(start),
            **options,
        )

    def _offset(self, k: int) -> Floats:
        return np.zeros(len(self._solved[k])) if self._product else log_of(self._solved[k])

    def _potentials(self, start: Any) -> Potentials:
        logs = [_checks.floats(part, "warmstart") for part in _checks.listed(start, "warmstart")]
        shapes = [weights.shape for weights in self._solved]
        if [part.shape for part in logs] != shapes:
            raise _checks.invalid("warmstart", f"must be two arrays, of the shapes {shapes}", "wrong_shape")
        with np.errstate(invalid="ignore"):
            values = [np.where(self._solved[k] > 0, logs[k] - self._offset(k), 0) for k in range(2)]
        # A point that had no weight in the earlier solve has no potential to start from.
        return Potentials([_checks.finite(np.where(np.isneginf(v), 0, v), "warmstart") for v in values], self.reg)

    def summary(self) -> Summary:
        """Read the cost, the scalings and how the solve went."""
        solution = self.solution
        u, v = (potential + self._offset(k) for k, potential in enumerate(solution.potentials))
        return Summary(
            np.float64(solution.transport_cost), u, v, np.float64(solution.marginal_error), solution.iterations
        )

    def objective(self, reference_mass: float | None = None) -> float:
        """Give the value that was minimised, or that of another c, which `cost` has taken up and which has this sum."""
        if self._product:
            return self.solution.kl_objective
        total = float(np.prod(self.solution.shape)) if reference_mass is None else reference_mass
        # The solver's objective has Σ π(log π - 1), and penalties against the weights that it was given.
        value = self.solution.objective + self.reg * total
        for k, penalty in enumerate(self._penalties):
            if penalty < np.inf:
                given, solved = self._weights[k], self._solved[k]
                used = given > 0
                change = self.solution.marginal(k)[used] @ np.log(solved[used] / given[used])
                value += penalty * float(change + given.sum() - solved.sum())
        return value


def starts(warmstart: Any, count: int) -> list[Any]:
    """Give each of several histograms its start: from a pair of matrices with a column each, or a list of pairs."""
    if warmstart is None:
        return [None] * count
    parts = _checks.listed(warmstart, "warmstart")
    if len(parts) == 2 and all(isinstance(part, np.ndarray) and part.ndim == 2 for part in parts):
        parts = list(zip(*(np.broadcast_to(part, (len(part), count)).T for part in parts), strict=True))
    if len(parts) != count:
        raise _checks.invalid("warmstart", f"must have a start for each of the {count} histograms", "wrong_shape")
    return parts


class Summary(NamedTuple):
    """What a log needs of one solve, or of several. A solution holds a copy of the cost, so it is not kept."""

    cost: Any
    log_u: Floats
    log_v: Floats
    error: np.float64
    steps: int


def stacked(summaries: Iterable[Summary]) -> Summary:
    """Join several solves, with a column of log u and log v for each."""
    costs, us, vs, errors, steps = zip(*summaries, strict=True)
    return Summary(np.array(costs), np.stack(us, axis=1), np.stack(vs, axis=1), max(errors), max(steps))
