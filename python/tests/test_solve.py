"""The native calls, against closed forms and plain NumPy."""

import doctest
import itertools
import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import greenkhorn as gk
from greenkhorn import _costs, _inputs, _plan, _solve

pytestmark = pytest.mark.filterwarnings("error::greenkhorn.GreenkhornWarning")

RANDOM = np.random.default_rng(5)
X, Y, Z = (RANDOM.random((n, 2)) for n in (7, 5, 4))
A, B = (w / w.sum() for w in (RANDOM.random(7) + 0.2, RANDOM.random(5) + 0.2))
TIGHT = {"tolerance": 1e-12}


def squared(x, y):
    return ((x[:, None] - y[None]) ** 2).sum(-1)


def sinkhorn(cost, weights, eta):
    """The plan, by scaling each axis in turn."""
    plan = np.exp(-cost / eta)
    for _ in range(500):
        for k, wanted in enumerate(weights):
            others = tuple(axis for axis in range(plan.ndim) if axis != k)
            plan *= np.expand_dims(wanted / plan.sum(others), others)
    return plan


def uniform(*clouds):
    return [np.full(len(cloud), 1 / len(cloud)) for cloud in clouds]


C = squared(X, Y)
PLAN = sinkhorn(C, [A, B], 0.2)


@pytest.fixture(scope="module")
def solved():
    return gk.solve(X, Y, weights=[A, B], eta=0.2, **TIGHT)


@pytest.mark.parametrize("module", [gk, _inputs, _plan, _solve])
def test_the_examples_in_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert tried > 0 and failed == 0


def test_figures(solved):
    assert solved.converged and solved.stop == "converged" and solved.shape == (7, 5)
    assert solved.transport_cost == pytest.approx((C * PLAN).sum())
    assert solved.objective == pytest.approx((PLAN * (C + 0.2 * (np.log(PLAN) - 1))).sum())
    assert solved.kl_objective == pytest.approx((PLAN * (C + 0.2 * np.log(PLAN / np.outer(A, B)))).sum())
    assert_allclose(solved.marginal(-1), B)
    f, g = solved.potentials
    assert_allclose(np.exp(f[:, None] + g - C / 0.2) * np.outer(A, B), PLAN)
    assert repr(solved) == f"Solution(transport_cost={(C * PLAN).sum():.7g}, eta=0.2, converged=True)"


def test_queries(solved):
    plan, on_x, on_y = solved.plan, RANDOM.random((7, 3)), RANDOM.random((5, 2, 2))
    assert_allclose(np.asarray(plan), PLAN)
    assert plan[2, -1] == pytest.approx(PLAN[2, -1])
    assert_allclose(plan.push(on_x), PLAN.T @ on_x)
    assert_allclose(plan.pull(on_y), np.tensordot(PLAN, on_y, 1))
    assert_allclose(plan @ Y[:, 0], PLAN @ Y[:, 0])
    assert_allclose(on_x.T @ plan, on_x.T @ PLAN)
    assert_allclose(C * plan - plan, (C - 1) * PLAN)
    assert_allclose(plan.coupling(1, 0), PLAN.T)
    assert_array_equal(plan.partners(), PLAN.argmax(1))
    assert_allclose(plan.map(), PLAN @ Y / A[:, None])
    assert_allclose(plan.map(Y[:2], source=1, target=0), (PLAN.T @ X / B[:, None])[:2])
    indices, mass = plan.top(4)
    assert_allclose(mass, np.sort(PLAN, axis=None)[:-5:-1])
    assert_allclose(PLAN[tuple(indices.T)], mass)
    drawn = plan.sample(20_000, seed=1)
    assert_array_equal(drawn, plan.sample(20_000, seed=1))
    assert_allclose(np.histogram2d(*drawn.T, bins=(7, 5))[0] / len(drawn), PLAN, atol=0.01)
    rounded = plan.rounded()
    assert_allclose(np.asarray(rounded).sum(1), A, rtol=1e-14)
    assert rounded.lower_bound <= gk.solve(X, Y, weights=[A, B], eta=0).transport_cost <= rounded.upper_bound


def test_a_product_does_not_compute_the_whole_plan(solved, monkeypatch):
    monkeypatch.setattr(gk.Plan, "to_array", None)
    assert_allclose(np.ones(7) @ solved.plan, B)
    assert_allclose(solved.plan @ np.ones(5), A)


def test_gradients(solved):
    assert_allclose(solved.point_gradient(0), 2 * (A[:, None] * X - PLAN @ Y))
    f = 0.2 * solved.potentials[0]
    assert_allclose(solved.weight_gradient(0), f - A @ f, atol=1e-10)
    step = 1e-5 * RANDOM.standard_normal(C.shape)
    up, down = ((cost * sinkhorn(cost, [A, B], 0.2)).sum() for cost in (C + step, C - step))
    assert (solved.transport_cost_gradient().cost_gradient() * step).sum() == pytest.approx((up - down) / 2, rel=1e-5)


