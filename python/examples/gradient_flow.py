"""A gradient flow in PyTorch: a blob of points follows the Sinkhorn divergence downhill, until it is a ring."""

import math

import torch

from greenkhorn.torch import SamplesLoss


def flow(count: int = 200, steps: int = 15) -> tuple[torch.Tensor, list[float]]:
    """Return the points at the end, and the loss before each step."""
    angles = torch.arange(count) * (2 * math.pi / count)
    ring = torch.stack([angles.cos(), angles.sin()], dim=1)
    blob = 0.2 * torch.randn(count, 2, generator=torch.Generator().manual_seed(0)) + torch.tensor([2.0, 1.0])
    points = blob.requires_grad_()

    loss = SamplesLoss("sinkhorn", p=2, blur=0.05, tolerance=1e-4)
    # A point weighs 1/count, and so its gradient is that small. This rate moves it half of the way at each step.
    optimiser = torch.optim.SGD([points], lr=0.5 * count)
    losses = []
    for _ in range(steps):
        optimiser.zero_grad()
        value = loss(points, ring)
        value.backward()
        optimiser.step()
        losses.append(value.item())
    return points.detach(), losses


if __name__ == "__main__":
    points, losses = flow()
    for step, value in enumerate(losses):
        print(f"step {step:2}  loss {value:.2e}")
    radii = points.norm(dim=1)
    print(f"the points lie between the radii {radii.min():.3f} and {radii.max():.3f}")
