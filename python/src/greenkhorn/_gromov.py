"""Gromov-Wasserstein transport: the call, and its result."""

from __future__ import annotations

import datetime
import functools
import os
from collections.abc import Sequence
from typing import Any, Unpack

from numpy.typing import ArrayLike

from greenkhorn import _arrays, _checks, _costs, _jvm, _problem
from greenkhorn._arrays import Floats
from greenkhorn._errors import translating
from greenkhorn._inputs import Metric, Potentials
from greenkhorn._jvm import jclass
from greenkhorn._options import Options, java_options, java_path, java_potentials, run
from greenkhorn._plan import PlanResult
from greenkhorn._records import Step, optional
from greenkhorn._results import field
from greenkhorn._solution import potentials_of
from greenkhorn._solve import Points, Recording, Weights


class GromovSolution(PlanResult):
    """The result of `gromov`. It also has the fields of every `Result`.

    `converged` means that the marginals hold and that one more step would not move the plan. Another start may still
    find a lower `objective`. A step is one ordinary solve. The `plan` answers every query, also after pickling, except
    that it cannot map new points, be rounded or give a barycenter.
    """

    _shown = ("gromov_cost",)

    def __init__(self, java: Any, trace: list[Step] | None = None) -> None:
        super().__init__(java, java.problem(), trace)

    def _shortfall(self) -> str:
        return f"the movement is {self.movement:.3g} and the marginal error {self.marginal_error:.3g}"

    @field
    def gromov_cost(self) -> float:
        """The distortion E(π) = Σ (C1[i, k] - C2[j, l])²·π[i, j]·π[k, l], with no factor ½ or alpha, as in POT."""
        return float(self._java.gromovCost())

    @field
    def transport_cost(self) -> float | None:
        """⟨M, π⟩, with no factor 1 - alpha, or None if the problem is not fused."""
        return optional(self._java.transportCost())

    @field
    def alpha(self) -> float:
        """The share of the distortion in the objective. It is 1 if the problem is not fused."""
        return float(self._java.problem().alpha())

    @field
    def objective(self) -> float:
        """The value that was minimised."""
        return float(self._java.objective())

    @field
    def movement(self) -> float:
        """About the share of the mass that one more step would move. At eta 0, the share of its cost it could save."""
        return float(self._java.movement())

    @field
    def history(self) -> Floats:
        """The objective after each step that was kept, from the start that won."""
        return _arrays.numpy_vector(self._java.history())

    @field
    def best_start(self) -> int:
        """The start that gave this plan: 0 for the first, and from 1 for the restarts."""
        return int(self._java.bestStart())

    @field
    def potentials(self) -> Potentials:
        """The dual variables under the cost of a step, which is the gradient of the objective without its entropy."""
        return potentials_of(self._query(self._measured.state).potentials())

    @field
    def _state(self) -> Floats:
        return _arrays.numpy_vector(self._query(self._measured.state).values())

    @field
    def _marginals(self) -> list[Floats]:
        return [_arrays.numpy_vector(self._query(self._measured.marginal, k)) for k in range(2)]

    def marginal(self, marginal: int) -> Floats:
        """Give the mass at each point of space 0 or 1. Use it to read an unbalanced marginal."""
        return self._marginals[self._which(marginal)].copy()

    def _write(self, path: Any, count: int) -> Any:
        if self._snapshot:
            raise _checks.invalid(
                "a pickled result", "keeps no problem to save; solve with it as start=", "unsupported"
            )
        return jclass("files.SolutionFolder").write(path, self._java, count)

    def _java_plan(self) -> Any:
        return self._java if self._snapshot else super()._java_plan()

    def _restore(self) -> Any:
        """A loaded result has all its figures, and needs only the plan from Java."""
        return _jvm.call(jclass("Snapshot").restorePlan, self._snapshot)


