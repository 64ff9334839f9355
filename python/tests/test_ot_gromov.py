"""The Gromov-Wasserstein calls of greenkhorn.ot, against POT's own values."""

import warnings

import numpy as np
import pytest
from test_ot import A, B, M, X, Y, both, pot, same, same_logs, same_sums

import greenkhorn
from greenkhorn import ot

pytestmark = pytest.mark.filterwarnings("error::greenkhorn.GreenkhornWarning")

C1, C2 = pot.dist(X), pot.dist(Y, metric="euclidean")
KINDS = pytest.mark.parametrize(("kind", "cross"), [("", ()), ("fused_", (M,))], ids=["plain", "fused"])


@KINDS
@pytest.mark.parametrize("suffix", ["", "2"])
@pytest.mark.parametrize("start", [None, pot.emd(A, B, -M)], ids=["product", "G0"])
def test_exact(kind, cross, suffix, start):
    name, alpha = f"{kind}gromov_wasserstein{suffix}", {"alpha": 0.8} if cross else {}
    (found, log), (expected, their_log) = both(name, *cross, C1, C2, A, B, G0=start, log=True, **alpha)
    same(found, expected)
    same_logs(log, their_log, skipped=["loss"])
    same(log["loss"][-1], their_log["loss"][-1])


@KINDS
@pytest.mark.parametrize("suffix", ["", "2"])
@pytest.mark.parametrize("first", [C1, C1 + np.tril(C1)], ids=["symmetric", "asymmetric"])
def test_entropic(kind, cross, suffix, first):
    name = f"gromov.entropic_{kind}gromov_wasserstein{suffix}"
    (found, log), (expected, their_log) = both(name, *cross, first, C2, A, B, log=True)
    same(found, expected, 1e-7)
    assert log.keys() == their_log.keys()
    for key in log.keys() - {"err"}:
        same(log[key], their_log[key], 1e-7)


@pytest.mark.parametrize("reg", [None, 0.1])
@pytest.mark.parametrize(("cross", "alpha"), [(None, 0.5), (M, 0), (M, 0.3), (M, 1)])
def test_solve_gromov(cross, alpha, reg):
    found, expected = both("solve_gromov", C1, C2, cross, A, B, alpha=alpha, reg=reg)
    assert found.status == "Converged"
    for name in ("plan", "value", "value_linear", "value_quad", "marginal_a"):
        theirs = getattr(expected, name)
        same(getattr(found, name), 0 if theirs is None else theirs, 1e-7)
    if expected.potentials is not None:
        same_sums(found.potentials, expected.potentials, 1e-6)


@pytest.mark.parametrize("cross", [None, M], ids=["plain", "fused"])
def test_pot_stays_at_our_optimum_where_there_are_several(cross):
    found = ot.solve_gromov(C1, C2, cross, A, B, reg=0.05)
    # POT's own solve_gromov drops reg from a fused problem.
    alpha = 1 if cross is None else 0.5
    stayed = pot.gromov.entropic_fused_gromov_wasserstein(M, C1, C2, A, B, epsilon=0.05, alpha=alpha, G0=found.plan)
    same(found.plan, stayed, 1e-7)


@KINDS
def test_gradients(kind, cross):
    torch = pytest.importorskip("torch")
    gradients = []
    for library in (ot, pot):
        tensors = [torch.tensor(array, requires_grad=True) for array in (*cross, C1, C2, A, B)]
        alpha = {"alpha": torch.tensor(0.8, dtype=torch.float64, requires_grad=True)} if cross else {}
        getattr(library, f"{kind}gromov_wasserstein2")(*tensors, **alpha).backward()
        gradients.append([tensor.grad.numpy() for tensor in (*tensors, *alpha.values())])
    for ours, theirs in zip(*gradients, strict=True):
        same(ours, theirs)
    live = torch.tensor(C1, requires_grad=True)
    for call in (ot.gromov_wasserstein, ot.gromov.entropic_gromov_wasserstein2, ot.solve_gromov):
        with pytest.raises(NotImplementedError, match="gradients"):
            call(live, C2)


@pytest.mark.parametrize(
    ("call", "keywords", "error"),
    [
        (ot.gromov_wasserstein, {"loss_fun": "kl_loss"}, NotImplementedError),
        (ot.gromov_wasserstein, {"armijo": True}, NotImplementedError),
        (ot.gromov_wasserstein, {"alpha_max": 0.5}, NotImplementedError),
        (ot.gromov_wasserstein, {"symmetric": True}, ValueError),
        (ot.gromov_wasserstein, {"G0": M.T}, ValueError),
        (ot.gromov_wasserstein, {"epsilon": 1}, TypeError),
        (ot.gromov.entropic_gromov_wasserstein, {"solver": "PPA"}, NotImplementedError),
        (ot.gromov.entropic_gromov_wasserstein, {"numItermax": 5}, NotImplementedError),
        (ot.gromov.entropic_gromov_wasserstein, {"epsilon": 0}, ValueError),
        (ot.solve_gromov, {"loss": "KL"}, NotImplementedError),
        (ot.solve_gromov, {"reg_type": "KL", "reg": 1}, NotImplementedError),
        (ot.solve_gromov, {"unbalanced": 0.5, "unbalanced_type": "partial"}, NotImplementedError),
        (ot.solve_gromov, {"method": "PPA", "reg": 1}, NotImplementedError),
        (ot.solve_gromov, {"alpha": 0.2}, NotImplementedError),
    ],
)
def test_an_argument_that_cannot_be_honoured_raises(call, keywords, error):
    with pytest.raises(error, match=next(iter(keywords))):
        call(C1 + np.tril(C1), C2, **keywords)


def test_a_solve_that_stops_short_warns_unless_told_not_to():
    for call in (ot.gromov_wasserstein2, ot.gromov.entropic_gromov_wasserstein2, ot.solve_gromov):
        with pytest.warns(greenkhorn.ConvergenceWarning, match="raise max_iter$"):
            call(C1, C2, max_iter=1)
    with warnings.catch_warnings():
        warnings.simplefilter("error", greenkhorn.ConvergenceWarning)
        ot.gromov.entropic_gromov_wasserstein2(C1, C2, max_iter=1, warn=False)
