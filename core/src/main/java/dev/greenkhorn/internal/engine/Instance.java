package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** A checked problem, as engines see it: a cost, and weights that are all positive. Nobody changes its arrays. */
public final class Instance {
    private final Cost cost;
    private final double[][] weights;
    private final double[][] logWeights;
    private final double mass;

    /** Keeps the weights, without copying them. */
    public Instance(Cost cost, double[][] weights) {
        this.cost = cost;
        this.weights = weights;
        logWeights = Tuples.zeros(cost.shape());
        for (int k = 0; k < weights.length; k++) {
            for (int j = 0; j < weights[k].length; j++) {
                logWeights[k][j] = Math.log(weights[k][j]);
            }
        }
        mass = Arrays.stream(weights[0]).sum();
    }

    /** The cost. */
    public Cost cost() {
        return cost;
    }

    /** The number of marginals, m. */
    public int marginals() {
        return weights.length;
    }

    /** The number of points of each marginal. */
    public int[] shape() {
        return cost.shape();
    }

    /** The axis that whole passes run along: the first, unless another is much longer. */
    public int pivot() {
        int pivot = 0;
        for (int k = 1; k < weights.length; k++) {
            pivot = weights[k].length > 2L * weights[pivot].length ? k : pivot;
        }
        return pivot;
    }

    /** The weights a_k. */
    public double[] weights(int k) {
        return weights[k];
    }

    /** The logarithms of the weights a_k. */
    public double[] logWeights(int k) {
        return logWeights[k];
    }

    /** The total that errors are measured against. */
    public double mass() {
        return mass;
    }
}
