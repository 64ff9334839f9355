"""Times a barycenter of images beside POT's, a long chain beside a short one, and cycles beside NumPy.

The status is 1 if the two sides of a row disagree or cannot run. A missed target is a remark on standard error.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import ot

import commands
from peer import TOLERANCE, Array, BenchmarkError
from race import HERE, check, java, output
from report import durations, table, target, times
from table import machine

ETA = 0.004  # as in POT's own example of convolutional barycenters
AGREEMENT = 10 * TOLERANCE
STEP_LIMIT = 10_000
CYCLE_ETA = 0.02  # large enough that NumPy's products neither underflow nor meet subnormal numbers
EULER_ETA = 0.002
EULER_FLOOR = 1.5
SHARP_ETAS = (1e-3, 1e-5)  # where they would


def shapes(side: int) -> Array:
    """A disc, a ring, a cross and a triangle, on an empty background."""
    y, x = np.mgrid[0:side, 0:side] / (side - 1)
    masks = np.array([
        np.hypot(x - 0.3, y - 0.3) < 0.2,
        abs(np.hypot(x - 0.6, y - 0.4) - 0.28) < 0.06,
        (np.minimum(abs(x - 0.4), abs(y - 0.6)) < 0.07) & (np.maximum(abs(x - 0.4), abs(y - 0.6)) < 0.33),
        (y < 0.9) & (abs(x - 0.65) < (y - 0.35) / 2),
    ])
    images: Array = masks / masks.sum((1, 2), keepdims=True)
    return images


def advance(images: Array, scalings: Array) -> tuple[Array, float]:
    """The scalings of the images after one more round of projections, and Greenkhorn's marginal_error there."""
    axis = np.linspace(0, 1, images.shape[1])
    kernel = np.exp(-np.subtract.outer(axis, axis) ** 2 / ETA)
    blurred = kernel @ scalings @ kernel
    others = np.exp(np.log(blurred).mean(0)) / blurred
    scalings = images / (kernel @ others @ kernel)
    marginals = others * (kernel @ scalings @ kernel)
    return scalings, float(abs(marginals - np.exp(np.log(marginals).mean(0))).sum((1, 2)).max())


def pot_barycenter(images: Array) -> tuple[Array, int, float, float]:
    """POT stops on another error, so its steps are counted beforehand, and its error is checked afterwards."""
    scalings, error, rounds = np.ones_like(images), np.inf, 0
    while not error <= TOLERANCE and rounds < STEP_LIMIT:
        scalings, error = advance(images, scalings)
        rounds += 1
    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns that it ran out of steps.
        # Its default stabThr of 1e-30 is larger than real terms, and would move the answer.
        weights, log = ot.bregman.convolutional_barycenter2d(
            images, ETA, numItermax=rounds - 1, stopThr=0, stabThr=0, log=True
        )
    return weights, rounds - 1, time.perf_counter() - start, advance(images, log["U"])[1]


def timed(*arguments: object) -> dict[str, Any]:
    """Under the launcher's collector, and with no limit on the heap beyond the launcher's."""
    result: dict[str, Any] = json.loads(output(*java("TimedStructure", "-XX:+UseSerialGC"), *arguments))
    check("Greenkhorn's error", result["error"], 0, TOLERANCE)
    return result


def barycenter(quick: bool) -> list[str]:
    images = shapes(48 if quick else 256)
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        np.savetxt(file.name, images.reshape(len(images), -1), delimiter=",", fmt="%.17g")
        ours = timed("barycenter", 0.5 if quick else 5, ETA, file.name)
    weights, steps, seconds, error = pot_barycenter(images)
    gap = float(abs(weights.ravel() - ours["weights"]).sum())
    check("POT's error", error, 0, TOLERANCE)
    check("the L1 distance between the barycenters", gap, 0, AGREEMENT)
    ratio = seconds / ours["seconds"]
    target(ratio >= 2, "the barycenter should be twice as fast", quick)
    return [
        f"a barycenter of {len(images)} images of {' × '.join(map(str, images.shape[1:]))}, η = {ETA}",
        "POT's `convolutional_barycenter2d`, with `stabThr=0`",
        durations(ours["seconds"], seconds),
        f"{times(ratio)} faster, in {ours['passes']:.0f} / {steps} rounds, and {gap:.1e} apart in L1",
    ]


def chain(quick: bool) -> list[str]:
    size = 100 if quick else 1000
    short, long = (timed("chain", 0.5 if quick else 5, 0.01, marginals, size) for marginals in (10, 100))
    ratio = long["seconds"] / short["seconds"]
    if long["resident"] < 0:
        raise BenchmarkError("resident memory is read from /proc, which this system lacks")
    target(ratio <= 15 and long["resident"] < 1e9, "the chain should take at most 15 times as long, in 1000 MB", quick)
    return [
        f"a chain of 100 marginals of {size} points, η = 0.01",
        "a chain of 10",
        durations(long["seconds"], short["seconds"]),
        f"{times(ratio)} the time, in {long['resident'] / 1e6:.0f} MB",
    ]


