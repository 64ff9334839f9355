"""The calls that solve."""

from __future__ import annotations

import datetime
import functools
import math
import os
from collections.abc import Mapping, Sequence
from typing import Any, Unpack

from numpy.typing import ArrayLike

from greenkhorn import _arrays, _checks, _costs, _jvm, _problem
from greenkhorn._errors import translating, warn, worded
from greenkhorn._inputs import Measure
from greenkhorn._jvm import jclass
from greenkhorn._options import Options, consumer, duration, java_options, java_path, run
from greenkhorn._records import DeviceStatus, Guarantee, Step
from greenkhorn._results import Barycenter, Pairwise
from greenkhorn._solution import Divergence, Solution

Points = ArrayLike | Measure | None
Weights = Sequence[ArrayLike | None] | ArrayLike | None
Graph = str | Sequence[Sequence[float]] | Mapping[tuple[int, int], float] | None

# An exact solve of two marginals with up to this many entries ends within milliseconds.
_BRIEF_ENTRIES = 10_000


class Recording:
    """The trace and the checkpoint of one solve. Either may be absent."""

    def __init__(self, problem: Any, trace: bool, checkpoint: Any, every: Any) -> None:
        self._steps = jclass("Trace")() if _checks.switch(trace, "trace") else None
        self._file: Any = None
        self._faults: list[str] = []
        if checkpoint is not None:
            self._every = duration(every, "checkpoint_every")
            self._file = _jvm.call(jclass("files.CheckpointFile").open, java_path(checkpoint, "checkpoint"), problem)

    def resumed(self, problem: Any) -> Any:
        """Start a ``GromovProblem`` from the checkpoint, if that holds a state."""
        return problem if self._file is None else self._file.resumed(problem)

    def attach(self, made: Any) -> Any:
        """Add their listeners to the options."""
        if self._steps is not None:
            made = made.plusListener(self._steps)
        if self._file is None:
            return made
        faults = self._faults
        return self._file.resuming(made, self._every, consumer(lambda fault: faults.append(worded(fault))))

    def finish(self, solved: Any) -> list[Step] | None:
        """Save the last state, warn of any save that failed, and give the trace."""
        if self._file is not None and solved.isMeasured():
            try:
                translating(_jvm.call)(self._file.save, solved)
            except OSError as error:
                self._faults.append(str(error))
        for fault in self._faults:
            warn(fault)
        return None if self._steps is None else [Step.of(step, step.iteration()) for step in self._steps.steps()]


@translating
def solve(
    *points: Points,
    weights: Weights = None,
    cost: Any = None,
    power: float | None = None,
    graph: Graph = None,
    factors: Mapping[Any, Any] | Sequence[tuple[Any, Any]] | None = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: float | Sequence[float] | None = None,
    free: int | Sequence[int] | None = None,
    partial: float | None = None,
    assignment: bool = False,
    trace: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    checkpoint_every: float | datetime.timedelta = 60.0,
    **options: Unpack[Options],
) -> Solution:
    """Find the plan π with the given marginals that minimises ⟨C, π⟩ + η Σ π(log π - 1).

    Parameters
    ----------
    *points : array_like of shape (n, d) or (n,), or Measure
        Two or more point clouds. Leave them out if `cost` or `factors` give the whole cost.
    weights : list of array_like or None, optional
        The weights of each marginal. Those left out are equal, and total 1 or what the others total.
    cost : str, array_like, sparse matrix or CostFunction, optional
        The cost of a pair of points: ``"sqeuclidean"`` (the default), ``"euclidean"``, ``"cityblock"``,
        ``"chebyshev"``, ``"minkowski:3"``, ``"cosine"``, ``"haversine"`` or ``"coulomb"``. Or a table with an axis for
        each marginal, where ``inf`` forbids a tuple. A SciPy sparse matrix forbids the pairs that it does not store.
    power : float, optional
        Raises the cost of a pair of points to this power.
    graph : str or list of edges, optional
        The pairs of marginals whose costs are summed: ``"complete"`` (the default), ``"chain"``, ``"cycle"``,
        ``"star"``, or edges ``(k, l)`` and ``(k, l, weight)``. An empty list leaves only the `factors`.
    factors : dict, optional
        Further terms of the cost, as in ``{(2, 0): matrix, 1: vector}``. A key gives the marginal of each axis. A value
        is a table, as for `cost`, or a `Metric`.
    eta : float, optional
        The regularisation, in the cost's units. At 0 the solve finds the exact optimum. The default is 5% of the
        distance from the least cost to the median one.
    normalize : bool
        Scale each marginal to total 1.
    unbalanced : float or list of float, optional
        Replace the constraints by penalties: minimise ⟨C, π⟩ + η·KL(π ‖ ⊗a) + Σ ρ_k·KL(r_k ‖ a_k). Give one ρ, or one
        for each marginal, where ``inf`` keeps that one fixed.
    free : int or list of int, optional
        Marginals that carry no constraint. `Solution.marginal` reads them off the plan.
    partial : float, optional
        Move only this much mass between two marginals. Each point sends or takes at most its weight.
    assignment : bool
        Match the points of two marginals one to one. `Plan.partners` gives the matching.
    trace : bool
        Keep the steps in `Solution.trace`: the first thousand, and then ever fewer.
    checkpoint : path, optional
        A file in which the solve saves its state. If it exists, the solve resumes from it, and ignores `warm_start`.
    checkpoint_every : float or datetime.timedelta
        The least seconds between saves.
    **options
        `tolerance`, `method`, `batch`, `max_iterations`, `time_limit`, `device`, `precision`, `threads`,
        `allow_large`, `warm_start`, `progress` and `callback`. See `Options`.

    Returns
    -------
    Solution

    Raises
    ------
    ValueError
        If the input is inconsistent or too large, or no plan avoids the forbidden tuples.
    DeviceUnavailableError
        If a named device cannot run.

    Warns
    -----
    ConvergenceWarning
        If the solve stops short. It still returns its result so far.

    Examples
    --------
    >>> solve([[0, 0], [1, 0]], [[0, 1], [1, 1]], eta=0)
    Solution(transport_cost=1, eta=0, converged=True)
    >>> solve(cost=[[0, 1], [1, 0]], weights=[[0.75, 0.25], [0.5, 0.5]], eta=0).plan.to_array()
    array([[0.5 , 0.25],
           [0.  , 0.25]])
    """
    made = java_options(options)
    problem = _problem.pose(
        points,
        weights=weights,
        cost=cost,
        power=power,
        graph=graph,
        factors=factors,
        eta=eta,
        normalize=normalize,
        unbalanced=unbalanced,
        free=free,
        partial=partial,
        assignment=assignment,
    )
    recording = Recording(problem, trace, checkpoint, checkpoint_every)
    made = recording.attach(made)
    sizes = list(problem.sizes())
    brief = len(sizes) == 2 and math.prod(sizes) <= _BRIEF_ENTRIES and problem.eta().orElse(1.0) == 0
    job = functools.partial(jclass("Greenkhorn").solve, problem)
    solved = run(job, made, options, brief=brief and options.get("device") in (None, "auto", "cpu"))
    return Solution(solved, problem, recording.finish(solved))._reported()


