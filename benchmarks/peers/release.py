"""Times today's code beside an earlier commit's, on the same files, and prints a Markdown table.

The status is 1 if the two disagree or cannot run. A row that got slower shows only in the table.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from cases import CASES, Case, Setup
from checkout import ROOT, Checkout, NoDeviceError, sources_of
from peer import TOLERANCE, BenchmarkError
from race import check
from report import durations, table, target

RELEASE = "c3d3464"
SLOWEST = 1.1  # Today's time may be this many times the earlier one.
AGREEMENT = 1e-4
BUDGET, QUICK_BUDGET = 5.0, 1.5
# A quick run takes these only by name: they are slow at any size, or repeat another row at a small one.
SLOW = ("tornado", "linear-million")


def compare(case: Case, sides: tuple[Checkout, Checkout], quick: bool, rounds: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        timer = case.prepare(Setup(case.size_of(quick), Path(folder), QUICK_BUDGET if quick else BUDGET))
        try:
            runs = [[timer(side) for side in sides] for _ in range(rounds)]
        except NoDeviceError as error:
            print(error, file=sys.stderr)
            return [case.name(quick), "", "", "skipped: the device cannot run"]
    ours, theirs = (min(side, key=lambda run: run.seconds) for side in zip(*runs))
    value, expected = (np.asarray(run.result[case.answer]) for run in (ours, theirs))
    check(f"the difference in {case.answer}", np.abs(value - expected).sum(), 0,
          max(AGREEMENT * np.abs(expected).sum(), TOLERANCE))
    ratio = ours.seconds / theirs.seconds
    target(ratio * case.floor <= 1, f"{case.name(quick)} should be {case.floor:g} times as fast as {RELEASE}", quick)
    return [case.name(quick), durations(ours.seconds, theirs.seconds), f"{ratio:.2f}",
            "**slower**" if ratio > SLOWEST else ""]


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run release", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"the starts of the names of the rows to run, among {', '.join(CASES)}")
    parser.add_argument("--commit", default=RELEASE, help="the commit to compare with (default: %(default)s)")
    parser.add_argument("--quick", action="store_true", help=f"smaller sizes, without {' and '.join(SLOW)}")
    parser.add_argument("--rounds", type=int, default=1, help="run the sides in turn so often, and keep each one's best")
    arguments = parser.parse_args()
    chosen = [name for name in CASES if name.startswith(tuple(arguments.rows))] if arguments.rows else [
        name for name in CASES if not (arguments.quick and name.startswith(SLOW))]
    if not chosen or arguments.rounds < 1:
        parser.error("--rounds must be at least 1" if chosen else "no row has such a name")
    try:
        # A program written for the earlier commit runs on today's jars too, so its timers serve both sides.
        earlier = sources_of(arguments.commit)
        sides = Checkout(ROOT, earlier), Checkout(earlier, earlier)
    except BenchmarkError as error:
        sys.exit(f"release: {error}")
    return table(f"A ratio is today's time divided by that of {arguments.commit}, so less is better.",
                 ["row", "problem", f"today / {arguments.commit}", "ratio", "remark"], chosen,
                 lambda name: [f"`{name}`", *compare(CASES[name], sides, arguments.quick, arguments.rounds)])


if __name__ == "__main__":
    sys.exit(main())
