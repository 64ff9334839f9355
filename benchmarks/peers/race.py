"""Runs both sides of one row on the same inputs, and refuses a result on which they disagree."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from numpy_cyclic import cost_tensor
from peer import TOLERANCE, Array, BenchmarkError, Recipe
from rows import Row

T = TypeVar("T")
HERE = Path(__file__).resolve().parent
JAVA_FLAGS = ("--add-modules", "jdk.incubator.vector", "-XX:MaxRAMPercentage=75")
LONG_RUN = 20  # seconds, beyond which a peer gains nothing from a warm-up


@dataclass(frozen=True)
class Side:
    method: str
    seconds: float
    steps: int
    passes: float
    error: float
    cost: float


@dataclass(frozen=True)
class Race:
    shape: list[int]
    ours: Side
    peer: Side
    cold: tuple[float, float] | None  # our seconds, and the peer's


def race(row: Row, quick: bool) -> Race:
    clouds = row.clouds(quick)
    largest = float(cost_tensor(clouds).max())
    eta = row.share * largest
    budget = 0.5 if quick else 5.0
    # Each marginal may misplace the tolerance in mass, and a unit of mass costs at most the largest cost.
    slack = len(clouds) * TOLERANCE * largest
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{k}.csv" for k in range(len(clouds))]
        for file, cloud in zip(files, clouds):
            np.savetxt(file, cloud, delimiter=",", fmt="%.17g")

        ours = Side(**json.loads(output(*java("TimedSolve"), row.task, eta, budget, *files)))
        peer, recipe = _warm_peer(row, clouds, eta, budget)
        check("Greenkhorn's error", ours.error, 0, TOLERANCE)
        check("the peer's error", peer.error, 0, TOLERANCE)
        check("Greenkhorn's cost", ours.cost, peer.cost, slack)

        cold = None
        if row.cold_floor is not None:
            command = (HERE.parents[1] / "greenkhorn", *row.command, *files, "--eta", eta, "--device", "cpu", "--json")
            output(*command)  # This builds the launcher, if need be.
            our_seconds, printed = _median(lambda: json.loads(output(*command)), budget)
            check("the command's error", printed["marginal_error"], 0, TOLERANCE)
            check("the command's cost", printed["transport_cost"], peer.cost, slack)
            script = (sys.executable, HERE / "peer.py", row.peer.__name__, recipe.method, recipe.steps, eta, *files)
            peer_seconds, cost = _median(lambda: float(output(*script)), budget)
            check("the peer's cost from the shell", cost, ours.cost, slack)
            cold = our_seconds, peer_seconds
    return Race([len(cloud) for cloud in clouds], ours, peer, cold)


def java(main: str, *flags: str) -> list[str]:
    classpath = os.environ["BENCHMARK_CLASSPATH"]
    return [os.environ["BENCHMARK_JAVA"], *JAVA_FLAGS, *flags, "-cp", classpath, f"dev.greenkhorn.benchmarks.{main}"]


def output(*command: object) -> str:
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise BenchmarkError(f"{' '.join(words)} ended with status {done.returncode}:\n{done.stderr}")
    return done.stdout


def _warm_peer(row: Row, clouds: list[Array], eta: float, budget: float) -> tuple[Side, Recipe]:
    recipe = row.peer.search(clouds, eta)  # This is the warm-up too.
    if recipe.trial is not None and recipe.trial[0] > LONG_RUN:
        seconds, answer = recipe.trial
    else:
        seconds, answer = _median(lambda: row.peer.solve(clouds, eta, recipe), budget)
    return Side(recipe.method, seconds, recipe.steps, answer.passes, answer.error(), answer.cost), recipe


def _median(run: Callable[[], T], budget: float) -> tuple[float, T]:
    """Repeats a run until the budget of seconds is spent, and gives the median time with the last result."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = run()
        times.append(time.perf_counter() - start)
        if sum(times) >= budget:
            return statistics.median(times), result


def check(name: str, value: float, expected: float, slack: float) -> None:
    if not abs(value - expected) <= slack:
        raise BenchmarkError(f"{name} is {value}, which is not within {slack:.1e} of {expected}")
