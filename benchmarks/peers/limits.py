"""Times whole commands that cannot finish within their time limit, and prints a Markdown table.

The status is 1 if a row cannot run. A command that takes over twice its limit is a remark on standard error.
"""

import json
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from checkout import ROOT, Checkout
from report import chosen_rows, duration, table, target

LIMIT_SECONDS = 5


@dataclass(frozen=True)
class Row:
    title: str
    points: int
    cloud: Callable[[np.random.Generator, int], NDArray[np.float64]]
    command: str
    figures: tuple[str, ...]


ROWS = {
    "lognormal": Row("lognormal points in 3-D", 200_000, lambda random, n: random.lognormal(size=(n, 3)), "solve",
                     ("transport_cost",)),
    "exact": Row("uniform points in the plane, exactly", 200_000, lambda random, n: random.random((n, 2)),
                 "solve --eta 0", ("lower_bound", "upper_bound")),
    "divergence": Row("a divergence of Gaussian points in 5-D, η = 0.001", 20_000,
                      lambda random, n: random.normal(size=(n, 5)), "divergence --eta 0.001", ("divergence",)),
}


def cells(row: Row, checkout: Checkout, quick: bool) -> list[str]:
    points = row.points // 500 if quick else row.points
    random = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{k}.npy") for k in range(2)]
        for file in files:
            np.save(file, row.cloud(random, points))
        out = Path(folder, "out")
        run = checkout.command(*row.command.split(), *files, "--device", "cpu", "--time-limit", LIMIT_SECONDS,
                               "--out", out)
        stored = json.loads((out / "result.json").read_text())
    target(run.seconds <= 2 * LIMIT_SECONDS, f"{row.title} should end within twice its limit", quick)
    figures = [f"`{name}` {'null' if stored[name] is None else format(stored[name], '.3g')}" for name in row.figures]
    return [f"{row.title}, 2 × {points:,}", duration(run.seconds), f"`{stored['stop']}`", ", ".join(figures),
            ", ".join(stored["left_out"])]


def main() -> int:
    chosen, quick = chosen_rows("limits", __doc__, ROWS)
    checkout = Checkout(ROOT, ROOT)
    return table(f"The whole command, with --time-limit {LIMIT_SECONDS} and --out.",
                 ["problem", "time", "stop", "result", "left out"], chosen,
                 lambda name: cells(ROWS[name], checkout, quick))


if __name__ == "__main__":
    sys.exit(main())
