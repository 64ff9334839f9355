"""From stacked arrays and lists of arrays to a list of Java's ``Problem``, with no call for each problem."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from greenkhorn import _arrays, _checks, _costs, _problem
from greenkhorn._arrays import Floats, Integers
from greenkhorn._inputs import CostFunction
from greenkhorn._jvm import jclass


@dataclass(frozen=True)
class Stack:
    """One argument's array in each problem."""

    name: str
    shapes: Integers  # a row for each array
    values: Floats  # the arrays, one after another
    shared: bool  # whether it is one array for all the problems
    listed: bool  # whether it came as a list, whose arrays may differ in shape

    @staticmethod
    def of(given: Any, rank: int, name: str) -> Stack:
        """Read one array of `rank` axes, a stack of them, or a list of them."""
        if isinstance(given, (list, tuple)) and given and _checks.floats(given[0], f"{name}[0]").ndim == rank:
            arrays = [_checks.floats(item, f"{name}[{p}]") for p, item in enumerate(given)]
            for p, array in enumerate(arrays):
                if array.ndim != rank or array.size == 0:
                    raise _misshapen(f"{name}[{p}]", f"{rank} axes", array.shape)
            shapes = np.array([array.shape for array in arrays])
            return Stack(name, shapes, np.concatenate(arrays, axis=None), shared=False, listed=True)
        array = _checks.floats(given, name)
        if array.ndim not in (rank, rank + 1) or array.size == 0:
            raise _misshapen(name, f"{rank + 1} axes, or {rank} to serve every problem", array.shape)
        shared = array.ndim == rank
        shapes = np.tile(array.shape[-rank:], (1 if shared else len(array), 1))
        return Stack(name, shapes, array.reshape(-1), shared=shared, listed=False)

    def repeated(self, count: int) -> Floats:
        """The values, with a shared array once for each of so many problems."""
        return np.tile(self.values, count) if self.shared else self.values


@dataclass(frozen=True)
class Posed:
    """Many problems, and the shapes of their results."""

    problems: Any
    sizes: Integers  # the points of each marginal, with a row for each problem
    dimensions: list[int]  # of each marginal, or 0 if it has no points
    listed: bool


def pose(points: Sequence[Any], weights: Any, cost: Any, assignment: bool = False, **settings: Any) -> Posed:
    """Make the problems of `solve_many`. The settings are those of `_problem.pose`."""
    clouds = [None if given is None else Stack.of(given, 2, f"marginal {k}") for k, given in enumerate(points)]
    each = [] if weights is None else _checks.listed(weights, "weights")
    masses = [None if given is None else Stack.of(given, 1, f"weights[{k}]") for k, given in enumerate(each)]
    tables = _tables(cost, len(clouds) or len(masses))
    stacks = [stack for stack in (*clouds, *masses, tables) if stack is not None and not stack.shared]
    count = _count(stacks)

    # The example carries the settings. Its data is blank, so that only the problems' own can be at fault.
    example = _problem.pose(
        [None if cloud is None else np.zeros(cloud.shapes[0]) for cloud in clouds],
        weights=None if weights is None else [None if mass is None else np.ones(mass.shapes[0]) for mass in masses],
        cost=cost if tables is None else np.zeros(tables.shapes[0]),
        **settings,
    )
    many = jclass("ManyProblems")
    if tables is None:
        costs = _costs.java_list([example.tensor().get()] if example.tensor().isPresent() else [])
        sizes = np.tile(_arrays.numpy_indices(example.sizes()), (count, 1))
    else:
        shapes = _arrays.java_indices(tables.shapes.ravel(), "cost")
        costs = many.costs("cost", tables.shapes.shape[1], shapes, *_arrays.readable_parts(tables.values))
        sizes = tables.shapes.copy()
    marginals = []
    for k in range(sizes.shape[1]):
        cloud, mass = clouds[k] if clouds else None, masses[k] if masses else None
        if (own := cloud or mass) is not None:
            sizes[:, k] = own.shapes[:, 0]
        marginals.append(_measures(cloud, mass, sizes[:, k], f"marginal {k}"))
    problems = many.like(example, costs, _costs.java_list(marginals))
    return Posed(
        many.asAssignments(problems) if _checks.switch(assignment, "assignment") else problems,
        sizes,
        [0 if cloud is None else int(cloud.shapes[0, 1]) for cloud in clouds],
        any(stack.listed for stack in stacks),
    )


def _tables(cost: Any, marginals: int) -> Stack | None:
    """The table of each problem, or None if one `cost` serves them all."""
    if not _costs.is_table(cost) or _checks.is_sparse(cost) or isinstance(cost, CostFunction) or callable(cost):
        return None
    listed = isinstance(cost, (list, tuple)) and len(cost) > 0
    if listed and any(_checks.is_sparse(item) for item in cost):
        raise _checks.invalid("cost", "may be sparse only if it is one matrix for all the problems", "unsupported")
    axes = _checks.floats(cost[0], "cost[0]").ndim + 1 if listed else np.ndim(cost)
    rank = marginals or max(2, axes - 1)
    return None if axes == rank else Stack.of(cost, rank, "cost")


def _count(stacks: list[Stack]) -> int:
    if not stacks:
        fault = "need an axis for the problems, as in cost of the shape (problems, n, m) or points of (problems, n, d)"
        raise _checks.invalid("the arrays", fault, "wrong_shape")
    for stack in stacks:
        if len(stack.shapes) != len(stacks[0].shapes):
            fault = f"is for {len(stack.shapes)} problems, but {stacks[0].name} is for {len(stacks[0].shapes)}"
            raise _checks.invalid(stack.name, fault, "wrong_shape")
    return len(stacks[0].shapes)


def _measures(cloud: Stack | None, mass: Stack | None, sizes: Integers, name: str) -> Any:
    """One marginal of each problem, or one for them all."""
    if cloud is not None and (cloud.shapes[:, 1] != cloud.shapes[0, 1]).any():
        raise _checks.invalid(name, "must have one dimension in all the problems", "wrong_shape")
    if mass is not None and (unequal := mass.shapes[:, 0] != sizes).any():
        p = int(unequal.argmax())
        fault = f"has {mass.shapes[p % len(mass.shapes), 0]} weights in problem {p}, but {name} has {sizes[p]} points"
        raise _checks.invalid(mass.name, fault, "wrong_shape")
    if (sizes == sizes[0]).all() and all(stack is None or stack.shared for stack in (cloud, mass)):
        sizes = sizes[:1]
    values = [None if stack is None else stack.repeated(len(sizes)) for stack in (cloud, mass)]
    return jclass("ManyProblems").measures(
        name,
        _arrays.java_indices(sizes, name),
        0 if cloud is None else int(cloud.shapes[0, 1]),
        *(None if flat is None else _arrays.readable(flat) for flat in values),
    )


def _misshapen(name: str, axes: str, shape: tuple[int, ...]) -> ValueError:
    return _checks.invalid(name, f"needs {axes}, and no empty one, but has the shape {shape}", "wrong_shape")
