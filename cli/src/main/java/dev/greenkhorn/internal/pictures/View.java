package dev.greenkhorn.internal.pictures;

import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The plane that points are drawn in: the directions across and up the picture. */
record View(Direction across, Direction up) {
    /** Points of more dimensions are seen along their principal axes, as no two coordinates would show much. */
    private static final int MOST_COORDINATES = 3;
    /** Enough for a picture: axes that have not parted by then show nearly the same variance. */
    private static final int POWER_STEPS = 40;

    /** A unit vector, and what its axis is called. */
    record Direction(double[] vector, String label) {
        /** How far along it a point lies. */
        double of(double[] point) {
            return dot(vector, point);
        }
    }

    /** The view of some points, which have two or more coordinates. */
    static View of(List<double[]> points, Metric metric) {
        int dimension = points.get(0).length;
        if (dimension > MOST_COORDINATES) {
            double[][] rest = centred(points);
            double variance = Arrays.stream(rest).mapToDouble(point -> dot(point, point)).sum();
            if (variance > 0) {
                return new View(takePrincipalAxis(rest, 1, variance), takePrincipalAxis(rest, 2, variance));
            }
        }
        return metric == Metric.HAVERSINE
                ? new View(coordinate(1, dimension, "longitude"), coordinate(0, dimension, "latitude"))
                : new View(coordinate(0, dimension, "coordinate 1"), coordinate(1, dimension, "coordinate 2"));
    }

    private static Direction coordinate(int axis, int dimension, String label) {
        return new Direction(IntStream.range(0, dimension).mapToDouble(c -> c == axis ? 1 : 0).toArray(), label);
    }

    /** The points less their mean, scaled so that no square overflows or underflows. */
    private static double[][] centred(List<double[]> points) {
        double[] first = points.get(0);
        double[][] rest = points.stream().map(double[]::clone).toArray(double[][]::new);
        double[] mean = new double[first.length];
        for (double[] point : rest) {
            add(point, -1, first);
            add(mean, 1.0 / rest.length, point);
        }
        Arrays.stream(rest).forEach(point -> add(point, -1, mean));
        double largest = Arrays.stream(rest).flatMapToDouble(Arrays::stream).map(Math::abs).max().orElseThrow();
        Arrays.stream(rest).forEach(point -> Arrays.setAll(point, c -> largest > 0 ? point[c] / largest : 0));
        return rest;
    }

    /** Finds the direction of most variance by power iteration, and removes it from the points. */
    private static Direction takePrincipalAxis(double[][] rest, int rank, double variance) {
        double[] axis = new SplittableRandom(rank).doubles(rest[0].length, -1, 1).toArray();
        for (int step = 0; step < POWER_STEPS; step++) {
            double[] next = new double[axis.length];
            for (double[] point : rest) {
                add(next, dot(point, axis), point);
            }
            double length = Math.sqrt(dot(next, next));
            Arrays.setAll(axis, c -> length > 0 ? next[c] / length : 0);
        }
        double shown = 0;
        for (double[] point : rest) {
            double along = dot(point, axis);
            shown += along * along;
            add(point, -along, axis);
        }
        return new Direction(axis, String.format(Locale.ROOT, "principal axis %d (%.0f%% of the variance)", rank,
                100 * shown / variance));
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int c = 0; c < a.length; c++) {
            sum += a[c] * b[c];
        }
        return sum;
    }

    private static void add(double[] into, double factor, double[] vector) {
        for (int c = 0; c < into.length; c++) {
            into[c] += factor * vector[c];
        }
    }
}
