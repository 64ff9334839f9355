"""POT's Greenkhorn, which projects one point a step."""

import numpy as np
import ot

from peer import TOLERANCE, Answer, Array, BenchmarkError, Recipe, uniform


def search(clouds: list[Array], eta: float) -> Recipe:
    """Its row compares steps a second, so running past the tolerance costs the peer nothing."""
    for passes in (250, 500, 1000, 2000, 4000):
        recipe = Recipe("greenkhorn", passes * len(clouds[0]))
        if solve(clouds, eta, recipe).error() <= TOLERANCE:
            return recipe
    raise BenchmarkError("POT's greenkhorn did not converge")


def solve(clouds: list[Array], eta: float, recipe: Recipe) -> Answer:
    x, y = clouds
    cost = ot.dist(x, y)
    plan = ot.bregman.greenkhorn(
        uniform(len(x)), uniform(len(y)), cost, eta, numItermax=recipe.steps, stopThr=-1, warn=False
    )
    return Answer(float(np.vdot(plan, cost)), recipe.steps / len(x), lambda: [plan.sum(1), plan.sum(0)])
