"""Times the command line beside an earlier commit's, on the same files, and prints a Markdown table.

The status is 1 if the two disagree or cannot run. A missed floor shows only in the table.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from peer import Array, BenchmarkError
from race import HERE, check
from rows import colours

ROOT = HERE.parents[1]
RELEASE = "0a4c5c7"
LIMIT_REACHED = 3  # the exit status of a solve that was stopped after some steps


@dataclass(frozen=True)
class Row:
    title: str
    clouds: Callable[[], list[Array]]
    flags: tuple[str, ...]
    floor: float | None
    steps: tuple[int, int] | None = None  # If set, the time is that of the steps between these two limits.


def gaussians(size: int, dimension: int) -> Callable[[], list[Array]]:
    return lambda: list(np.random.default_rng(0).normal(size=(2, size, dimension)))


def device_rows(device: str) -> dict[str, Row]:
    passes = ("--device", device, "--eta", "0.03", "--method", "cyclic", "--tolerance", "0", "--precision")
    greedy = ("--device", device, "--eta", "0.03", "--method", "greedy", "--batch", "1")
    return {
        f"{device}-mixed": Row(f"`{device}`: 10 passes over 6000² colours, mixed",
                               lambda: colours(2, 6000, 0)(False), (*passes, "mixed"), 3, (2, 12)),
        f"{device}-double": Row(f"`{device}`: the same in double",
                                lambda: colours(2, 6000, 0)(False), (*passes, "double"), None, (2, 12)),
        f"{device}-wide": Row(f"`{device}`: 1200² Gaussian points, d = 768, η = 15",
                              gaussians(1200, 768), ("--device", device, "--eta", "15"), 8),
        f"{device}-three": Row(f"`{device}`: 300³ colours, η = 0.06",
                               lambda: colours(3, 300, 0)(False), ("--device", device, "--eta", "0.06"), None),
        f"{device}-steps": Row(f"`{device}`: 3000 greedy steps at batch 1, 12,000² colours",
                               lambda: colours(2, 12_000, 0)(False), greedy, None, (100, 3100)),
    }


ROWS = device_rows("opencl") | device_rows("tornado")


def solve(checkout: Path, *arguments: object) -> tuple[float, dict]:
    """The seconds of the whole command, and its result."""
    words = [str(word) for word in (checkout / "greenkhorn", "solve", *arguments, "--json")]
    start = time.perf_counter()
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    if done.returncode not in (0, LIMIT_REACHED):
        raise BenchmarkError(f"{' '.join(words)} ended with status {done.returncode}:\n{done.stderr}")
    return time.perf_counter() - start, json.loads(done.stdout)


def measure(checkout: Path, row: Row, files: list[str]) -> tuple[float, dict]:
    # This builds the launcher if need be, and fills the driver's cache of compiled kernels.
    solve(checkout, *files, *row.flags, "--max-iterations", 1)
    if row.steps is None:
        return solve(checkout, *files, *row.flags)
    few, many = (solve(checkout, *files, *row.flags, "--max-iterations", limit)[1] for limit in row.steps)
    return many["seconds"] - few["seconds"], many


def compare(row: Row, earlier: Path) -> str:
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for k, cloud in enumerate(row.clouds()):
            files.append(f"{folder}/{k}.npy")
            np.save(files[-1], cloud)
        (now, ours), (then, theirs) = (measure(checkout, row, files) for checkout in (ROOT, earlier))
    check("the cost", ours["transport_cost"], theirs["transport_cost"], 1e-4 * abs(theirs["transport_cost"]))
    floor = "" if row.floor is None else f"{row.floor:g}×" + ("" if then / now >= row.floor else ", missed")
    return f"| {row.title} | {now:.3g} s | {then:.3g} s | {then / now:.1f}× | {floor} |"


def checkout_of(commit: str) -> Path:
    """The commit's sources, unpacked once beside the launcher's builds."""
    folder = ROOT / ".build" / f"sources-{commit}"
    if not (folder / "greenkhorn").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
    return folder


def main() -> int:
    parser = argparse.ArgumentParser(prog="benchmarks/run release", description=__doc__)
    parser.add_argument("rows", nargs="*", help=f"the starts of the names of the rows to run, among {', '.join(ROWS)}")
    parser.add_argument("--commit", default=RELEASE, help="the commit to compare with (default: %(default)s)")
    arguments = parser.parse_args()
    chosen = [row for name, row in ROWS.items() if name.startswith(tuple(arguments.rows or [""]))]
    if not chosen:
        parser.error("no row has such a name")
    earlier = checkout_of(arguments.commit)
    print(f"| problem | now | {arguments.commit} | ratio | floor |\n| --- | --- | --- | --- | --- |")
    failed = False
    for row in chosen:
        try:
            print(compare(row, earlier), flush=True)
        except BenchmarkError as error:
            print(f"{row.title}: {error}", file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
