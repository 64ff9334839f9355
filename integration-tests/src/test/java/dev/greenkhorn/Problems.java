package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Seeded problems for the tests. */
final class Problems {
    private Problems() {}

    static double[][] points(Random random, int size, int dimension) {
        double[][] points = new double[size][];
        Arrays.setAll(points, i -> random.doubles(dimension).toArray());
        return points;
    }

    static double[] weights(Random random, int size) {
        double[] weights = random.doubles(size, 0.2, 1).toArray();
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(w -> w / total).toArray();
    }

    static List<Measure> measures(long seed, int dimension, int... shape) {
        Random random = new Random(seed);
        return Arrays.stream(shape).mapToObj(n -> Measure.of(points(random, n, dimension), weights(random, n)))
                .toList();
    }

    static Problem clouds(long seed, int dimension, int... shape) {
        return Problem.of(measures(seed, dimension, shape));
    }

    static double[] values(long seed, int... shape) {
        return new Random(seed).doubles(Arrays.stream(shape).reduce(1, (a, b) -> a * b)).toArray();
    }

    static Problem tensor(double[] values, int... shape) {
        Random random = new Random(values.length);
        return Problem.of(CostTensor.of(shape, values),
                Arrays.stream(shape).mapToObj(n -> Measure.ofWeights(weights(random, n))).toList());
    }

    static Problem tensor(long seed, int... shape) {
        return tensor(values(seed, shape), shape);
    }
}
