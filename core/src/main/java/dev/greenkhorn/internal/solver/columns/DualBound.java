package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The best lower bound so far. Any potentials give one: add the oracle's least reduced costs to those of the first
 * marginal, and their sum is at most the cost on every tuple, so Σ a·f is at most the optimum.
 */
final class DualBound {
    /** The share of Σ a·|f| that is taken off a bound for the rounding of its sums and the oracle's. */
    private static final double ROUNDING = 0x1p-50;

    private final double[][] weights;
    private final PricingOracle oracle;
    private double[][] potentials;
    private double value = Double.NEGATIVE_INFINITY;
    private int calls;

    DualBound(double[][] weights, PricingOracle oracle, double[][] start) {
        this.weights = weights;
        this.oracle = oracle;
        potentials = start;
    }

    /**
     * Prices these potentials, and keeps their bound if it is the best.
     *
     * @return the oracle's tuples
     * @throws InfeasibleException if a point of the first marginal has no allowed tuple
     */
    List<int[]> price(double[][] trial) {
        Prices prices = oracle.price(trial);
        calls++;
        double[][] feasible = Tuples.copy(trial);
        for (int j = 0; j < feasible[0].length; j++) {
            if (prices.least()[j] == Double.POSITIVE_INFINITY) {
                throw prices.tuples().isEmpty() ? new InfeasibleException(-1, -1) : new InfeasibleException(0, j);
            }
            feasible[0][j] += prices.least()[j];
        }
        double bound = valueOf(feasible) - ROUNDING * Math.max(magnitude(trial), magnitude(feasible));
        if (bound > value) {
            value = bound;
            potentials = feasible;
        }
        return prices.tuples();
    }

    double value() {
        return value;
    }

    /** The potentials that give the bound. Nobody changes the arrays. */
    double[][] potentials() {
        return potentials;
    }

    int calls() {
        return calls;
    }

    /** Σ a·f. A stream's sum is compensated. */
    double valueOf(double[][] duals) {
        return Arrays.stream(terms(duals)).sum();
    }

    /** Σ a·|f|, which sets the rounding error of a bound. */
    double magnitude(double[][] duals) {
        return Arrays.stream(terms(duals)).map(Math::abs).sum();
    }

    private double[] terms(double[][] duals) {
        return IntStream.range(0, weights.length).boxed().flatMapToDouble(k -> IntStream.range(0, weights[k].length)
                .mapToDouble(j -> weights[k][j] * duals[k][j])).toArray();
    }
}
