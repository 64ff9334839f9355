package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.MarginalSummary;
import java.util.Arrays;

/** max_k ‖r_k − a_k‖₁ over the total mass, from the iterate's marginals. */
final class MarginalErrors {
    private final Instance instance;
    private final Iterate iterate;
    private final MarginalTargets targets;
    /** Each marginal's error when it was last summed. */
    private final double[] summed;
    /** Each marginal's error now, or NaN if it must be summed again. */
    private final double[] known;

    MarginalErrors(Instance instance, Iterate iterate, MarginalTargets targets) {
        this.targets = targets;
        this.instance = instance;
        this.iterate = iterate;
        summed = new double[instance.marginals()];
        known = new double[instance.marginals()];
        forget();
    }

    /** Notes that any marginal may have changed. */
    void forget() {
        Arrays.fill(known, Double.NaN);
    }

    /** Takes a batch that is about to be projected. Its own marginal loses the batch's error, and keeps the rest. */
    void beforeProjecting(SelectedBatch batch) {
        int k = batch.marginal;
        double rest = known[k];
        for (int b = 0; b < batch.count; b++) {
            rest -= gap(instance.weights(k), iterate.logRatios[k], iterate.scores[k], batch.points[b]);
        }
        forget();
        // Once subtraction has removed half of a sum, digits are being lost, so it is summed again.
        known[k] = rest > summed[k] / 2 ? rest : Double.NaN;
    }

    /** The error from the scores, which is cheap enough for every step. */
    double estimate() {
        MarginalSummary summary = iterate.summary;
        double worst = 0;
        for (int k = 0; k < known.length; k++) {
            if (summary != null && instance.isFixed(k)) {
                known[k] = summary.errors()[k];
            } else if (Double.isNaN(known[k])) {
                summed[k] = instance.isFixed(k)
                        ? sum(instance.weights(k), iterate.logRatios[k], iterate.scores[k]) : unfixed(k);
                known[k] = summed[k];
            }
            worst = Math.max(worst, known[k]);
        }
        return worst / instance.mass();
    }

    /** The error from the log-ratios alone, which is right even where the scores are held to their ceiling. */
    double exact() {
        double worst = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            double sum = instance.isFixed(k) ? 0 : unfixed(k);
            for (int j = 0; instance.isFixed(k) && j < instance.shape()[k]; j++) {
                double x = iterate.logRatios[k][j];
                sum += x > 50
                        ? Math.exp(x + instance.logWeights(k)[j]) : instance.weights(k)[j] * Math.abs(Math.expm1(x));
            }
            worst = Math.max(worst, sum);
        }
        return worst / instance.mass();
    }

    private double unfixed(int k) {
        return instance.isFree(k) ? 0 : targets.error(k) * instance.mass();
    }

    /** Sums in two halves, so that an addition need not wait for the one before it. */
    private static double sum(double[] weights, double[] logRatios, double[] scores) {
        int half = weights.length / 2;
        double low = 0;
        double high = weights.length % 2 == 0 ? 0 : gap(weights, logRatios, scores, weights.length - 1);
        for (int j = 0; j < half; j++) {
            low += gap(weights, logRatios, scores, j);
            high += gap(weights, logRatios, scores, half + j);
        }
        return low + high;
    }

    /** The score is a(eˣ − 1 − x), so |r − a| needs no exp. */
    private static double gap(double[] weights, double[] logRatios, double[] scores, int j) {
        return logRatios[j] < -40 ? weights[j] : Math.abs(scores[j] + weights[j] * logRatios[j]);
    }
}
