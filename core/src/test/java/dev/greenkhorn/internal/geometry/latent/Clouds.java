package dev.greenkhorn.internal.geometry.latent;

import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Random;

/** Seeded squared Euclidean costs for the tests of the latent grid. */
public final class Clouds {
    private Clouds() {}

    /** Points in the unit cube, by marginal, axis and point. */
    public static double[][][] cube(long seed, int dimension, int... shape) {
        Random random = new Random(seed);
        double[][][] coordinates = new double[shape.length][dimension][];
        for (int k = 0; k < shape.length; k++) {
            int size = shape[k];
            Arrays.setAll(coordinates[k], d -> random.doubles(size).toArray());
        }
        return coordinates;
    }

    /** The cost whose edge between k and l has the weight λ_k·λ_l. With no λ given, all are 1. */
    public static PairCosts cost(double[][][] coordinates, double... lambdas) {
        int m = coordinates.length;
        double[][] edges = new double[m][m];
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < m; l++) {
                edges[k][l] = k == l ? 0 : lambdas.length == 0 ? 1 : lambdas[k] * lambdas[l];
            }
        }
        return new PairCosts(coordinates, edges, new SquaredEuclidean());
    }

    /** The grid for a cost that has one. */
    public static LatentGrid grid(PairCosts cost, double eta, double error) {
        return LatentGrid.of(CentredClouds.of(cost).orElseThrow(), eta, error).orElseThrow();
    }
}
