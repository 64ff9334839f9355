"""greenkhorn.gromov, against the literal sum over four indices and against copies whose matching is known."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greenkhorn
from greenkhorn import Metric, cost_matrix, gromov

pytestmark = pytest.mark.filterwarnings("error::greenkhorn.GreenkhornWarning")

random = np.random.default_rng(0)
X, Y = random.random((9, 2)) * [2, 1], random.random((7, 3)) * [2, 1, 0.5]
A, B = random.dirichlet(np.full(9, 4)), random.dirichlet(np.full(7, 4))
FEATURES = random.random((9, 2)), random.random((7, 2))


def squares(x, y):
    return ((x[:, None] - y) ** 2).sum(axis=2)


C1, C2, M = squares(X, X), squares(Y, Y), squares(*FEATURES)


def distortion(plan, first=C1, second=C2):
    return np.einsum("ijkl,ij,kl", (first[:, None, :, None] - second[None, :, None, :]) ** 2, plan, plan)


@pytest.mark.parametrize("eta", [0, 0.2])
@pytest.mark.parametrize(
    ("points", "keywords"),
    [((X, Y), {"features": FEATURES}), ((), {"cost": (C1, C2), "cross_cost": M})],
    ids=["clouds", "matrices"],
)
def test_the_figures_describe_the_plan(points, keywords, eta):
    found = gromov(*points, weights=[A, B], alpha=0.7, eta=eta, tolerance=1e-9, **keywords)
    plan = np.asarray(found.plan)
    used = plan[plan > 0]
    assert (found.converged, found.shape, found.alpha, found.eta) == (True, (9, 7), 0.7, eta)
    assert_allclose([found.gromov_cost, found.transport_cost, found.mass], [distortion(plan), (M * plan).sum(), 1])
    expected = 0.3 * (M * plan).sum() + 0.7 * distortion(plan) + eta * used @ (np.log(used) - 1)
    assert_allclose([found.objective, found.history[-1]], expected, atol=1e-7)
    assert_allclose(np.r_[found.marginal(0), found.marginal(-1)], np.r_[A, B], atol=1e-8)


def test_each_cloud_may_have_its_own_metric():
    found = gromov(X, Y, cost=("cityblock", Metric("euclidean", power=1.5)), eta=0.05)
    assert found.transport_cost is None
    assert_allclose(
        found.gromov_cost, distortion(np.asarray(found.plan), cost_matrix(X, X, cost="cityblock"), C2**0.75)
    )


def test_restarts_and_a_start_find_a_turned_copy():
    order = random.permutation(9)
    copy = np.c_[np.zeros(9), -X[:, 1], X[:, 0]][order]
    wrong = np.eye(9)[np.argsort(X[:, 0])].T @ np.eye(9)[np.argsort(-copy[:, 2])]
    assert gromov(X, copy, eta=0, start=wrong).gromov_cost > 0.01
    found = gromov(X, copy, eta=0, start=wrong, restarts=4, seed=1)
    assert found.best_start > 0
    assert_array_equal(order[found.plan.partners()], np.arange(9))
    assert_allclose(found.plan.map(), copy[np.argsort(order)], atol=1e-12)


def test_unbalanced_marginals_are_read_off_the_plan():
    found = gromov(X, Y, weights=[A, 2 * B], eta=0.1, unbalanced=[np.inf, 1])
    assert_allclose(found.marginal(0), A, atol=1e-5)
    assert_allclose(found.marginal(1), np.asarray(found.plan).sum(axis=0), atol=1e-9)


@pytest.mark.parametrize("eta", [0, 0.2])
@pytest.mark.parametrize("cost", [None, (C1, C2)], ids=["clouds", "matrices"])
def test_a_pickle_keeps_the_figures_the_plan_and_the_state(cost, eta):
    found = gromov(X, Y, cost=cost, eta=eta)
    loaded = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(found))))
    assert repr(loaded) == repr(found)
    assert repr(found).startswith(f"GromovSolution(gromov_cost={found.gromov_cost:.7g}")
    assert_allclose(loaded.plan.to_array(), found.plan.to_array(), atol=1e-12)
    assert_allclose(loaded.plan.map(), found.plan.map(), atol=1e-12)
    resumed = gromov(X, Y, cost=cost, eta=eta, start=loaded)
    assert resumed.iterations - found.iterations <= 3
    assert_allclose(resumed.objective, found.objective, atol=1e-6)


def test_a_stopped_solve_warns_and_resumes_from_its_checkpoint(tmp_path):
    whole = gromov(X, Y, eta=0.2, trace=True)
    assert whole.trace[-1].iteration == whole.iterations > 3
    seen = []
    with pytest.warns(greenkhorn.ConvergenceWarning, match="movement.*cancelled"):
        gromov(X, Y, eta=0.2, checkpoint=tmp_path / "state", callback=lambda step: step.iteration == 3)
    resumed = gromov(X, Y, eta=0.2, checkpoint=tmp_path / "state", callback=lambda step: seen.append(step.iteration))
    assert seen[0] == 4
    assert_allclose(resumed.objective, whole.objective, atol=1e-6)


def test_an_output_folder_is_a_start(tmp_path):
    found = gromov(X, Y, eta=0.2)
    assert "result.json" in found.save(tmp_path)
    written = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    for name in ("gromov_cost", "transport_cost", "objective", "mass", "alpha", "movement", "best_start", "stop"):
        assert written[name] == getattr(found, name)
    assert gromov(X, Y, eta=0.2, start=tmp_path).iterations < found.iterations
    with pytest.raises(ValueError, match="pickled"):
        pickle.loads(pickle.dumps(found)).save(tmp_path)


def test_progress_is_shown(capsys):
    gromov(X, Y, eta=0.2, progress=True)
    assert "step" in capsys.readouterr().err


def test_a_time_limit_stops_the_solve():
    with pytest.warns(greenkhorn.ConvergenceWarning, match="raise time_limit"):
        assert gromov(X, Y, eta=0.2, time_limit=1e-9).stop == "time_limit"


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: gromov(X), "two arrays of points"),
        (lambda: gromov(cost=C1), r"cost=\(C1, C2\)"),
        (lambda: gromov(cost=(M, C2)), "square"),
        (lambda: gromov(A, B, cost=(C1, C2)), "weights="),
        (lambda: gromov(X, Y, cost=("euclidean", C2)), "two metrics or two matrices"),
        (lambda: gromov(cost=(C1, C2), power=2), "power"),
        (lambda: gromov(X, Y, features=FEATURES, cross_cost=M), "only one"),
        (lambda: gromov(X, Y, alpha=0.3), "alpha"),
        (lambda: gromov(X, Y, start=M.T), "start"),
        (lambda: gromov(X, Y, warm_start="folder"), "start="),
        (lambda: gromov(X, Y, eta=0.2).plan.map(X), "Gromov"),
    ],
)
def test_bad_input_is_named(call, named):
    with pytest.raises(ValueError, match=named):
        call()
