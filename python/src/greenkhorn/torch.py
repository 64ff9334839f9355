"""Losses for PyTorch, with gradients in the points, the weights and a cost matrix.

>>> import torch
>>> from greenkhorn.torch import sinkhorn_divergence
>>> x = torch.tensor([[0.0], [1.0]], requires_grad=True)
>>> sinkhorn_divergence(x, x.detach() + 2, eta=0.5).backward()
>>> x.grad.round(decimals=3)
tensor([[-2.],
        [-2.]])
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

try:
    import torch
except ModuleNotFoundError as error:
    if error.name != "torch":
        raise
    raise ImportError("greenkhorn.torch needs PyTorch; install it with `pip install torch`", name="torch") from None

from greenkhorn import _checks, divergence, divergence_many, solve, solve_many
from greenkhorn._options import Options, java_options

__all__ = ["SamplesLoss", "kl_objective", "sinkhorn_divergence", "transport_cost"]

Values = torch.Tensor | ArrayLike
Weights = Sequence[Values | None] | None

# How far from 1 the weights of a balanced loss may total, unless their type is too coarse for that.
_TOTAL_SLACK = 1e-4


class _Slot(NamedTuple):
    """An input of a loss: the axes that one problem takes of it, and how a result gives its gradient."""

    axes: int
    gradient: Callable[[Any], Any]


_SLOTS = {
    "x": _Slot(2, lambda found: found.point_gradient(0)),
    "y": _Slot(2, lambda found: found.point_gradient(1)),
    "weights[0]": _Slot(1, lambda found: found.weight_gradient(0)),
    "weights[1]": _Slot(1, lambda found: found.weight_gradient(1)),
    "cost": _Slot(2, lambda found: found.cost_gradient()),
}


def sinkhorn_divergence(
    x: Values | None = None,
    y: Values | None = None,
    *,
    eta: float,
    weights: Weights = None,
    cost: str | Values | None = None,
    power: float | None = None,
    unbalanced: float | None = None,
    normalize: bool = False,
    **options: Unpack[Options],
) -> torch.Tensor:
    """Compute S(a, b) = OT(a, b) - OT(a, a)/2 - OT(b, b)/2, where OT is `kl_objective`.

    It is 0 between a measure and itself, so it is the loss to choose for fitting one measure to another.

    Parameters
    ----------
    x, y : Tensor of shape (..., n, d) and (..., m, d), optional
        The points. The leading axes of all inputs are a batch, and are broadcast together.
    eta : float
        The regularisation, or 0 for exact transport. It has no default, since one from the data would move with them.
    weights : pair of Tensor of shape (..., n) and (..., m), optional
        One that is None is uniform, with the total 1. In a balanced loss each must total 1 up to rounding, and is
        divided by its total.
    cost : str or Tensor of shape (..., n, m), optional
        A metric between the points, as for `greenkhorn.solve`, or a matrix in place of the points. A divergence needs
        a square matrix, whose rows and columns stand for the same bins.
    power, unbalanced, normalize, **options
        As for `greenkhorn.solve`. The option `device` says where the solver runs, and not where the tensors are.

    Returns
    -------
    Tensor
        One value for each problem of the batch, with the type and on the device of the inputs. It can be
        differentiated once, in `x`, `y`, `weights` and `cost`. At a kink, which eta 0 often has, that is a subgradient.

    Warns
    -----
    ConvergenceWarning
        If a solve stops short. Its gradients are then only approximate too.
    """
    return _loss("divergence", x, y, eta, weights, cost, power, unbalanced, normalize, options)


def transport_cost(
    x: Values | None = None,
    y: Values | None = None,
    *,
    eta: float,
    weights: Weights = None,
    cost: str | Values | None = None,
    power: float | None = None,
    unbalanced: float | Sequence[float] | None = None,
    normalize: bool = False,
    **options: Unpack[Options],
) -> torch.Tensor:
    """Compute ⟨C, π⟩, as POT's ``sinkhorn2`` and ``emd2`` do. The arguments are those of `sinkhorn_divergence`.

    At a positive eta the plan does not minimise this value, so the backward pass solves a linear system for the
    plan's own change. That of `kl_objective` needs none, and is faster.
    """
    return _loss("transport_cost", x, y, eta, weights, cost, power, unbalanced, normalize, options)


def kl_objective(
    x: Values | None = None,
    y: Values | None = None,
    *,
    eta: float,
    weights: Weights = None,
    cost: str | Values | None = None,
    power: float | None = None,
    unbalanced: float | Sequence[float] | None = None,
    normalize: bool = False,
    **options: Unpack[Options],
) -> torch.Tensor:
    """Compute the least ⟨C, π⟩ + η·KL(π ‖ a⊗b), with any penalties. The arguments are those of `sinkhorn_divergence`.

    Its gradient in a cost matrix is the plan.
    """
    return _loss("kl_objective", x, y, eta, weights, cost, power, unbalanced, normalize, options)


class SamplesLoss(torch.nn.Module):
    """A loss between point clouds, with the arguments and units of GeomLoss's class of this name.

    Call it as ``loss(x, y)`` or ``loss(a, x, b, y)``, with the shapes of `sinkhorn_divergence`.

    Parameters
    ----------
    loss : {"sinkhorn"}
    p : float
        The cost is ‖x - y‖ᵖ / p.
    blur : float
        A length, whose p-th power is the regularisation. At 0 the transport is exact.
    reach : float, optional
        A length, whose p-th power is the penalty ρ of an unbalanced loss.
    debias : bool
        Whether the value is the Sinkhorn divergence, or else the KL objective.
    **options
        As for `greenkhorn.solve`. Each solve runs to `tolerance`, which takes the place of GeomLoss's ``scaling``.
    """

    def __init__(
        self,
        loss: str = "sinkhorn",
        p: float = 2,
        blur: float = 0.05,
        reach: float | None = None,
        *,
        debias: bool = True,
        **options: Unpack[Options],
    ) -> None:
        super().__init__()
        _checks.choice(loss, "loss", ("sinkhorn",))
        for name, value in (("p", p), ("reach", reach)):
            if value is not None and not _constant(value, name) > 0:
                raise _checks.invalid(name, f"must be positive, not {value}")
        if not _constant(blur, "blur") >= 0:
            raise _checks.invalid("blur", f"must be 0 or more, not {blur}")
        self.p, self.blur, self.reach, self.debias = p, blur, reach, _checks.switch(debias, "debias")
        self.options = options

    def forward(self, *inputs: torch.Tensor) -> torch.Tensor:
        """Compute the loss of ``(x, y)`` or ``(a, x, b, y)``."""
        if len(inputs) not in (2, 4):
            raise TypeError(f"the loss takes (x, y) or (a, x, b, y), but got {len(inputs)} arguments")
        a, x, b, y = inputs if len(inputs) == 4 else (None, inputs[0], None, inputs[1])
        # Our cost has no 1/p, so everything in its units is p times GeomLoss's.
        p = self.p
        rho = None if self.reach is None else p * self.reach**p
        loss = sinkhorn_divergence if self.debias else kl_objective
        eta = p * self.blur**p
        return loss(x, y, weights=(a, b), cost="euclidean", power=p, eta=eta, unbalanced=rho, **self.options) / p

    def extra_repr(self) -> str:
        return f"p={self.p}, blur={self.blur}, reach={self.reach}, debias={self.debias}"


def _loss(
    figure: str,
    x: Values | None,
    y: Values | None,
    eta: float,
    weights: Weights,
    cost: str | Values | None,
    power: float | None,
    unbalanced: float | Sequence[float] | None,
    normalize: bool,
    options: Options,
) -> torch.Tensor:
    # This refuses the other keywords of `solve`, under which the gradients would be those of another value.
    java_options(options)
    metric, matrix = (cost, None) if isinstance(cost, str) else (None, cost)
    if [x is None, y is None] != [matrix is not None] * 2:
        raise _checks.invalid("a loss", "needs either the points x and y, or a matrix as cost=", "wrong_shape")
    if weights is not None and (not isinstance(weights, (list, tuple)) or len(weights) != 2):
        raise _checks.invalid("weights", "must be a pair, as in weights=(a, b) or weights=(a, None)", "wrong_shape")
    given = dict(zip(_SLOTS, (x, y, *(weights or (None, None)), matrix), strict=True))
    inputs = {name: _tensor(value, name) for name, value in given.items() if value is not None}
    penalties = [_constant(rho, "unbalanced") for rho in _checks.one_or_more(unbalanced) if rho is not None]
    if all(rho == math.inf for rho in penalties):
        if not _checks.switch(normalize, "normalize"):
            _require_unit_totals(inputs)
        normalize = True
    else:
        # Left to the solver, a uniform marginal would follow the other's total.
        sizes = [inputs[name].shape[-2] for name in "xy"] if matrix is None else inputs["cost"].shape[-2:]
        for k, size in enumerate(sizes):
            inputs.setdefault(f"weights[{k}]", torch.ones(size, dtype=torch.float64) / size)
    settings = {"eta": _constant(eta, "eta"), "cost": metric, "power": power, "unbalanced": unbalanced}
    try:
        batch = np.broadcast_shapes(*(value.shape[: -_SLOTS[name].axes] for name, value in inputs.items()))
    except ValueError:
        shapes = ", ".join(f"{name} {tuple(value.shape)}" for name, value in inputs.items())
        raise _checks.invalid("the batch", f"has different sizes in {shapes}", "wrong_shape") from None
    request = _Request(figure, list(inputs), batch, settings | {"normalize": normalize, **options}, *_home(given))
    values: torch.Tensor = _Loss.apply(request, *inputs.values())  # type: ignore[no-untyped-call, unused-ignore]
    return values


def _constant(value: Any, name: str) -> float:
    if isinstance(value, torch.Tensor) and value.requires_grad:
        raise _checks.invalid(name, "has no gradient here, so it must not require one", "unsupported")
    return _checks.real(value, name)


def _tensor(value: Values, name: str) -> torch.Tensor:
    tensor = value if isinstance(value, torch.Tensor) else torch.tensor(_checks.floats(value, name))
    if tensor.is_complex() or tensor.layout != torch.strided:
        raise _checks.invalid(name, "must be a dense tensor of real numbers")
    if tensor.ndim == 1 and name in ("x", "y"):
        return tensor[:, None]
    if tensor.ndim < _SLOTS[name].axes:
        raise _checks.invalid(name, f"has too few axes: its shape is {tuple(tensor.shape)}", "wrong_shape")
    return tensor


def _doubles(tensor: torch.Tensor) -> Any:
    return tensor.detach().cpu().double().numpy()


def _require_unit_totals(inputs: dict[str, torch.Tensor]) -> None:
    for name, weights in inputs.items():
        if name.startswith("weights"):
            slack = max(_TOTAL_SLACK, 2 * torch.finfo(weights.dtype).eps if weights.is_floating_point() else 0)
            totals = _doubles(weights).sum(-1).ravel()
            for total in totals[np.abs(totals - 1) > slack][:1]:
                fault = f"totals {total:.7g}, but a balanced loss needs 1; pass normalize=True, or unbalanced="
                raise _checks.invalid(name, fault, "unequal_mass")


def _home(given: dict[str, Any]) -> tuple[torch.dtype, torch.device]:
    """The type and the device of the result."""
    tensors = [value for value in given.values() if isinstance(value, torch.Tensor)]
    real = [tensor.dtype for tensor in tensors if tensor.is_floating_point()] or [torch.get_default_dtype()]
    dtype = real[0]
    for other in real[1:]:
        dtype = torch.promote_types(dtype, other)
    return dtype, tensors[0].device if tensors else torch.device("cpu")


@dataclass(frozen=True)
class _Request:
    figure: str
    names: list[str]
    batch: tuple[int, ...]
    keywords: dict[str, Any]
    dtype: torch.dtype
    device: torch.device

    def solve(self, tensors: Sequence[torch.Tensor]) -> Any:
        """Give one result, or the results of a batch in row-major order."""
        arrays = {name: self._stacked(_doubles(tensor), name) for name, tensor in zip(self.names, tensors, strict=True)}
        keywords: dict[str, Any] = dict(self.keywords)
        keywords["weights"] = [arrays.get("weights[0]"), arrays.get("weights[1]")]
        keywords["cost"] = arrays.get("cost", keywords["cost"])
        one, many = (divergence, divergence_many) if self.figure == "divergence" else (solve, solve_many)
        return (many if self.batch else one)(*(arrays[name] for name in "xy" if name in arrays), **keywords)

    def _stacked(self, array: Any, name: str) -> Any:
        own = array.shape[-_SLOTS[name].axes :]
        return array if array.shape == own else np.broadcast_to(array, self.batch + own).reshape(self.count, *own)

    @property
    def count(self) -> int:
        return math.prod(self.batch)


class _Loss(torch.autograd.Function):
    """Keeps the results, which hold copies of the inputs, and reads only the gradients that a backward pass needs."""

    @staticmethod
    def forward(context: Any, request: _Request, *tensors: torch.Tensor) -> torch.Tensor:
        context.request = request
        context.kinds = [(tensor.shape, tensor.dtype, tensor.device) for tensor in tensors]
        solved = request.solve(tensors) if request.count else []
        context.results = solved if request.batch else [solved]
        values = getattr(solved, request.figure) if request.count else []
        return torch.tensor(values, dtype=request.dtype, device=request.device).reshape(request.batch)

    @staticmethod
    def backward(context: Any, *upstream: torch.Tensor) -> tuple[torch.Tensor | None, ...]:
        # PyTorch's once_differentiable would let a gradient penalty pass, with our part of it left out.
        if torch.is_grad_enabled():
            raise RuntimeError("greenkhorn's losses have no second derivative, so they refuse create_graph=True")
        request, factors = context.request, _doubles(upstream[0])
        inputs = list(zip(request.names, context.needs_input_grad[1:], context.kinds, strict=True))
        sums = {name: np.zeros(shape) for name, needed, (shape, _, _) in inputs if needed}
        for index, result in zip(np.ndindex(request.batch), context.results, strict=True):
            found = result.transport_cost_gradient() if request.figure == "transport_cost" else result
            for name, total in sums.items():
                # An input that was broadcast adds up the gradients of all the problems that it served.
                sizes = total.shape[: -_SLOTS[name].axes]
                place = tuple(i % size for i, size in zip(index[len(index) - len(sizes) :], sizes, strict=True))
                total[place] += factors[index] * _SLOTS[name].gradient(found)
        return None, *(
            torch.from_numpy(sums[name]).to(dtype).to(device) if needed else None
            for name, needed, (_, dtype, device) in inputs
        )
