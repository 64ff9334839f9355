"""The PyTorch losses. Each gradient is held to central differences of the value that the loss returns."""

import importlib
import math
import sys

import numpy as np
import pytest

import greenkhorn

torch = pytest.importorskip("torch")

from greenkhorn.torch import SamplesLoss, kl_objective, sinkhorn_divergence, transport_cost  # noqa: E402

LOSSES = [sinkhorn_divergence, transport_cost, kl_objective]
each_loss = pytest.mark.parametrize("loss", LOSSES)
KINDS = {
    "balanced": {"eta": 0.1},
    "exact": {"eta": 0},
    "unbalanced": {"eta": 0.1, "unbalanced": 0.5},
    "normalized": {"eta": 0.1, "unbalanced": 0.5, "normalize": True},
}


def random(*shape, seed=0):
    return torch.from_numpy(np.random.default_rng([seed, *shape]).uniform(0.2, 1.2, shape))


def simplex(*shape, seed=0):
    weights = random(*shape, seed=seed)
    return weights / weights.sum(-1, keepdim=True)


def assert_gradients(function, *inputs):
    """Compare each input's gradient with a difference along a direction that keeps no total."""
    leaves = [given.clone().requires_grad_() for given in inputs]
    values = function(*leaves)
    mix = random(*values.shape, seed=9) if values.ndim else 1.7
    (mix * values).sum().backward()
    for k, leaf in enumerate(leaves):
        along, step = random(*leaf.shape, seed=10) - 0.6, 1e-5
        ahead, behind = (function(*inputs[:k], inputs[k] + t * along, *inputs[k + 1 :]) for t in (step, -step))
        difference = (mix * (ahead - behind)).sum().item() / (2 * step)
        assert (leaf.grad * along).sum().item() == pytest.approx(difference, rel=1e-6, abs=1e-7), f"input {k}"


@each_loss
@pytest.mark.parametrize("kind", KINDS)
def test_gradients_in_points_and_weights(loss, kind):
    mass = 1.3 if "unbalanced" in KINDS[kind] else 1
    assert_gradients(
        lambda x, y, a, b: loss(x, y, weights=(a, b), tolerance=1e-13, **KINDS[kind]),
        *(random(5, 2), random(4, 2), mass * simplex(5), simplex(4)),
    )


@each_loss
@pytest.mark.parametrize("kind", KINDS)
def test_gradients_in_a_cost_matrix(loss, kind):
    assert_gradients(
        lambda cost, a, b: loss(cost=cost * (1 - torch.eye(4)), weights=(a, b), tolerance=1e-13, **KINDS[kind]),
        *(random(4, 4), simplex(4), simplex(4, seed=1)),
    )


@each_loss
def test_gradients_of_a_broadcast_batch_under_another_metric(loss):
    assert_gradients(
        lambda x, y, a: loss(x, y, weights=(a, None), cost="euclidean", eta=0.1, unbalanced=1, tolerance=1e-13),
        *(random(2, 1, 5, 3), random(4, 3), random(2, 5)),
    )


@pytest.mark.parametrize("loss", [transport_cost, kl_objective])
def test_gradients_with_one_marginal_fixed(loss):
    assert_gradients(
        lambda cost, a, b: loss(cost=cost, weights=(a, b), eta=0.1, unbalanced=(math.inf, 0.5), tolerance=1e-13),
        *(random(2, 3, 8), random(3), random(2, 8)),
    )


def test_the_transport_cost_has_the_gradient_of_unrolled_sinkhorn():
    cost = random(30, 20).requires_grad_()
    kernel, v = torch.exp(-cost / 0.05), torch.ones(20, dtype=torch.float64)
    for _ in range(200):
        u = 1 / (30 * kernel @ v)
        v = 1 / (20 * kernel.T @ u)
    unrolled = (u[:, None] * kernel * v * cost).sum()
    ours = transport_cost(cost=cost, eta=0.05)
    assert ours.item() == pytest.approx(unrolled.item(), rel=1e-5)
    np.testing.assert_allclose(*(torch.autograd.grad(value, cost)[0] for value in (ours, unrolled)), atol=1e-6)


