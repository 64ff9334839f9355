"""OTT-JAX's whole command on NPY files, one for each cloud: ott_command.py ETA TOLERANCE FILE...

It runs in double precision, since single does not reach the tolerance, and compiled by jit.
"""

import json
import sys
import time

import jax
import numpy as np
from ott.experimental.mmsinkhorn import MMSinkhorn

MOST_STEPS = 100_000


def main(eta: float, tolerance: float, files: list[str]) -> dict[str, float]:
    jax.config.update("jax_enable_x64", True)
    clouds = tuple(np.load(file) for file in files)
    # It adds up the errors of the marginals, of which the last is exact. Each of the others may have the tolerance.
    solver = MMSinkhorn(threshold=(len(clouds) - 1) * tolerance, max_iterations=MOST_STEPS)
    out = jax.block_until_ready(jax.jit(lambda points: solver(points, epsilon=eta))(clouds))
    start = time.perf_counter()
    errors = [float(np.abs(marginal - 1 / len(marginal)).sum()) for marginal in out.marginals]
    return {"cost": float((out.tensor * out.cost_t).sum()), "error": sum(errors) / (len(clouds) - 1),
            "passes": int(out.n_iters) * len(clouds), "checking": time.perf_counter() - start}


if __name__ == "__main__":
    print(json.dumps(main(float(sys.argv[1]), float(sys.argv[2]), sys.argv[3:])))
