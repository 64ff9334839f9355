"""Times Greenkhorn beside its peers, and prints a Markdown table.

The status is 1 if the two sides of a row disagree or cannot run. A missed floor is a remark on standard error.
"""

import argparse
import os
import platform
import re
import sys
from pathlib import Path

import numpy as np
import ot
from threadpoolctl import threadpool_info

import commands
import exact
import four_digits
import histograms
from race import Race, output, race
from report import durations, table, target, times
from rows import ROWS, Row

HEADINGS = ["problem", "η", "peer", "passes", "warm", "ratio", "cold", "ratio"]


def cells(name: str, row: Row, result: Race, quick: bool) -> list[str]:
    ours, peer = result.ours, result.peer
    warm = (ours.seconds / ours.steps, peer.seconds / peer.steps) if row.per_step else (ours.seconds, peer.seconds)
    timings: list[str] = []
    for kind, pair, floor in (("warm", warm, row.warm_floor), ("cold", result.cold, row.cold_floor)):
        if pair is None or floor is None:
            timings += ["", ""]
            continue
        ratio = pair[1] / pair[0]
        target(ratio >= floor, f"{name} should be {floor:g} times as fast, {kind}", quick)
        timings += [durations(*pair) + (" a step" if row.per_step else ""), times(ratio)]
    return [
        f"{row.title}, {' × '.join(map(str, result.shape))}",
        f"{row.share:g}",
        peer.method if peer.method == "NumPy" else f"`{peer.method}`",
        f"{ours.passes:.0f} / {peer.passes:.0f}",
        *timings,
    ]


def openblas() -> str:
    for pool in threadpool_info():
        if pool["internal_api"] == "openblas":
            return f"OpenBLAS {pool['version']} ({pool['architecture']}, {pool['num_threads']} threads)"
    sys.exit("peers: NumPy lacks OpenBLAS, which would slow the peers (see docs/benchmarks.md)")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    jdk = output(os.environ["BENCHMARK_JAVA"], "--version").splitlines()[0]
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}; {jdk}; "
        f"Python {platform.python_version()}, POT {ot.__version__}, NumPy {np.__version__}, {openblas()}."
    )


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run peers", description=__doc__)
    names = [*ROWS, *commands.COMMANDS, histograms.NAME, four_digits.NAME, *exact.NAMES]
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(names)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="small inputs, to try the harness; floors do not apply")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.rows if name not in names]:
        parser.error(f"no row is named {unknown[0]}; choose from {', '.join(names)}")

    print(machine())
    print("Pairs are Greenkhorn's figure, then the peer's.")
    chosen, quick = arguments.rows or names, arguments.quick
    return max(
        table("Times are medians. η is a share of the largest cost.", HEADINGS, [name for name in chosen if name in ROWS],
              lambda name: cells(name, ROWS[name], race(ROWS[name], quick), quick)),
        table("Both sides read NPY files. η is in the cost's units.", commands.HEADINGS,
              [name for name in chosen if name not in ROWS and name not in exact.NAMES],
              lambda name: histograms.cells(quick) if name == histograms.NAME
              else four_digits.cells(quick) if name == four_digits.NAME
              else commands.cells(commands.COMMANDS[name], quick)),
        table("Whole commands at η = 0.", exact.HEADINGS, [name for name in chosen if name in exact.NAMES],
              lambda name: exact.cells(name, quick)),
    )


if __name__ == "__main__":
    sys.exit(main())
