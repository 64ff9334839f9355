"""Times Greenkhorn beside its peers, and prints a Markdown table.

The status is 1 if the two sides of a row disagree or cannot run. A missed floor shows only in the table.
"""

import argparse
import os
import platform
import re
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import ot
from threadpoolctl import threadpool_info

import commands
import histograms
from peer import BenchmarkError
from race import Race, output, race
from rows import ROWS, Row

HEADINGS = ["problem", "η", "peer", "passes", "error", "warm", "ratio", "floor", "cold", "ratio", "floor", "met"]


def cells(row: Row, result: Race, quick: bool) -> list[str]:
    ours, peer = result.ours, result.peer
    warm = (ours.seconds / ours.steps, peer.seconds / peer.steps) if row.per_step else (ours.seconds, peer.seconds)
    timings: list[str] = []
    met = True
    for times, floor in ((warm, row.warm_floor), (result.cold, row.cold_floor)):
        if times is None or floor is None:
            timings += ["", "", ""]
            continue
        ratio = times[1] / times[0]
        met &= ratio >= floor
        pair = " / ".join(map(duration, times)) + (" a step" if row.per_step else "")
        timings += [pair, f"{ratio:.1f}×", f"{floor:g}×"]
    return [
        f"{row.title}, {' × '.join(map(str, result.shape))}",
        f"{row.share:g}",
        f"`{peer.method}`",
        f"{ours.passes:.0f} / {peer.passes:.0f}",
        f"{ours.error:.1e} / {peer.error:.1e}",
        *timings,
        "n/a" if quick else "yes" if met else "**no**",
    ]


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 0.9995e-3 else (1e6, "µs")
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def openblas() -> str:
    for pool in threadpool_info():
        if pool["internal_api"] == "openblas":
            return f"OpenBLAS {pool['version']} ({pool['architecture']}, {pool['num_threads']} threads)"
    sys.exit("peers: NumPy lacks OpenBLAS, which would slow the peers (Debian: apt install libopenblas0-pthread)")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    jdk = output(os.environ["BENCHMARK_JAVA"], "--version").splitlines()[0]
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}; {jdk}; "
        f"Python {platform.python_version()}, POT {ot.__version__}, NumPy {np.__version__}, {openblas()}."
    )


def line(texts: list[str]) -> None:
    print(f"| {' | '.join(texts)} |", flush=True)


def table(caption: str, headings: list[str], names: list[str], measure: Callable[[str], list[str]]) -> int:
    """Prints a table if it has rows, and returns 1 if one of them failed."""
    if names:
        print(f"\n{caption}\n")
        line(headings)
        line(["---"] * len(headings))
    status = 0
    for name in names:
        try:
            line(measure(name))
        except BenchmarkError as error:
            print(f"peers: row {name} FAILED: {error}", file=sys.stderr)
            status = 1
    return status


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run peers", description=__doc__)
    names = [*ROWS, *commands.COMMANDS, histograms.NAME]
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
              lambda name: cells(ROWS[name], race(ROWS[name], quick), quick)),
        table("Both sides read NPY files. η is in the cost's units.", commands.HEADINGS,
              [name for name in chosen if name not in ROWS],
              lambda name: histograms.cells(quick) if name == histograms.NAME
              else commands.cells(commands.COMMANDS[name], quick)),
    )


if __name__ == "__main__":
    sys.exit(main())
