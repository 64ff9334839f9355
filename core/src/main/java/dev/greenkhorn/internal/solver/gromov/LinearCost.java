package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import java.util.function.BiFunction;

/**
 * The cost of one step: that of an ordinary problem, plus a term for each point.
 *
 * @param between poses the ordinary problem for two sets of weights
 * @param pointTerms for each space, the term of each point
 */
record LinearCost(BiFunction<double[], double[], Problem> between, double[][] pointTerms) {
    /** The squared distance between two clouds, plus the terms. */
    static LinearCost ofClouds(double[][] first, double[][] second, double[][] pointTerms) {
        return new LinearCost((a, b) -> Problem.of(Measure.of(first, a), Measure.of(second, b)), pointTerms);
    }

    /** A matrix, plus the terms. */
    static LinearCost ofMatrix(CostTensor cost, double[][] pointTerms) {
        return new LinearCost((a, b) -> Problem.of(cost, Measure.ofWeights(a), Measure.ofWeights(b)), pointTerms);
    }
}
