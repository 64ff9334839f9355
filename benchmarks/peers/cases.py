"""Every benchmark problem as a case that any commit's code can run, with no peer."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.spatial import cKDTree
from sklearn.datasets import load_sample_image

import commands
import histograms
import rows
import structured
from checkout import Checkout, Run
from peer import Array, BenchmarkError
from pot_sinkhorn import cost_matrix

Clouds = Callable[[int], list[Array]]  # Given the number of points.
Timer = Callable[[Checkout], Run]
CPU = ("--device", "cpu")
NEIGHBOURS = 20
# A tolerance of 0 rules out the latent grid, so each pass visits every entry.
PASSES = ("--eta", "0.03", "--method", "cyclic", "--tolerance", "0", "--precision")


@dataclass(frozen=True)
class Setup:
    size: int
    folder: Path  # for the inputs
    budget: float  # the seconds that a warm solve spends on warming up, and again on timing

    def npy(self, arrays: list[Array]) -> list[str]:
        files = [f"{self.folder}/{k}.npy" for k in range(len(arrays))]
        for file, array in zip(files, arrays):
            np.save(file, array)
        return files

    def csv(self, arrays: list[Array]) -> list[str]:
        files = [f"{self.folder}/{k}.csv" for k in range(len(arrays))]
        for file, array in zip(files, arrays):
            np.savetxt(file, array, delimiter=",", fmt="%.17g")
        return files


@dataclass(frozen=True)
class Case:
    title: str  # with {n} for the size
    size: int
    quick_size: int
    prepare: Callable[[Setup], Timer]  # It writes the inputs, which both commits then read.
    answer: str = "transport_cost"  # the field on which two commits must agree
    floor: float = 0  # how many times as fast as the release it should be

    def size_of(self, quick: bool) -> int:
        return self.quick_size if quick else self.size

    def name(self, quick: bool) -> str:
        return self.title.format(n=f"{self.size_of(quick):,}")


def colours(marginals: int) -> Clouds:
    return lambda size: rows.colours(marginals, size, size)(False)


def gaussians(dimension: int) -> Clouds:
    return lambda size: commands.gaussians(size, dimension)


def distinct_colours(marginals: int, dimension: int) -> Clouds:
    """Each pixel is moved at random within its step of 1/256, so that no point repeats."""

    def draw(size: int) -> list[Array]:
        random = np.random.default_rng(0)
        photos = [load_sample_image(name).reshape(-1, 3)[:, :dimension] for name in ("china.jpg", "flower.jpg")]
        return [(random.choice(photos[k % 2], size) + random.random((size, dimension))) / 256 for k in range(marginals)]

    return draw


def largest_cost(clouds: list[Array]) -> float:
    """The best of several ascents, each of which moves one marginal's point at a time to the farthest."""
    random = np.random.default_rng(0)
    squares = [(cloud**2).sum(axis=1) for cloud in clouds]
    largest = 0.0
    for _ in range(8):
        points = np.array([random.choice(cloud) for cloud in clouds])
        for k in list(range(len(clouds))) * 4:
            others = points.sum(0) - points[k]
            points[k] = clouds[k][np.argmax((len(clouds) - 1) * squares[k] - 2 * clouds[k] @ others)]
        largest = max(largest, float(((points[:, None] - points[None]) ** 2).sum() / 2))
    return largest


def neighbour_costs(setup: Setup) -> tuple[str, ...]:
    """Squared distances from points in a square, each moved a little, to their nearest neighbours, in random order."""
    size, file, random = setup.size, f"{setup.folder}/cost.npz", np.random.default_rng(0)
    points = random.random((size, 2)) * size**0.5
    distances, nearest = cKDTree(points).query(points + 0.3 * random.normal(size=(size, 2)), NEIGHBOURS)
    matrix = sparse.csr_matrix((distances.ravel() ** 2, nearest.ravel(), np.arange(size + 1) * NEIGHBOURS), (size, size))
    sparse.save_npz(file, matrix, compressed=False)
    return "--cost-file", file


