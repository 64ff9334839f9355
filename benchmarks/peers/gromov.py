"""Times the whole command for Gromov-Wasserstein between two bent shapes in 3-D, and prints a Markdown table.

The status is 1 if a row cannot run, or its values disagree. A missed floor is a remark on standard error.
"""

import sys
import tempfile

import numpy as np

from checkout import ROOT, Checkout, Run, run
from commands import saved
from peer import TOLERANCE, Array
from race import HERE, check
from report import chosen_rows, duration, table, target, times

ETA = 0.005
FLAGS = ("--eta", ETA, "--device", "cpu")
POT_FLOOR = 20
MOST_MEGABYTES = 1000
MOST_SOLVES = 8
# Each side stops within the tolerance of the fixed point's plan, which moves the value by several times as much.
VALUE_SLACK = 100 * TOLERANCE


def horn(random: np.random.Generator, points: int, bend: float) -> Array:
    """Points on a flattened tube that widens along an arc of `bend` radians, centred and turned at random."""
    length = 1
    along, around = random.random(points), 2 * np.pi * random.random(points)
    width = 0.05 + 0.15 * along
    radius = length / bend + width * np.cos(around)
    height = 0.6 * width * np.sin(around) + 0.2 * along**3
    shape = np.column_stack([radius * np.sin(bend * along), radius * np.cos(bend * along), height])
    turned: Array = (shape - shape.mean(0)) @ np.linalg.qr(random.normal(size=(3, 3)))[0]
    return turned


def shapes(points: int) -> list[Array]:
    random = np.random.default_rng(0)
    return [horn(random, points, bend) for bend in (1.5, 2.5)]


def cells(points: int, ours: Run, against: str, ratio: str) -> list[str]:
    return [f"2 × {points:,}", f"{ours.result['gromov_cost']:.6g}", f"{ours.result['passes']:.0f}",
            duration(ours.seconds), f"{ours.megabytes:.0f} MB", against, ratio]


def beside_pot(checkout: Checkout, folder: str, quick: bool) -> list[str]:
    points = 200 if quick else 3000
    files = saved(shapes(points), folder)
    ours = checkout.command("gromov", *files, *FLAGS)
    pot = run(sys.executable, HERE / "pot_gromov.py", ETA, *files)
    value = pot.result["gromov_cost"]
    check("POT's error", pot.result["marginal_error"], 0, TOLERANCE)
    check("Greenkhorn's value", ours.result["gromov_cost"], value, VALUE_SLACK * value)
    ratio = pot.seconds / ours.seconds
    target(ratio >= POT_FLOOR, f"gromov should be {POT_FLOOR} times as fast as POT", quick)
    return cells(points, ours, f"POT: {value:.6g}, {duration(pot.seconds)}, {pot.megabytes:.0f} MB",
                 f"{times(ratio)} as fast")


def beside_solve(checkout: Checkout, folder: str, quick: bool) -> list[str]:
    """The ordinary solve is between the same shapes, with each point's squared norm as a fourth coordinate."""
    points = 400 if quick else 30_000
    clouds = shapes(points)
    ours = checkout.command("gromov", *saved(clouds, folder), *FLAGS)
    lifted = [np.column_stack([cloud, (cloud**2).sum(1)]) for cloud in clouds]
    solve = checkout.command("solve", *saved(lifted, folder), *FLAGS)
    ratio = ours.seconds / solve.seconds
    target(ours.megabytes < MOST_MEGABYTES, f"gromov should take under {MOST_MEGABYTES} MB", quick)
    target(ratio <= MOST_SOLVES, f"gromov should take at most {MOST_SOLVES} times as long as a solve", quick)
    return cells(points, ours, f"`solve` in 4-D: {solve.result['passes']:.0f} passes, {duration(solve.seconds)}",
                 f"{times(ratio)} as long")


ROWS = {"pot": beside_pot, "large": beside_solve}


def main() -> int:
    chosen, quick = chosen_rows("gromov", __doc__, ROWS)
    checkout = Checkout(ROOT, ROOT)
    with tempfile.TemporaryDirectory() as folder:
        return table(f"The whole command, on two bent shapes in 3-D at η = {ETA}.",
                     ["points", "`gromov_cost`", "passes", "time", "memory", "against", "ratio"], chosen,
                     lambda name: ROWS[name](checkout, folder, quick))


if __name__ == "__main__":
    sys.exit(main())
