"""The row for all pairs of many histograms under one cost. It times whole commands, as commands.py does."""

import sys
import tempfile
from typing import Any

import numpy as np
from sklearn.datasets import load_digits

from commands import OUR_RUNS, timed
from peer import TOLERANCE, Array
from pot_sinkhorn import cost_matrix
from race import HERE, check, output
from report import durations, target, times

NAME = "histograms"
ETA = 1.0  # one pixel squared, which is about 0.01 of the largest cost
FLOOR = 1.0


def inputs(count: int) -> tuple[Array, Array]:
    """The cost between the pixels, and a histogram in each row."""
    images = load_digits().data[:count]
    pixels = np.indices((8, 8)).reshape(2, -1).T.astype(float)
    return cost_matrix([pixels, pixels]), images / images.sum(axis=1, keepdims=True)


def cells(quick: bool) -> list[str]:
    cost, histograms = inputs(20 if quick else 200)
    steps = np.array([_fewest_steps(cost, histograms[i:]) for i in range(len(histograms))])
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{name}.npy" for name in ("cost", "histograms", "steps", "divergences")]
        for file, array in zip(files, (cost, histograms, steps)):
            np.save(file, array)
        launcher = HERE.parents[1] / "greenkhorn"
        output(launcher, "--version")  # This builds it, if need be.
        our_seconds, ours = _median(quick, launcher, "pairwise", "--cost-file", *files[:2], "--eta", ETA, "--device",
                                    "cpu", "--json")
        peer_seconds, peer = _median(quick, sys.executable, HERE / "pot_histograms.py", ETA, *files)
        expected = np.load(files[3])
    check("Greenkhorn's error", ours["marginal_error"], 0, TOLERANCE)
    check("the peer's error", peer["error"], 0, TOLERANCE)
    check("the largest difference of a divergence", np.abs(ours["divergences"] - expected).max(), 0, TOLERANCE)
    pairs = np.arange(len(histograms), 0, -1)
    ratio = peer_seconds / our_seconds
    target(ratio >= FLOOR, f"{NAME} should be {FLOOR:g} times as fast", quick)
    return [
        f"all pairs of {len(histograms)} digits as 8 × 8 histograms",
        f"{ETA:g}",
        "batched `sinkhorn2`",
        f"{ours['passes'] / pairs.sum():.0f} / {2 * steps @ pairs / pairs.sum():.0f} a pair",
        durations(our_seconds, peer_seconds),
        times(ratio),
    ]


def _fewest_steps(cost: Array, histograms: Array) -> int:
    """POT stops on another error than ours, so this finds the steps that take one of its batches to the tolerance."""
    used = histograms[0] > 0
    a, b, kernel = histograms[0, used, None], histograms.T, np.exp(-cost[used] / ETA)
    sums = kernel.T @ np.full((len(a), len(histograms)), 1 / len(a))
    steps = 0
    while True:
        v = b / sums
        sums = kernel.T @ (a / (kernel @ v))
        steps += 1
        if np.abs(v * sums - b).sum(axis=0).max() <= TOLERANCE:
            return steps


def _median(quick: bool, *command: object) -> tuple[float, dict[str, Any]]:
    """The median run, without the time that it says it spent on checking."""
    runs = [timed(*command) for _ in range(1 if quick else OUR_RUNS)]
    net = [(seconds - result.get("checking", 0), result) for seconds, result in runs]
    return sorted(net, key=lambda run: run[0])[len(net) // 2]
