"""Every call of greenkhorn.ot, against POT's own values."""

import inspect
import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from greenkhorn import ot

pot = pytest.importorskip("ot", minversion="0.9.6")
pytestmark = pytest.mark.filterwarnings("error::greenkhorn.GreenkhornWarning")

random = np.random.default_rng(0)
X, Y = random.random((9, 3)), random.random((12, 3)) + 0.2
A, B = random.dirichlet(np.full(9, 4)), random.dirichlet(np.full(12, 4))
SEVERAL = random.dirichlet(np.full(12, 4), 3).T
M = pot.dist(X, Y)
BINS = pot.dist(np.linspace(0, 1, 12)[:, None])
TIGHT = {"stopThr": 1e-12, "numItermax": 100_000}
# These count the solver's own steps and errors.
OWN = {"err", "niter", "n_iter"}
# A constant may move from the first of these to the second.
SUMS = [("u", "v"), ("log_u", "log_v"), ("logu", "logv"), ("alpha", "beta")]


def both(name, *args, **keywords):
    """Give our result and POT's."""
    found = []
    for library in (ot, pot):
        function = library
        for part in name.split("."):
            function = getattr(function, part)
        with warnings.catch_warnings():
            if library is pot:
                warnings.simplefilter("ignore")
            found.append(function(*args, **keywords))
    return found


def same(ours, theirs, atol=1e-9):
    assert np.shape(ours) == np.shape(theirs)
    assert_allclose(ours, theirs, rtol=0, atol=atol)


def agree(name, *args, atol=1e-9, **keywords):
    same(*both(name, *args, **keywords), atol)


def same_sums(ours, theirs, atol=1e-8):
    same(ours[0][:, None] + ours[1], theirs[0][:, None] + theirs[1], atol)


def same_logs(ours, theirs, scalings=False, skipped=()):
    assert ours.keys() == theirs.keys()
    paired = {key for pair in SUMS for key in pair}
    for key in ours.keys() - OWN - paired - {"warmstart", *skipped}:
        if ours[key] is None:
            assert theirs[key] is None
        else:
            same(ours[key], theirs[key])
    for pair in SUMS:
        if pair[0] in ours and pair[0] not in skipped:
            read = np.log if scalings and pair[0] == "u" else np.asarray
            same_sums(*([read(log[key]) for key in pair] for log in (ours, theirs)))


@pytest.mark.parametrize("module", ["", "lp", "bregman", "gromov", "unbalanced", "partial", "solvers", "utils"])
def test_signatures_are_pots(module):
    ours, theirs = (getattr(library, module) if module else library for library in (ot, pot))
    functions = [name for name in ours.__all__ if inspect.isfunction(getattr(ours, name))]
    assert functions
    for name in functions:
        found, expected = (
            [(p.name, p.default) for p in inspect.signature(getattr(side, name)).parameters.values()]
            for side in (ours, theirs)
        )
        # POT's sinkhorn2 is silent by default when it stops short, and ours is not.
        expected = [(key, True if key == "warn" else default) for key, default in expected]
        assert found in (expected, [*expected, ("kwargs", inspect.Parameter.empty)]), name


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock", "cosine", "correlation", "chebyshev"])
def test_dist(metric):
    agree("dist", X, Y, metric, atol=1e-14)
    agree("dist", X, metric=metric, atol=1e-14)


def test_the_other_utils():
    agree("dist", X, Y, "minkowski", p=3, w=np.array([2.0, 0, 0.5]), atol=1e-14)
    agree("dist", X, Y, "canberra", atol=0)
    agree("dist", X, Y, "cityblock", w=np.array([2.0, 0, 0.5]), backend="scipy", atol=0)
    agree("dist", X[:0], Y)
    agree("utils.euclidean_distances", X, Y, atol=1e-14)
    agree("utils.dist0", 5, atol=0)
    agree("unif", 7, atol=0)


