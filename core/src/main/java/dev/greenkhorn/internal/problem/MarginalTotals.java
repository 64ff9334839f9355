package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Brings the marginals of a problem to one total, or refuses them. */
public final class MarginalTotals {
    /** Totals this close differ only by 32-bit rounding. */
    private static final double SLACK = 1e-6;

    private MarginalTotals() {}

    /**
     * The weights of each marginal as they are solved. Fixed and uniform marginals are scaled to one total: that
     * of the first fixed marginal that has weights, or else of the first unbalanced one, or else 1. An unbalanced or
     * partial marginal with weights keeps them, and a free marginal is scaled to 1.
     *
     * @param labels what messages call each marginal
     */
    public static double[][] weights(Problem problem, List<String> labels) {
        List<Measure> marginals = problem.marginals();
        double[][] weights = marginals.stream().map(Measure::weights).toArray(double[][]::new);
        double[] totals = Arrays.stream(weights).mapToDouble(a -> Arrays.stream(a).sum()).toArray();
        int[] weighted = IntStream.range(0, weights.length)
                .filter(k -> !problem.isNormalized() && !marginals.get(k).isUniform() && problem.penalty(k) > 0)
                .toArray();
        int[] fixed = Arrays.stream(weighted)
                .filter(k -> problem.penalty(k) == Double.POSITIVE_INFINITY && problem.partialMass().isEmpty())
                .toArray();
        for (int k : fixed) {
            if (Math.abs(totals[k] - totals[fixed[0]]) > SLACK * Math.max(totals[k], totals[fixed[0]])) {
                throw new InvalidProblemException(ErrorCode.UNEQUAL_MASS, "the weights of " + labels.get(fixed[0])
                        + " total " + plain(totals[fixed[0]]) + ", but those of " + labels.get(k)
                        + " total " + plain(totals[k]) + "; make them equal, or scale each to 1 with ",
                        Setting.NORMALIZED);
            }
        }
        double mass = weighted.length == 0 ? 1 : totals[fixed.length > 0 ? fixed[0] : weighted[0]];
        for (int k = 0; k < weights.length; k++) {
            boolean keeps = Arrays.binarySearch(weighted, k) >= 0 && Arrays.binarySearch(fixed, k) < 0;
            double total = keeps ? totals[k] : problem.penalty(k) == 0 ? 1 : mass;
            for (int j = 0; j < weights[k].length && totals[k] != total; j++) {
                weights[k][j] = weights[k][j] / totals[k] * total;
            }
        }
        return weights;
    }

    static String plain(double total) {
        BigDecimal rounded = new BigDecimal(total, new MathContext(9)).stripTrailingZeros();
        return total > 1e-6 && total < 1e15 ? rounded.toPlainString() : rounded.toString();
    }
}
