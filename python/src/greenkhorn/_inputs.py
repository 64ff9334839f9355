"""The parts of a problem that are more than an array. They hold copies, and need no Java."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from numpy.typing import ArrayLike

from greenkhorn import _checks
from greenkhorn._arrays import Floats


class Measure:
    """One marginal: points, weights, or both. Use it wherever an array of points is taken.

    Parameters
    ----------
    points : array_like of shape (n, d) or (n,), optional
        Leave them out if the cost is a table.
    weights : array_like of shape (n,), optional
        By default they are equal, and total 1 or what the problem's weighted marginals total.
    name : str, optional
        What messages call it.

    Examples
    --------
    >>> Measure([0, 1, 2], [0.5, 0.25, 0.25])
    Measure(3 points in 1-D, mass=1)
    """

    def __init__(
        self, points: ArrayLike | None = None, weights: ArrayLike | None = None, *, name: str | None = None
    ) -> None:
        if points is None and weights is None:
            raise _checks.invalid("a Measure", "needs points or weights")
        self.points: Floats | None = None if points is None else _checks.points(points, "points").copy()
        self.weights: Floats | None = None if weights is None else _checks.weights(weights, "weights").copy()
        self.name = name
        self.grid_shape: tuple[int, ...] | None = None
        if self.points is not None and self.weights is not None and len(self.points) != len(self.weights):
            fault = f"has {len(self.weights)} weights for {len(self.points)} points"
            raise _checks.invalid("weights", fault, "wrong_shape")

    @staticmethod
    def grid(image: ArrayLike, *, name: str | None = None) -> Measure:
        """Make a measure on the cells of an image or a volume, whose values are the weights.

        Cells are square, the first lies at the origin, and the longest axis ends at 1. Squared distances between
        grids are summed one axis at a time, which is faster.
        """
        cells = _checks.weights(image, "image", grid=True)
        measure = Measure(weights=cells.ravel(), name=name)
        measure.grid_shape = cells.shape
        return measure

    def __repr__(self) -> str:
        mass = "uniform" if self.weights is None else f"mass={self.weights.sum():.6g}"
        if self.points is not None:
            return f"Measure({len(self.points)} points in {self.points.shape[1]}-D, {mass})"
        size = 0 if self.weights is None else len(self.weights)
        return f"Measure({f'grid {self.grid_shape}' if self.grid_shape else f'{size} weights'}, {mass})"


class CostFunction:
    """A table of costs that is computed from the indices, as in `numpy.fromfunction`.

    Parameters
    ----------
    function : callable
        It gets an array of indices for each axis, all of one length, and returns as many costs. Each is finite, or
        ``inf`` to forbid the tuple. It must always give a tuple the same cost.
    shape : tuple of int
        The length of each axis.

    Notes
    -----
    A table of up to 2²⁵ entries is computed once, before the solve. For a larger one the solver's threads call the
    function as they need it, so that the table need not fit in memory.

    Examples
    --------
    >>> CostFunction(lambda i, j, k: (i + j - k) ** 2, (10, 10, 20))
    CostFunction(shape=(10, 10, 20))
    """

    def __init__(self, function: Callable[..., ArrayLike], shape: Sequence[int]) -> None:
        if not callable(function):
            raise _checks.invalid("function", f"must be callable, not {function!r:.60}")
        self.function = function
        self.shape = tuple(_checks.whole(length, "shape", 1) for length in _checks.one_or_more(shape))

    def __repr__(self) -> str:
        return f"CostFunction(shape={self.shape})"


class Metric:
    """The cost of a pair of points, for an edge that has one of its own: ``weight * name(x, y) ** power``.

    Parameters
    ----------
    name : str
        As for the `cost` of `solve`.
    power, weight : float

    Examples
    --------
    >>> factors = {(0, 1): Metric("euclidean", power=3), (1, 2): Metric("cityblock", weight=0.5)}
    """

    def __init__(self, name: str = "sqeuclidean", *, power: float = 1.0, weight: float = 1.0) -> None:
        self.name = name
        self.power = power
        self.weight = weight

    def __repr__(self) -> str:
        return f"Metric({self.name!r}, power={self.power}, weight={self.weight})"


class Potentials:
    """The dual variables, with an array for each marginal. Pass them as `warm_start`.

    At a positive eta they are the paper's v, which has no unit: π = exp(-C/η + ⊕v) · ⊗a. So ``eta * v`` is in the
    cost's units. At eta 0 they are Kantorovich's, in the cost's units: f[i] + g[j] ≤ C[i, j].

    Parameters
    ----------
    values : list of array_like
    eta : float
        The eta at which they were found.
    eta_reached : float, optional
        Where a warm start takes up the schedule. It is above `eta` if their solve was stopped on its way there.

    Examples
    --------
    >>> f, g = Potentials([[0.0, 1.0], [2.0]], eta=0.1)
    >>> g
    array([2.])
    """

    def __init__(self, values: Sequence[ArrayLike], eta: float, eta_reached: float | None = None) -> None:
        self.values: tuple[Floats, ...] = tuple(
            _checks.finite(row, f"values[{k}]").copy() for k, row in enumerate(_checks.listed(values, "values"))
        )
        if any(row.ndim != 1 for row in self.values):
            raise _checks.invalid("values", "must have an array of one axis for each marginal", "wrong_shape")
        self.eta = _checks.real(eta, "eta")
        self.eta_reached = self.eta if eta_reached is None else _checks.real(eta_reached, "eta_reached")

    def __getitem__(self, marginal: int) -> Floats:
        return self.values[marginal]

    def __iter__(self) -> Iterator[Floats]:
        return iter(self.values)

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"Potentials(shape={tuple(map(len, self.values))}, eta={self.eta:.6g})"
