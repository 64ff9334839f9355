"""The programs in python/examples, run as a user runs them, and held to what is known of their data."""

import runpy
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / name), run_name="__main__")


def test_the_flow_spreads_the_points_round_the_ring():
    pytest.importorskip("torch")
    example = run("gradient_flow.py")
    losses, points = np.array(example["losses"]), example["points"].numpy()
    assert losses[0] > 2
    assert (np.diff(losses) < 0).all()
    assert losses[-1] < 1e-4
    np.testing.assert_allclose(np.hypot(*points.T), 1, atol=0.05)  # the blur
    sectors, _ = np.histogram(np.arctan2(*points.T), bins=8, range=(-np.pi, np.pi))
    np.testing.assert_allclose(sectors, len(points) / 8, atol=2)


def test_the_time_course_recovers_the_simulated_transitions_only_with_growth():
    pytest.importorskip("anndata")
    example = run("time_course.py")
    truth = example["TRUE_TRANSITIONS"].to_numpy()
    np.testing.assert_allclose(example["descendants"], truth, atol=0.03)

    data = example["simulate"]()
    offspring = data.obs[data.obs["day"] == 0].groupby("cell_type", observed=True)["growth"].sum().to_numpy()
    flows = offspring[:, None] * truth
    np.testing.assert_allclose(example["ancestors"], (flows / flows.sum(axis=0)).T, atol=0.03)

    data.obs["growth"] = 1.0
    assert np.abs(example["transitions"](data, 0, 1)[0].to_numpy() - truth).max() > 0.2