def round_the_cycle(kernels: list[Array], scalings: Array) -> Array:
    """Every marginal of a cycle, by 2(m − 2) matrix products. Kernel k joins marginals k and k + 1."""
    m = len(kernels)
    forward, backward = [kernels[0]], [kernels[-1].T]
    for k in range(1, m - 1):
        forward.append((forward[-1] * scalings[k]) @ kernels[k])
        backward.append((backward[-1] * scalings[m - k]) @ kernels[m - k - 1].T)
    others = [scalings[0] @ (there * back) for there, back in zip(forward, reversed(backward), strict=True)]
    marginals: Array = scalings * np.array([(forward[0] * backward[-1]) @ scalings[1], *others])
    return marginals


def median_seconds(task: Callable[[], object], budget: float) -> float:
    times: list[float] = []
    while sum(times) < budget:
        start = time.perf_counter()
        task()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def cycle(quick: bool) -> list[str]:
    m, n, budget = (6, 40, 0.3) if quick else (16, 200, 4)
    clouds = np.random.default_rng(0).random((m, 2, n))
    with tempfile.NamedTemporaryFile(suffix=".csv") as file:
        np.savetxt(file.name, clouds.reshape(m, -1), delimiter=",", fmt="%.17g")
        ours, *sharp = (
            json.loads(output(*java("TimedCycle", "-XX:+UseSerialGC"), budget, eta, file.name, os.cpu_count()))
            for eta in (CYCLE_ETA, *SHARP_ETAS)
        )
    gaps = clouds[:, :, :, None] - np.roll(clouds, -1, 0)[:, :, None, :]
    kernels = list(np.exp(-(gaps**2).sum(1) / CYCLE_ETA))
    weights = np.full((m, n), 1 / n)
    gap = float(abs(np.log(round_the_cycle(kernels, weights) / weights) - ours["log_ratios"]).max())
    check("the largest difference of a marginal's logarithm", gap, 0, 1e-11)
    whole = median_seconds(lambda: round_the_cycle(kernels, weights), budget)
    out = np.empty((n, n))
    bare = median_seconds(lambda: [np.matmul(kernels[0], kernel, out=out) for kernel in 2 * kernels[2:]], budget)
    ratio = ours["seconds"] / whole
    target(ratio <= 1.5, "a pass round the cycle should take at most 1.5 times as long", quick)
    slower = " and ".join(
        f"{times(row['seconds'] / ours['seconds'])} as long at η = {eta:g}"
        for eta, row in zip(SHARP_ETAS, sharp, strict=True)
    )
    return [
        f"a pass round a cycle of {m} × {n} points, η = {CYCLE_ETA}",
        "the same pass by NumPy's matrix products",
        durations(ours["seconds"], whole),
        f"{ratio:.2f}× the time, and {ours['seconds'] / bare:.2f}× that of the bare products; ours takes {slower}",
    ]


def euler(quick: bool) -> list[str]:
    """Brenier's incompressible flow on a line, which must end at the map 1 − x. Both sides are whole commands."""
    m, n = (6, 40) if quick else (16, 200)
    x = (np.arange(n) + 0.5) / n
    end = np.subtract.outer(x, 1 - x) ** 2
    with tempfile.TemporaryDirectory() as folder:
        points, table_file = commands.saved([x, end], folder)
        launcher = HERE.parents[1] / "greenkhorn"
        output(launcher, "--version")  # This builds it, if need be.
        flags = ("--graph", "chain", "--factor", f"{m},1={table_file}", "--eta", EULER_ETA, "--device", "cpu", "--json")
        runs = [commands.timed(launcher, "solve", *m * [points], *flags)
                for _ in range(1 if quick else commands.OUR_RUNS)]
        seconds, peer = commands.timed(sys.executable, HERE / "numpy_euler.py", m, EULER_ETA, points, table_file)
    our_seconds, ours = sorted(runs, key=lambda run: run[0])[len(runs) // 2]
    check("Greenkhorn's error", ours["marginal_error"], 0, TOLERANCE)
    check("Greenkhorn's cost", ours["transport_cost"], peer["cost"], 2 * m * TOLERANCE * peer["cost"])
    ratio = seconds / our_seconds
    target(ratio >= EULER_FLOOR, f"the Euler flow should be {EULER_FLOOR:g} times as fast", quick)
    return [
        f"the Euler flow, {m} × {n} points, η = {EULER_ETA}, as a whole command",
        "cyclic Sinkhorn by NumPy's matrix products",
        durations(our_seconds, seconds),
        f"{times(ratio)} faster, in {ours['passes']:.0f} / {peer['sweeps']} passes",
    ]


def main() -> int:
    rows = {"barycenter": barycenter, "chain": chain, "cycle": cycle, "euler": euler}
    parser = argparse.ArgumentParser(prog="benchmarks/run structured", description=__doc__)
    parser.add_argument("row", nargs="?", choices=rows, help="default: all")
    parser.add_argument("--quick", action="store_true", help="small inputs, to try the harness; targets do not apply")
    arguments = parser.parse_args()
    print(machine())
    return table("Each time is the problem's, then that of what it is compared with.",
                 ["problem", "against", "time", "result"], [arguments.row] if arguments.row else list(rows),
                 lambda name: rows[name](arguments.quick))


if __name__ == "__main__":
    sys.exit(main())
