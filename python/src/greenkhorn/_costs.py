"""Costs as Java takes them: metrics, graphs, tables and factors."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import jpype
import numpy as np

from greenkhorn import _arrays, _checks
from greenkhorn._arrays import Floats
from greenkhorn._inputs import CostFunction, Metric
from greenkhorn._jvm import jclass

_METRICS = ("sqeuclidean", "euclidean", "cityblock", "cosine", "coulomb", "haversine", "chebyshev", "minkowski:P")
_GRAPHS = ("complete", "chain", "cycle", "star")
# A function's table is computed beforehand up to this many entries, in blocks of the second number.
_MOST_TABULATED = 1 << 25
_BLOCK = 1 << 18


def java_list(items: Any) -> Any:
    """Put Java objects in a ``List``."""
    made = jclass("java.util.ArrayList")()
    for item in items:
        made.add(item)
    return made


def is_table(cost: object) -> bool:
    """Say whether a `cost` argument gives the entries, and not the name of a metric."""
    return cost is not None and not isinstance(cost, str)


def point_cost(cost: str | None, power: float | None, name: str = "cost") -> Any:
    """Make a ``PointCost``."""
    text = "sqeuclidean" if cost is None else cost
    if isinstance(text, str) and text.lower().startswith("minkowski"):
        try:
            order = float(text.lower().removeprefix("minkowski:"))
        except ValueError:
            raise _checks.invalid(name, f"needs the order, as in 'minkowski:3', not {text!r}") from None
        made = jclass("cost.PointCost").minkowski(order)
    else:
        made = jclass("cost.PointCost").of(jclass("cost.Metric").valueOf(_checks.choice(text, name, _METRICS).upper()))
    return made if power is None else made.withPower(_checks.real(power, "power"))


def graph(given: Any, count: int) -> Any:
    """Make a ``Graph`` among so many marginals."""
    if isinstance(given, str):
        return getattr(jclass("cost.Graph"), _checks.choice(given, "graph", _GRAPHS))()
    if isinstance(given, Mapping):
        given = [(*_checks.one_or_more(pair), weight) for pair, weight in given.items()]
    edges = []
    for e, edge in enumerate(_checks.listed(given, "graph")):
        parts = _checks.listed(edge, f"graph[{e}]")
        if len(parts) not in (2, 3):
            raise _checks.invalid(f"graph[{e}]", f"must be (k, l) or (k, l, weight), not {edge!r:.60}")
        ends = (_checks.position(k, count, f"graph[{e}][{end}]") for end, k in enumerate(parts[:2]))
        weight = _checks.real(parts[2], f"graph[{e}][2]") if len(parts) == 3 else 1.0
        edges.append(jclass("cost.Graph$Edge")(*ends, weight))
    return jclass("cost.Graph").of(java_list(edges))


def table(given: Any, name: str, *, column: bool = False) -> Any:
    """Make a ``CostTensor`` from an array, a sparse matrix or a function. With `column`, one axis is enough."""
    if _checks.is_sparse(given):
        return _sparse(given, name)
    if isinstance(given, CostFunction):
        if math.prod(given.shape) > _MOST_TABULATED:
            source = jpype.JProxy(jclass("cost.CostTensor$Source"), inst=_Source(given, name))
            return jclass("cost.CostTensor").view(_arrays.java_indices(given.shape, name), source).named(name)
        given = _entries(given, 0, math.prod(given.shape), name).reshape(given.shape)
    elif isinstance(given, Metric):
        raise _checks.invalid(name, "takes a metric by its name, with power=; a Metric is for factors")
    elif callable(given):
        raise _checks.invalid(name, "cannot be a bare function: pass greenkhorn.CostFunction(function, shape)")
    array = _checks.floats(given, name)
    if column and array.ndim == 1:
        array = array[:, None]
    if array.ndim < 2 or array.size == 0:
        fault = f"needs an axis for each of two or more marginals, and no empty one, but has the shape {array.shape}"
        raise _checks.invalid(name, fault, "wrong_shape")
    return _arrays.java_cost(array, name)


def _sparse(given: Any, name: str) -> Any:
    if given.ndim != 2:
        raise _checks.invalid(name, f"is sparse, so it must be a matrix, not of the shape {given.shape}", "wrong_shape")
    if given.format in ("dia", "bsr"):
        fault = f"has SciPy's {given.format} format, whose padding cannot be told from costs of 0; use csr, csc or coo"
        raise _checks.invalid(name, fault)
    pairs = given.tocoo()
    rows, columns = (_arrays.java_indices(axis, name) for axis in (pairs.row, pairs.col))
    costs = _arrays.java_vector(_checks.floats(pairs.data, name), name)
    return jclass("cost.CostTensor").sparse(*map(int, pairs.shape), rows, columns, costs).named(name)


def _entries(cost: CostFunction, start: int, count: int, name: str) -> Floats:
    entries = np.empty(count)
    for at in range(0, count, _BLOCK):
        block = entries[at : at + _BLOCK]
        indices = np.unravel_index(np.arange(start + at, start + at + len(block)), cost.shape)
        costs = _checks.floats(cost.function(*indices), f"what the function of {name} returns")
        if costs.shape != block.shape:
            fault = f"has a function that returned the shape {costs.shape} for {len(block)} tuples"
            raise _checks.invalid(name, fault, "wrong_shape")
        block[:] = costs
    return entries


class _Source:
    """Java's ``CostTensor.Source``."""

    def __init__(self, cost: CostFunction, name: str) -> None:
        self.cost = cost
        self.name = name

    def read(self, start: int, count: int, into: Any, at: int) -> None:
        into[int(at) : int(at) + int(count)] = _entries(self.cost, int(start), int(count), self.name)


def factors(given: Any, count: int) -> Any:
    """Make a list of ``Factor`` among so many marginals. A count of 0 says that their number is not yet known."""
    made = []
    for item in given.items() if isinstance(given, Mapping) else _checks.listed(given, "factors"):
        if not isinstance(item, (tuple, list)) or len(item) != 2:
            raise _checks.invalid("factors", "must map marginals to a table, as in {(0, 2): matrix}")
        name = f"factors[{item[0]!r:.60}]"
        part = f"{name}: a marginal"
        given_axes = _checks.one_or_more(item[0])
        axes = [_checks.position(k, count, part) if count else _checks.whole(k, part) for k in given_axes]
        if not axes or len(set(axes)) < len(axes):
            raise _checks.invalid(name, "needs one or more different marginals", "wrong_shape")
        made.append(_factor(item[1], axes, name).named(name))
    return java_list(made)


def _factor(term: Any, axes: list[int], name: str) -> Any:
    term = Metric(term) if isinstance(term, str) else term
    if isinstance(term, Metric):
        if len(axes) != 2:
            raise _checks.invalid(name, "is a metric, so it needs two marginals", "wrong_shape")
        edge = jclass("cost.Graph$Edge")(*axes, _checks.real(term.weight, "weight"))
        return jclass("cost.Factor").of(point_cost(term.name, term.power, name), edge)
    entries = table(term, name, column=len(axes) == 1)
    if len(axes) > 1 and len(entries.shape()) != len(axes):
        raise _checks.invalid(name, f"needs {len(axes)} axes, not {len(entries.shape())}", "wrong_shape")
    return jclass("cost.Factor").of(entries, _arrays.java_indices(axes, name))
