"""What a peer offers. As a script, it is a peer's whole command: peer.py MODULE METHOD STEPS ETA FILE..."""

import importlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
TOLERANCE = 1e-6


class BenchmarkError(Exception):
    """The two sides cannot be compared."""


@dataclass(frozen=True)
class Answer:
    cost: float
    passes: float
    marginals: Callable[[], list[Array]]  # Deferred, so that checking the peer is not charged to it.

    def error(self) -> float:
        """The largest L1 distance of a marginal from uniform weights: Greenkhorn's marginal_error."""
        return float(np.max([distance(marginal) for marginal in self.marginals()]))


@dataclass(frozen=True)
class Recipe:
    """The method and the number of steps that take a peer to the tolerance."""

    method: str
    steps: int
    trial: tuple[float, Answer] | None = None  # The search's own seconds and answer, if they are fair to the peer.


class Peer(Protocol):
    """A module with these two functions."""

    __name__: str

    def search(self, clouds: list[Array], eta: float) -> Recipe: ...

    def solve(self, clouds: list[Array], eta: float, recipe: Recipe) -> Answer: ...


def uniform(size: int) -> Array:
    return np.full(size, 1 / size)


def distance(marginal: Array) -> float:
    return float(np.abs(marginal - 1 / len(marginal)).sum())


def main(module: str, method: str, steps: str, eta: str, *files: str) -> None:
    clouds = [np.loadtxt(file, delimiter=",", ndmin=2) for file in files]
    print(importlib.import_module(module).solve(clouds, float(eta), Recipe(method, int(steps))).cost)


if __name__ == "__main__":
    main(*sys.argv[1:])
