"""Prints tables in the form that docs/benchmarks.md has them. Remarks go to standard error."""

import argparse
import sys
from collections.abc import Callable, Collection

from peer import BenchmarkError


def chosen_rows(command: str, about: str | None, rows: Collection[str]) -> tuple[list[str], bool]:
    """The rows that the command line names, and whether it asks for a quick run."""
    parser = argparse.ArgumentParser(prog=f"benchmarks/run {command}", description=about)
    parser.add_argument("rows", nargs="*", help=f"the starts of the names of the rows to run, among {', '.join(rows)}")
    parser.add_argument("--quick", action="store_true", help="small inputs, to try the harness")
    arguments = parser.parse_args()
    chosen = [name for name in rows if name.startswith(tuple(arguments.rows or [""]))]
    if not chosen:
        parser.error("no row has such a name")
    return chosen, arguments.quick


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 0.9995e-3 else (1e6, "µs")
    return f"{float(f'{seconds * scale:.3g}'):g} {unit}"


def durations(*seconds: float) -> str:
    return " / ".join(map(duration, seconds))


def times(ratio: float) -> str:
    return f"{ratio:.1f}×" if ratio < 9.95 else f"{ratio:.0f}×"


def target(met: bool, what: str, quick: bool) -> None:
    """Remarks on a missed target. Targets are for the full sizes."""
    if not (met or quick):
        print(f"missed: {what}", file=sys.stderr)


def line(texts: list[str]) -> None:
    print("|" + "".join(f" {text} |" if text else " |" for text in texts), flush=True)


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
            print(f"row {name} FAILED: {error}", file=sys.stderr)
            status = 1
    return status
