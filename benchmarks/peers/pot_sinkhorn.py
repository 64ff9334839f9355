"""POT's Sinkhorn, by the fastest of its methods that converges."""

import math
import time
import warnings
from typing import Any

import numpy as np
import ot

from peer import TOLERANCE, Answer, Array, BenchmarkError, Recipe, uniform

# Fastest first, each with the steps between its checks of the error.
METHODS = {"sinkhorn": 10, "sinkhorn_stabilized": 20, "sinkhorn_log": 10}
STEP_LIMIT = 100_000
LEAKY_CHECKS = 10


class _LostMassError(Exception):
    """sinkhorn_stabilized can rescale on every step, and then its plan never regains its mass."""


def search(clouds: list[Array], eta: float) -> Recipe:
    for method, period in METHODS.items():
        start = time.perf_counter()
        try:
            answer, errors = run_to_tolerance(clouds, eta, method)
        except _LostMassError:
            continue
        seconds = time.perf_counter() - start
        if not answer.error() <= TOLERANCE:
            continue
        steps = (len(errors) - 1) * period + 1
        spare = spare_steps(errors, method)
        if spare <= steps / 100:
            return Recipe(method, steps, (seconds, answer))
        for fewer in range(steps - spare, steps + 1):
            if solve(clouds, eta, Recipe(method, fewer)).error() <= TOLERANCE:
                return Recipe(method, fewer)
    raise BenchmarkError(f"none of POT's {', '.join(METHODS)} converged")


def spare_steps(errors: list[float], method: str) -> int:
    """The error falls geometrically, which tells how far POT ran past the tolerance before it checked."""
    if len(errors) < 2:
        return 0
    return int(METHODS[method] * math.log(TOLERANCE / errors[-1]) / math.log(errors[-2] / errors[-1]))


def cost_matrix(arrays: list[Array]) -> Array:
    """Two arrays are clouds, and one is the matrix itself."""
    return ot.dist(*arrays) if len(arrays) == 2 else arrays[0]


def solve(clouds: list[Array], eta: float, recipe: Recipe) -> Answer:
    return _run(clouds, eta, recipe.method, recipe.steps, 0)[0]


def run_to_tolerance(clouds: list[Array], eta: float, method: str) -> tuple[Answer, list[float]]:
    """POT stops on the L2 norm of its error. Lending it the L1 norm makes stopThr mean our tolerance."""
    leaks = 0

    def l1_norm(_: object, error: Array) -> float:
        nonlocal leaks
        leaks = 0 if abs(error.sum()) < 0.5 else leaks + 1
        if leaks == LEAKY_CHECKS:
            raise _LostMassError
        return float(np.abs(error).sum())

    backend = ot.backend.NumpyBackend
    norm, backend.norm = backend.norm, l1_norm
    try:
        return _run(clouds, eta, method, STEP_LIMIT, TOLERANCE)
    finally:
        backend.norm = norm


def _run(clouds: list[Array], eta: float, method: str, steps: int, threshold: float) -> tuple[Answer, list[float]]:
    cost = cost_matrix(clouds)
    log: dict[str, Any]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A method that fails is known by its marginals.
        plan, log = ot.sinkhorn(
            *map(uniform, cost.shape), cost, eta, method=method, numItermax=steps, stopThr=threshold, log=True
        )
    taken = log["n_iter" if "n_iter" in log else "niter"] + 1
    return Answer(float(np.vdot(plan, cost)), 2 * taken, lambda: [plan.sum(1), plan.sum(0)]), log["err"]
