"""POT's whole command on NPY files: pot_command.py ETA STEPS FILE [FILE]

One file is a cost matrix, and two are clouds. With ETA 0 it runs emd2. With STEPS 0, sinkhorn runs to the tolerance.
"""

import json
import sys
import time

import numpy as np
import ot

import pot_sinkhorn
from peer import Recipe, uniform

SIMPLEX_STEPS = 10**9  # POT's default stops long before the optimum of a large problem.


def main(eta: float, steps: int, files: list[str]) -> dict[str, float]:
    arrays = [np.load(file) for file in files]
    if eta == 0:
        cost = pot_sinkhorn.cost_matrix(arrays)
        value, log = ot.emd2(*map(uniform, cost.shape), cost, numItermax=SIMPLEX_STEPS, log=True)
        if log["warning"] is not None:
            sys.exit(log["warning"])
        return {"cost": float(value), "error": 0, "steps": 0, "spare": 0, "checking": 0}
    spare = 0
    if steps == 0:
        answer, errors = pot_sinkhorn.run_to_tolerance(arrays, eta, "sinkhorn")
        spare = pot_sinkhorn.spare_steps(errors, "sinkhorn")
    else:
        answer = pot_sinkhorn.solve(arrays, eta, Recipe("sinkhorn", steps))
    start = time.perf_counter()
    error = answer.error()
    return {"cost": answer.cost, "error": error, "steps": int(answer.passes) // 2, "spare": spare,
            "checking": time.perf_counter() - start}


if __name__ == "__main__":
    print(json.dumps(main(float(sys.argv[1]), int(sys.argv[2]), sys.argv[3:])))
