"""Many problems in one call."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Generic, Self, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from greenkhorn import _arrays, _checks, _jvm, _stacks
from greenkhorn._arrays import Floats, Integers
from greenkhorn._errors import ConvergenceWarning, translating, warn, worded
from greenkhorn._jvm import jclass
from greenkhorn._options import Options, java_options
from greenkhorn._records import word
from greenkhorn._results import field
from greenkhorn._solution import Divergence, Solution
from greenkhorn._solve import Graph

R = TypeVar("R", Solution, Divergence)
# One array whose first axis is the problem; or, if some input was a list, a list of arrays.
Stacked = Floats | list[Floats]


class _Many(Generic[R]):
    """What the results of many problems share. A pickle holds the single results, and no Java."""

    _kind: type[R]

    def __init__(self, java: Any, sizes: Integers, dimensions: list[int], listed: bool) -> None:
        self._java = java
        self._sizes = sizes
        self._dimensions = dimensions
        self._listed = listed
        self._loaded: list[R] = []

    def __len__(self) -> int:
        return len(self._sizes)

    @translating
    def __getitem__(self, problem: int) -> R:
        if isinstance(problem, (int, np.integer)) and not -len(self) <= problem < len(self):
            raise IndexError(f"there is no problem {problem} among {len(self)}")
        p = _checks.position(problem, len(self), "the index")
        return self._loaded[p] if self._loaded else _jvm.call(lambda: self._kind(self._java.list().get(p)))

    def __iter__(self) -> Iterator[R]:
        return (self[p] for p in range(len(self)))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({len(self)} problems, {self.converged.sum()} converged)"

    def __getstate__(self) -> dict[str, Any]:
        for name in dir(type(self)):
            if isinstance(getattr(type(self), name), field):
                getattr(self, name)
        return self.__dict__ | {"_java": None, "_loaded": list(self)}

    @field
    def stop(self) -> NDArray[np.str_]:
        """Why each problem ended, as in `Result.stop`."""
        stops = jclass("Solution$Stop").values()
        codes = np.empty(len(self), int)
        for code, stop in enumerate(stops):
            codes[_arrays.numpy_indices(self._java.endedBy(stop))] = code
        return np.array([word(stop) for stop in stops])[codes]

    @field
    def converged(self) -> NDArray[np.bool_]:
        """Whether each problem reached its tolerance."""
        return np.asarray(self.stop == "converged")

    @field
    def marginal_error(self) -> Floats:
        """Each problem's `Result.marginal_error`."""
        return self._figures("MARGINAL_ERROR")

    @field
    def eta(self) -> Floats:
        """The eta of each problem. If none was given, each has its own default."""
        return self._figures("ETA")

    @field
    def iterations(self) -> Integers:
        """The steps that each problem took."""
        return self._figures("ITERATIONS").astype(np.int64)

    @field
    def passes(self) -> Floats:
        """Each problem's `Result.passes`."""
        return self._figures("PASSES")

    @field
    def seconds(self) -> float:
        """The time that all the solves took together."""
        return float(self._java.seconds())

    @translating
    def weight_gradient(self, marginal: int) -> Stacked:
        """Compute each problem's ``weight_gradient``, in the shape (problems, n)."""
        k = self._which(marginal)
        return self._rows(lambda java: java.weightGradients(k), lambda one: one.weight_gradient(k), self._sizes[:, [k]])

    @translating
    def point_gradient(self, marginal: int) -> Stacked:
        """Compute each problem's ``point_gradient``, in the shape (problems, n, d)."""
        k = self._which(marginal)
        shapes = np.insert(self._sizes[:, [k]], 1, self._dimensions[k] if self._dimensions else 0, axis=1)
        return self._rows(lambda java: java.pointGradients(k), lambda one: one.point_gradient(k), shapes)

    def _which(self, marginal: int) -> int:
        return _checks.position(marginal, self._sizes.shape[1], "marginal")

    def _figures(self, name: str) -> Floats:
        return _arrays.numpy_vector(_jvm.call(self._java.figures, jclass("ManyResults$Figure").valueOf(name)))

    def _rows(self, of_all: Callable[[Any], Any], of_one: Callable[[R], Floats], shapes: Integers) -> Stacked:
        lengths = shapes.prod(axis=1)
        if self._loaded:
            flat = np.concatenate([of_one(one) for one in self._loaded], axis=None)
        else:
            flat = _arrays.numpy_joined(_jvm.call(of_all, self._java), lengths)
        if not self._listed:
            return flat.reshape(len(self), *shapes[0])
        return [part.reshape(shape) for part, shape in zip(np.split(flat, lengths.cumsum()[:-1]), shapes, strict=True)]

    def _reported(self) -> Self:
        notes = self._java.warnings()
        if len(notes):
            warn(worded(notes[0]) + (f" (and {len(notes) - 1} more, in each problem's .notes)" * (len(notes) > 1)))
        if not self._java.converged():
            short = np.flatnonzero(~self.converged)
            warn(
                f"{len(short)} of {len(self)} problems did not converge, as .converged shows. The first is problem"
                f" {short[0]} ({self.stop[short[0]].replace('_', ' ')})",
                ConvergenceWarning,
            )
        return self


