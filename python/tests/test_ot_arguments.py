"""What greenkhorn.ot refuses, what it warns of, and the types of its results."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import greenkhorn
from greenkhorn import ot

X = np.arange(8.0).reshape(4, 2) / 8
A = np.array([0.1, 0.2, 0.3, 0.4])
B = A[::-1]
BOTH = np.stack([A, B], axis=1)
M = ((X[:, None] - X) ** 2).sum(axis=2)


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: ot.emd2(A, B, M, processes=4), "processes"),
        (lambda: ot.sinkhorn(A, B, M, 1, "sinkhorn_stabilized", tau=10), "tau"),
        (lambda: ot.solve_sample(X, X, metric="hamming"), "hamming"),
        (lambda: ot.dist(X, w=[1, 2]), "w with"),
        (lambda: ot.dist(X, p=1), "p with"),
        (lambda: ot.emd_1d(A, B, metric="minkowski", p=0.5), "below 1"),
        (lambda: ot.sinkhorn_unbalanced(A, B, M, 1, 1, reg_type="entropy", c=M), "c with"),
        (lambda: ot.sinkhorn_unbalanced2(A, BOTH, M, 1, 1, returnCost="total"), "returnCost"),
        (lambda: ot.partial.partial_wasserstein(A, B, M, 0.5, nb_dummies=3), "nb_dummies"),
        (lambda: ot.bregman.convolutional_barycenter2d(np.ones((2, 2, 2)), 1, stabThr=1e-5), "stabThr"),
        (lambda: ot.lp.barycenter(BOTH, M, solver="glpk"), "solver"),
        (lambda: ot.solve(M, reg=1, reg_type="L2"), "reg_type"),
        (lambda: ot.solve(M, reg=1, c=M), "c without"),
        (lambda: ot.solve(M, unbalanced=1), "without reg"),
        (lambda: ot.solve(M, reg=1, unbalanced=1, unbalanced_type="TV"), "unbalanced_type"),
        (lambda: ot.solve(M, plan_init=M), "plan_init"),
        (lambda: ot.solve_sample(X, X, method="lowrank"), "method"),
        (lambda: ot.solve_sample(X, X, rank=2), "rank"),
        (lambda: ot.solve_sample(X, X, lazy=True), "lazy"),
    ],
)
def test_an_argument_that_cannot_be_honoured_raises(call, named):
    with pytest.raises(NotImplementedError, match=named):
        call()


@pytest.mark.parametrize(
    ("call", "named"),
    [
        (lambda: ot.emd(A[:3], B, M), r"a must have the shape \(4,\)"),
        (lambda: ot.emd2(A, 2 * B, M), "same sum"),
        (lambda: ot.emd2(A, -B, M), "b has -0.4"),
        (lambda: ot.sinkhorn(A, 2 * B, M, 1), "same sum"),
        (lambda: ot.sinkhorn(A, B, M, 0), "reg must be positive"),
        (lambda: ot.sinkhorn(A, B, M, 1, "other"), "method"),
        (lambda: ot.sinkhorn(A, B, M * np.nan, 1), "NaN"),
        (lambda: ot.sinkhorn(A, B, M, 1, warmstart=(A, B[:3])), "warmstart"),
        (lambda: ot.partial.partial_wasserstein(A, B, M, 2), "m must be"),
        (lambda: ot.barycenter(BOTH, M, 1, [1, 1]), "weights must total 1"),
        (lambda: ot.barycenter(BOTH * [1, 2], M, 1), "columns of A"),
        (lambda: ot.wasserstein_1d(A, B, require_sort=False), "not sorted"),
    ],
)
def test_bad_input_is_named_in_pots_words(call, named):
    with pytest.raises(ValueError, match=named):
        call()


@pytest.mark.parametrize(
    ("arguments", "advice"), [((A, B, M), "cost=M"), ((X, X, A, B), "weights="), ((X, X, 0.1), "eta=")]
)
def test_pots_order_of_arguments_in_the_native_call_is_pointed_out(arguments, advice):
    with pytest.raises(ValueError, match=advice):
        greenkhorn.solve(*arguments)


def test_unequal_totals_are_also_the_assertion_error_that_pot_raises():
    with pytest.raises(AssertionError):
        ot.emd(A, 2 * B, M)


def test_an_unknown_keyword_raises():
    with pytest.raises(TypeError, match="numIterMax"):
        ot.sinkhorn(A, B, M, 1, numIterMax=5)


@pytest.mark.parametrize("module", [ot, ot.lp, ot.bregman, ot.unbalanced, ot.partial, ot.solvers, ot.utils])
def test_a_missing_name_says_that_pot_has_more(module):
    with pytest.raises(AttributeError, match="no 'sliced'.*only a part of POT"):
        _ = module.sliced


def test_a_solve_that_stops_short_warns_at_the_callers_line():
    with pytest.warns(greenkhorn.ConvergenceWarning, match="raise numItermax") as caught:
        ot.sinkhorn(A, B, M, 0.01, numItermax=1)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(greenkhorn.ConvergenceWarning, match="raise numItermax"):
        ot.sinkhorn(A, BOTH, M, 0.01, numItermax=1)
    with pytest.warns(greenkhorn.ConvergenceWarning):
        assert "raise max_iter" in ot.solve(M, A, B, reg=0.01, max_iter=1).status
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ot.sinkhorn(A, B, M, 0.01, numItermax=1, warn=False)
    with pytest.warns(greenkhorn.ConvergenceWarning, match="max_iterations"):
        greenkhorn.solve(cost=M, weights=[A, B], eta=0.01, max_iterations=1)


@pytest.mark.parametrize("gradients", [False, True])
def test_sinkhorn2_is_silent_only_if_it_is_told_to_be(gradients):
    cost = pytest.importorskip("torch").tensor(M, requires_grad=True) if gradients else M
    with pytest.warns(greenkhorn.ConvergenceWarning):
        ot.sinkhorn2(A, B, cost, 0.01, numItermax=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        ot.sinkhorn2(A, B, cost, 0.01, numItermax=1, warn=False)


def test_only_verbose_prints(capsys):
    ot.sinkhorn(A, B, M, 1)
    assert capsys.readouterr().out == ""
    ot.sinkhorn(A, B, M, 1, verbose=True)
    assert "converged=True" in capsys.readouterr().out


def test_results_have_the_precision_of_the_arguments():
    single = M.astype(np.float32)
    plan, log = ot.emd([], A.astype(np.float32), single, log=True)
    assert {found.dtype for found in (plan, log["u"], ot.sinkhorn2([], [], single, 1), ot.solve(single).plan)} == {
        single.dtype
    }
    assert ot.emd(A, B, single).dtype == ot.emd([1, 1], [1, 1], np.eye(2, dtype=int)).dtype == np.float64


def test_tensors_come_back_as_tensors_and_never_lose_a_gradient():
    torch = pytest.importorskip("torch")
    x = torch.tensor(X, dtype=torch.float32)
    cost = ot.dist(x)
    for found, expected in [
        (cost, M),
        (ot.emd2(ot.unif(4, type_as=x), [], cost), 0),
        (ot.solve_sample(x, x, reg=1, lazy=True).lazy_plan[:], ot.sinkhorn([], [], M, 1)),
        (ot.lp.free_support_barycenter([x, x + 2], [[], []], x), X + 1),
    ]:
        assert found.dtype == torch.float32
        assert_allclose(found.numpy(), expected, atol=1e-6)
    live = torch.nn.Parameter(cost)
    for call in (
        lambda: ot.sinkhorn([], [], live, 1),
        lambda: ot.sinkhorn2([], [], live, 1, log=True),
        lambda: ot.sinkhorn2([], [], cost, live[0, 1]),
        lambda: ot.emd(live[0], live[0], cost),
        lambda: ot.dist(live, metric="cosine"),
        lambda: ot.lp.free_support_barycenter([live], [[]], cost),
    ):
        with pytest.raises(NotImplementedError, match="gradients through.*greenkhorn.torch"):
            call()
    with torch.no_grad():
        assert ot.emd2([], [], live) == 0


def test_the_arrays_of_other_libraries_are_refused():
    foreign = type("Array", (), {"__module__": "jax._src.array", "__array__": lambda self: M})
    with pytest.raises(NotImplementedError, match="jax"):
        ot.emd2(A, B, foreign())
