package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** An array of the shape (k, n, d), which may be a volume or a stack of k clouds of n points in d dimensions. */
public final class Stacks {
    private static final int SPATIAL_DIMENSIONS = 3;
    /** A volume is seldom this many times as long as it is deep. */
    private static final int THIN = 8;

    private Stacks() {}

    /** Whether a volume has the shape that a stack would. */
    public static boolean looksLikeStack(int[] shape) {
        return shape.length == 3 && shape[1] > shape[2]
                && (shape[2] <= SPATIAL_DIMENSIONS || shape[1] / THIN >= shape[2]);
    }

    /** What an array of this shape holds if it is a stack. */
    public static String describe(int[] shape) {
        return shape[0] + " clouds of " + shape[1] + " points in " + shape[2] + "-D";
    }

    /** All the points of a stack as one measure, with the array's shape as its grid. {@link #split} parts them. */
    static Reading<Measure> read(String file, NumericArray array) {
        int[] shape = array.shape();
        array.check(file, Quantity.COORDINATE);
        Measure all = new NumericArray(new int[] {shape[0] * shape[1], shape[2]}, array.values()).asPoints(file)
                .value();
        return new Reading<>(all, describe(shape) + "; weights: uniform", List.of(), Optional.empty(),
                Optional.of(new Reading.Grid(shape, false)));
    }

    /** The clouds of a stack, each named as NumPy would index it. */
    public static List<Measure> split(String file, Measure all, int clouds) {
        double[][] points = all.points();
        int size = points.length / clouds;
        return IntStream.range(0, clouds).mapToObj(k -> Measure
                .uniform(Arrays.copyOfRange(points, k * size, (k + 1) * size)).named(file + "[" + k + "]")).toList();
    }
}
