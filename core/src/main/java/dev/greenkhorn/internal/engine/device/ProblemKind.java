package dev.greenkhorn.internal.engine.device;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;

/**
 * What decides the kernels that a device compiles for a problem. {@link SelfCheck} tries a small problem of the same
 * kind, and so runs the very kernels that the solve will.
 *
 * @param pair whether there are two marginals, and not more
 * @param single whether the solve starts in single precision
 */
record ProblemKind(GroundCost groundCost, int dimension, boolean pair, boolean single) {
    /** Longer than a work-group, and no multiple of one. */
    private static final int[] PAIR = {37, 301};
    private static final int[] TRIPLE = {7, 301, 5};
    /** Beyond about this many axes only the last is not zero, so that rounding does not grow with the dimension. */
    private static final int FILLED_AXES = 4;
    /** A higher power magnifies the rounding of single precision beyond what the check allows. */
    private static final double HIGHEST_POWER = 4;

    /** Squared distances in the plane. */
    static ProblemKind plain(boolean single) {
        return new ProblemKind(new SquaredEuclidean(), 2, true, single);
    }

    /** A table counts as plain, and so does a cost that cannot be trusted on made-up points. */
    static ProblemKind of(Instance instance, boolean single) {
        return instance.cost().fromPoints().filter(pairs -> pairs.groundCost().power() <= HIGHEST_POWER
                        && pairs.groundCost().base().formula() != Formula.GENERAL)
                .map(pairs -> new ProblemKind(pairs.groundCost(), pairs.dimension(), instance.marginals() == 2, single))
                .orElseGet(() -> plain(single));
    }

    /** The same for any two kinds that run the same kernels. */
    String key() {
        return groundCost.base().formula() + " " + (groundCost.power() == 1) + " " + dimension + " " + pair + " "
                + single;
    }

    /** A small problem of this kind. Its clouds lie apart, since a cost may be singular where they meet. */
    Instance sample() {
        int[] shape = pair ? PAIR : TRIPLE;
        double[][][] clouds = new double[shape.length][][];
        double[][] edges = new double[shape.length][shape.length];
        double[][] weights = new double[shape.length][];
        for (int k = 0; k < shape.length; k++) {
            clouds[k] = cloud(k, shape[k]);
            Arrays.fill(edges[k], 1);
            edges[k][k] = 0;
            weights[k] = new double[shape[k]];
            Arrays.fill(weights[k], 1.0 / shape[k]);
        }
        return new Instance(new PairCosts(clouds, edges, groundCost), weights);
    }

    private double[][] cloud(int k, int points) {
        double[][] cloud = new double[dimension][points];
        for (int j = 0; j < points; j++) {
            double squares = 0;
            for (int d = 0; d < dimension; d = d < FILLED_AXES ? d + 1 : Math.max(d + 1, dimension - 1)) {
                cloud[d][j] = Math.sin((2.0 * d + 1) * j + k) / 4 + (d == 0 ? 0.75 * (k - 1) : d == 1 ? 0.5 : 0);
                squares += cloud[d][j] * cloud[d][j];
            }
            // Arcs are measured between points of the unit sphere.
            for (int d = 0; d < dimension && groundCost.base().formula() == Formula.ARC; d++) {
                cloud[d][j] /= Math.sqrt(squares);
            }
        }
        return cloud;
    }
}