@pytest.mark.parametrize(("a", "b"), [(A, B), ([], B), (A, []), (3 * A, 3 * B), (list(A), list(B))])
def test_emd(a, b):
    (plan, log), (expected, their_log) = both("emd", a, b, M, log=True)
    same(plan, expected, 1e-14)
    same_logs(log, their_log)
    same(log["u"], their_log["u"])
    agree("emd2", a, b, M, atol=1e-14)


def test_emd2_with_logs_and_several_histograms():
    agree("emd2", A, SEVERAL, M, atol=1e-14)
    agree("emd2", A, 2 * B, M, check_marginals=False, numThreads="max", numItermax=10**7, atol=1e-14)
    for keywords in ({"log": True}, {"return_matrix": True}):
        for ours, theirs in zip(*both("emd2", A, SEVERAL, M, **keywords), strict=True):
            same(ours[0], theirs[0])
            same_logs(ours[1], theirs[1])


def test_the_duals_of_empty_bins_obey_every_cost():
    a, b = np.array([1.0, 0]), np.array([1.0, 0])
    cost = np.array([[0.0, 5], [5, 1]])
    _, log = ot.emd(a, b, cost, log=True)
    assert (log["u"][:, None] + log["v"] <= cost).all()
    assert a @ log["u"] + b @ log["v"] == 0


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean"])
@pytest.mark.parametrize("name", ["emd", "emd2", "sinkhorn2"])
def test_gradients(name, metric):
    torch = pytest.importorskip("torch")
    found = []
    for library in (ot, pot):
        x, y, a, b = (torch.tensor(array, requires_grad=True) for array in (X, Y, 2 * A, 2 * B))
        cost = library.dist(x, y, metric)
        if name == "emd":
            value = (library.emd(a.detach(), b.detach(), cost) * cost).sum() + 0 * (a.sum() + b.sum())
        else:
            value = library.emd2(a, b, cost) if name == "emd2" else library.sinkhorn2(a, b, cost, 0.2, **TIGHT)
        (3 * value).backward()
        found.append([value.detach(), x.grad, y.grad, a.grad[:, None] + b.grad])
    for ours, theirs in zip(*found, strict=True):
        same(ours.numpy(), theirs.numpy(), 1e-8)


@pytest.mark.parametrize(("metric", "p"), [("sqeuclidean", 1), ("cityblock", 1), ("euclidean", 1), ("minkowski", 3)])
def test_on_a_line(metric, p):
    (plan, log), (expected, their_log) = both("emd_1d", X[:, 0], Y[:, :1], A, B, metric, p, log=True)
    same(plan, expected, 1e-14)
    same_logs(log, their_log)
    (cost, log), (expected, their_log) = both("emd2_1d", X[:, 0], Y[:, 0], None, B, metric, p, dense=False, log=True)
    same(cost, expected, 1e-14)
    same(log["G"].toarray(), their_log["G"].toarray(), 1e-14)
    agree("wasserstein_1d", X[:, 0], Y[:, 0], p=p, atol=1e-14)
    agree("wasserstein_1d", X, Y, A, SEVERAL, p=p, atol=1e-14)


@pytest.mark.parametrize(
    "method", ["sinkhorn", "sinkhorn_log", "sinkhorn_stabilized", "sinkhorn_epsilon_scaling", "greenkhorn"]
)
def test_sinkhorn(method):
    (plan, log), (expected, their_log) = both("sinkhorn", A, B, M, 0.2, method, log=True, **TIGHT)
    same(plan, expected)
    same_logs(log, their_log, scalings=True)


@pytest.mark.parametrize("name", ["sinkhorn_knopp", "sinkhorn_log", "sinkhorn_stabilized", "greenkhorn"])
def test_the_named_methods(name):
    agree(f"bregman.{name}", [], B, M, 0.2, atol=1e-8)