@translating
def divergence(
    *points: Points,
    weights: Weights = None,
    cost: Any = None,
    power: float | None = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: float | None = None,
    **options: Unpack[Options],
) -> Divergence:
    """Compute the Sinkhorn divergence S(a, b) = OT(a, b) - OT(a, a)/2 - OT(b, b)/2, where OT is `kl_objective`.

    It is 0 between a measure and itself, so it serves as a loss. An unbalanced problem adds η/2 times the squared
    difference of the totals.

    Parameters
    ----------
    *points : array_like of shape (n, d) or (n,), or Measure
        Two point clouds. For two histograms over the same bins, leave them out, and give a square `cost`.
    weights, cost, power, eta, normalize, unbalanced, **options
        As for `solve`. The time limit is for all three solves, and there is no warm start.

    Returns
    -------
    Divergence

    Examples
    --------
    >>> shifted = divergence([0, 1, 3], [2, 3, 5], eta=0.5)
    >>> round(float(shifted), 4)
    4.0
    """
    made = java_options(options)
    problem = _problem.pose(
        points, weights=weights, cost=cost, power=power, eta=eta, normalize=normalize, unbalanced=unbalanced
    )
    return Divergence(run(functools.partial(jclass("Greenkhorn").divergence, problem), made, options))._reported()


@translating
def pairwise(
    *points: Points,
    weights: Weights = None,
    cost: Any = None,
    power: float | None = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: float | None = None,
    plain_costs: bool = False,
    **options: Unpack[Options],
) -> Pairwise:
    """Compute the `divergence` between every two measures, at one eta. The solves run side by side.

    Parameters
    ----------
    *points : array_like of shape (n, d) or (n,), or Measure
        Two or more point clouds. For histograms, leave them out, and give a square `cost` between the bins and a row
        of `weights` for each histogram.
    plain_costs : bool
        Give the transport costs ⟨C, π⟩, with nothing subtracted.
    weights, cost, power, eta, normalize, unbalanced, **options
        As for `solve`. The time limit is for all the solves. There is no warm start, batch, callback or progress bar.

    Returns
    -------
    Pairwise

    Examples
    --------
    >>> pairwise([0, 1], [1, 2], [3, 4], eta=0).matrix
    array([[0., 1., 9.],
           [1., 0., 4.],
           [9., 4., 0.]])
    """
    made = java_options(options)
    for keyword in ("callback", "progress"):
        if options.get(keyword):
            raise _checks.invalid(keyword, "is not supported by pairwise, whose solves run side by side", "unsupported")
    api = jclass("Greenkhorn")
    job = api.pairwiseCosts if _checks.switch(plain_costs, "plain_costs") else api.pairwise
    settings: dict[str, Any] = {"power": power, "eta": eta, "normalize": normalize, "unbalanced": unbalanced}
    if _costs.is_table(cost):
        _problem.refuse_weights_as_points(points)
        histograms = _problem.measures(points, weights)
        count = len(histograms)
        table = _jvm.call(job, _problem.pose((), cost=cost, **settings), _costs.java_list(histograms), made)
    else:
        count = len(points)
        table = _jvm.call(job, _problem.pose(points, weights=weights, cost=cost, **settings), made)
    named = {k: given.name for k, given in enumerate(points) if isinstance(given, Measure)}
    return Pairwise(table, [named.get(k) or f"marginal {k}" for k in range(count)], plain_costs)._reported()


