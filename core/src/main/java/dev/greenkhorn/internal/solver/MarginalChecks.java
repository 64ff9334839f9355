package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.problem.InfeasibleException;

/** Checks log-ratios that an engine has just computed afresh, for a point with no partner and for a device's fault. */
final class MarginalChecks {
    private final Instance instance;
    private final Iterate iterate;
    private final Engine engine;

    MarginalChecks(Instance instance, Iterate iterate, Engine engine) {
        this.instance = instance;
        this.iterate = iterate;
        this.engine = engine;
    }

    /** Checks every point. */
    void checkFresh() {
        for (int k = 0; k < instance.marginals(); k++) {
            for (int j = 0; j < instance.shape()[k]; j++) {
                checkFresh(k, j);
            }
        }
    }

    void checkFresh(SelectedBatch entries) {
        for (int p = 0; p < entries.count; p++) {
            checkFresh(entries.marginal, entries.points[p]);
        }
    }

    private void checkFresh(int k, int j) {
        double logRatio = iterate.logRatios[k][j];
        if (logRatio == Double.NEGATIVE_INFINITY && instance.isFixed(k)) {
            throw new InfeasibleException(k, j);
        }
        SolveState.checkLogRatio(engine, logRatio);
    }
}
