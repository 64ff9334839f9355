package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;
import java.util.Random;

/** Seeded instances for the tests. */
final class Instances {
    private Instances() {}

    /** Clouds in the unit cube, with uneven weights and an edge of weight 1 between every two. */
    static Instance clouds(GroundCost groundCost, int dimension, int... shape) {
        Random random = new Random(dimension);
        int m = shape.length;
        double[][][] coordinates = new double[m][dimension][];
        double[][] weights = new double[m][];
        double[][] edges = new double[m][m];
        for (int k = 0; k < m; k++) {
            int size = shape[k];
            Arrays.setAll(coordinates[k], d -> random.doubles(size).toArray());
            weights[k] = random.doubles(size, 0.5 / size, 1.5 / size).toArray();
            Arrays.fill(edges[k], 1);
            edges[k][k] = 0;
        }
        return new Instance(new PairCosts(coordinates, edges, groundCost), weights);
    }
}
