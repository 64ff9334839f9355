"""The lazy plan."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.mixins import NDArrayOperatorsMixin
from numpy.typing import ArrayLike

from greenkhorn import _arrays, _checks, _jvm
from greenkhorn._arrays import Floats, Integers
from greenkhorn._errors import GreenkhornError, translating
from greenkhorn._jvm import jclass
from greenkhorn._options import java_path
from greenkhorn._records import Entries, PlanBarycenter, Step
from greenkhorn._results import Handle, Result, field

# A query on a plan of up to this many entries ends within milliseconds.
_BRIEF_ENTRIES = 100_000


class PlanResult(Result):
    """A result that has a plan.

    Attributes
    ----------
    shape : tuple of int
        The number of points of each marginal.
    trace : list of Step or None
        The steps, if ``trace=True`` was passed.
    """

    def __init__(self, java: Any, problem: Any, trace: list[Step] | None) -> None:
        super().__init__(java)
        self.shape = tuple(map(int, problem.sizes()))
        self.trace = trace
        self._snapshot = b""

    @property
    def _measured(self) -> Any:
        if not self._java.isMeasured():
            raise GreenkhornError("the solve was stopped before it had a plan; raise time_limit", setting="time_limit")
        return self._java

    def _java_plan(self) -> Any:
        return self._query(self._measured.plan)

    def _query(self, query: Callable[..., Any], *arguments: object, work: int = 1) -> Any:
        return _jvm.call(query, *arguments, brief=math.prod(self.shape) * work <= _BRIEF_ENTRIES)

    def _which(self, marginal: int, name: str = "marginal") -> int:
        return _checks.position(marginal, len(self.shape), name)

    @field
    def mass(self) -> float:
        """The total of the plan."""
        return float(self._java.mass())

    @property
    def plan(self) -> Plan:
        """The plan, whose entries are computed on demand."""
        return Plan(self)

    @translating
    def save(self, folder: str | os.PathLike[str], *, top: int = 100_000) -> list[str]:
        """Write an output folder, as the command line's ``--out`` does, and return the names of its files.

        Parameters
        ----------
        folder : path
            It is made if need be. No file is replaced until all are written.
        top : int
            How many of the plan's largest entries plan.csv lists. At 0 that file is left out.
        """
        path, count = java_path(folder, "folder"), _checks.whole(top, "top")
        return [str(name) for name in _jvm.call(self._write, path, count)]

    def _write(self, path: Any, count: int) -> Any:
        raise NotImplementedError

    @translating
    def __getstate__(self) -> dict[str, Any]:
        snapshot = self._snapshot or bytes(memoryview(_jvm.call(jclass("Snapshot").save, self._measured)))
        return super().__getstate__() | {"_snapshot": snapshot}


class _Tensor(Handle, NDArrayOperatorsMixin):
    """Entries that are computed on demand. Arithmetic computes them all, and gives an array."""

    def __init__(self, solution: PlanResult) -> None:
        super().__init__(None)
        self._solution = solution

    def _restore(self) -> Any:
        return self._solution._java_plan()

    @property
    def shape(self) -> tuple[int, ...]:
        """The number of points of each marginal."""
        return self._solution.shape

    @property
    def ndim(self) -> int:
        """The number of marginals."""
        return len(self.shape)

    @translating
    def to_array(self) -> Floats:
        """Compute every entry. `numpy.asarray` does the same."""
        if math.prod(self.shape) > _checks.LARGEST_INT:
            fault = f"of the shape {self.shape} is too large for an array; use top, push or pull"
            raise _checks.invalid("a plan", fault, "too_large")
        return _arrays.numpy_vector(self._solution._query(self._java.toArray), self.shape)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        if copy is False:
            raise ValueError("a plan is computed on demand, so it has no array to share")
        return np.asarray(self.to_array(), dtype)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        if method == "at" or any(isinstance(out, _Tensor) for out in keywords.get("out", ())):
            raise TypeError("a plan cannot be changed in place; take numpy.asarray(plan) first")
        arrays = (given.to_array() if isinstance(given, _Tensor) else given for given in inputs)
        return getattr(ufunc, method)(*arrays, **keywords)

    @translating
    def __getitem__(self, index: tuple[int, ...]) -> float:
        if not (isinstance(index, tuple) and all(isinstance(i, (int, np.integer)) for i in index)):
            raise TypeError("a plan takes a whole number for each marginal; for slices, use numpy.asarray(plan)")
        if len(index) != self.ndim or not all(-n <= i < n for i, n in zip(index, self.shape, strict=True)):
            raise IndexError(f"{index} is not in a plan of the shape {self.shape}")
        return float(self._java.at(_arrays.java_indices(np.mod(index, self.shape), "index")))


class Plan(_Tensor):
    """A transport plan π, which is never stored whole unless you ask for that.

    ``plan[i, j]`` is one entry, and ``numpy.asarray(plan)`` is all of them. ``plan @ v`` and ``u @ plan`` store no
    matrix, but other arithmetic does. Methods that join two marginals take them as `source` and `target`, which are 0
    and 1 by default.

    Examples
    --------
    >>> import greenkhorn
    >>> plan = greenkhorn.solve([0, 1], [1.5, 0.5], eta=0).plan
    >>> plan.partners()
    array([1, 0])
    >>> plan.push([[1, 0], [0, 1]])
    array([[0. , 0.5],
           [0.5, 0. ]])
    """

    def _pair(self, source: int, target: int) -> tuple[int, int]:
        pair = self._solution._which(source, "source"), self._solution._which(target, "target")
        if pair[0] == pair[1]:
            raise _checks.invalid("source", f"and target must differ, but both are marginal {pair[0]}")
        return pair

    def _apply(self, onto: int, given_on: int, values: ArrayLike) -> Floats:
        array = _checks.finite(values, "values")
        if array.shape[:1] != (self.shape[given_on],):
            fault = f"needs a row for each of the {self.shape[given_on]} points of marginal {given_on}"
            raise _checks.invalid("values", f"{fault}, but has the shape {array.shape}", "wrong_shape")
        shape = (self.shape[onto], *array.shape[1:])
        if array.size == 0:
            return np.zeros(shape)
        matrix = _arrays.java_matrix(array.reshape(len(array), -1), "values")
        product = self._solution._query(self._java.apply, onto, given_on, matrix, work=array[0].size)
        return _arrays.numpy_matrix(product).reshape(shape)

    @translating
    def push(self, values: ArrayLike, source: int = 0, target: int = 1) -> Floats:
        """Carry values from the source to the target: row j of the result is Σ_i π[i, j]·values[i].

        Parameters
        ----------
        values : array_like of shape (n_source,) or (n_source, k)
            One visit to the plan serves all the columns.

        Returns
        -------
        ndarray of shape (n_target,) or (n_target, k)
            Sums, not means. For means, divide by ``solution.marginal(target)``.
        """
        given_on, onto = self._pair(source, target)
        return self._apply(onto, given_on, values)

    @translating
    def pull(self, values: ArrayLike, source: int = 0, target: int = 1) -> Floats:
        """Carry values from the target back to the source: row i of the result is Σ_j π[i, j]·values[j]."""
        return self._apply(*self._pair(source, target), values)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        if ufunc is np.matmul and method == "__call__" and not keywords and self.ndim == 2:
            values = _checks.floats(inputs[1] if inputs[0] is self else inputs[0], "values")
            if values.ndim <= 2:
                return self.pull(values) if inputs[0] is self else self.push(values.T).T
        return super().__array_ufunc__(ufunc, method, *inputs, **keywords)

    @translating
    def coupling(self, source: int = 0, target: int = 1) -> Floats:
        """Sum the plan over all marginals but two, to a matrix with a row for each point of the source."""
        return _arrays.numpy_matrix(self._solution._query(self._java.coupling, *self._pair(source, target)))

    @translating
    def partners(self, source: int = 0, target: int = 1) -> Integers:
        """Find the point of the target that gets most of each source point's mass, or -1 if that sends none."""
        return _arrays.numpy_indices(self._solution._query(self._java.bestPartners, *self._pair(source, target)))

    @translating
    def map(self, points: ArrayLike | None = None, source: int = 0, target: int = 1) -> Floats:
        """Compute the barycentric map, Σ_j π[i, j]·y[j] / Σ_j π[i, j].

        Parameters
        ----------
        points : array_like of shape (n, d), optional
            New points, in place of the source's own. Each goes where a source point at its place would go.
        """
        pair = self._pair(source, target)
        if points is None:
            return _arrays.numpy_matrix(self._solution._query(self._java.barycentricMap, *pair))
        given = _arrays.java_matrix(_checks.points(points, "points"), "points")
        return _arrays.numpy_matrix(_jvm.call(self._java.barycentricMap, *pair, given))

    @translating
    def top(self, count: int | None = None) -> Entries:
        """List the largest entries in descending order, without zeros. At eta 0, leave out `count` to get them all."""
        if count is None and self._solution.eta > 0:
            raise _checks.invalid("count", "is needed at a positive eta, where every allowed tuple has some mass")
        most = _checks.LARGEST_INT if count is None else _checks.whole(count, "count")
        return entries_of(self._solution._query(self._java.top, most), self.ndim)

    @translating
    def sample(self, count: int, seed: int | None = None) -> Integers:
        """Draw tuples independently, each in proportion to its mass, as rows. One seed always gives the same tuples."""
        start = np.random.default_rng().integers(2**63) if seed is None else _checks.whole(seed, "seed", 0, 2**63 - 1)
        drawn = _jvm.call(self._java.sample, _checks.whole(count, "count"), int(start))
        return _arrays.numpy_index_matrix(drawn, self.ndim)

    @translating
    def rounded(self) -> RoundedPlan:
        """Round to a nearby plan that has the marginals exactly, with bounds on the unregularised optimum."""
        return RoundedPlan(self._solution)

    @translating
    def barycenter(self) -> PlanBarycenter:
        """Compute the Wasserstein barycenter of the marginals, under squared distances. At eta 0 it is exact."""
        found = _jvm.call(self._java.barycenter)
        return PlanBarycenter(
            _arrays.numpy_matrix(found.points()),
            _arrays.numpy_vector(found.weights()),
            _arrays.numpy_vector(found.coefficients()),
            float(found.blur()),
            float(found.spacing()),
        )

    def __repr__(self) -> str:
        return f"Plan(shape={self.shape}, eta={self._solution.eta:.6g})"


class RoundedPlan(_Tensor):
    """A plan that has the marginals exactly. Index it, or pass it to `numpy.asarray`.

    Attributes
    ----------
    lower_bound, upper_bound : float
        The unregularised optimum lies between them. The upper one is this plan's cost.
    missing_mass : float
        The mass that the rounding added.
    """

    def __init__(self, solution: PlanResult) -> None:
        super().__init__(solution)
        self.lower_bound = float(self._java.lowerBound())
        self.upper_bound = float(self._java.upperBound())
        self.missing_mass = float(self._java.missingMass())

    def _restore(self) -> Any:
        return _jvm.call(super()._restore().rounded)

    def __repr__(self) -> str:
        return (
            f"RoundedPlan(shape={self.shape}, lower_bound={self.lower_bound:.7g}, upper_bound={self.upper_bound:.7g})"
        )


def entries_of(listed: Any, marginals: int) -> Entries:
    """Copy a Java list of ``Plan.Entry``."""
    entry = jclass("Plan$Entry")
    return Entries(
        _arrays.numpy_index_matrix(entry.indices(listed), marginals), _arrays.numpy_vector(entry.masses(listed))
    )