def whole(*arguments: object) -> Timer:
    """Times a whole command. A device first gets a short run, so that its driver has cached the kernels."""

    def timer(checkout: Checkout) -> Run:
        if "cpu" not in arguments:
            checkout.command(*arguments, "--max-iterations", 2)
        return checkout.command(*arguments)

    return timer


def per_step(limits: tuple[int, int], *arguments: object, plain: bool = False) -> Timer:
    """Times a step as the mean of those between two limits, which leaves out the start."""

    def timer(checkout: Checkout) -> Run:
        command = checkout.plain_command if plain else checkout.command
        stops = limits if "cpu" in arguments else (2, *limits)
        *_, few, many = (command(*arguments, "--max-iterations", limit) for limit in stops)
        seconds, steps = (many.result[field] - few.result[field] for field in ("seconds", "iterations"))
        if seconds <= 0 or steps <= 0:
            raise BenchmarkError("the longer run took no longer than the shorter; try again on a quiet machine")
        return Run(seconds / steps, many.megabytes, many.result)

    return timer


def solve(title: str, size: int, quick_size: int, clouds: Clouds, *flags: object, share: float = 0) -> Case:
    """With a share, η is that share of the largest cost."""

    def prepare(setup: Setup) -> Timer:
        arrays = clouds(setup.size)
        eta = ("--eta", share * largest_cost(arrays)) if share else ()
        return whole("solve", *(["--cost-file"] if len(arrays) == 1 else []), *setup.npy(arrays), *flags, *eta)

    return Case(f"whole command: {title}", size, quick_size, prepare)


def steps(title: str, size: int, quick_size: int, limits: tuple[int, int], *flags: object, plain: bool = False) -> Case:
    return Case(title + ", {n}² colours", size, quick_size,
                lambda setup: per_step(limits, "solve", *setup.npy(colours(2)(setup.size)), *flags, plain=plain))


def latent(marginals: int, size: int, quick_size: int, dimension: int) -> Case:
    return solve(f"{marginals} × {{n}} colours in {dimension}-D", size, quick_size,
                 distinct_colours(marginals, dimension), *CPU, share=0.01)


def warm(row: rows.Row, quick_size: int) -> Case:
    """A row of the peers' table."""
    full = row.clouds(False)

    def prepare(setup: Setup) -> Timer:
        clouds = [cloud[:setup.size] for cloud in full]
        eta, files = row.share * largest_cost(clouds), setup.csv(clouds)
        return lambda checkout: checkout.warm("TimedSolve", row.task, eta, setup.budget, *files)

    return Case(f"warm: {row.title}, {len(full)} × {{n}}, η = {row.share:g}", max(map(len, full)), quick_size, prepare,
                "cost")


def barycenter(setup: Setup) -> Timer:
    files = setup.csv([structured.shapes(setup.size).reshape(-1, setup.size**2)])
    return lambda checkout: checkout.warm("TimedStructure", "barycenter", setup.budget, structured.ETA, *files)


def chain(setup: Setup) -> Timer:
    return lambda checkout: checkout.warm("TimedStructure", "chain", setup.budget, 0.01, 100, setup.size)


def all_pairs(setup: Setup) -> Timer:
    return whole("pairwise", "--cost-file", *setup.npy(list(histograms.inputs(setup.size))), "--eta", histograms.ETA, *CPU)


def electrons(setup: Setup) -> Timer:
    places, file = np.linspace(-2, 2, setup.size), f"{setup.folder}/density.csv"
    density = np.exp(-places**2 / 4)
    np.savetxt(file, np.c_[places, density / density.sum()], "%.17g", ",", header="x,weight", comments="")
    return whole("solve", *[file] * 5, "--cost", "coulomb", "--eta", 0.2, *CPU)


