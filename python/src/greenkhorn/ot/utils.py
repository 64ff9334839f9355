"""The counterparts of ``ot.utils``: cost matrices, uniform weights, and the results of `solve`."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

import numpy as np

from greenkhorn import _checks
from greenkhorn._arrays import Floats
from greenkhorn._cost_matrix import cost_matrix
from greenkhorn._gromov import GromovSolution
from greenkhorn._solution import Solution
from greenkhorn.ot import _arguments
from greenkhorn.ot._backends import Deferred, like_inputs

__all__ = ["LazyTensor", "OTResult", "dist", "dist0", "euclidean_distances", "unif"]
__getattr__ = _arguments.lacking(__name__, __all__)


@like_inputs
def unif(n: int, type_as: Any = None) -> Any:
    """Give `n` equal weights that total 1, in the precision and the library of `type_as`."""
    return np.ones(n) / n


@like_inputs
def dist(
    x1: Any,
    x2: Any = None,
    metric: str = "sqeuclidean",
    p: float = 2,
    w: Any = None,
    backend: str = "auto",
    nx: Any = None,
    use_tensor: bool = False,
) -> Any:
    """Compute the cost between each row of `x1` and each row of `x2`, which is `x1` by default.

    The solver computes "sqeuclidean", "euclidean", "cityblock", "cosine", "correlation", "chebyshev" and "minkowski",
    which alone has an order `p`. As in POT, SciPy's ``cdist`` computes any other `metric`, and every one under
    ``backend="scipy"``. `w` weighs each coordinate. `use_tensor` allows more memory, of which none is needed.
    """
    _arguments.only_defaults({"nx": nx}, nx=None)
    backend = _checks.choice(backend, "backend", ("auto", "numpy", "torch", "scipy"))
    if metric != "minkowski" and p != 2:
        raise _arguments.unsupported(f"p with metric={metric!r:.60}", "it belongs to 'minkowski'")
    x2 = x1 if x2 is None else x2
    if backend == "scipy" or metric not in _arguments.METRICS or (metric == "chebyshev" and w is not None):
        from scipy.spatial.distance import cdist

        return cdist(x1, x2, metric, **({"p": p} if metric == "minkowski" else {}), **({} if w is None else {"w": w}))
    if metric != "minkowski" and w is not None:
        raise _arguments.unsupported(f"w with metric={metric!r}, which POT ignores", "pass backend='scipy' too")
    if len(x1) == 0 or len(x2) == 0:
        return np.empty((len(x1), len(x2)))
    (x, y), cost = _arguments.clouds(x1, x2, metric, p)
    if w is not None:
        weights = _arguments.histogram(w, x.shape[1], "w")
        scales = np.where(weights > 0, weights ** (1 / p), 0)
        x, y = x * scales, y * scales
    return cost_matrix(x, y, cost=cost)


def euclidean_distances(X: Any, Y: Any, squared: bool = False, nx: Any = None) -> Any:
    """Compute the Euclidean distances between the rows of `X` and of `Y`, or their squares."""
    return dist(X, Y, "sqeuclidean" if squared else "euclidean", nx=nx)


def dist0(n: int, method: str = "lin_square") -> Any:
    """Compute the squared distances between the numbers from 0 to `n` - 1."""
    _arguments.only_defaults({"method": method}, method="lin_square")
    return dist(np.arange(n, dtype=np.float64))


class LazyTensor(Deferred):
    """An entropic plan between two clouds. Index it as a matrix, and it computes only that block."""

    ndim = 2

    def __init__(self, clouds: tuple[Floats, Floats], cost: str, reg: float, logs: tuple[Floats, Floats]) -> None:
        self._clouds = clouds[0].copy(), clouds[1].copy()
        self._cost = cost
        self._reg = reg
        self._logs = logs[0].copy(), logs[1].copy()
        self.shape = len(clouds[0]), len(clouds[1])

    def __getitem__(self, key: Any) -> Any:
        keys = [*(key if isinstance(key, tuple) else (key,))]
        if len(keys) > 2 or not all(isinstance(part, (int, np.integer, slice)) for part in keys):
            raise _arguments.unsupported(f"the index {key!r:.60}", "use one or two whole numbers or slices")
        keys += [slice(None)] * (2 - len(keys))
        rows, columns = (np.arange(size)[part] for size, part in zip(self.shape, keys, strict=True))
        block = np.add.outer(self._logs[0][rows], self._logs[1][columns])
        if block.size:
            costs = cost_matrix(self._clouds[0][rows.ravel()], self._clouds[1][columns.ravel()], cost=self._cost)
            block = np.exp(block - costs.reshape(block.shape) / self._reg)
        return self.backend.write(block)

    def __repr__(self) -> str:
        return f"LazyTensor(shape={self.shape})"


class OTResult(Deferred):
    """The result of `ot.solve`, `ot.solve_sample` and `ot.solve_gromov`. Its dense `plan` is made when first read.

    Attributes
    ----------
    status : str
        "Converged", or else why the solve stopped short.
    """

    def __init__(self, solution: Solution | GromovSolution, status: str, **figures: Any) -> None:
        self._solution = solution
        self._figures: Mapping[str, Any] = figures
        self.status = status

    @property
    def value(self) -> Any:
        """The whole objective: `value_linear`, the regulariser and the penalties."""
        return self.backend.write(np.float64(self._figures["value"]))

    @property
    def value_linear(self) -> Any:
        """The transport cost ⟨M, plan⟩."""
        return self.backend.write(np.float64(self._figures["value_linear"]))

    @property
    def value_quad(self) -> Any:
        """The quadratic part of `value` in Gromov-Wasserstein, and otherwise None."""
        return self.backend.write(self._figures.get("value_quad"))

    @property
    def potentials(self) -> Any:
        """The dual variables. Under a regulariser they are the logarithms of the scalings."""
        return self.backend.write(self._figures["potentials"])

    @property
    def potential_a(self) -> Any:
        """The first of the `potentials`."""
        return self.potentials[0]

    @property
    def potential_b(self) -> Any:
        """The second of the `potentials`."""
        return self.potentials[1]

    @property
    def lazy_plan(self) -> Any:
        """The plan as a `LazyTensor` if the solve was lazy, and otherwise None."""
        return self.backend.write(self._figures.get("lazy_plan"))

    @property
    def log(self) -> Any:
        """The log of a lazy solve, and otherwise None."""
        return self.backend.write(self._figures.get("log"))

    @functools.cached_property
    def plan(self) -> Any:
        """The plan as a dense matrix, or None if the solve was lazy."""
        return None if "lazy_plan" in self._figures else self.backend.write(self._solution.plan.to_array())

    @property
    def sparse_plan(self) -> Any:
        """The plan as SciPy's CSR matrix, or None if the solve was lazy."""
        if self.backend.device is not None:
            return self.plan
        return None if "lazy_plan" in self._figures else scipy_matrix(self._solution).tocsr()

    @property
    def marginal_a(self) -> Any:
        """The sum of each row of the plan."""
        return self.backend.write(self._solution.marginal(0))

    @property
    def marginal_b(self) -> Any:
        """The sum of each column of the plan."""
        return self.backend.write(self._solution.marginal(1))

    @property
    def marginals(self) -> Any:
        """`marginal_a` and `marginal_b`."""
        return self.marginal_a, self.marginal_b

    def __repr__(self) -> str:
        return f"OTResult(value={self.value}, value_linear={self.value_linear}, shape={self._solution.shape})"


def scipy_matrix(solution: Solution | GromovSolution) -> Any:
    """Give a plan as SciPy's COO matrix. An exact one is never made dense."""
    from scipy.sparse import coo_matrix

    if solution.eta > 0:
        return coo_matrix(solution.plan.to_array())
    indices, mass = solution.plan.top()
    return coo_matrix((mass, tuple(indices.T)), solution.shape)
