"""Cyclic Sinkhorn for three or more marginals, on a stored kernel contracted by matrix-vector products."""

from functools import reduce

import numpy as np

from peer import TOLERANCE, Answer, Array, BenchmarkError, Recipe, distance, uniform

STEP_LIMIT = 100_000


def search(clouds: list[Array], eta: float) -> Recipe:
    """Finds the first step within the tolerance, so that the timed runs spend nothing on checks."""
    kernel = _kernel(cost_tensor(clouds), eta)
    scalings = [uniform(len(cloud)) for cloud in clouds]
    m = len(clouds)
    for step in range(STEP_LIMIT):
        k = step % m
        sums = _contract(kernel, scalings, k)
        others = (scalings[j] * _contract(kernel, scalings, j) for j in range(m) if j != k)
        if distance(scalings[k] * sums) <= TOLERANCE and all(distance(other) <= TOLERANCE for other in others):
            return Recipe("NumPy", step)
        scalings[k] = 1 / (len(sums) * sums)
    raise BenchmarkError("the NumPy Sinkhorn did not converge")


def solve(clouds: list[Array], eta: float, recipe: Recipe) -> Answer:
    cost = cost_tensor(clouds)
    kernel = _kernel(cost, eta)
    scalings = [uniform(len(cloud)) for cloud in clouds]
    m = len(clouds)
    for step in range(recipe.steps):
        k = step % m
        scalings[k] = 1 / (len(clouds[k]) * _contract(kernel, scalings, k))
    cost *= kernel
    total = float(scalings[0] @ _contract(cost, scalings, 0))
    return Answer(total, recipe.steps, lambda: [scalings[k] * _contract(kernel, scalings, k) for k in range(m)])


def cost_tensor(clouds: list[Array]) -> Array:
    """Squared distances summed over all pairs of marginals. It grows an axis at a time, to touch few entries."""
    cost = np.zeros(len(clouds[0]))
    for k, y in enumerate(clouds[1:], start=1):
        added = np.zeros(len(y))
        for x in clouds[:k]:
            added = added[..., None, :] + ((x * x).sum(1)[:, None] + (y * y).sum(1) - 2 * x @ y.T)
        added += cost[..., None]
        cost = added
    return cost


def _kernel(cost: Array, eta: float) -> Array:
    kernel = cost / -eta
    np.exp(kernel, out=kernel)
    return kernel


def _kron(first: Array, second: Array) -> Array:
    return np.outer(first, second).ravel()


def _contract(tensor: Array, scalings: list[Array], k: int) -> Array:
    """Sums out every axis but k. Up to half of the axes go in one product, because BLAS is slow on short rows."""
    before, after = scalings[:k], scalings[k + 1 :]
    half = len(scalings) // 2
    while before or after:
        if len(after) >= len(before):
            vector, after = reduce(_kron, after[-half:]), after[:-half]
            tensor = tensor.reshape(-1, len(vector)) @ vector
        else:
            vector, before = reduce(_kron, before[:half]), before[half:]
            tensor = vector @ tensor.reshape(len(vector), -1)
    return tensor
