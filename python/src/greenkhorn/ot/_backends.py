"""Gives results the type of the arguments, as POT's backends do: NumPy or PyTorch, in single or double precision."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from greenkhorn.ot._arguments import unsupported

P = ParamSpec("P")
T = TypeVar("T")

# NumPy can read some of these libraries' arrays, but would drop their gradients or their device.
_FOREIGN = ("jax", "jaxlib", "tensorflow", "cupy")


@dataclass
class Backend:
    """What the arrays of one call were."""

    single: bool = False
    double: bool = False
    device: Any = None
    has_gradients: bool = False

    def read(self, value: Any) -> Any:
        """Note the type of an argument, and turn its tensors into NumPy's arrays."""
        if isinstance(value, np.ndarray):
            if value.size:
                self.single |= value.dtype.char in "ef"
                self.double |= value.dtype.char in "dg"
            return value
        if isinstance(value, (list, tuple)):
            return value if not value or isinstance(value[0], (int, float)) else _each(value, self.read)
        libraries = _libraries(value.__class__)
        if "torch" in libraries and hasattr(value, "requires_grad"):
            return self.read(self._from_torch(value))
        if not libraries.isdisjoint(_FOREIGN):
            raise unsupported(f"{type(value).__module__}'s arrays", "convert them by numpy.asarray, without gradients")
        return value

    def _from_torch(self, tensor: Any) -> Any:
        import torch

        self.has_gradients |= tensor.requires_grad and torch.is_grad_enabled()
        self.device = tensor.device
        plain = tensor.detach().cpu()
        return (plain.float() if plain.dtype == torch.bfloat16 else plain).numpy()

    def write(self, value: Any) -> Any:
        """Give a result, and the arrays within it, the type of the arguments."""
        single = self.single and not self.double
        if not single and self.device is None:
            return value
        if isinstance(value, Deferred):
            value.backend = self
        elif isinstance(value, dict):
            return type(value)((key, self.write(item)) for key, item in value.items())
        elif isinstance(value, (list, tuple)):
            return _each(value, self.write)
        elif isinstance(value, (np.ndarray, np.floating)):
            with np.errstate(over="ignore"):
                value = value.astype(np.float32) if single else value
            if self.device is not None:
                import torch

                return torch.as_tensor(value, device=self.device)
        return value


class Deferred:
    """A result that makes its arrays later, and must then pass them through its `backend`."""

    backend = Backend()


@functools.lru_cache(64)
def _libraries(kind: Any) -> frozenset[str]:
    return frozenset(base.__module__.partition(".")[0] for base in kind.__mro__)


def _each(items: list[Any] | tuple[Any, ...], change: Callable[[Any], Any]) -> Any:
    return (list if isinstance(items, list) else tuple)(map(change, items))


def like_inputs(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function of NumPy's arrays, which returns doubles, follow the type of its arguments."""

    @functools.wraps(function)
    def converting(*args: P.args, **kwargs: P.kwargs) -> T:
        backend = Backend()
        read: Any = [backend.read(value) for value in args]
        keywords: Any = {name: backend.read(value) for name, value in kwargs.items()}
        if backend.has_gradients:
            from greenkhorn.ot._gradients import differentiably

            bound = inspect.signature(function).bind(*args, **kwargs)
            bound.apply_defaults()
            return cast(T, differentiably(function.__name__, converting, bound.arguments))
        return cast(T, backend.write(function(*read, **keywords)))

    return converting
