"""The counterparts of ``ot.lp``: exact transport and exact barycenters."""

from greenkhorn.ot._arguments import lacking
from greenkhorn.ot._barycenters import exact_barycenter as barycenter
from greenkhorn.ot._barycenters import free_support_barycenter
from greenkhorn.ot._exact import emd, emd2
from greenkhorn.ot._line import emd2_1d, emd_1d, wasserstein_1d

__all__ = ["barycenter", "emd", "emd2", "emd2_1d", "emd_1d", "free_support_barycenter", "wasserstein_1d"]
__getattr__ = lacking(__name__, __all__)
