package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Seeded clouds in the unit cube about the origin, indexed by marginal, axis and point. */
final class Clouds {
    private final double[][][] coordinates;

    Clouds(int marginals, int points, int dimension) {
        SplittableRandom random = new SplittableRandom(1);
        coordinates = new double[marginals][dimension][];
        for (double[][] cloud : coordinates) {
            Arrays.setAll(cloud, d -> random.doubles(points, -0.5, 0.5).toArray());
        }
    }

    double[][][] coordinates() {
        return coordinates;
    }

    /** A share of the cube's largest cost, which has half of a tuple's points at each end of a diagonal. */
    double eta(double share) {
        int half = coordinates.length / 2;
        return share * half * (coordinates.length - half) * coordinates[0].length;
    }

    /** Squared distances between all pairs of marginals, with uniform weights. */
    Problem problem(double share) {
        return Problem.of(Arrays.stream(coordinates).map(Clouds::measure).toList()).withEta(eta(share));
    }

    private static Measure measure(double[][] axes) {
        double[][] points = new double[axes[0].length][];
        Arrays.setAll(points, i -> Arrays.stream(axes).mapToDouble(axis -> axis[i]).toArray());
        return Measure.uniform(points);
    }
}
