"""Cyclic Sinkhorn round a cycle, by NumPy's matrix products. A whole command: numpy_euler.py MARGINALS ETA X END."""

import json
import sys

import numpy as np

from peer import TOLERANCE, Array, BenchmarkError, distance

SWEEP_LIMIT = 100_000
NEGLIGIBLE = 1e-100  # Smaller entries change no sum, and their products would be subnormal, which is slow.


def kernel(cost: Array, eta: float) -> Array:
    entries: Array = np.exp(cost / -eta)
    entries[entries < NEGLIGIBLE] = 0
    return entries


def sweep(step: Array, closing: Array, scalings: Array, project: bool) -> float:
    """Visits each marginal in turn, by 2(m − 2) products in all, and returns the largest error that it met.

    The rows of every message are the points of the first marginal.
    """
    m, n = scalings.shape
    backward = [closing]
    for k in range(m - 1, 1, -1):
        backward.append((backward[-1] * scalings[k]) @ step.T)
    forward, error = step, 0.0
    for k in range(m):
        sums = (step * backward[-1]) @ scalings[1] if k == 0 else scalings[0] @ (forward * backward[-k])
        error = max(error, distance(scalings[k] * sums))
        if project:
            scalings[k] = 1 / (n * sums)
        if 0 < k < m - 1:
            forward = (forward * scalings[k]) @ step
    return error


def transport_cost(step_cost: Array, end_cost: Array, step: Array, closing: Array, scalings: Array) -> float:
    """Carries the mass of the paths, and their cost times their mass, along the chain."""
    mass, cost = step, step * step_cost
    for scaling in scalings[1:-1]:
        mass, cost = (mass * scaling) @ step, (cost * scaling) @ step + (mass * scaling) @ (step * step_cost)
    return float(scalings[0] @ ((cost + mass * end_cost) * closing) @ scalings[-1])


def main(marginals: str, eta: str, points: str, end: str) -> None:
    x = np.load(points)
    step_cost, end_cost = np.subtract.outer(x, x) ** 2, np.load(end).T
    step, closing = kernel(step_cost, float(eta)), kernel(end_cost, float(eta))
    scalings = np.full((int(marginals), len(x)), 1 / len(x))
    for sweeps in range(1, SWEEP_LIMIT):
        # The errors met during a sweep cost nothing, so the true error is measured only once they are small.
        if sweep(step, closing, scalings, True) <= 2 * TOLERANCE and sweeps % 5 == 0:
            error = sweep(step, closing, scalings, False)
            if error <= TOLERANCE:
                cost = transport_cost(step_cost, end_cost, step, closing, scalings)
                print(json.dumps({"cost": cost, "error": error, "sweeps": sweeps}))
                return
    raise BenchmarkError("the NumPy Sinkhorn did not converge")


if __name__ == "__main__":
    main(*sys.argv[1:])