@translating
def barycenter(
    *points: Points,
    weights: Weights = None,
    coefficients: ArrayLike | None = None,
    support: Points = None,
    free_support: int | Measure | None = None,
    kind: str = "entropic",
    cost: Any = None,
    power: float | None = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: float | None = None,
    **options: Unpack[Options],
) -> Barycenter:
    """Find the measure q that minimises Σ w_k·OT(a_k, q).

    Parameters
    ----------
    *points : array_like of shape (n, d) or (n,), or Measure
        The measures a_k. For images, use `Measure.grid`.
    coefficients : array_like, optional
        The w_k, which are scaled to total 1. By default they are equal.
    support : array_like or Measure, optional
        The points that q may use. The default is all the measures' points.
    free_support : int or Measure, optional
        Find this many points of equal weight instead, or move this measure's points and keep its weights. The default
        eta is then 0, and the optimum is a local one.
    kind : {"entropic", "debiased", "star"}
        The first blurs by eta, as POT's ``barycenter`` does. The second minimises Σ w_k·S(a_k, q), which takes that
        blur out. The third is the free centre of one multimarginal plan.
    eta : float, optional
        The default is about the cost between neighbouring points of the support. At 0 the optimum is exact.
    cost : str, array_like or sparse matrix, optional
        A metric, or a matrix with a row for each bin of the histograms in `weights`, and a column for each bin of q.
    weights, power, normalize, unbalanced, **options
        As for `solve`.

    Returns
    -------
    Barycenter

    Examples
    --------
    >>> barycenter([0, 1], [4, 5], free_support=2).points.round(6)
    array([[2.],
           [3.]])
    >>> barycenter(weights=[[1, 0, 0], [0, 0, 1]], cost=[[0, 1, 4], [1, 0, 1], [4, 1, 0]], eta=0.05).weights.round(6)
    array([0., 1., 0.])
    """
    made = java_options(options)
    if _costs.is_table(cost):
        _problem.refuse_weights_as_points(points)
    table = [_costs.table(cost, "cost")] if _costs.is_table(cost) else []
    problem = jclass("BarycenterProblem").of(*table, _costs.java_list(_problem.measures(points, weights)))
    problem = _problem.settle(problem, cost, power, eta, normalize)
    chosen = _checks.choice(kind, "kind", ("entropic", "debiased", "star"))
    problem = problem.withKind(jclass("BarycenterProblem$Kind").valueOf(chosen.upper()))
    if coefficients is not None:
        problem = problem.withCoefficients(
            _arrays.java_vector(_checks.weights(coefficients, "coefficients"), "coefficients")
        )
    if support is not None:
        problem = problem.withSupport(_problem.measure(support, None, 0, "support"))
    if isinstance(free_support, Measure):
        problem = problem.withFreeSupport(_problem.measure(free_support, None, 0, "free_support"))
    elif free_support is not None:
        problem = problem.withFreeSupport(_checks.whole(free_support, "free_support", 1))
    if unbalanced is not None:
        problem = problem.withUnbalanced(_checks.real(unbalanced, "unbalanced"))
    found = run(functools.partial(jclass("Greenkhorn").barycenter, problem), made, options)
    grids = {getattr(given, "grid_shape", None) for given in (points if support is None else [support])}
    return Barycenter(found, grids.pop() if len(grids) == 1 and free_support is None else None)._reported()


@translating
def guarantee(*points: Points, method: str = "greedy", **keywords: Any) -> Guarantee:
    """Say what the paper proves about a method on a problem, without solving it. It may read the whole cost once.

    Parameters
    ----------
    *points, **keywords
        The problem and the options, as for `solve`.
    method : {"greedy", "cyclic", "auto"}
        The paper has no bound for ``"auto"``.

    Examples
    --------
    >>> guarantee([0, 1], [0, 1], eta=1).cost_norm
    1.0
    """
    posed = {name: keywords.pop(name) for name in _problem.pose.__kwdefaults__ or () if name in keywords}
    options: Any = keywords | {"method": method}
    made = java_options(options)
    return Guarantee.of(_jvm.call(jclass("Greenkhorn").guarantee, _problem.pose(points, **posed), made))


@translating
def devices() -> list[DeviceStatus]:
    """Probe and check every device, and say which one ``device="auto"`` tries first. It can take seconds."""
    return [DeviceStatus.of(status) for status in _jvm.call(jclass("Greenkhorn").devices)]
