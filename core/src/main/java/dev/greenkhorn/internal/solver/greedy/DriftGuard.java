package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.TransportState;

/**
 * Makes the incremental update safe. An entry of a marginal carries the rounding of the largest value that it has had,
 * so one that falls far below that peak is noise, and Algorithm 2 as printed stalls on it. Such entries are recomputed.
 */
final class DriftGuard {
    /** How far an entry may fall below its peak. It keeps twelve good digits in double, and four in single. */
    private static final double DOUBLE_FALL = Math.log(1e4);
    private static final double SINGLE_FALL = Math.log(1e2);
    /** A logarithm this large has lost digits of its own, which show once it returns to zero. */
    private static final double FAR = 1e6;
    /** A peak is raised only when passed by this much, which saves writes. The allowed fall is less by as much. */
    private static final double SLACK = 0.25;

    private final TransportState state;
    private final Iterate iterate;
    private final double[][] peaks;
    private final SelectedBatch stale;
    /** The same limits, for an engine that keeps the marginals and their peaks on a device. */
    private final StepRequest inDouble;
    private final StepRequest inSingle;
    private boolean onDevice;

    DriftGuard(TransportState state, int[] batchSizes) {
        this.state = state;
        inDouble = new StepRequest(batchSizes, DOUBLE_FALL, FAR);
        inSingle = new StepRequest(batchSizes, SINGLE_FALL, FAR);
        iterate = state.iterate();
        peaks = Tuples.zeros(state.instance().shape());
        stale = new SelectedBatch(state.instance().shape());
    }

    /** Notes that every marginal is fresh. */
    void reset() {
        Tuples.copy(iterate.logRatios, peaks);
    }

    /** Projects a batch, and recomputes the entries that this spoils. */
    void project(SelectedBatch choice) {
        if (state.projectOnDevice(choice, iterate.single ? inSingle : inDouble)) {
            onDevice = true;
            return;
        } else if (onDevice) {
            // Another engine has taken over, and has computed the marginals afresh.
            onDevice = false;
            state.moved();
            state.selected(choice);
            reset();
        }
        for (int b = 0; b < choice.count; b++) {
            // Projecting scales the point's slice of the plan, so its rounding and its peak scale too.
            int j = choice.points[b];
            double logRatio = iterate.logRatios[choice.marginal][j];
            peaks[choice.marginal][j] += Math.abs(logRatio) > FAR ? Double.POSITIVE_INFINITY : -logRatio;
        }
        state.project(choice);
        for (int k = 0; k < peaks.length; k++) {
            recomputeSpoilt(k, choice);
        }
    }

    private void recomputeSpoilt(int k, SelectedBatch projected) {
        double fall = (iterate.single ? SINGLE_FALL : DOUBLE_FALL) - SLACK;
        double[] logRatios = iterate.logRatios[k];
        double[] peak = peaks[k];
        int count = 0;
        if (k == projected.marginal) {
            for (int b = 0; b < projected.count; b++) {
                count = check(logRatios, peak, projected.points[b], fall, count);
            }
        } else {
            for (int j = nextMoved(logRatios, peak, 0, fall); j < peak.length;
                    j = nextMoved(logRatios, peak, j + 1, fall)) {
                count = check(logRatios, peak, j, fall, count);
            }
        }
        if (count > 0) {
            stale.marginal = k;
            stale.count = count;
            state.recompute(stale);
            for (int p = 0; p < count; p++) {
                peak[stale.points[p]] = logRatios[stale.points[p]];
            }
        }
    }

    /** The first entry from here on that has risen or fallen enough to matter, or is NaN; else the length. */
    private static int nextMoved(double[] logRatios, double[] peak, int from, double fall) {
        double middle = (SLACK - fall) / 2;
        double reach = (SLACK + fall) / 2;
        for (int j = from; j < peak.length; j++) {
            if (!(Math.abs(logRatios[j] - peak[j] - middle) < reach)) {
                return j;
            }
        }
        return peak.length;
    }

    /** Raises the peak of entry j or lists it as stale, and returns how many are listed. */
    private int check(double[] logRatios, double[] peak, int j, double fall, int count) {
        double x = logRatios[j];
        if (x > peak[j] - fall && x < peak[j] + FAR) {
            peak[j] = Math.max(x, peak[j]);
            return count;
        }
        stale.points[count] = j;
        return count + 1;
    }
}
