"""POT's whole command for Gromov-Wasserstein between two clouds in NPY files: pot_gromov.py ETA FILE FILE"""

import json
import math
import sys

import numpy as np
import ot

from peer import TOLERANCE

SINKHORN_STEPS = 10**6  # POT's default may stop a step before its marginals hold.


def main(eta: float, files: list[str]) -> dict[str, float]:
    first, second = (ot.dist(np.load(file)) for file in files)
    # POT measures in the 2-norm. These two bounds are the least strict that still imply the tolerance in the 1-norm.
    plan, log = ot.gromov.entropic_gromov_wasserstein(
        first, second, epsilon=eta, symmetric=True, log=True, tol=TOLERANCE / math.sqrt(len(first) * len(second)),
        stopThr=TOLERANCE / math.sqrt(len(second)), numItermax=SINKHORN_STEPS)
    error = max(np.abs(plan.sum(axis) - 1 / plan.shape[1 - axis]).sum() for axis in range(2))
    return {"gromov_cost": float(log["gw_dist"]), "marginal_error": float(error)}


if __name__ == "__main__":
    print(json.dumps(main(float(sys.argv[1]), sys.argv[2:])))
