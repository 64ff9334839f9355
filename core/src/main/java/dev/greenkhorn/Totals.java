package dev.greenkhorn;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.List;

/** Brings the marginals of a problem to one total, or refuses them. */
final class Totals {
    /** Totals this close differ only by 32-bit rounding. */
    private static final double SLACK = 1e-6;

    private Totals() {}

    /** The weights of each marginal, scaled to the total of the first that has weights of its own. */
    static double[][] weights(Problem problem) {
        List<Measure> marginals = problem.marginals();
        double[][] weights = marginals.stream().map(Measure::weights).toArray(double[][]::new);
        double[] totals = Arrays.stream(weights).mapToDouble(a -> Arrays.stream(a).sum()).toArray();
        int first = -1;
        for (int k = 0; k < weights.length && !problem.isNormalized(); k++) {
            if (marginals.get(k).isUniform()) {
                continue;
            }
            first = first < 0 ? k : first;
            if (Math.abs(totals[k] - totals[first]) > SLACK * Math.max(totals[k], totals[first])) {
                throw new InvalidProblemException("the weights of " + marginals.get(first).label(first) + " total "
                        + plain(totals[first]) + ", but those of " + marginals.get(k).label(k) + " total "
                        + plain(totals[k]) + "; make them equal, or scale each to 1 with --normalize"
                        + " (in Java, Problem.normalized())");
            }
        }
        double mass = first < 0 ? 1 : totals[first];
        for (int k = 0; k < weights.length; k++) {
            for (int j = 0; j < weights[k].length && totals[k] != mass; j++) {
                weights[k][j] = weights[k][j] / totals[k] * mass;
            }
        }
        return weights;
    }

    private static String plain(double total) {
        BigDecimal rounded = new BigDecimal(total, new MathContext(9)).stripTrailingZeros();
        return total > 1e-6 && total < 1e15 ? rounded.toPlainString() : rounded.toString();
    }
}
