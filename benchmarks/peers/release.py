"""Times the command line beside an earlier commit's, on the same files, and prints a Markdown table.

The status is 1 if the two disagree or cannot run. A missed floor shows only in the table.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree
from sklearn.datasets import load_sample_image

import plain_java
from peer import Array, BenchmarkError
from race import HERE, check
from rows import colours

ROOT = HERE.parents[1]
RELEASE = "0a4c5c7"
LIMIT_REACHED = 3  # the exit status of a solve that was stopped after some steps
WARM_UP_POINTS = 400


@dataclass(frozen=True)
class Row:
    title: str
    clouds: Callable[[], list[Array]]
    flags: tuple[str, ...]
    floor: float | None
    steps: tuple[int, int] | None = None  # If set, the time is that of the steps between these two limits.
    share: float | None = None  # If set, η is this share of the largest cost.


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


def distinct_colours(marginals: int, size: int, dimension: int) -> Callable[[], list[Array]]:
    """Each pixel is moved at random within its step of 1/256, so that no point repeats."""

    def draw() -> list[Array]:
        random = np.random.default_rng(0)
        photos = [load_sample_image(name).reshape(-1, 3)[:, :dimension] for name in ("china.jpg", "flower.jpg")]
        return [(random.choice(photos[k % 2], size) + random.random((size, dimension))) / 256 for k in range(marginals)]

    return draw


def on_cpu(marginals: int, size: int, dimension: int, floor: float | None = None) -> Row:
    return Row(f"{marginals} × {size:,} colours in {dimension}-D", distinct_colours(marginals, size, dimension),
               ("--device", "cpu"), floor, share=0.01)


def largest_cost(clouds: list[Array]) -> float:
    """The best of several ascents, each of which moves one marginal's point at a time to the farthest."""
    random = np.random.default_rng(0)
    squares = [(cloud**2).sum(axis=1) for cloud in clouds]
    largest = 0.0
    for _ in range(8):
        points = np.array([random.choice(cloud) for cloud in clouds])
        for k in list(range(len(clouds))) * 4:
            points[k] = clouds[k][np.argmax((len(clouds) - 1) * squares[k] - 2 * clouds[k] @ (points.sum(0) - points[k]))]
        largest = max(largest, float(((points[:, None] - points[None]) ** 2).sum() / 2))
    return largest


ROWS = device_rows("opencl") | device_rows("tornado") | {
    "linear-space": on_cpu(2, 100_000, 3, 5),
    "linear-plane": on_cpu(2, 100_000, 2, 25),
    "sharp-square": Row("20,000² in the unit square, η = 1e-5",
                        lambda: list(np.random.default_rng(0).random((2, 20_000, 2))),
                        ("--device", "cpu", "--eta", "1e-5"), 3),
    "sharp-cityblock": Row("8000² Gaussian points, d = 10, cityblock, η = 0.1", gaussians(8000, 10),
                           ("--device", "cpu", "--cost", "cityblock", "--eta", "0.1"), 3),
}
# A large problem, a smaller one, and how many times as long the large one may take. Both run on today's code.
GROWTH = {
    "growth-million": (on_cpu(2, 1_000_000, 3), on_cpu(2, 100_000, 3), 12),
    "growth-ten": (on_cpu(10, 10_000, 3), on_cpu(2, 50_000, 3), 10),
}
# The same for a pass over a sparse cost, with the memory that its solve may take.
SPARSE = "growth-sparse"
SPARSE_SIZE = 1_000_000
NEIGHBOURS = 20
SPARSE_GROWTH = 15
SPARSE_MEGABYTES = 2000


@dataclass(frozen=True)
class Run:
    seconds: float  # of the whole command
    megabytes: float  # its peak resident size
    result: dict


