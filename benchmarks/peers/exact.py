"""The rows for exact transport in the shapes that have a way of their own."""

import tempfile
import time
from statistics import median

import numpy as np
import ot

from commands import OUR_RUNS, our_solve, saved
from peer import TOLERANCE, Array
from race import check
from report import durations, target, times

NAMES = ["line", "few", "many", "rings"]
HEADINGS = ["problem", "against", "time", "ours over theirs"]
MOST_OVER_POT = 10
MOST_OVER_ENTROPIC = 3
FEW = 10
PROOF = 1e-9  # the relative gap between the bounds


def cells(name: str, quick: bool) -> list[str]:
    return {"line": _line, "few": _few, "many": _many, "rings": _rings}[name](quick)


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


def _many(quick: bool) -> list[str]:
    count = 4 if quick else 10
    clouds = list(np.random.default_rng(0).random((count, 10, 2)))
    return _proved(f"{count} clouds of 10 points in the plane", clouds, quick)


def _rings(quick: bool) -> list[str]:
    """Each shape is the pixels on two ellipses, one inside the other."""
    count, side = (3, 8) if quick else (10, 44)
    random = np.random.default_rng(0)
    angles = np.linspace(0, 2 * np.pi, 1000)
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    clouds = []
    for _ in range(count):
        curves = [circle * size * random.uniform(0.22, 0.4, 2) + random.uniform(0.42, 0.58, 2) for size in (1, 0.45)]
        clouds.append(np.unique(np.round(side * np.vstack(curves)), axis=0) / side)
    return _proved(f"{count} pairs of rings, {sum(map(len, clouds))} pixels in all", clouds, quick)


def _proved(title: str, clouds: list[Array], quick: bool) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        ours, result = our_solve(saved(clouds, folder), quick, "--eta", "0")
    check("the lower bound", result["lower_bound"], result["upper_bound"], PROOF * result["upper_bound"])
    entropic, _ = _command(clouds, quick)
    return [f"{title}, proved optimal", "the command at the default η", durations(ours, entropic),
            times(ours / entropic)]


def _command(clouds: list[Array], quick: bool, *flags: str) -> tuple[float, float]:
    """The median time of the whole command, and its transport cost."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, result = our_solve(saved(clouds, folder), quick, *flags)
    return seconds, result["transport_cost"]


def _row(title: str, against: str, ours: float, theirs: float, most: float, quick: bool) -> list[str]:
    target(ours <= most * theirs, f"{title} should take at most {most:g} times as long as {against}", quick)
    return [title, against, durations(ours, theirs), times(ours / theirs)]
