package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.Goal;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.ground.Formula;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntToDoubleFunction;

/** Seeded problems with uneven weights. */
final class Instances {
    private Instances() {}

    /** Clouds in the cube [−1, 1]^d under weighted edges. From m = 3 on, the first and last share no edge. */
    static Instance points(GroundCost form, int dimension, int... shape) {
        Random random = new Random(Arrays.hashCode(shape));
        int m = shape.length;
        double[][][] clouds = new double[m][dimension][];
        double[][] edges = new double[m][m];
        for (int k = 0; k < m; k++) {
            for (int d = 0; d < dimension; d++) {
                clouds[k][d] = random.doubles(shape[k], -1, 1).toArray();
            }
            for (int l = m > 2 && k == m - 1 ? 1 : 0; l < k; l++) {
                edges[k][l] = (0.5 + random.nextDouble()) / (form.formula() == Formula.ARC ? 1 : dimension);
                edges[l][k] = edges[k][l];
            }
        }
        return weighted(new PairCosts(clouds, edges, form));
    }

    /** Equal clouds in the cube on the complete graph, for a solve that may use a latent grid. */
    static Instance latent(double eta, int dimension, int marginals, int points) {
        Random random = new Random(points);
        double[][][] clouds = new double[marginals][dimension][];
        double[][] edges = new double[marginals][marginals];
        for (int k = 0; k < marginals; k++) {
            Arrays.setAll(clouds[k], d -> random.doubles(points, -1, 1).toArray());
            Arrays.fill(edges[k], 1);
            edges[k][k] = 0;
        }
        return weighted(new PairCosts(clouds, edges, new SquaredEuclidean())).aimingAt(new Goal(eta, 1e-8, 1));
    }

    /** Clouds in the plane, each joined to the next and the last to the first. */
    static Instance ring(int... shape) {
        Random random = new Random(shape[0]);
        double[][][] clouds = new double[shape.length][2][];
        double[][] edges = new double[shape.length][shape.length];
        for (int k = 0; k < shape.length; k++) {
            int size = shape[k];
            Arrays.setAll(clouds[k], d -> random.doubles(size).toArray());
            edges[k][(k + 1) % shape.length] = 1;
            edges[(k + 1) % shape.length][k] = 1;
        }
        return weighted(new PairCosts(clouds, edges, new SquaredEuclidean()));
    }

    /** Two clouds on a helix, in its order, so that runs of their points are compact. */
    static Instance sorted(int... shape) {
        double[][][] clouds = new double[2][3][];
        for (int k = 0; k < 2; k++) {
            double[] along = new Random(k).doubles(shape[k], -1, 1).sorted().toArray();
            double phase = 0.1 * k;
            clouds[k][0] = along;
            clouds[k][1] = Arrays.stream(along).map(t -> Math.sin(2 * t + phase) / 2).toArray();
            clouds[k][2] = Arrays.stream(along).map(t -> Math.cos(2 * t + phase) / 2).toArray();
        }
        return weighted(new PairCosts(clouds, new double[][] {{0, 1}, {1, 0}}, new SquaredEuclidean()));
    }

    /** A tensor with these entries, by row-major position. */
    static Instance dense(IntToDoubleFunction entry, int... shape) {
        double[] entries = new double[Arrays.stream(shape).reduce(1, (a, b) -> a * b)];
        Arrays.setAll(entries, entry);
        return weighted(DenseCost.of(CostTensor.of(shape, entries), true));
    }

    /** A tensor with entries of both signs. */
    static Instance dense(int... shape) {
        return dense(Math::sin, shape);
    }

    /** A sum of tensors over these scopes, and of a term for each point. */
    static Instance factors(int[] shape, int[]... scopes) {
        Random random = new Random(shape.length);
        return weighted(new FactorCost(
                Arrays.stream(shape).mapToObj(size -> random.doubles(size).toArray()).toArray(double[][]::new),
                Arrays.stream(scopes).map(scope -> new CostFactor(scope, dense(e -> Math.sin(e + scope[0]),
                        Arrays.stream(scope).map(k -> shape[k]).toArray()).cost())).toList()));
    }

    static Instance weighted(Cost cost) {
        Random random = new Random(7);
        double[][] weights = new double[cost.shape().length][];
        for (int k = 0; k < weights.length; k++) {
            double[] raw = random.doubles(cost.shape()[k], 0.1, 1).toArray();
            double total = Arrays.stream(raw).sum();
            weights[k] = Arrays.stream(raw).map(weight -> weight / total).toArray();
        }
        return new Instance(cost, weights);
    }
}
