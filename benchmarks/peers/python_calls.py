"""Times the Python package's calls beside POT's, warm and in one process, and prints a Markdown table.

The status is 1 if the two sides disagree. A missed floor is a remark on standard error.
"""

import argparse
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import greenkhorn
import greenkhorn.ot
import numpy as np
import ot

import pot_sinkhorn
from peer import TOLERANCE, Answer, Array, Recipe, uniform
from race import check
from report import durations, table, target, times

ETA = 0.005
EXACT = 1e-9  # the relative difference between two exact optima
PIVOTS = 10**9  # POT's default limit would stop it short of the optimum
WARM_UP_SECONDS = 15.0
TIMED_SECONDS = 10.0


@dataclass(frozen=True)
class Calls:
    """Each call starts from NumPy arrays, and ends with what the two must agree on."""

    title: str
    ours: Callable[[], Array | float]
    theirs: Callable[[], Array | float]
    slack: float


def emd(quick: bool) -> Calls:
    size = 32 if quick else 256
    cost, a = ot.dist(*np.random.default_rng(0).random((2, size, 2))), uniform(size)
    return Calls(f"`emd`, {size}² in 2-D", lambda: greenkhorn.ot.emd(a, a, cost), lambda: ot.emd(a, a, cost),
                 EXACT / size)


def emd2(quick: bool) -> Calls:
    size = 100 if quick else 2000
    cost, a = ot.dist(*np.random.default_rng(0).normal(size=(2, size, 50))), uniform(size)
    return Calls(f"`emd2`, {size}² in 50-D", lambda: greenkhorn.ot.emd2(a, a, cost),
                 lambda: ot.emd2(a, a, cost, numItermax=PIVOTS), EXACT * cost.min())


@cache
def cube(quick: bool) -> tuple[Array, Array, Recipe]:
    """Two clouds, and the steps that take POT to the tolerance."""
    x, y = np.random.default_rng(0).random((2, 200 if quick else 4000, 3))
    recipe = pot_sinkhorn.search([x, y], ETA)
    check("POT's error", pot_sinkhorn.solve([x, y], ETA, recipe).error(), 0, TOLERANCE)
    return x, y, recipe


def pot_sinkhorn2(cost: Array, recipe: Recipe) -> float:
    a = uniform(len(cost))
    return float(ot.sinkhorn2(a, a, cost, ETA, method=recipe.method, numItermax=recipe.steps, stopThr=0, warn=False))


def sinkhorn2(quick: bool) -> Calls:
    x, y, recipe = cube(quick)
    cost, a = ot.dist(x, y), uniform(len(x))
    plan = greenkhorn.ot.sinkhorn(a, a, cost, ETA, stopThr=TOLERANCE)
    check("Greenkhorn's error", Answer(0, 0, lambda: [plan.sum(1), plan.sum(0)]).error(), 0, TOLERANCE)
    return Calls(f"`sinkhorn2`, a {len(x)}² matrix from the unit cube, η = {ETA}",
                 lambda: greenkhorn.ot.sinkhorn2(a, a, cost, ETA, stopThr=TOLERANCE),
                 lambda: pot_sinkhorn2(cost, recipe), 2 * TOLERANCE * cost.max())


def solve(quick: bool) -> Calls:
    x, y, recipe = cube(quick)
    check("Greenkhorn's error", greenkhorn.solve(x, y, eta=ETA).marginal_error, 0, TOLERANCE)
    return Calls("`greenkhorn.solve` on those points, against `dist` and `sinkhorn2`",
                 lambda: greenkhorn.solve(x, y, eta=ETA).transport_cost,
                 lambda: pot_sinkhorn2(ot.dist(x, y), recipe), 2 * TOLERANCE * ot.dist(x, y).max())


def many(quick: bool) -> Calls:
    count, size = 100 if quick else 10_000, 20
    costs = np.array([ot.dist(x, y) for x, y in np.random.default_rng(0).random((count, 2, size, 2))])
    a = uniform(size)
    return Calls(f"`solve_many`, {count:,} exact problems of {size}², against a loop of `emd2`",
                 lambda: greenkhorn.solve_many(cost=costs, weights=[a, a], eta=0).transport_cost,
                 lambda: np.array([ot.emd2(a, a, cost) for cost in costs]), EXACT / size)


ROWS = {"emd": (emd, 1), "emd2": (emd2, 3), "sinkhorn2": (sinkhorn2, 5), "solve": (solve, 12), "many": (many, 2)}


def timed(call: Callable[[], object], budget: float) -> list[float]:
    """Repeats a call until the budget of seconds is spent."""
    seconds: list[float] = []
    while not seconds or sum(seconds) < budget:
        start = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - start)
    return seconds


def cells(name: str, quick: bool) -> list[str]:
    pose, floor = ROWS[name]
    calls = pose(quick)
    difference = float(np.abs(calls.ours() - calls.theirs()).max())
    check("the largest difference from POT", difference, 0, calls.slack)
    timed(calls.ours, 0 if quick else WARM_UP_SECONDS)
    budget = 0 if quick else TIMED_SECONDS
    ours, theirs = (statistics.median(timed(call, budget)) for call in (calls.ours, calls.theirs))
    target(theirs >= floor * ours, f"{name} should be {floor} times as fast as POT", quick)
    return [calls.title, durations(ours, theirs), times(theirs / ours), f"{floor}×"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run python", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"the rows to run, among {', '.join(ROWS)}")
    parser.add_argument("--quick", action="store_true", help="small inputs, to try the harness")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"no row is named {', '.join(sorted(unknown))}")
    return table(f"Warm, in one process with POT {ot.__version__}. The times include every copy.",
                 ["call", "time", "ratio", "floor"], arguments.rows or list(ROWS),
                 lambda name: cells(name, arguments.quick))


if __name__ == "__main__":
    sys.exit(main())
