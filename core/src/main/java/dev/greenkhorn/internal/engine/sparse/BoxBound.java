package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;

/**
 * Potentials for new points that keep ⊕f ≤ C under squared distances, without a search. Putting x in the place of a
 * point z changes a tuple's cost by a linear function of its other points, which is least at a corner of their boxes.
 * So x may have z's potential plus that least change, for whichever z gives the most.
 */
public final class BoxBound {
    private BoxBound() {}

    /**
     * The potential of each new point of marginal k.
     *
     * @param own the potentials of that marginal's points
     * @param points by dimension and point
     */
    public static double[] potentials(PairCosts cost, int k, double[] own, double[][] points) {
        // By dimension, the least and the most of Σ_l w_kl·y_l.
        double[][] ends = new double[cost.dimension()][2];
        double weight = 0;
        for (int l = 0; l < cost.shape().length; l++) {
            double edge = cost.weight(k, l);
            weight += edge;
            for (int d = 0; d < ends.length; d++) {
                DoubleSummaryStatistics range =
                        Arrays.stream(cost.coordinates(l)[d]).map(y -> edge * y).summaryStatistics();
                ends[d][0] += range.getMin();
                ends[d][1] += range.getMax();
            }
        }
        double[] found = new double[points[0].length];
        Arrays.fill(found, Double.NEGATIVE_INFINITY);
        for (int i = 0; i < found.length; i++) {
            for (int j = 0; j < own.length; j++) {
                double value = own[j];
                for (int d = 0; d < ends.length; d++) {
                    double x = points[d][i];
                    double z = cost.coordinates(k)[d][j];
                    value += (x - z) * (weight * (x + z) - 2 * ends[d][x > z ? 1 : 0]);
                }
                found[i] = Math.max(found[i], value);
            }
        }
        return found;
    }
}
