"""The problems of the table, with their peers and the ratios that we must reach."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from sklearn.datasets import load_digits, load_sample_image

import numpy_cyclic
import pot_greenkhorn
import pot_sinkhorn
from peer import Array, Peer

Clouds = Callable[[bool], list[Array]]  # Given whether the run is a quick one.


@dataclass(frozen=True)
class Row:
    title: str
    clouds: Clouds
    share: float  # η over the largest cost
    peer: Peer
    warm_floor: float
    cold_floor: float | None = None  # The whole commands are timed only where this is set.
    task: str = "auto"  # a task of TimedSolve.java
    command: tuple[str, ...] = ("solve",)  # the same task on the command line
    per_step: bool = False  # Compare steps a second, in place of the time to the answer.


def colours(marginals: int, size: int, quick_size: int) -> Clouds:
    def draw(quick: bool) -> list[Array]:
        random = np.random.default_rng(0)
        photos = [load_sample_image(name).reshape(-1, 3) / 255 for name in ("china.jpg", "flower.jpg")]
        return [random.choice(photos[k % 2], quick_size if quick else size, replace=False) for k in range(marginals)]

    return draw


def digits(quick: bool) -> list[Array]:
    images, labels = load_digits(return_X_y=True)
    size = 200 if quick else None
    return [images[labels < 5][:size], images[labels >= 5][:size]]


ROWS = {
    "large": Row("colours", colours(2, 8000, 500), 0.01, pot_sinkhorn, 8, 4),
    "sharp": Row("colours", colours(2, 8000, 500), 0.002, pot_sinkhorn, 15, 8),
    "log": Row("colours", colours(2, 1000, 200), 0.0002, pot_sinkhorn, 300),
    "digits": Row("digits 0–4 against 5–9", digits, 0.01, pot_sinkhorn, 2),
    "three": Row("colours", colours(3, 300, 50), 0.01, numpy_cyclic, 4),
    "six": Row("colours", colours(6, 17, 6), 0.01, numpy_cyclic, 10, 3),
    "steps": Row("colours, batch 1", colours(2, 1000, 100), 0.01, pot_greenkhorn, 3, task="greenkhorn", per_step=True),
}
