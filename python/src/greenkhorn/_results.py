"""What every result has. A field is read from Java when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, Self, TypeVar, overload

import numpy as np

from greenkhorn import _arrays, _jvm
from greenkhorn._arrays import Floats
from greenkhorn._errors import ConvergenceWarning, translating, warn, worded
from greenkhorn._records import Decision, Traffic, word

T = TypeVar("T")

_REMEDIES = {
    "iteration_limit": "raise max_iterations",
    "time_limit": "raise time_limit",
    "cancelled": "the solve was cancelled",
    "stalled": "the error no longer falls, so raise tolerance",
}


class field(Generic[T]):
    """A property that is read once, and is kept in a pickle. Unlike `functools.cached_property`, it takes no lock."""

    def __init__(self, read: Callable[[Any], T]) -> None:
        self._read = translating(read)
        self._name = read.__name__
        self.__doc__ = read.__doc__

    @overload
    def __get__(self, result: None, owner: type) -> Self: ...
    @overload
    def __get__(self, result: object, owner: type) -> T: ...
    def __get__(self, result: object, owner: type) -> Self | T:
        if result is None:
            return self
        value = result.__dict__[self._name] = self._read(result)
        return value


class Handle:
    """Holds a Java object, which a pickle leaves out. After loading, `_restore` makes it again when it is needed."""

    def __init__(self, java: Any) -> None:
        self._held = java

    @property
    def _java(self) -> Any:
        # This refuses in a forked child, where a call on the object would hang.
        _jvm.start()
        if self._held is None:
            self._held = self._restore()
        return self._held

    def _restore(self) -> Any:
        raise NotImplementedError

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_held": None}


class Result(Handle):
    """How a job went, whatever it computed. A job of several solves adds up their work, and has their largest error."""

    _shown: tuple[str, ...] = ()

    def _reported(self) -> Self:
        """Warn of the guesses among the notes, and of a job that stopped short."""
        for note in self._java.warnings():
            warn(worded(note))
        if not self.converged:
            state = f"{self._shortfall()} after {self.iterations} steps"
            warn(f"not converged: {state}; {self._remedy()}", ConvergenceWarning)
        return self

    def _shortfall(self) -> str:
        return f"the marginal error is {self.marginal_error:.3g}" if self.eta else "the optimum is not proved"

    def _remedy(self) -> str:
        return _REMEDIES[self.stop]

    @field
    def converged(self) -> bool:
        """Whether the job reached its tolerance."""
        return self.stop == "converged"

    @field
    def stop(self) -> str:
        """Why it ended: "converged", "iteration_limit", "time_limit", "stalled" or "cancelled"."""
        return word(self._java.stop())

    @field
    def marginal_error(self) -> float:
        """The largest L1 distance of a marginal from its weights, divided by the mass."""
        return float(self._java.marginalError())

    @field
    def eta(self) -> float:
        """The eta that was used."""
        return float(self._java.eta())

    @field
    def eta_reached(self) -> float:
        """How far the schedule of eta had come. It is above `eta` only if the job was stopped on the way."""
        return float(self._java.etaReached())

    @field
    def iterations(self) -> int:
        """The steps taken."""
        return int(self._java.iterations())

    @field
    def passes(self) -> float:
        """The work done, in visits to every entry of the cost."""
        return float(self._java.passes())

    @field
    def seconds(self) -> float:
        """The time that the job took."""
        return float(self._java.seconds())

    @field
    def engine(self) -> str:
        """The engine that ran, starting with the name of its device."""
        return str(self._java.engine())

    @field
    def notes(self) -> list[str]:
        """What a user should know about the job. Those that bear on the numbers were also given as warnings."""
        return [worded(note) for note in self._java.messages()]

    @field
    def traffic(self) -> Traffic | None:
        """What passed between the host and a GPU, if one was used."""
        timed = self._java.timedTraffic()
        return Traffic.of(timed.get()) if timed.isPresent() else None

    @field
    def decisions(self) -> list[Decision]:
        """What the job chose, when and why."""
        return [Decision.of(made) for made in self._java.decisions()]

    def __getstate__(self) -> dict[str, Any]:
        for name in dir(type(self)):
            if isinstance(getattr(type(self), name), field):
                getattr(self, name)
        return super().__getstate__()

    def __repr__(self) -> str:
        parts = [f"{name}={getattr(self, name):.7g}" for name in self._shown]
        parts += [f"eta={self.eta:.6g}", "converged=True" if self.converged else f"converged=False, stop={self.stop!r}"]
        return f"{type(self).__name__}({', '.join(parts)})"


class Barycenter(Result):
    """The result of `barycenter`. It also has the fields of every `Result`."""

    _shown = ("size", "transport_cost")

    def __init__(self, java: Any, grid_shape: tuple[int, ...] | None = None) -> None:
        super().__init__(java)
        self._grid_shape = grid_shape

    @field
    def points(self) -> Floats:
        """The points of the support, one in each row. Under a cost matrix the rows are empty."""
        return _arrays.numpy_matrix(self._java.points())

    @field
    def weights(self) -> Floats:
        """The weight of each point."""
        return _arrays.numpy_vector(self._java.weights())

    @field
    def size(self) -> int:
        """The number of points."""
        return len(self.weights)

    @field
    def shape(self) -> tuple[int, ...]:
        """The shape of the support's grid, or else its size. So ``weights.reshape(shape)`` is an image."""
        return self._grid_shape or (self.size,)

    @field
    def mass(self) -> float:
        """The total of the weights."""
        return float(self.weights.sum())

    @field
    def transport_cost(self) -> float:
        """Σ w_k·⟨C, π_k⟩, where π_k is the plan between measure k and the barycenter."""
        return float(self._java.transportCost())

    @field
    def squared_moves(self) -> Floats:
        """On a free support, Σ ‖Δx‖² of each move. The last is the move that was found, and not made."""
        return _arrays.numpy_vector(self._java.squaredMoves())


class Pairwise(Result):
    """The result of `pairwise`. `numpy.asarray` gives its matrix. It also has the fields of every `Result`."""

    _shown = ("size",)

    def __init__(self, java: Any, names: list[str], plain_costs: bool) -> None:
        super().__init__(java)
        self.names = names
        self._plain_costs = plain_costs

    def _reported(self) -> Self:
        if self.faults:
            more = f" (and {len(self.faults) - 1} more in .faults)" if len(self.faults) > 1 else ""
            warn(f"the matrix has NaN for what could not be solved: {self.faults[0]}{more}")
        return super()._reported()

    @field
    def matrix(self) -> Floats:
        """The value from each measure to each, or NaN where a solve was refused or did not converge."""
        return _arrays.numpy_matrix(self._java.toMatrix())

    @property
    def divergences(self) -> Floats | None:
        """The `matrix`, if it holds divergences."""
        return None if self._plain_costs else self.matrix

    @property
    def costs(self) -> Floats | None:
        """The `matrix`, if it holds transport costs."""
        return self.matrix if self._plain_costs else None

    @field
    def size(self) -> int:
        """The number of measures."""
        return int(self._java.size())

    @field
    def solves(self) -> int:
        """The number of solves that ran."""
        return int(self._java.solves())

    @field
    def faults(self) -> list[str]:
        """Why some measures or pairs could not be solved."""
        return [worded(fault) for fault in self._java.faultMessages()]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.array(self.matrix, dtype) if copy else np.asarray(self.matrix, dtype)