class Solutions(_Many[Solution]):
    """The result of `solve_many`. A figure is an array with an entry for each problem, and ``[i]`` is a `Solution`.

    Plans and gradients are stacked along a first axis. If some input was a list of arrays, they are lists too.
    """

    _kind = Solution

    @field
    def transport_cost(self) -> Floats:
        """Each problem's ⟨C, π⟩."""
        return self._figures("TRANSPORT_COST")

    @field
    def objective(self) -> Floats:
        """Each problem's `Solution.objective`."""
        return self._figures("OBJECTIVE")

    @field
    def kl_objective(self) -> Floats:
        """Each problem's `Solution.kl_objective`."""
        return self._figures("KL_OBJECTIVE")

    @field
    def mass(self) -> Floats:
        """The total of each plan."""
        return self._figures("MASS")

    @field
    def lower_bound(self) -> Floats | None:
        """At eta 0, each problem's `Solution.lower_bound`. At a positive eta it is None."""
        return None if self.eta.any() else self._figures("LOWER_BOUND")

    @field
    def upper_bound(self) -> Floats | None:
        """At eta 0, each problem's `Solution.upper_bound`. At a positive eta it is None."""
        return None if self.eta.any() else self._figures("UPPER_BOUND")

    @translating
    def plans(self) -> Stacked:
        """Compute every entry of every plan, in the shape (problems, n, m)."""
        return self._rows(lambda java: java.plans(), lambda one: one.plan.to_array(), self._sizes)

    @translating
    def marginal(self, marginal: int) -> Stacked:
        """Compute each problem's `Solution.marginal`, in the shape (problems, n)."""
        k = self._which(marginal)
        return self._rows(lambda java: java.marginals(k), lambda one: one.marginal(k), self._sizes[:, [k]])

    @translating
    def potentials(self, marginal: int) -> Stacked:
        """Give each problem's `Potentials` of one marginal, in the shape (problems, n)."""
        k = self._which(marginal)
        return self._rows(lambda java: java.potentials(k), lambda one: one.potentials[k], self._sizes[:, [k]])


class Divergences(_Many[Divergence]):
    """The result of `divergence_many`. It is laid out as `Solutions` is, and ``[i]`` is a `Divergence`."""

    _kind = Divergence

    @field
    def divergence(self) -> Floats:
        """Each problem's S(a, b)."""
        return self._figures("VALUE")

    @field
    def solutions(self) -> tuple[Solutions, ...]:
        """The solves of a against b, of a against itself, and of b against itself."""
        return tuple(
            Solutions(self._java.solutions(term), self._sizes[:, sides], self._dimensions, self._listed)
            for term, sides in enumerate(([0, 1], [0, 0], [1, 1]))
        )


@translating
def solve_many(
    *points: Any,
    weights: Sequence[Any] | None = None,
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
    **options: Unpack[Options],
) -> Solutions:
    """Solve many problems under the same settings, side by side. For small ones it is much faster than a loop.

    An array gets a first axis for the problems, or is a list of arrays whose sizes may differ. An array without that
    axis serves every problem.

    Parameters
    ----------
    *points : array_like of shape (problems, n, d) or (n, d), or list of arrays
        The clouds of each marginal. Points on a line have d = 1. Leave them out if `cost` is a table.
    weights : list, optional
        For each marginal: an array of shape (problems, n) or (n,), a list of arrays, or None for equal weights.
    cost : str, array_like of shape (problems, n, m), or list of arrays, optional
        Or one table for all the problems, in any form that `solve` takes.
    power, graph, factors, eta, normalize, unbalanced, free, partial, assignment, **options
        As for `solve`. The time limit is for all the problems. There is no callback or progress bar.

    Returns
    -------
    Solutions

    Raises
    ------
    ValueError
        As `solve` does. The message names the problem.

    Warns
    -----
    ConvergenceWarning
        Once, if some problems stop short.

    Examples
    --------
    >>> solve_many(cost=[[[1, 5], [7, 3]], [[3, 6, 9]]], eta=0).transport_cost
    array([2., 6.])
    """
    settings = {"power": power, "graph": graph, "factors": factors, "eta": eta, "normalize": normalize}
    made = _options(options)
    posed = _stacks.pose(
        points, weights, cost, assignment, unbalanced=unbalanced, free=free, partial=partial, **settings
    )
    solved = _jvm.call(jclass("Greenkhorn").solveMany, posed.problems, made)
    return Solutions(solved, posed.sizes, posed.dimensions, posed.listed)._reported()


@translating
def divergence_many(
    *points: Any,
    weights: Sequence[Any] | None = None,
    cost: Any = None,
    power: float | None = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: float | None = None,
    **options: Unpack[Options],
) -> Divergences:
    """Compute the `divergence` of many pairs of measures, side by side. The arguments are as for `solve_many`.

    Examples
    --------
    >>> divergence_many([[0], [1]], [[[1], [2]], [[3], [4]]], eta=0.5).divergence.round(4)
    array([1., 9.])
    """
    made = _options(options)
    posed = _stacks.pose(points, weights, cost, power=power, eta=eta, normalize=normalize, unbalanced=unbalanced)
    solved = _jvm.call(jclass("Greenkhorn").divergenceMany, posed.problems, made)
    return Divergences(solved, posed.sizes, posed.dimensions, posed.listed)._reported()


def _options(options: Options) -> Any:
    for keyword in ("callback", "progress"):
        if options.get(keyword):
            raise _checks.invalid(keyword, "is not supported for solves that run side by side", "unsupported")
    return java_options(options)
