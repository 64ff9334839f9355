"""POT's whole command for all pairs of some histograms: pot_histograms.py ETA COST HISTOGRAMS STEPS OUT

Each call of sinkhorn2 takes one histogram against itself and all later ones, for the steps that STEPS lists for it.
"""

import json
import sys
import time
import warnings

import numpy as np
import ot


def main(eta: float, cost_file: str, histogram_file: str, step_file: str, out: str) -> dict[str, float]:
    cost, histograms, steps = np.load(cost_file), np.load(histogram_file), np.load(step_file)
    warnings.filterwarnings("ignore", "Sinkhorn did not converge")
    logs = []
    for i, own in enumerate(histograms):
        # POT divides by the first histogram, so its empty bins must go. That makes POT faster too.
        used = own > 0
        others = np.ascontiguousarray(histograms[i:].T)
        logs.append(ot.sinkhorn2(own[used], others, cost[used], eta, numItermax=int(steps[i]), stopThr=0, log=True)[1])

    start = time.perf_counter()
    values, error = np.zeros((len(histograms), len(histograms))), 0.0
    for i, log in enumerate(logs):
        used = histograms[i] > 0
        a, b, u, v = histograms[i, used, None], histograms[i:].T, log["u"], log["v"]
        error = max(error, np.abs(v * (np.exp(-cost[used] / eta).T @ u) - b).sum(axis=0).max())
        duals = (a * np.log(u / a)).sum(axis=0) + (b * np.log(np.divide(v, b, out=np.ones_like(b), where=b > 0))).sum(axis=0)
        values[i, i:] = values[i:, i] = eta * duals
    np.save(out, values - (values.diagonal()[:, None] + values.diagonal()) / 2)
    return {"error": float(error), "checking": time.perf_counter() - start}


if __name__ == "__main__":
    print(json.dumps(main(float(sys.argv[1]), *sys.argv[2:])))
