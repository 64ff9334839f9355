"""Many problems in one call agree with closed forms, and with the same problems one at a time."""

import itertools
import pickle

import numpy as np
import pytest

import greenkhorn

RANDOM = np.random.default_rng(3)
X, Y = RANDOM.random((4, 5, 2)), RANDOM.random((4, 3, 2))
A = RANDOM.dirichlet(np.ones(5), 4)
B = np.array([0.5, 0.25, 0.25])


def best_matching(matrix):
    rows = range(len(matrix))
    return min(matrix[rows, columns].mean() for columns in itertools.permutations(rows))


def test_stacked_matrices_have_the_best_matchings():
    costs = RANDOM.random((200, 4, 4)).astype(np.float32)
    found = greenkhorn.solve_many(cost=costs, eta=0)
    expected = [best_matching(matrix.astype(float)) for matrix in costs]
    np.testing.assert_allclose(found.transport_cost, expected, rtol=1e-13)
    np.testing.assert_allclose((found.plans() * costs).sum((1, 2)), expected, rtol=1e-13)
    np.testing.assert_allclose(found.lower_bound, expected, rtol=1e-12)
    assert found.converged.all()
    assert found[-1].transport_cost == found.transport_cost[-1]
    assert repr(found) == "Solutions(200 problems, 200 converged)"
    pairs = greenkhorn.solve_many(cost=costs, assignment=True)
    np.testing.assert_allclose(pairs.transport_cost, 4 * found.transport_cost)


@pytest.mark.parametrize(
    "settings", [{}, {"cost": "euclidean", "power": 1.5}, {"unbalanced": 0.5}, {"normalize": True}]
)
def test_clouds_with_stacked_and_shared_weights(settings):
    found = greenkhorn.solve_many(X, Y, weights=[A, B], eta=0.1, **settings)
    singles = [greenkhorn.solve(x, y, weights=[a, B], eta=0.1, **settings) for x, y, a in zip(X, Y, A, strict=True)]
    np.testing.assert_allclose(found.kl_objective, [one.kl_objective for one in singles])
    np.testing.assert_allclose(found.plans(), [one.plan.to_array() for one in singles])
    np.testing.assert_allclose(found.potentials(1), [one.potentials[1] for one in singles])
    np.testing.assert_allclose(found.point_gradient(0), [one.point_gradient(0) for one in singles])
    np.testing.assert_allclose(found.weight_gradient(-1), [one.weight_gradient(1) for one in singles])
    assert found.lower_bound is None


def test_lists_of_unequal_sizes_against_one_point():
    clouds = [X[0], Y[0], X[1, :1]]
    found = greenkhorn.solve_many(clouds, np.zeros((1, 2)), eta=0)
    np.testing.assert_allclose(found.transport_cost, [(cloud**2).sum(1).mean() for cloud in clouds])
    for gradient, cloud in zip(found.point_gradient(0), clouds, strict=True):
        np.testing.assert_allclose(gradient, 2 * cloud / len(cloud))
    assert [plan.shape for plan in found.plans()] == [(5, 1), (3, 1), (1, 1)]


def test_one_cost_serves_many_histograms():
    found = greenkhorn.solve_many(cost=[[0, 1], [1, 0]], weights=[[[1, 0], [0.25, 0.75]], None], eta=0)
    np.testing.assert_allclose(found.transport_cost, [0.5, 0.25])


def test_a_factor_serves_every_problem():
    plain, more = (greenkhorn.solve_many(X, Y, eta=0.1, factors=terms) for terms in (None, {1: [0, 1, 2]}))
    np.testing.assert_allclose(more.transport_cost, plain.transport_cost + 1, rtol=1e-5)


def test_three_marginals():
    tensors = RANDOM.random((2, 2, 3, 4))
    found = greenkhorn.solve_many(cost=tensors, eta=0.2)
    np.testing.assert_allclose(found.plans().sum((1, 2)), np.full((2, 4), 0.25), atol=1e-6)
    np.testing.assert_allclose((found.plans() * tensors).sum((1, 2, 3)), found.transport_cost, rtol=1e-6)


def test_the_divergence_of_a_shift_is_its_square():
    shifts = RANDOM.random((4, 1, 2))
    found = greenkhorn.divergence_many(X, X + shifts, eta=0.1, tolerance=1e-10)
    np.testing.assert_allclose(found.divergence, (shifts**2).sum((1, 2)), atol=1e-8)
    np.testing.assert_allclose(found.point_gradient(1), np.broadcast_to(2 * shifts / 5, X.shape), atol=1e-8)
    assert greenkhorn.divergence_many(X, Y, eta=0.1).solutions[2].plans().shape == (4, 3, 3)


def test_a_pickle_answers_alike():
    found = greenkhorn.solve_many(X, Y, eta=0.1)
    loaded = pickle.loads(pickle.dumps(found))
    np.testing.assert_array_equal(loaded.transport_cost, found.transport_cost)
    np.testing.assert_allclose(loaded.plans(), found.plans())


def test_stopping_short_warns_once():
    with pytest.warns(greenkhorn.ConvergenceWarning, match="4 of 4 problems did not converge") as caught:
        found = greenkhorn.solve_many(X, Y, eta=0.1, time_limit=0)
    assert len(caught) == 1
    assert list(found.stop) == ["time_limit"] * 4


def spoilt(array, value):
    copy = array.copy()
    copy[2].flat[1] = value
    return copy


@pytest.mark.parametrize(
    ("points", "keywords", "words"),
    [
        ((), {"cost": spoilt(X, np.nan)}, "problem 2: cost is NaN"),
        ((spoilt(X, np.inf), Y), {}, "problem 2: marginal 0"),
        ((X, Y), {"weights": [spoilt(A, -1), None]}, "problem 2: marginal 0: weight"),
        ((X, Y), {"weights": [spoilt(A, 7), B]}, "problem 2: "),
        ((X, Y[:3]), {}, "marginal 1 is for 3 problems, but marginal 0 is for 4"),
        (([X[0], Y[0]], Y[0]), {"weights": [A[0], None]}, r"weights\[0\] has 5 weights in problem 1"),
        (([X[0], B], Y[0]), {}, r"marginal 0\[1\] needs 2 axes"),
        ((X[0], Y[0]), {}, "need an axis for the problems"),
        ((X, Y), {"progress": True}, "progress is not supported"),
    ],
)
def test_bad_input_is_named(points, keywords, words):
    with pytest.raises(ValueError, match=words):
        greenkhorn.solve_many(*points, eta=0.1, **keywords)