@pytest.mark.parametrize("method", ["sinkhorn", "sinkhorn_log", "sinkhorn_stabilized"])
def test_sinkhorn2_and_a_warm_start_from_pots_log(method):
    agree("sinkhorn2", 5 * A, 5 * B, M, 0.1, method, **TIGHT)
    agree("sinkhorn2", A, SEVERAL, M, 0.2, method, atol=1e-8)
    _, log = pot.sinkhorn(A, B, M, 0.1, method, log=True, **TIGHT)
    start = log.get("warmstart") or (np.log(log["u"]), np.log(log["v"]))
    same(
        ot.sinkhorn2(A, B, M, 0.1, method, numItermax=1, warn=True, warmstart=start), pot.sinkhorn2(A, B, M, 0.1), 1e-8
    )


def test_several_histograms_give_costs_and_columns_of_scalings():
    (costs, log), (expected, their_log) = both("sinkhorn", A, SEVERAL, M, 0.2, log=True, **TIGHT)
    same(costs, expected)
    same_logs(log, their_log, scalings=True)
    same(ot.sinkhorn(A, SEVERAL, M, 0.2, numItermax=1, warmstart=(np.log(log["u"]), np.log(log["v"]))), expected)


def test_sinkhorn_with_empty_bins_and_a_small_reg():
    a = np.append(A[:-1] / A[:-1].sum(), 0)
    plan, log = ot.sinkhorn(a, B, M, 1e-5, "sinkhorn_log", log=True)
    same(plan, pot.emd(a, B, M), 1e-8)
    same(ot.sinkhorn(a, B, M, 1e-5, warmstart=(log["log_u"], log["log_v"])), plan, 1e-8)


@pytest.mark.parametrize("metric", ["sqeuclidean", "correlation"])
def test_empirical(metric):
    for name in ("empirical_sinkhorn", "empirical_sinkhorn2"):
        (found, log), (expected, their_log) = both(f"bregman.{name}", X, Y, 0.2, A, B, metric, stopThr=1e-12, log=True)
        same(found, expected)
        same_logs(log, their_log, scalings=True)
    (value, log), (expected, their_log) = both(
        "bregman.empirical_sinkhorn_divergence", X, Y, 0.2, A, metric=metric, stopThr=1e-12, log=True
    )
    same(value, expected)
    same_logs(log, their_log, skipped=[key for key in log if key.startswith("log_")])


def test_lazy_empirical():
    same_sums(*both("bregman.empirical_sinkhorn", X, Y, 0.2, isLazy=True, stopThr=1e-12))
    (cost, log), (expected, their_log) = both(
        "bregman.empirical_sinkhorn2", X, Y, 0.2, isLazy=True, stopThr=1e-12, log=True
    )
    same(cost, expected)
    same_logs(log, their_log, skipped=["lazy_plan"])
    for index in (slice(None), 2, (slice(1, 7, 2), -1), (3, 4), slice(0)):
        same(log["lazy_plan"][index], their_log["lazy_plan"][:][index])


def divergence(p, q):
    return np.sum(p * np.log(p / q) - p + q)


@pytest.mark.parametrize("reg_m", [0.5, (0.3, 2.0), (np.inf, 1.0)])
@pytest.mark.parametrize("keywords", [{}, {"reg_type": "entropy"}, {"c": random.random(M.shape)}], ids=str)
def test_unbalanced(reg_m, keywords):
    arguments = (A, 2 * B, M, 0.1, reg_m)
    (plan, log), (expected, their_log) = both("sinkhorn_unbalanced", *arguments, log=True, **keywords, **TIGHT)
    same(plan, expected)
    same_logs(log, their_log, skipped=["total_cost"])
    same(log["logu"], their_log["logu"])
    agree("sinkhorn_unbalanced2", *arguments, **keywords, **TIGHT)
    # POT's total leaves the masses out of each KL, so the expected one is the objective at POT's plan.
    c = np.ones(M.shape) if "reg_type" in keywords else keywords.get("c", np.outer(A, 2 * B))
    sides = zip(np.broadcast_to(reg_m, 2), (expected.sum(1), expected.sum(0)), (A, 2 * B), strict=True)
    total = (
        their_log["cost"]
        + 0.1 * divergence(expected, c)
        + sum(rho * divergence(r, a) for rho, r, a in sides if rho < np.inf)
    )
    same(log["total_cost"], total)
    same(ot.sinkhorn_unbalanced2(*arguments, returnCost="total", **keywords, **TIGHT), total)
    start = their_log["logu"], their_log["logv"]
    same(ot.unbalanced.sinkhorn_knopp_unbalanced(*arguments, warmstart=start, numItermax=1, **keywords), expected)


