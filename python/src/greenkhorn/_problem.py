"""From keyword arguments to Java's ``Problem``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from greenkhorn import _arrays, _checks, _costs
from greenkhorn._inputs import Measure
from greenkhorn._jvm import jclass


def measure(given: Any, weights: Any, k: int, name: str | None = None) -> Any:
    """Make marginal `k` from points or a `Measure`, and from weights. One of the two may be None."""
    name = name or f"marginal {k}"
    if isinstance(weights, Measure) and given is None:
        given, weights = weights, None
    points = None
    if isinstance(given, Measure):
        if weights is not None and given.weights is not None:
            raise _checks.invalid(f"weights[{k}]", f"must be None, since {name} is a Measure that has weights")
        name = given.name or name
        if given.grid_shape is not None:
            cells = _arrays.java_vector(given.weights, name)
            return jclass("Measure").grid(_arrays.java_indices(given.grid_shape, name), cells).named(name)
        given, weights = given.points, given.weights if weights is None else weights
    if given is not None:
        points = _arrays.java_matrix(_checks.points(given, name), name)
    if weights is None:
        return jclass("Measure").uniform(points).named(name)
    masses = _arrays.java_vector(_checks.weights(weights, f"weights[{k}]"), name)
    if points is None:
        return jclass("Measure").ofWeights(masses).named(name)
    if len(points) != len(masses):
        fault = f"has {len(masses)} weights, but {name} has {len(points)} points"
        raise _checks.invalid(f"weights[{k}]", fault, "wrong_shape")
    return jclass("Measure").of(points, masses).named(name)


def measures(points: Sequence[Any], weights: Any, sizes: Sequence[int] = ()) -> list[Any]:
    """Make the marginals. One that has neither points nor weights is uniform, with the size that a table gives it."""
    if len(points) == 1 and isinstance(points[0], (list, tuple)) and points[0] and _is_cloud(points[0][0]):
        raise _checks.invalid("each marginal", "is an argument of its own, so unpack the list: *clouds", "wrong_shape")
    masses = [] if weights is None else _checks.listed(weights, "weights")
    count = len(points) or len(masses) or len(sizes)
    if weights is not None and len(masses) != count:
        fault = f"needs an array or None for each of the {count} marginals, as in weights=[a, b], but has {len(masses)}"
        raise _checks.invalid("weights", fault, "wrong_shape")
    made = []
    for k in range(count):
        given, mass = points[k] if points else None, masses[k] if masses else None
        if given is not None or mass is not None:
            made.append(measure(given, mass, k))
        elif k < len(sizes) and sizes[k] > 0:
            made.append(jclass("Measure").uniform(sizes[k]).named(f"marginal {k}"))
        else:
            raise _checks.invalid(f"marginal {k}", "has no points, weights or table to give its size", "wrong_shape")
    return made


def refuse_weights_as_points(points: Sequence[Any]) -> None:
    """Beside a table of costs, a vector is more likely meant as weights than as points on a line."""
    for k, given in enumerate(points):
        if given is not None and not isinstance(given, Measure) and _checks.floats(given, f"marginal {k}").ndim == 1:
            raise _checks.invalid(
                f"marginal {k}",
                "is a vector, but the cost is a table. Pass weights as weights=[a, b], or points in the shape (n, d)",
                "wrong_shape",
            )


def pose(
    points: Sequence[Any],
    *,
    weights: Any = None,
    cost: Any = None,
    power: float | None = None,
    graph: Any = None,
    factors: Any = None,
    eta: float | None = None,
    normalize: bool = False,
    unbalanced: Any = None,
    free: Any = None,
    partial: float | None = None,
    assignment: bool = False,
) -> Any:
    """Make a ``Problem`` from the arguments of `solve`."""
    problem = _with_cost(points, weights, cost, graph, factors)
    problem = relax(settle(problem, cost, power, eta, normalize), unbalanced)
    if free is not None:
        count = len(problem.sizes())
        freed = [_checks.position(k, count, "free") for k in _checks.one_or_more(free)]
        problem = problem.withFree(_arrays.java_indices(freed, "free"))
    if partial is not None:
        problem = problem.withPartial(_checks.real(partial, "partial"))
    return problem.asAssignment() if _checks.switch(assignment, "assignment") else problem


def settle(problem: Any, cost: Any, power: float | None, eta: float | None, normalize: bool) -> Any:
    """Apply the settings that all kinds of problem share."""
    if isinstance(cost, str) or power is not None:
        problem = problem.withPointCost(_costs.point_cost(None if _costs.is_table(cost) else cost, power))
    if eta is not None:
        problem = problem.withEta(_checks.real(eta, "eta"))
    return problem.normalized() if _checks.switch(normalize, "normalize") else problem


def relax(problem: Any, unbalanced: Any) -> Any:
    """Apply one penalty, or one for each marginal, if any is given."""
    if unbalanced is None:
        return problem
    rho = [_checks.real(penalty, "unbalanced") for penalty in _checks.one_or_more(unbalanced)]
    return problem.withUnbalanced(_arrays.java_vector(rho, "unbalanced"))


def _with_cost(points: Sequence[Any], weights: Any, cost: Any, graph: Any, factors: Any) -> Any:
    posed = jclass("Problem")
    no_edges = isinstance(graph, (list, tuple)) and not graph and factors is not None
    if _costs.is_table(cost):
        refuse_weights_as_points(points)
        table = _costs.table(cost, "cost")
        problem = posed.of(table, _costs.java_list(measures(points, weights, list(table.shape()))))
    elif factors is not None and (no_edges or all(_has_no_points(given) for given in points)):
        terms = _costs.factors(factors, len(points) or _count(weights))
        problem = posed.ofFactors(terms, _costs.java_list(measures(points, weights, _sizes(terms))))
        factors = None
    else:
        if graph is None and factors is None:
            _refuse_positional_settings(points)
        marginals = measures(points, weights)
        if len(points) < 2:
            fault = f"needs two or more arrays of points, or a table as cost=, but has {len(points)}"
            raise _checks.invalid("a problem", fault, "wrong_shape")
        problem = posed.of(_costs.java_list(marginals))
    if graph is not None and not no_edges:
        problem = problem.withGraph(_costs.graph(graph, len(problem.sizes())))
    return problem if factors is None else problem.withFactors(_costs.factors(factors, len(problem.sizes())))


def _refuse_positional_settings(points: Sequence[Any]) -> None:
    """POT takes weights, a cost matrix and a regulariser by position, where they would be read as marginals."""
    shapes = [() if isinstance(given, (int, float)) else getattr(given, "shape", None) for given in points]
    if () in shapes:
        fault = "is a number, not points. Pass the regularisation as eta="
        raise _checks.invalid(f"marginal {shapes.index(())}", fault, "wrong_shape")
    vectors = [k for k, shape in enumerate(shapes) if shape and len(shape) == 1]
    if vectors and len(points) > 2 and any(shape and len(shape) == 2 and shape[1] > 1 for shape in shapes):
        fault = "is a vector, but another is a matrix. Pass weights as weights=[a, b], and a cost matrix as cost=M"
        raise _checks.invalid(f"marginal {vectors[0]}", fault, "wrong_shape")


def _is_cloud(given: Any) -> bool:
    return isinstance(given, Measure) or getattr(given, "ndim", 0) == 2


def _has_no_points(given: Any) -> bool:
    return given is None or (isinstance(given, Measure) and given.points is None and given.grid_shape is None)


def _count(weights: Any) -> int:
    return len(weights) if hasattr(weights, "__len__") and getattr(weights, "shape", None) != () else 0


def _sizes(factors: Any) -> list[int]:
    """The size of each marginal by the factors' tables, or 0 where none has it."""
    known = {
        int(k): int(size)
        for factor in factors
        if factor.shape().isPresent()
        for k, size in zip(factor.marginals(), factor.shape().get(), strict=True)
    }
    return [known.get(k, 0) for k in range(min(max(known, default=-1), len(known)) + 1)]
