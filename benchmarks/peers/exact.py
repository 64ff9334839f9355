"""The rows for exact transport in the shapes that have a faster way than the general one."""

import tempfile
import time
from statistics import median

import numpy as np
import ot

from commands import OUR_RUNS, our_solve, saved
from peer import TOLERANCE, Array
from race import check
from report import durations, target, times

NAMES = ["line", "few"]
HEADINGS = ["problem", "against", "time", "ours over theirs"]
MOST_OVER_POT = 10
MOST_OVER_ENTROPIC = 3
FEW = 10


def cells(name: str, quick: bool) -> list[str]:
    return _line(quick) if name == "line" else _few(quick)


def _line(quick: bool) -> list[str]:
    size = 10_000 if quick else 1_000_000
    random = np.random.default_rng(0)
    x, y = random.normal(size=size), random.lognormal(size=size)
    ours, cost = _command([x[:, None], y[:, None]], quick, "--eta", "0")
    calls = []
    for _ in range(1 if quick else OUR_RUNS):
        start = time.perf_counter()
        value = float(ot.emd2_1d(x, y))
        calls.append(time.perf_counter() - start)
    check("Greenkhorn's cost", cost, value, TOLERANCE * value)
    return _row(f"two lines of {size:,} points", "the call of `emd2_1d`", ours, median(calls), MOST_OVER_POT, quick)


def _few(quick: bool) -> list[str]:
    size = 2000 if quick else 100_000
    random = np.random.default_rng(0)
    clouds = [random.normal(size=(size, 2)), random.normal(size=(FEW, 2))]
    ours, cost = _command(clouds, quick, "--eta", "0")
    entropic, _ = _command(clouds, quick)
    value = float(ot.emd2([], [], ot.dist(*clouds), numItermax=10**9))
    check("Greenkhorn's cost", cost, value, TOLERANCE * value)
    return _row(f"{size:,} points against {FEW}", "the command at the default η", ours, entropic, MOST_OVER_ENTROPIC,
                quick)


def _command(clouds: list[Array], quick: bool, *flags: str) -> tuple[float, float]:
    """The median time of the whole command, and its transport cost."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, result = our_solve(saved(clouds, folder), quick, *flags)
    return seconds, result["transport_cost"]


def _row(title: str, against: str, ours: float, theirs: float, most: float, quick: bool) -> list[str]:
    target(ours <= most * theirs, f"{title} should take at most {most:g} times as long as {against}", quick)
    return [title, against, durations(ours, theirs), times(ours / theirs)]