def test_unbalanced_with_several_histograms():
    (costs, log), (expected, their_log) = both(
        "sinkhorn_unbalanced2", A, SEVERAL, M, 0.1, 1.0, reg_type="entropy", log=True, **TIGHT
    )
    same(costs, expected)
    same_logs(log, their_log)
    with pytest.warns(UserWarning, match="entropy"):
        same(*both("sinkhorn_unbalanced", A, SEVERAL, M, 0.1, 1.0, **TIGHT))


@pytest.mark.parametrize("m", [0.4, 0.8, 0.0])
def test_partial(m):
    for name in ("partial_wasserstein", "partial_wasserstein2"):
        (found, log), (expected, their_log) = both(f"partial.{name}", A, 1.5 * B, M, m, log=True)
        same(found, expected, 1e-14)
        same_logs(log, their_log, skipped=[] if m else ["u"])
        if m:
            same(log["u"], their_log["u"])


def test_partial_moves_the_lesser_total_by_default():
    agree("partial.partial_wasserstein", 0.5 * A, 0.9 * B, M, atol=1e-14)


@pytest.mark.parametrize("m", [0.4, None])
def test_entropic_partial(m):
    (plan, log), (expected, their_log) = both("partial.entropic_partial_wasserstein", A, 1.5 * B, M, 0.2, m, log=True)
    same(plan, expected)
    same_logs(log, their_log)


@pytest.mark.parametrize("keywords", [{}, {"reg": 0.1}, {"reg": 0.1, "reg_type": "entropy"}], ids=str)
@pytest.mark.parametrize("weights", [(), (3 * A, 3 * B)], ids=["uniform", "heavy"])
def test_solve(keywords, weights):
    for ours, theirs in (both("solve", M, *weights, **keywords), both("solve_sample", X, Y, *weights, **keywords)):
        ours = pickle.loads(pickle.dumps(ours))
        for name in ("value", "value_linear", "plan", "marginal_a", "marginal_b"):
            same(getattr(ours, name), getattr(theirs, name), 1e-7)
        same(ours.sparse_plan.toarray(), theirs.sparse_plan.toarray(), 1e-7)
        if keywords or weights:
            same_sums((ours.potential_a, ours.potential_b), theirs.potentials, 1e-6)
        assert (ours.status, ours.lazy_plan, ours.log, ours.value_quad) == ("Converged", None, None, None)


@pytest.mark.parametrize("c", [None, random.random(M.shape)], ids=["product", "given"])
def test_solve_unbalanced(c):
    keywords = {"reg": 0.1, "unbalanced": 0.5, "c": c, "tol": 1e-12}
    for ours, theirs in (both("solve", M, A, 2 * B, **keywords), both("solve_sample", X, Y, A, 2 * B, **keywords)):
        for name in ("value_linear", "plan", "potential_a", "potential_b"):
            same(getattr(ours, name), getattr(theirs, name))
        reference, mass = 2 if c is None else c.sum(), theirs.plan.sum()
        same(ours.value, theirs.value + 0.1 * (reference - mass) + 0.5 * (3 - 2 * mass))


def test_solve_unbalanced_under_the_entropy():
    ours, theirs = both("solve", M, A, 2 * B, reg=0.5, reg_type="entropy", unbalanced=0.5)
    same(ours.value, theirs.value, 1e-8)
    # POT minimises over the plan itself here, so its plan has half the digits of its value.
    same(ours.plan, theirs.plan, 1e-5)