@pytest.mark.parametrize(
    ("keywords", "cost"),
    [
        ({"cost": "euclidean", "power": 3}, C**1.5),
        ({"cost": "cityblock"}, abs(X[:, None] - Y).sum(-1)),
        ({"cost": "minkowski:3"}, (abs(X[:, None] - Y) ** 3).sum(-1) ** (1 / 3)),
        ({"cost": C + 1}, C + 1),
    ],
)
def test_costs(keywords, cost):
    assert_allclose(gk.solve(X, Y, eta=0.3, **keywords, **TIGHT).plan, sinkhorn(cost, uniform(X, Y), 0.3))


XY, YZ, XZ = C[:, :, None], squared(Y, Z)[None], squared(X, Z)[:, None]


@pytest.mark.parametrize(
    ("points", "keywords", "cost"),
    [
        ((X, Y, Z), {}, XY + YZ + XZ),
        ((X, Y, Z), {"graph": "chain"}, XY + YZ),
        ((X, Y, Z), {"graph": [(0, 1), (0, -1, 0.5)]}, XY + XZ / 2),
        ((X, Y, Z), {"graph": {(0, 1): 2}, "factors": {(2, 0): squared(Z, X)}}, 2 * XY + XZ),
        ((X, Y, Z), {"graph": [], "factors": {(0, 1): C, (1, 2): gk.Metric("euclidean", weight=2)}}, XY + 2 * YZ**0.5),
        ((), {"factors": {(0, 1): C, (1, 2): squared(Y, Z), 2: Z[:, 0]}}, XY + YZ + Z[:, 0]),
        ((), {"cost": XY * YZ}, XY * YZ),
        ((), {"cost": gk.CostFunction(lambda i, j, k: C[i, j] * k, (7, 5, 4))}, XY * np.arange(4)),
    ],
)
def test_three_marginals(points, keywords, cost):
    found, plan = gk.solve(*points, eta=0.5, **keywords, **TIGHT), sinkhorn(cost, uniform(X, Y, Z), 0.5)
    for solution in found, pickle.loads(pickle.dumps(found)):
        assert_allclose(solution.plan, plan)
        assert_allclose(solution.plan.push(X, target=2), plan.sum(1).T @ X)
        assert solution.transport_cost == pytest.approx((plan * cost).sum())


def test_a_function_too_large_to_tabulate(monkeypatch):
    monkeypatch.setattr(_costs, "_MOST_TABULATED", 10)
    cost = gk.CostFunction(lambda i, j: C[i, j], C.shape)
    assert_allclose(gk.solve(cost=cost, weights=[A, B], eta=0.2, **TIGHT).plan, PLAN)
    with pytest.raises(ZeroDivisionError):
        gk.solve(cost=gk.CostFunction(lambda i, j: 1 / 0, (300, 300)))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "lil", "dok"])
def test_a_sparse_cost_forbids_what_it_leaves_out(layout):
    sparse = pytest.importorskip("scipy.sparse")
    cost = sparse.coo_matrix(([3, 1, 2], ([0, 0, 1], [0, 1, 1]))).asformat(layout)
    assert_array_equal(gk.solve(cost=cost, eta=0).plan, np.eye(2) / 2)


def test_a_stored_zero_is_a_cost():
    sparse = pytest.importorskip("scipy.sparse")
    assert gk.solve(cost=sparse.csr_array(([0, 1, 1, 0], [0, 1, 0, 1], [0, 2, 4])), eta=0).transport_cost == 0


def test_relaxed_marginals():
    # Between two points, the mass m minimises c·m + η·KL(m‖ab) + ρ·KL(m‖a) + ρ·KL(m‖b).
    one = gk.solve([0], [1], weights=[[2], [3]], eta=0.5, unbalanced=1, **TIGHT)
    assert one.mass == pytest.approx(np.exp((1.5 * np.log(6) - 1) / 2.5))
    kernel = np.exp(-C / 0.2)
    free = gk.solve(X, Y, weights=[A, None], eta=0.2, free=1, **TIGHT)
    assert_allclose(free.marginal(1), A @ (kernel / kernel.sum(1, keepdims=True)))
    assert gk.solve(X, Y, partial=0.1, eta=0).transport_cost == pytest.approx(0.1 * C.min())
    assert gk.solve(X, Y, weights=[3 * A, B], normalize=True).mass == pytest.approx(1)


def test_assignment():
    best = min(itertools.permutations(range(5), 4), key=lambda order: squared(Z, Y)[range(4), order].sum())
    assert_array_equal(gk.solve(Z, Y, assignment=True).plan.partners(), best)


def test_divergence():
    # Under squared distances, a shift by s has the divergence ‖s‖².
    found = gk.divergence(X, X + [3, 4], weights=[A, A], eta=0.3, **TIGHT)
    for result in found, pickle.loads(pickle.dumps(found)):
        assert float(result) == pytest.approx(25)
        assert_allclose(result.point_gradient(1), np.outer(A, [6, 8]))
        assert result.solutions[1].shape == (7, 7)