def solve(checkout: Path, *arguments: object) -> Run:
    words = [str(word) for word in (checkout / "greenkhorn", "solve", *arguments, "--json")]
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(words, stdout=out, stderr=err).pid, 0)
        seconds = time.perf_counter() - start
        out.seek(0)
        err.seek(0)
        code = os.waitstatus_to_exitcode(status)
        if code != 0 and not (code == LIMIT_REACHED and "--max-iterations" in words):
            raise BenchmarkError(f"{' '.join(words)} ended with status {code}:\n{err.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, json.load(out))


def measure(checkout: Path, row: Row) -> Run:
    clouds = row.clouds()
    flags = row.flags if row.share is None else (*row.flags, "--eta", row.share * largest_cost(clouds))
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{k}.npy" for k in range(len(clouds))]
        # A short run builds the launcher if need be. On a device it has all the points, since the driver's cache holds
        # kernels that were compiled for one size.
        for size in (WARM_UP_POINTS if "cpu" in flags else max(map(len, clouds)), None):
            for file, cloud in zip(files, clouds):
                np.save(file, cloud[:size])
            if size is not None:
                solve(checkout, *files, *flags, "--max-iterations", 2)
        if row.steps is None:
            return solve(checkout, *files, *flags)
        few, many = (solve(checkout, *files, *flags, "--max-iterations", limit) for limit in row.steps)
    return Run(many.result["seconds"] - few.result["seconds"], many.megabytes, many.result)


def compare(row: Row, earlier: Path) -> str:
    now, then = measure(ROOT, row), measure(earlier, row)
    cost = then.result["transport_cost"]
    check("the cost", now.result["transport_cost"], cost, 1e-4 * abs(cost))
    ratio = then.seconds / now.seconds
    floor = "" if row.floor is None else f"at least {row.floor:g}×" + ("" if ratio >= row.floor else ", missed")
    return f"| {row.title} | {now.seconds:.3g} s | the earlier commit: {then.seconds:.3g} s | {ratio:.1f}× faster | {floor} |"


def grow(large: Row, small: Row, most: float) -> str:
    ours, smaller = measure(ROOT, large), measure(ROOT, small)
    ratio = ours.seconds / smaller.seconds
    return (f"| {large.title} | {ours.seconds:.3g} s, {ours.megabytes:.0f} MB | {small.title}: {smaller.seconds:.3g} s"
            f" | {ratio:.1f}× as long | at most {most:g}×{'' if ratio <= most else ', missed'} |")


def neighbour_costs(size: int) -> sparse.csr_matrix:
    """Squared distances from points in a square, each moved a little, to their nearest neighbours. The order is random."""
    random = np.random.default_rng(0)
    points = random.random((size, 2)) * size**0.5
    distances, nearest = cKDTree(points).query(points + 0.3 * random.normal(size=(size, 2)), NEIGHBOURS)
    return sparse.csr_matrix((distances.ravel() ** 2, nearest.ravel(), np.arange(size + 1) * NEIGHBOURS), (size, size))


def grow_sparse() -> str:
    """A cyclic step is one pass. The whole solve is by the default method, and gives the memory."""
    passes = []
    with tempfile.TemporaryDirectory() as folder:
        flags = ("--cost-file", f"{folder}/cost.npz", "--device", "cpu")
        for size, steps in ((SPARSE_SIZE // 10, 400), (SPARSE_SIZE, 40)):
            sparse.save_npz(flags[1], neighbour_costs(size), compressed=False)
            few, many = (solve(ROOT, *flags, "--method", "cyclic", "--max-iterations", limit).result
                         for limit in (steps // 4, steps))
            passes.append((many["seconds"] - few["seconds"]) / (many["passes"] - few["passes"]))
        whole = solve(ROOT, *flags)
    ratio = passes[1] / passes[0]
    met = ratio <= SPARSE_GROWTH and whole.megabytes < SPARSE_MEGABYTES
    return (f"| a sparse cost of {SPARSE_SIZE:,}², {NEIGHBOURS} entries a row | {passes[1]:.3g} s a pass; solved in"
            f" {whole.seconds:.3g} s, {whole.megabytes:.0f} MB | a tenth the size: {passes[0]:.3g} s a pass"
            f" | {ratio:.1f}× as long | at most {SPARSE_GROWTH}×, under {SPARSE_MEGABYTES} MB{'' if met else ', missed'} |")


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
    names = [*ROWS, *GROWTH, SPARSE, *plain_java.PRECISIONS]
    parser.add_argument("rows", nargs="*", help=f"the starts of the names of the rows to run, among {', '.join(names)}")
    parser.add_argument("--commit", default=RELEASE, help="the commit to compare with (default: %(default)s)")
    arguments = parser.parse_args()
    chosen = [name for name in names if name.startswith(tuple(arguments.rows or [""]))]
    if not chosen:
        parser.error("no row has such a name")
    earlier = checkout_of(arguments.commit)
    print("| problem | time | against | ratio | floor |\n| --- | --- | --- | --- | --- |")
    failed = False
    for name in chosen:
        try:
            if name in plain_java.PRECISIONS:
                print(plain_java.compare(name, ROOT, earlier), flush=True)
            elif name == SPARSE:
                print(grow_sparse(), flush=True)
            else:
                print(compare(ROWS[name], earlier) if name in ROWS else grow(*GROWTH[name]), flush=True)
        except BenchmarkError as error:
            print(f"{name}: {error}", file=sys.stderr)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
