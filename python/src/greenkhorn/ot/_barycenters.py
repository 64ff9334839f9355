"""Barycenters: of histograms under a cost matrix, of images, and on points that move."""

from __future__ import annotations

from typing import Any

import numpy as np

from greenkhorn import _checks, _solve
from greenkhorn._arrays import Floats
from greenkhorn._inputs import Measure
from greenkhorn._results import Barycenter
from greenkhorn.ot import _arguments, _scalings
from greenkhorn.ot._backends import like_inputs
from greenkhorn.ot._stopping import Stopping

_METHODS = ("sinkhorn", "sinkhorn_log")


def _coefficients(weights: Any, count: int) -> Floats:
    coefficients = _arguments.histogram(weights, count, "weights")
    if abs(coefficients.sum() - 1) > _arguments.SLACK:
        raise _checks.invalid("weights", f"must total 1, not {coefficients.sum():.9g}")
    return coefficients


def _equal_totals(histograms: list[Floats], names: str) -> list[Floats]:
    return [_arguments.balanced(histograms[0], histogram, names=names) for histogram in histograms]


def of_histograms(stopping: Stopping, A: Any, M: Any, reg: float, weights: Any, **keywords: Any) -> Barycenter:
    """Find the barycenter of the columns of `A`, under further keywords of `greenkhorn.barycenter`."""
    M = _arguments.matrix(M)
    histograms = _arguments.columns(_arguments.matrix(A, "A"), len(M), "A") or []
    if "unbalanced" not in keywords:
        histograms = _equal_totals(histograms, "the columns of A")
    coefficients = _coefficients(weights, len(histograms))
    return stopping.run(_solve.barycenter, cost=M, weights=histograms, coefficients=coefficients, eta=reg, **keywords)


def log_of(found: Barycenter) -> dict[str, Any]:
    """Give the entries that the log of every entropic barycenter has."""
    return {"err": [np.float64(found.marginal_error)], "niter": found.iterations}


def _under_matrix(name: str, kind: str, methods: tuple[str, ...], doc: str) -> Any:
    def call(
        A: Any,
        M: Any,
        reg: float,
        weights: Any = None,
        method: str = "sinkhorn",
        numItermax: int = 10000,
        stopThr: float = 1e-4,
        verbose: bool = False,
        log: bool = False,
        warn: bool = True,
        **kwargs: Any,
    ) -> Any:
        stabilized = _checks.choice(method, "method", methods) == "sinkhorn_stabilized"
        _arguments.only_defaults(kwargs, **({"tau": 1e10} if stabilized else {}))
        stopping = Stopping(numItermax, stopThr, verbose, warn)
        found = of_histograms(stopping, A, M, _arguments.positive(reg, "reg"), weights, kind=kind)
        return (found.weights, log_of(found)) if log else found.weights

    call.__name__ = call.__qualname__ = name
    call.__doc__ = doc
    return like_inputs(call)


barycenter = _under_matrix(
    "barycenter",
    "entropic",
    (*_METHODS, "sinkhorn_stabilized"),
    "Find the entropic barycenter of the columns of `A`, whose `weights` total 1. It is blurred by `reg`.",
)
barycenter_debiased = _under_matrix(
    "barycenter_debiased", "debiased", _METHODS, "Find the barycenter of the columns of `A`, without the blur of `reg`."
)


def barycenter_sinkhorn(
    A: Any,
    M: Any,
    reg: float,
    weights: Any = None,
    numItermax: int = 1000,
    stopThr: float = 1e-4,
    verbose: bool = False,
    log: bool = False,
    warn: bool = True,
) -> Any:
    """The same as `barycenter`."""
    return barycenter(A, M, reg, weights, "sinkhorn", numItermax, stopThr, verbose, log, warn)


def _of_images(name: str, kind: str, threshold: float, doc: str) -> Any:
    def call(
        A: Any,
        reg: float,
        weights: Any = None,
        method: str = "sinkhorn",
        numItermax: int = 10000,
        stopThr: float = threshold,
        verbose: bool = False,
        log: bool = False,
        warn: bool = True,
        **kwargs: Any,
    ) -> Any:
        has_scalings = _checks.choice(method, "method", _METHODS) == "sinkhorn"
        # No logarithm needs this floor, so 0 is what is done.
        _arguments.only_defaults(kwargs, stabThr=0 if kwargs.get("stabThr") == 0 else 1e-30)
        images = _checks.floats(A, "A")
        if images.ndim != 3 or images.size == 0:
            raise _checks.invalid(
                "A", f"must have the shape (images, rows, columns), not {images.shape}", "wrong_shape"
            )
        cells = [_checks.weights(image.ravel(), f"A[{k}]") for k, image in enumerate(images)]
        axes = np.meshgrid(*(np.linspace(0, 1, length) for length in images.shape[1:]), indexing="ij")
        grid = np.stack([axis.ravel() for axis in axes], axis=1)
        stopping = Stopping(numItermax, stopThr, verbose, warn)
        found = stopping.run(
            _solve.barycenter,
            *(Measure(grid, image) for image in _equal_totals(cells, "the images of A")),
            coefficients=_coefficients(weights, len(cells)),
            eta=_arguments.positive(reg, "reg"),
            kind=kind,
        )
        image = found.weights.reshape(images.shape[1:])
        if not log:
            return image
        entries = log_of(found)
        if has_scalings:
            solves = (_scalings.Scaled(stopping, (grid, grid), None, a, found.weights, reg) for a in cells)
            plans = _scalings.stacked(scaled.summary() for scaled in solves)
            with np.errstate(over="ignore"):
                entries["U"], entries["V"] = (np.exp(logs.T).reshape(images.shape) for logs in plans[1:3])
        return image, entries

    call.__name__ = call.__qualname__ = name
    call.__doc__ = doc
    return like_inputs(call)


