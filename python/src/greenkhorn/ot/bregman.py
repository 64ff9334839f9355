"""The counterparts of ``ot.bregman``: entropic transport and entropic barycenters."""

from greenkhorn.ot._arguments import lacking
from greenkhorn.ot._barycenters import (
    barycenter,
    barycenter_debiased,
    barycenter_sinkhorn,
    convolutional_barycenter2d,
    convolutional_barycenter2d_debiased,
    free_support_sinkhorn_barycenter,
)
from greenkhorn.ot._empirical import empirical_sinkhorn, empirical_sinkhorn2, empirical_sinkhorn_divergence
from greenkhorn.ot._sinkhorn import greenkhorn, sinkhorn, sinkhorn2, sinkhorn_knopp, sinkhorn_log, sinkhorn_stabilized

__all__ = [
    "barycenter",
    "barycenter_debiased",
    "barycenter_sinkhorn",
    "convolutional_barycenter2d",
    "convolutional_barycenter2d_debiased",
    "empirical_sinkhorn",
    "empirical_sinkhorn2",
    "empirical_sinkhorn_divergence",
    "free_support_sinkhorn_barycenter",
    "greenkhorn",
    "sinkhorn",
    "sinkhorn2",
    "sinkhorn_knopp",
    "sinkhorn_log",
    "sinkhorn_stabilized",
]
__getattr__ = lacking(__name__, __all__)
