"""POT's calls, with POT 0.9.6's signatures, return values and ``log`` keys, on Greenkhorn's solvers.

>>> from greenkhorn import ot
>>> float(ot.emd2([], [], ot.dist([[0], [1]], [[2], [3]])))
4.0

An argument that cannot be honoured raises `NotImplementedError`. The manual's page "Coming from POT" lists each way in
which these calls differ from POT's.
"""

from greenkhorn.ot import bregman, gromov, lp, partial, solvers, unbalanced, utils
from greenkhorn.ot._arguments import lacking
from greenkhorn.ot.bregman import barycenter, sinkhorn, sinkhorn2
from greenkhorn.ot.gromov import (
    fused_gromov_wasserstein,
    fused_gromov_wasserstein2,
    gromov_wasserstein,
    gromov_wasserstein2,
)
from greenkhorn.ot.lp import emd, emd2, emd2_1d, emd_1d, wasserstein_1d
from greenkhorn.ot.solvers import solve, solve_gromov, solve_sample
from greenkhorn.ot.unbalanced import barycenter_unbalanced, sinkhorn_unbalanced, sinkhorn_unbalanced2
from greenkhorn.ot.utils import dist, unif

__all__ = [
    "barycenter",
    "barycenter_unbalanced",
    "bregman",
    "dist",
    "emd",
    "emd2",
    "emd2_1d",
    "emd_1d",
    "fused_gromov_wasserstein",
    "fused_gromov_wasserstein2",
    "gromov",
    "gromov_wasserstein",
    "gromov_wasserstein2",
    "lp",
    "partial",
    "sinkhorn",
    "sinkhorn2",
    "sinkhorn_unbalanced",
    "sinkhorn_unbalanced2",
    "solve",
    "solve_gromov",
    "solve_sample",
    "solvers",
    "unbalanced",
    "unif",
    "utils",
    "wasserstein_1d",
]
__getattr__ = lacking(__name__, __all__)