convolutional_barycenter2d = _of_images(
    "convolutional_barycenter2d",
    "entropic",
    1e-4,
    "Find `barycenter` of the images in `A`, whose axes each span [0, 1]. A `log` takes one more solve for each.",
)
convolutional_barycenter2d_debiased = _of_images(
    "convolutional_barycenter2d_debiased",
    "debiased",
    1e-3,
    "The same as `convolutional_barycenter2d`, without its blur.",
)


class _Optimum(dict[str, Any]):
    """A dict whose keys are also attributes, as in the result of SciPy's ``linprog``."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"this log has no {name!r}, but only {', '.join(self)}")
        return self[name]


@like_inputs
def exact_barycenter(
    A: Any, M: Any, weights: Any = None, verbose: bool = False, log: bool = False, solver: str = "highs-ipm"
) -> Any:
    """Find the exact barycenter of the columns of `A`. A `log` has "fun", "success", "status", "message" and "nit"."""
    _arguments.only_defaults({"solver": solver}, solver="highs-ipm")
    stopping = Stopping(None, verbose=verbose)
    found = of_histograms(stopping, A, M, 0.0, weights)
    if not log:
        return found.weights
    fault = stopping.shortfall(found)
    return found.weights, _Optimum(
        fun=found.transport_cost,
        success=not fault,
        status=1 if fault else 0,
        message=fault or "Converged",
        nit=found.iterations,
    )


def _on_free_support(
    stopping: Stopping, clouds: Any, masses: Any, start: Any, b: Any, weights: Any, log: Any, **keywords: Any
) -> Any:
    clouds = [_checks.points(cloud, f"measures_locations[{k}]") for k, cloud in enumerate(clouds)]
    masses = _checks.listed(masses, "measures_weights")
    if len(masses) != len(clouds):
        raise _checks.invalid("measures_weights", f"must have {len(clouds)} arrays, not {len(masses)}", "wrong_shape")
    start = _checks.points(start, "X_init")
    given = [_arguments.histogram(mass, len(clouds[k]), f"measures_weights[{k}]") for k, mass in enumerate(masses)]
    b, *given = _equal_totals([_arguments.histogram(b, len(start), "b"), *given], "b and the measures_weights")
    found = stopping.run(
        _solve.barycenter,
        *clouds,
        weights=given,
        coefficients=_coefficients(weights, len(clouds)),
        free_support=Measure(start, b),
        **keywords,
    )
    if not log:
        return found.points
    return found.points, {"displacement_square_norms": list(found.squared_moves[: stopping.limit])}


@like_inputs
def free_support_barycenter(
    measures_locations: Any,
    measures_weights: Any,
    X_init: Any,
    b: Any = None,
    weights: Any = None,
    numItermax: int = 100,
    stopThr: float = 1e-7,
    verbose: bool = False,
    log: bool | None = None,
    numThreads: int | str = 1,
) -> Any:
    """Move the points `X_init`, whose weights are `b`, to a local optimum of the exact barycenter.

    They stop once a move would save less than the share `stopThr` of the cost.
    """
    stopping, threads = Stopping(numItermax, stopThr, verbose), _arguments.threads(numThreads, "numThreads")
    return _on_free_support(stopping, measures_locations, measures_weights, X_init, b, weights, log, threads=threads)


@like_inputs
def free_support_sinkhorn_barycenter(
    measures_locations: Any,
    measures_weights: Any,
    X_init: Any,
    reg: float,
    b: Any = None,
    weights: Any = None,
    numItermax: int = 100,
    numInnerItermax: int = 1000,
    stopThr: float = 1e-7,
    verbose: bool = False,
    log: bool | None = None,
    **kwargs: Any,
) -> Any:
    """The same as `ot.lp.free_support_barycenter`, with entropic plans. Each of those is solved to `stopThr`."""
    _arguments.only_defaults(kwargs | {"numInnerItermax": numInnerItermax}, numInnerItermax=1000)
    stopping, eta = Stopping(numItermax, stopThr, verbose), _arguments.positive(reg, "reg")
    return _on_free_support(stopping, measures_locations, measures_weights, X_init, b, weights, log, eta=eta)
