"""Times the largest problems beside smaller ones, to show how time and memory grow, and prints a Markdown table.

The status is 1 if a row cannot run. A missed limit is a remark on standard error.
"""

import argparse
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from cases import CASES, Case, Setup, latent
from checkout import ROOT, Checkout, Run
from report import duration, table, target, times


@dataclass(frozen=True)
class Growth:
    large: Case
    small: Case
    most_ratio: float = float("inf")
    most_megabytes: float = float("inf")


def tenth(case: Case) -> Case:
    return replace(case, size=case.size // 10, quick_size=case.quick_size // 10)


ROWS = {
    "million": Growth(CASES["linear-million"], tenth(CASES["linear-million"]), most_ratio=12),
    "ten": Growth(CASES["linear-ten"], latent(2, 50_000, 15_000, 3), most_ratio=10),
    "sparse-pass": Growth(CASES["sparse-pass"], tenth(CASES["sparse-pass"]), most_ratio=15),
    "sparse-solve": Growth(CASES["sparse-solve"], tenth(CASES["sparse-solve"]), most_megabytes=2000),
}


def measure(case: Case, checkout: Checkout, quick: bool) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        return case.prepare(Setup(case.size_of(quick), Path(folder), 0))(checkout)


def cells(name: str, checkout: Checkout, quick: bool) -> list[str]:
    row = ROWS[name]
    large, small = measure(row.large, checkout, quick), measure(row.small, checkout, quick)
    ratio = large.seconds / small.seconds
    target(ratio <= row.most_ratio, f"{name} should take at most {row.most_ratio:g} times as long", quick)
    target(large.megabytes < row.most_megabytes, f"{name} should take under {row.most_megabytes:g} MB", quick)
    titles = [case.name(quick).removeprefix("whole command: ") for case in (row.large, row.small)]
    return [titles[0], duration(large.seconds), f"{large.megabytes:.0f} MB", f"{titles[1]}: {duration(small.seconds)}",
            f"{times(ratio)} as long"]


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run large", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"the starts of the names of the rows to run, among {', '.join(ROWS)}")
    parser.add_argument("--quick", action="store_true", help="small inputs, to try the harness; limits do not apply")
    arguments = parser.parse_args()
    chosen = [name for name in ROWS if name.startswith(tuple(arguments.rows or [""]))]
    if not chosen:
        parser.error("no row has such a name")
    checkout = Checkout(ROOT, ROOT)
    return table("Memory is the peak resident size.", ["problem", "time", "memory", "against", "ratio"], chosen,
                 lambda name: cells(name, checkout, arguments.quick))


if __name__ == "__main__":
    sys.exit(main())