@translating
def gromov(
    x: Points = None,
    y: Points = None,
    *,
    weights: Weights = None,
    cost: str | Sequence[Any] | None = None,
    power: float | None = None,
    features: Sequence[ArrayLike] | None = None,
    cross_cost: Any = None,
    alpha: float | None = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: float | Sequence[float] | None = None,
    start: Any = None,
    restarts: int = 0,
    seed: int = 0,
    trace: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float | datetime.timedelta = 60.0,
    **options: Unpack[Options],
) -> GromovSolution:
    """Match two spaces that share no coordinates, by Gromov-Wasserstein transport.

    With C1 and C2 the costs within the spaces, the plan π minimises E(π) + η Σ π(log π - 1), where
    E(π) = Σ (C1[i, k] - C2[j, l])²·π[i, j]·π[k, l]. The problem is not convex, so the optimum is a local one.

    Parameters
    ----------
    x, y : array_like of shape (n, d) or (n,), or Measure
        Two clouds, of any dimensions. Under squared distances no matrix is stored. Beside two matrices as `cost`, they
        serve only for `Plan.map`, and may be left out.
    cost : str or pair, optional
        The cost within each space: a metric as for `solve`, a metric or a `Metric` for each, or two square matrices
        ``(C1, C2)``, symmetric or not.
    features : pair of array_like, optional
        The same features for the points of both spaces, in rows. With M their squared distances, E(π) is replaced by
        (1 - alpha)·⟨M, π⟩ + alpha·E(π).
    cross_cost : array_like of shape (n, m), optional
        M itself, in place of `features`.
    alpha : float, optional
        From 0 to 1. The default is 0.5.
    eta : float, optional
        The regularisation, in the units of a cost squared. It is POT's ``epsilon``, and may be 0. The default follows
        the scale of the data.
    unbalanced : float or pair of float, optional
        Replace the constraints by quadratic KL penalties of this strength. ``inf`` keeps a marginal fixed.
    start : array_like, sparse matrix, GromovSolution or path, optional
        A plan to start from, in place of a⊗b. Or an earlier result for the same spaces, at any eta, from whose steps
        the count goes on. Or the output folder or the checkpoint of one.
    restarts : int
        Solve again from this many further starts, and keep the lowest objective. For clouds the first of them match
        the principal axes, under each reflection in turn. The others are random.
    seed : int
        The seed of the restarts.
    weights, power, normalize, trace, checkpoint, checkpoint_every, **options
        As for `solve`. A step is one ordinary solve, and `start` takes the place of `warm_start`.

    Returns
    -------
    GromovSolution

    Warns
    -----
    ConvergenceWarning
        If the solve stops short. It still returns its result so far.

    Examples
    --------
    >>> matched = gromov([0, 1, 3], [[0, 3], [0, 0], [0, 1]], eta=0)
    >>> matched.plan.partners()
    array([1, 2, 0])
    """
    if options.get("warm_start") is not None:
        raise _checks.invalid(
            "warm_start", "is not supported by gromov; pass a plan or a result as start=", "unsupported"
        )
    made = java_options(options)
    problem = _fused(_spaces(x, y, weights, cost, power), features, cross_cost, alpha)
    problem = _problem.relax(_problem.settle(problem, None, None, eta, normalize), unbalanced)
    problem = problem.withRestarts(_checks.whole(restarts, "restarts"), _checks.whole(seed, "seed", 0, 2**63 - 1))
    if start is not None:
        problem = problem.withStart(_start(start))
    recording = Recording(problem, trace, checkpoint, checkpoint_every)
    job = functools.partial(jclass("Greenkhorn").gromov, recording.resumed(problem))
    solved = run(job, recording.attach(made), options)
    return GromovSolution(solved, recording.finish(solved))._reported()


def _pair(given: Any, name: str, example: str) -> list[Any]:
    if not isinstance(given, (list, tuple)) or len(given) != 2:
        raise _checks.invalid(
            name, f"must be a pair, with an item for each space, as in {name}={example}", "wrong_shape"
        )
    return list(given)


def _spaces(x: Points, y: Points, weights: Weights, cost: Any, power: float | None) -> Any:
    costs = _pair(cost, "cost", "(C1, C2)") if _costs.is_table(cost) else [cost, cost]
    named = [not _costs.is_table(within) or isinstance(within, Metric) for within in costs]
    if all(named):
        if x is None or y is None:
            raise _checks.invalid(
                "gromov", "needs two arrays of points, or two matrices as cost=(C1, C2)", "wrong_shape"
            )
        problem = jclass("GromovProblem").of(*_problem.measures((x, y), weights))
        return problem.withPointCosts(*(_metric(within, power) for within in costs))
    if any(named):
        raise _checks.invalid("cost", "must be two metrics or two matrices; cost_matrix makes one", "unsupported")
    if power is not None:
        raise _checks.invalid("power", "applies to points, but this problem has two cost matrices", "unsupported")
    _problem.refuse_weights_as_points((x, y))
    tables = [_costs.table(within, f"cost[{k}]") for k, within in enumerate(costs)]
    return jclass("GromovProblem").of(*tables, *_problem.measures((x, y), weights, [t.shape()[0] for t in tables]))


def _metric(given: Metric | str | None, power: float | None) -> Any:
    if not isinstance(given, Metric):
        return _costs.point_cost(given, power)
    if power is not None or given.weight != 1:
        raise _checks.invalid("cost", "takes a Metric with its own power and no weight here", "unsupported")
    return _costs.point_cost(given.name, given.power)


def _fused(problem: Any, features: Any, cross_cost: Any, alpha: float | None) -> Any:
    if features is not None:
        if cross_cost is not None:
            raise _checks.invalid("cross_cost", "takes the place of features, so give only one of them")
        pair = enumerate(_pair(features, "features", "(fx, fy)"))
        problem = problem.withFeatures(
            *(_arrays.java_matrix(_checks.points(rows, f"features[{k}]"), "features") for k, rows in pair)
        )
    elif cross_cost is not None:
        problem = problem.withCrossCost(_costs.table(cross_cost, "cross_cost"))
    return problem if alpha is None else problem.withAlpha(_checks.real(alpha, "alpha"))


def _start(given: Any) -> Any:
    if isinstance(given, (str, os.PathLike)):
        return _jvm.call(jclass("files.SolutionFolder").readGromovState, java_path(given, "start"))
    if not isinstance(given, GromovSolution):
        return _costs.table(given, "start")
    return jclass("GromovState").of(
        _arrays.java_vector(given._state, "start"), java_potentials(given), given.iterations
    )