def test_solve_lazily_and_from_potentials():
    ours, theirs = both("solve_sample", X, Y, A, B, "cityblock", reg=0.2, lazy=True, tol=1e-12)
    assert ours.plan is None
    same(ours.lazy_plan[:], theirs.lazy_plan[:])
    same(ours.value_linear, theirs.value_linear)
    same(ours.marginal_b, theirs.marginal_b)
    for reg in (None, 0.01):
        first = ot.solve(M, A, B, reg)
        same(ot.solve(M, A, B, reg, potentials_init=first.potentials, max_iter=2).plan, first.plan)


@pytest.mark.parametrize(
    ("name", "keywords"),
    [
        # With unequal weights, POT's default method converges to something else.
        ("barycenter", {"weights": np.array([0.2, 0.3, 0.5]), "method": "sinkhorn_log"}),
        ("bregman.barycenter_sinkhorn", {}),
        ("bregman.barycenter_debiased", {"weights": np.array([0.2, 0.3, 0.5])}),
    ],
)
def test_barycenters(name, keywords):
    (found, log), (expected, their_log) = both(name, SEVERAL, BINS, 0.008, log=True, **keywords, **TIGHT)
    same(found, expected)
    same_logs(log, their_log)


def test_a_barycenter_under_a_cost_that_is_not_symmetric():
    agree("barycenter", SEVERAL, BINS + np.tril(BINS), 0.02, **TIGHT)


def test_unbalanced_barycenter():
    arguments = (SEVERAL * [1, 2, 3], BINS + np.tril(BINS), 0.02, 0.5)
    found, log = ot.barycenter_unbalanced(*arguments, log=True, **TIGHT)
    # POT stops once the barycenter has settled, which is before its scalings have.
    expected, their_log = pot.barycenter_unbalanced(*arguments, log=True, stopThr=0, numItermax=1000)
    same(found, expected)
    same_logs(log, their_log)
    same(log["logu"], their_log["logu"])


@pytest.mark.parametrize("name", ["convolutional_barycenter2d", "convolutional_barycenter2d_debiased"])
def test_barycenters_of_images(name):
    images = SEVERAL.T.reshape(3, 3, 4)
    (found, log), (expected, their_log) = both(
        f"bregman.{name}", images, 0.1, np.array([0.2, 0.3, 0.5]), log=True, **TIGHT
    )
    same(found, expected)
    same_logs(log, their_log, skipped=["U", "V"])
    same_sums(*([np.log(entries[key]).reshape(3, -1).T for key in "UV"] for entries in (log, their_log)))


def test_exact_barycenter():
    cost = pot.dist(Y)
    (found, log), (expected, their_log) = both("lp.barycenter", SEVERAL, cost, [0.25, 0.35, 0.4], log=True)
    same(found, expected)
    same(log.fun, their_log.fun)
    assert (log.success, log["status"]) == (their_log.success, their_log["status"])


@pytest.mark.parametrize("limit", [1, 100])
def test_free_support(limit):
    arguments = ([X, Y], [A, B], Y[:4] - 1, np.array([0.1, 0.2, 0.3, 0.4]), np.array([0.3, 0.7]), limit)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        (found, log), (expected, their_log) = both("lp.free_support_barycenter", *arguments, log=True)
    assert bool(caught) == (limit == 1)
    same(found, expected)
    same_logs(log, their_log)


def test_free_support_with_entropic_plans():
    ours = ot.bregman.free_support_sinkhorn_barycenter([X, Y], [A, B], X[:3], 0.05, stopThr=1e-12, numItermax=1000)
    # A move of 1e-6 saves 1e-12, and the moves shrink only by a constant factor.
    same(
        ours,
        pot.bregman.free_support_sinkhorn_barycenter([X, Y], [A, B], X[:3], 0.05, stopThr=1e-18, numItermax=1000),
        1e-5,
    )
