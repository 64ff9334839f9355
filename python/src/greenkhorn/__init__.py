"""Optimal transport between two or more distributions, entropic or exact.

Start with `solve`. The solver runs in Java, which starts at the first call.

>>> import greenkhorn
>>> greenkhorn.solve([0, 1], [2, 3], eta=0).transport_cost
4.0
"""

from greenkhorn import ot
from greenkhorn._cost_matrix import cost_matrix
from greenkhorn._errors import (
    ConvergenceWarning,
    DeviceUnavailableError,
    FileError,
    GreenkhornError,
    GreenkhornWarning,
    InvalidProblemError,
)
from greenkhorn._files import Input, ReadOptions, read_array, read_cost, read_measures, read_potentials, read_weights
from greenkhorn._gromov import GromovSolution, gromov
from greenkhorn._inputs import CostFunction, Measure, Metric, Potentials
from greenkhorn._many import Divergences, Solutions, divergence_many, solve_many
from greenkhorn._options import Options
from greenkhorn._plan import Plan, RoundedPlan
from greenkhorn._records import Bottleneck, Decision, DeviceStatus, Entries, Guarantee, PlanBarycenter, Step, Traffic
from greenkhorn._results import Barycenter, Pairwise, Result
from greenkhorn._solution import Divergence, Solution, TransportCostGradient
from greenkhorn._solve import barycenter, devices, divergence, guarantee, pairwise, solve

__all__ = [
    "Barycenter",
    "Bottleneck",
    "ConvergenceWarning",
    "CostFunction",
    "Decision",
    "DeviceStatus",
    "DeviceUnavailableError",
    "Divergence",
    "Divergences",
    "Entries",
    "FileError",
    "GreenkhornError",
    "GreenkhornWarning",
    "GromovSolution",
    "Guarantee",
    "Input",
    "InvalidProblemError",
    "Measure",
    "Metric",
    "Options",
    "Pairwise",
    "Plan",
    "PlanBarycenter",
    "Potentials",
    "ReadOptions",
    "Result",
    "RoundedPlan",
    "Solution",
    "Solutions",
    "Step",
    "Traffic",
    "TransportCostGradient",
    "barycenter",
    "cost_matrix",
    "devices",
    "divergence",
    "divergence_many",
    "gromov",
    "guarantee",
    "ot",
    "pairwise",
    "read_array",
    "read_cost",
    "read_measures",
    "read_potentials",
    "read_weights",
    "solve",
    "solve_many",
]