def test_a_batch_has_the_values_of_the_native_calls():
    x, y = random(3, 5, 2), random(3, 4, 2)
    solved = [greenkhorn.solve(*pair, eta=0.1) for pair in zip(x.numpy(), y.numpy(), strict=True)]
    np.testing.assert_allclose(transport_cost(x, y, eta=0.1), [one.transport_cost for one in solved], rtol=1e-5)
    np.testing.assert_allclose(kl_objective(x, y, eta=0.1), [one.kl_objective for one in solved], rtol=1e-5)
    assert transport_cost(x[:0], y[:0], eta=0.1).shape == (0,)


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
@each_loss
def test_coarse_weights_that_total_about_1_keep_their_type(loss, dtype):
    x, a = random(7, 2).to(dtype).requires_grad_(), (simplex(7) * (1 + 2e-5)).to(dtype).requires_grad_()
    assert abs(a.double().sum() - 1) > 1e-6
    value = loss(x, random(4, 2).numpy(), weights=(a, None), eta=0.1)
    value.backward()
    assert (value.dtype, x.grad.dtype, a.grad.dtype, value.device, value.shape) == (dtype, dtype, dtype, x.device, ())
    exact = loss(x.double(), random(4, 2), weights=(a.double(), None), eta=0.1, normalize=True)
    assert value.item() == pytest.approx(exact.item(), rel=torch.finfo(dtype).eps)


@each_loss
def test_changing_an_input_after_the_forward_pass_leaves_the_gradient(loss):
    gradients = []
    for shift in (0, 1):
        leaf = random(2, 40, 40).requires_grad_()
        cost = leaf.clone()
        value = loss(cost=cost, eta=0.5).sum()
        cost.detach().mul_(1 + shift)
        gradients += torch.autograd.grad(value, leaf)
    np.testing.assert_allclose(*gradients, atol=1e-7)


def test_only_the_gradients_that_are_needed_are_computed(monkeypatch):
    asked = []
    for method in ("point_gradient", "weight_gradient"):
        real = getattr(greenkhorn.Solution, method)
        monkeypatch.setattr(
            greenkhorn.Solution, method, lambda self, k, real=real: asked.append((real.__name__, k)) or real(self, k)
        )
    x, y = random(5, 2), random(4, 2).requires_grad_()
    with torch.no_grad():
        assert not kl_objective(x, y, eta=0.1).requires_grad
    value = kl_objective(x, y, weights=(simplex(5), None), eta=0.1)
    assert asked == []
    value.backward()
    assert asked == [("point_gradient", 1)]


def test_a_second_derivative_is_refused():
    x = random(5, 2).requires_grad_()
    with pytest.raises(RuntimeError, match="no second derivative"):
        torch.autograd.grad(sinkhorn_divergence(x, random(4, 2), eta=0.1), x, create_graph=True)


def test_samples_loss_has_the_units_of_geomloss():
    x, shift = random(6, 2), torch.tensor([3.0, 4.0])
    assert SamplesLoss(blur=0.3)(x, x + shift).item() == pytest.approx(25 / 2)
    assert SamplesLoss(p=1, blur=0)(x, x + shift).item() == pytest.approx(5)
    # Between two points at the cost c, the plan's mass is exp(-c / (2ρ + ε)).
    one, cost, spread = torch.ones(1), 25 / 2, 2 * 3.0**2 + 0.5**2
    value = SamplesLoss(blur=0.5, reach=3.0, debias=False)(one, x[:1], one, x[:1] + shift)
    assert value.item() == pytest.approx(spread * (1 - math.exp(-cost / spread)))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"weights": (torch.ones(5), None)}, r"weights\[0\] totals 5, .*normalize=True"),
        ({"weights": simplex(5)}, "must be a pair"),
        ({"weights": (simplex(2, 5), simplex(3, 4))}, "the batch has different sizes"),
        ({"cost": random(5, 4)}, "either the points"),
        ({"eta": 0, "unbalanced": 1}, "eta 0 is not supported"),
        ({"eta": None}, "eta must be a number"),
        ({"eta": torch.tensor(0.1, requires_grad=True)}, "eta has no gradient"),
    ],
)
def test_bad_input_is_refused(keywords, message):
    with pytest.raises(ValueError, match=message):
        transport_cost(random(5, 2), random(4, 2), **{"eta": 0.1} | keywords)


def test_a_keyword_that_cannot_be_honoured_is_refused():
    with pytest.raises(TypeError, match="partial"):
        kl_objective(random(5, 2), random(4, 2), eta=0.1, partial=0.5)
    with pytest.raises(TypeError, match="scaling"):
        SamplesLoss(scaling=0.9)(random(5, 2), random(4, 2))


def test_a_solve_that_stops_short_warns():
    with pytest.warns(greenkhorn.ConvergenceWarning):
        transport_cost(random(2, 9, 2), random(8, 2), eta=0.01, max_iterations=1)


def test_without_torch_the_import_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "torch", None)
    monkeypatch.delitem(sys.modules, "greenkhorn.torch")
    with pytest.raises(ImportError, match="pip install torch"):
        importlib.import_module("greenkhorn.torch")
