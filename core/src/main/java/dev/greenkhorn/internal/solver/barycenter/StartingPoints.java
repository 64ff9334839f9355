package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.geometry.SpatialOrder;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Where a free support starts: on an even sample of the measure that counts most. For two uniform clouds of as many
 * points as the support, the first move from there reaches the global optimum.
 */
final class StartingPoints {
    /** A point that is picked again is moved by this share of the measures' spread, so that the copies can part. */
    private static final double NUDGE = 0.01;

    private StartingPoints() {}

    /** Returns {@code count} points, one in each row. The same input gives the same points. */
    static double[][] of(List<Measure> measures, double[] coefficients, int count, double spread) {
        Measure chosen = measures.get(IntStream.range(0, coefficients.length).boxed()
                .max(Comparator.<Integer>comparingDouble(k -> coefficients[k])
                        .thenComparingInt(k -> measures.get(k).size())).orElseThrow());
        double[][] points = chosen.points();
        double[] weights = chosen.weights();
        int[] order = Tuples.range(points.length);
        SpatialOrder.sort(new SquaredEuclidean().embedAll(points, "a measure"), order, 1);
        int[] picked = Sampling.systematic(Arrays.stream(order).mapToDouble(j -> weights[j]).toArray(), count);
        SplittableRandom random = new SplittableRandom(1);
        double[][] start = new double[count][];
        for (int s = 0; s < count; s++) {
            double nudge = s > 0 && picked[s] == picked[s - 1] ? NUDGE * spread : 0;
            start[s] = Arrays.stream(points[order[picked[s]]]).map(x -> x + nudge * random.nextDouble(-1, 1)).toArray();
        }
        return start;
    }
}
