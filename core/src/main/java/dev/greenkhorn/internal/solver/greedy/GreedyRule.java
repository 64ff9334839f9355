package dev.greenkhorn.internal.solver.greedy;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.MarginalSummary;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.SelectedBatch;

/**
 * Step 3 of the paper's Algorithm 1, by its Remark 3.2: take the τ best scores of each marginal, and then the marginal
 * whose batch has the highest sum. Ties go to the lowest marginal, then the lowest index.
 */
public final class GreedyRule implements SelectionRule {
    /** Sums this close are a tie: equal ones, added up in another order, differ in their last digits. */
    private static final double TIE = 1e-12;
    /** A score above this, for a weight of 1, may have been held to the ceiling. */
    private static final double SATURATED = Math.exp(Iterate.SCORE_CEILING - 1);

    private final Instance instance;
    private final int[] sizes;
    private final TopK[] best;
    private final double[][] logScores;
    private final double saturated;

    public GreedyRule(Instance instance, int[] sizes) {
        this.instance = instance;
        this.sizes = sizes;
        int[] shape = instance.shape();
        best = new TopK[shape.length];
        double lightest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < shape.length; k++) {
            best[k] = new TopK(shape[k], Math.min(sizes[k], shape[k]));
            for (double weight : instance.weights(k)) {
                lightest = Math.min(lightest, weight);
            }
        }
        logScores = Tuples.zeros(shape);
        saturated = lightest * SATURATED;
    }

    @Override
    public int[] batchSizes() {
        return sizes;
    }

    @Override
    public void choose(Iterate iterate, SelectedBatch choice) {
        MarginalSummary summary = iterate.summary;
        int winner = 0;
        double highest = -1;
        for (int k = 0; k < best.length; k++) {
            double sum = summary == null ? best[k].select(iterate.scores[k]) : summary.batchScores()[k];
            if (sum > highest * (1 + TIE) && !instance.isFree(k)) {
                highest = sum;
                winner = k;
            }
        }
        if (summary != null) {
            choice.marginal = winner;
            choice.count = summary.batches()[winner].length;
            System.arraycopy(summary.batches()[winner], 0, choice.points, 0, choice.count);
        } else {
            choice.marginal = highest >= saturated ? chooseByLogarithms(iterate) : winner;
            choice.count = best[choice.marginal].copyTo(choice.points);
        }
    }

    /** Costs far below zero make r, and so the scores, overflow at the start. Their logarithms still rank them. */
    private int chooseByLogarithms(Iterate iterate) {
        int winner = instance.pivot();
        double highest = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < best.length; k++) {
            for (int j = 0; j < logScores[k].length; j++) {
                double x = iterate.logRatios[k][j];
                // A marginal that is not fixed is scored against its target, and that score never overflows.
                logScores[k][j] = !instance.isFixed(k) ? Math.log(iterate.scores[k][j])
                        : instance.logWeights(k)[j] + (x > 50 ? x : Math.log(Iterate.score(x)));
            }
            best[k].select(logScores[k]);
            double logSum = best[k].logSumExp(logScores[k]);
            if (logSum > highest + TIE) {
                highest = logSum;
                winner = k;
            }
        }
        return winner;
    }
}