def sparse_pass(setup: Setup) -> Timer:
    many = min(400, 40_000_000 // setup.size)
    return per_step((many // 4, many), "solve", *neighbour_costs(setup), *CPU, "--method", "cyclic", "--tolerance", 0)


def on_device(device: str) -> dict[str, Case]:
    flag = ("--device", device)
    return {
        f"{device}-mixed": steps(f"`{device}`: a pass in mixed precision", 6000, 6000, (2, 12), *flag, *PASSES, "mixed"),
        f"{device}-double": steps(f"`{device}`: a pass in double", 6000, 6000, (2, 12), *flag, *PASSES, "double"),
        f"{device}-wide": solve(f"`{device}`, {{n}}² Gaussian points, d = 768", 1200, 500, gaussians(768), *flag,
                                "--eta", 15),
        f"{device}-three": solve(f"`{device}`, {{n}}³ colours", 300, 120, colours(3), *flag, "--eta", 0.06),
        f"{device}-steps": steps(f"`{device}`: a greedy step at batch 1", 12_000, 2000, (100, 3100), *flag, "--eta", 0.03,
                                 "--method", "greedy", "--batch", 1),
    }


QUICK_WARM = {"large": 8000, "sharp": 4000, "log": 1000, "digits": 901, "three": 300, "six": 17, "steps": 400}
CASES = {f"warm-{name}": warm(rows.ROWS[name], size) for name, size in QUICK_WARM.items()} | {
    "warm-barycenter": Case("warm: a barycenter of four {n} × {n} images", 256, 96, barycenter, "weights"),
    "warm-chain": Case("warm: a chain of 100 marginals of {n} points", 1000, 300, chain, "error"),
    "cold-large": solve("{n}² colours, η = 0.01", 8000, 8000, colours(2), *CPU, share=0.01),
    "cold-sharp": solve("{n}² colours, η = 0.002", 8000, 4000, colours(2), *CPU, share=0.002),
    "cold-six": solve("6 × {n} colours, η = 0.01", 17, 17, colours(6), *CPU, share=0.01),
    "wide": solve("{n}² Gaussian points, d = 768", 10_000, 4000, gaussians(768), *CPU, "--eta", 15),
    "matrix": solve("a stored {n}² matrix", 10_000, 5000, lambda size: [cost_matrix(gaussians(50)(size))], *CPU,
                    "--eta", 2),
    "exact": solve("{n}² colours, exact", 8000, 8000, colours(2), *CPU, "--eta", 0),
    "histograms": Case("whole command: all pairs of {n} histograms", 200, 200, all_pairs, "divergences"),
    "electrons": Case("whole command: five electrons on {n} points, η = 0.2", 70, 40, electrons, floor=5),
    "linear-space": latent(2, 100_000, 30_000, 3),
    "linear-plane": latent(2, 100_000, 100_000, 2),
    "linear-ten": latent(10, 10_000, 3000, 3),
    "linear-million": latent(2, 1_000_000, 60_000, 3),
    "sharp-square": solve("{n}² in the unit square, η = 1e-5", 20_000, 6000,
                          lambda size: list(np.random.default_rng(0).random((2, size, 2))), *CPU, "--eta", 1e-5),
    "sharp-cityblock": solve("{n}² Gaussian points, d = 10, cityblock, η = 0.1", 8000, 3000, gaussians(10), *CPU,
                             "--cost", "cityblock", "--eta", 0.1),
    "sparse-solve": Case(f"whole command: a sparse cost of {{n}}², {NEIGHBOURS} entries a row", 1_000_000, 30_000,
                         lambda setup: whole("solve", *neighbour_costs(setup), *CPU)),
    "sparse-pass": Case("a pass over a sparse cost of {n}²", 1_000_000, 30_000, sparse_pass),
    "plain-mixed": steps("a pass without the Vector API, mixed", 8000, 8000, (4, 24), *CPU, *PASSES, "mixed", plain=True),
    "plain-double": steps("a pass without the Vector API, double", 8000, 8000, (4, 24), *CPU, *PASSES, "double",
                          plain=True),
} | on_device("opencl") | on_device("tornado")
