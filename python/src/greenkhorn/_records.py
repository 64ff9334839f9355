"""The plain values that results hold. Their fields have the names of the command line's JSON."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

from greenkhorn._arrays import Floats, Integers


def optional(value: Any) -> float | None:
    """Read a Java ``OptionalDouble``."""
    return float(value.getAsDouble()) if value.isPresent() else None


def word(constant: Any) -> str:
    """Read a constant of a Java enum."""
    return str(constant.name()).lower()


@dataclass(frozen=True)
class Decision:
    """One choice that a solve made, with the steps and the seconds that had passed by then."""

    topic: str
    choice: str
    reason: str
    step: int
    seconds: float

    @staticmethod
    def of(made: Any) -> Decision:
        """Copy Java's."""
        return Decision(
            word(made.topic()), str(made.choice()), str(made.reason()), int(made.step()), float(made.seconds())
        )


@dataclass(frozen=True)
class Traffic:
    """What passed between the host and a device, and the time that it took."""

    launches: int
    waits: int
    bytes_to_device: int
    bytes_from_device: int
    wait_seconds: float
    compile_seconds: float

    @staticmethod
    def of(traffic: Any) -> Traffic:
        """Copy Java's."""
        return Traffic(
            int(traffic.launches()),
            int(traffic.waits()),
            int(traffic.bytesToDevice()),
            int(traffic.bytesFromDevice()),
            float(traffic.waitSeconds()),
            float(traffic.compileSeconds()),
        )


@dataclass(frozen=True)
class Rate:
    """By an equation of the paper, KL(π*, π) falls by the factor 1 - exp(log_gap) every so many steps."""

    equation: str
    log_gap: float
    steps: int


@dataclass(frozen=True)
class StepBound:
    """By an equation of the paper, the marginal error is within the tolerance after at most so many steps."""

    equation: str
    steps: float


@dataclass(frozen=True)
class Guarantee:
    """What the paper proves about a method on a problem.

    Attributes
    ----------
    cost_norm : float or None
        The largest cost, if a bound needed it.
    rates, step_bounds : list
        The linear rates and the bounds on the steps that hold.
    unmet : list of str
        Why the method's other bounds do not apply.
    iteration_bound : float or None
        The least of the bounds on the steps.
    """

    cost_norm: float | None
    rates: list[Rate]
    step_bounds: list[StepBound]
    unmet: list[str]
    iteration_bound: float | None

    @staticmethod
    def of(proved: Any) -> Guarantee:
        """Copy Java's."""
        return Guarantee(
            optional(proved.costNorm()),
            [Rate(str(rate.equation()), float(rate.logGap()), int(rate.steps())) for rate in proved.rates()],
            [StepBound(str(bound.equation()), float(bound.steps())) for bound in proved.stepBounds()],
            [str(reason) for reason in proved.unmet()],
            optional(proved.iterationBound()),
        )


@dataclass(frozen=True)
class DeviceStatus:
    """One device: its name for ``device=``, whether it can run, whether ``"auto"`` tries it first, and why."""

    device: str
    description: str
    usable: bool
    picked: bool
    reason: str

    @staticmethod
    def of(status: Any) -> DeviceStatus:
        """Copy Java's."""
        return DeviceStatus(
            str(status.device()),
            str(status.description()),
            bool(status.usable()),
            bool(status.picked()),
            str(status.reason()),
        )


@dataclass(frozen=True)
class PointGroup:
    """Some points of one marginal, with their total weight."""

    marginal: int
    indices: list[int]
    mass: float


@dataclass(frozen=True)
class Bottleneck:
    """The proof that a problem has no plan: some points weigh more than all their allowed partners."""

    points: PointGroup
    partners: PointGroup

    @staticmethod
    def of(found: Any) -> Bottleneck:
        """Copy Java's."""
        points, partners = (
            PointGroup(int(group.marginal()), [int(j) for j in group.indices()], float(group.mass()))
            for group in (found.points(), found.partners())
        )
        return Bottleneck(points, partners)


@dataclass(frozen=True)
class Step:
    """The state of a solve after one step.

    Attributes
    ----------
    iteration : int
        The steps taken, this one included.
    marginal, batch_size : int
        The marginal that the step projected, and the number of its points.
    kl_gain : float or None
        How much the step lowered KL(π*, π).
    marginal_error : float
        The solver's running estimate.
    dual_objective : float or None
        A lower bound on the optimal ``kl_objective`` at this step's eta.
    eta, passes, seconds : float
        The eta of this step, and the work and the time so far.
    """

    iteration: int
    marginal: int
    batch_size: int
    kl_gain: float | None
    marginal_error: float
    dual_objective: float | None
    eta: float
    passes: float
    seconds: float

    @staticmethod
    def of(step: Any, iteration: int) -> Step:
        """Copy Java's ``Progress`` or ``Trace.Step``."""
        return Step(
            int(iteration),
            int(step.marginal()),
            int(step.batchSize()),
            optional(step.gain()),
            float(step.marginalError()),
            optional(step.dualObjective()),
            float(step.eta()),
            float(step.passes()),
            float(step.seconds()),
        )


class Entries(NamedTuple):
    """Entries of a plan: in each row of `indices` a point of every marginal, and in `mass` what moves between them."""

    indices: Integers
    mass: Floats


@dataclass(frozen=True, eq=False, repr=False)
class PlanBarycenter:
    """The Wasserstein barycenter of a plan's marginals.

    Attributes
    ----------
    points, weights : ndarray
        The barycenter. At a positive eta its points are the nodes of a grid.
    coefficients : ndarray
        How much each marginal counts.
    blur, spacing : float
        The standard deviation of the blur, and the distance between nodes. Both are 0 at eta 0.
    """

    points: Floats
    weights: Floats
    coefficients: Floats
    blur: float
    spacing: float

    def __repr__(self) -> str:
        return f"PlanBarycenter({len(self.weights)} points, blur={self.blur:.3g})"