def test_pairwise():
    shifts = np.array([0.0, 1, 3])
    table = pickle.loads(pickle.dumps(gk.pairwise(*(X + [s, 0] for s in shifts), eta=0.3, **TIGHT)))
    assert_allclose(table.divergences, (shifts[:, None] - shifts) ** 2, atol=1e-9)
    costs = abs(shifts[:, None] - shifts)
    assert_allclose(gk.pairwise(cost=costs, weights=np.eye(3), eta=0, plain_costs=True), costs)


def test_pairwise_warns_of_its_gaps():
    with pytest.warns(gk.GreenkhornWarning, match="NaN .* point 0 of marginal 2 is the origin"):
        table = gk.pairwise(X, Y, [[0, 0]], cost="cosine", eta=0.1)
    assert_array_equal(np.isnan(table.matrix[0]), [False, False, True])


def test_barycenters():
    # Between single points, the entropic barycenter is the normalised geometric mean of their kernels.
    line = np.linspace(0, 1, 9)
    weights = np.exp(-(0.25 * line**2 + 0.75 * (line - 1) ** 2) / 0.01)
    found = gk.barycenter([0], [1], coefficients=[1, 3], support=line, eta=0.01, **TIGHT)
    assert_allclose(pickle.loads(pickle.dumps(found)).weights, weights / weights.sum(), atol=1e-10)
    corners = np.zeros((2, 3, 5))
    corners[0, 0, 0] = corners[1, 2, 4] = 1
    image = gk.barycenter(*map(gk.Measure.grid, corners))
    assert np.unravel_index(image.weights.argmax(), image.shape) == (1, 2)
    assert_allclose(gk.solve([0, 1], [4, 7], eta=0).plan.barycenter().points, [[2], [4]])


def test_guarantee_and_trace():
    keywords = {"eta": 0.5, "method": "greedy", "batch": 1}
    proved, found = gk.guarantee(X, Y, **keywords), gk.solve(X, Y, trace=True, **keywords)
    assert proved.cost_norm == pytest.approx(C.max())
    assert found.guarantee == proved and 0 < found.iterations <= found.iteration_bound
    assert [(step.iteration, step.batch_size) for step in found.trace] == [(i + 1, 1) for i in range(found.iterations)]


def test_warm_start(solved):
    for start in solved, solved.potentials, gk.Potentials([v / 2 for v in solved.potentials], 0.4):
        assert gk.solve(X, Y, weights=[A, B], eta=0.2, method="cyclic", warm_start=start).iterations == 0


GAP = np.array([0.5, 0, 0.25, 0, 0.25])


@pytest.mark.parametrize(
    ("points", "keywords"),
    [
        ((X, Y), {"weights": [A, GAP]}),
        ((X, Y), {"weights": [A, GAP], "eta": 0}),
        ((X, Y), {"eta": 0.001, "max_iterations": 2}),
        ((X, Y), {"eta": 0.1, "method": "greedy", "batch": "50%", "max_iterations": 3}),
        ((X, Y), {"eta": 0.1, "unbalanced": [1, np.inf], "cost": "minkowski:3", "power": 2}),
        ((X, Y), {"eta": 0.1, "partial": 0.5}),
        ((X, Y), {"assignment": True}),
        ((X, Y), {"time_limit": 0}),
        ((X, np.vstack([Y, [1e7, 0]])), {"eta": 0.1}),
        ((X, Y, Z), {"eta": 0, "graph": "chain"}),
        ((X, Y, Z), {"eta": 0.2, "graph": "star", "free": 0}),
        ((Z, Z, Z), {"eta": 0.2}),
    ],
)
def test_a_loaded_result_is_the_same(points, keywords):
    with warnings.catch_warnings(action="ignore", category=gk.GreenkhornWarning):
        found = gk.solve(*points, **keywords)
    loaded = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(found))))
    assert (repr(loaded), loaded.notes, loaded.decisions) == (repr(found), found.notes, found.decisions)
    assert_array_equal(loaded.potentials[1], found.potentials[1])
    assert_array_equal(pickle.loads(pickle.dumps(found.plan)), found.plan)
    assert_allclose(loaded.marginal(0), found.marginal(0), rtol=1e-14)
    assert_allclose(loaded.point_gradient(1), found.point_gradient(1), rtol=1e-12, atol=1e-15)
    assert_allclose(loaded.plan.map(), found.plan.map(), rtol=1e-12)


def test_a_loaded_sparse_result_and_its_parts():
    sparse = pytest.importorskip("scipy.sparse")
    found = gk.solve(cost=sparse.csr_matrix(np.where(np.eye(7, 5), 0, C)), eta=0.2, **TIGHT)
    plan = sinkhorn(np.where(np.eye(7, 5), np.inf, C), uniform(X, Y), 0.2)
    loaded, rounded = pickle.loads(pickle.dumps((found, found.plan.rounded())))
    assert_allclose(loaded.plan, plan)
    assert_allclose(rounded, plan, atol=1e-10)
