"""The rows that time only whole commands, ours and POT's, on the same NPY files."""

import json
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import Any

import numpy as np

from peer import TOLERANCE, Array
from pot_sinkhorn import cost_matrix
from race import HERE, check, output
from report import durations, target, times
from rows import Clouds, colours

OUR_RUNS = 3


@dataclass(frozen=True)
class Command:
    title: str
    arrays: Clouds  # two clouds, or one cost matrix
    eta: float
    floor: float


def gaussians(size: int, dimension: int) -> list[Array]:
    return list(np.random.default_rng(0).normal(size=(2, size, dimension)))


COMMANDS = {
    "wide": Command("Gaussian points, d = 768", lambda quick: gaussians(400 if quick else 10_000, 768), 15, 1.6),
    "matrix": Command("a stored matrix, from d = 50",
                      lambda quick: [cost_matrix(gaussians(400 if quick else 10_000, 50))], 2, 6),
    "exact": Command("colours, exact", colours(2, 8000, 400), 0, 2),
}
HEADINGS = ["problem", "η", "peer", "passes", "time", "ratio"]


def cells(row: Command, quick: bool) -> list[str]:
    arrays = row.arrays(quick)
    with tempfile.TemporaryDirectory() as folder:
        files = saved(arrays, folder)
        our_seconds, ours = our_solve(files, quick, "--eta", row.eta)
        peer_seconds, peer = _peer(row.eta, files)
    check("Greenkhorn's error", ours["marginal_error"], 0, TOLERANCE)
    check("the peer's error", peer["error"], 0, TOLERANCE)
    # Each of the four marginals may misplace the tolerance in mass. An exact value has no such excuse.
    check("Greenkhorn's cost", ours["transport_cost"], peer["cost"], (4 if row.eta else 1) * TOLERANCE * peer["cost"])
    ratio = peer_seconds / our_seconds
    target(ratio >= row.floor, f"{row.title} should be {row.floor:g} times as fast", quick)
    return [
        f"{row.title}, {len(arrays[0])} × {len(arrays[-1])}",
        f"{row.eta:g}",
        "`sinkhorn`" if row.eta else "`emd2`",
        f"{ours['passes']:.0f} / {2 * peer['steps']}" if row.eta else "",
        durations(our_seconds, peer_seconds),
        times(ratio),
    ]


def saved(arrays: list[Array], folder: str) -> list[str]:
    files = [f"{folder}/{k}.npy" for k in range(len(arrays))]
    for file, array in zip(files, arrays):
        np.save(file, array)
    return files


def our_solve(files: list[str], quick: bool, *flags: object) -> tuple[float, dict[str, Any]]:
    """The median run of our whole command, on several clouds or one cost matrix."""
    launcher = HERE.parents[1] / "greenkhorn"
    output(launcher, "--version")  # This builds it, if need be.
    inputs = files if len(files) > 1 else ["--cost-file", *files]
    runs = [timed(launcher, "solve", *inputs, *flags, "--device", "cpu", "--json")
            for _ in range(1 if quick else OUR_RUNS)]
    return sorted(runs, key=lambda run: run[0])[len(runs) // 2]


def _peer(eta: float, files: list[str]) -> tuple[float, dict[str, Any]]:
    """POT checks its error every ten steps. If it so ran much too far, it is timed again with just enough steps."""
    script = (sys.executable, HERE / "pot_command.py", eta)
    seconds, result = timed(*script, 0, *files)
    steps, spare = result["steps"], result["spare"]
    for fewer in range(steps - spare, steps) if spare > steps / 100 else ():
        shorter = timed(*script, fewer, *files)
        if shorter[1]["error"] <= TOLERANCE:
            seconds, result = shorter
            break
    return seconds - result["checking"], result


def timed(*command: object) -> tuple[float, dict[str, Any]]:
    start = time.perf_counter()
    printed = output(*command)
    return time.perf_counter() - start, json.loads(printed)
