package dev.greenkhorn;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One marginal: weighted points, or weights alone for a cost tensor. Immutable; arrays are copied in and out. */
public final class Measure {
    private final int size;
    private final double @Nullable [][] points;
    private final double @Nullable [] weights;
    private final @Nullable String name;

    private Measure(int size, double @Nullable [][] points, double @Nullable [] weights, @Nullable String name) {
        if (size < 1) {
            throw new InvalidProblemException("a marginal needs at least one point");
        }
        this.size = size;
        this.points = points;
        this.weights = weights;
        this.name = name;
    }

    /** Points of equal weight, one a row. They total 1, or what the problem's weighted marginals total. */
    public static Measure uniform(double[][] points) {
        return new Measure(points.length, checkedPoints(points), null, null);
    }

    /** Equal weights for one axis of a cost tensor. They total 1, or what the weighted marginals total. */
    public static Measure uniform(int size) {
        return new Measure(size, null, null, null);
    }

    /** Points, one a row, with weights that are finite and not negative. */
    public static Measure of(double[][] points, double[] weights) {
        if (points.length != weights.length) {
            throw new InvalidProblemException(points.length + " points have " + weights.length + " weights");
        }
        return new Measure(points.length, checkedPoints(points), checkedWeights(weights), null);
    }

    /**
     * The cells of an image or a volume, with weights in row-major order. Cells are square, the first lies at the
     * origin, and the longest axis ends at 1. Squared distances between grids are summed one axis at a time.
     */
    public static Measure grid(int[] shape, double[] weights) {
        if (shape.length == 0 || Arrays.stream(shape).anyMatch(size -> size < 1)
                || Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) != weights.length) {
            throw new InvalidProblemException(
                    "a grid of shape " + Arrays.toString(shape) + " cannot have " + weights.length + " weights");
        }
        double longest = Math.max(1, Arrays.stream(shape).max().orElseThrow() - 1);
        double[][] points = new double[weights.length][shape.length];
        int[] index = new int[shape.length];
        for (double[] point : points) {
            Arrays.setAll(point, d -> index[d] / longest);
            Tuples.next(index, shape);
        }
        return new Measure(points.length, points, checkedWeights(weights), null);
    }

    /** Weights for one axis of a cost tensor, finite and not negative. */
    public static Measure ofWeights(double... weights) {
        return new Measure(weights.length, null, checkedWeights(weights), null);
    }

    /** The same measure under a name for error messages, such as its file's. */
    public Measure named(String newName) {
        return new Measure(size, points, weights, newName);
    }

    /** The number of points, those of zero weight included. */
    public int size() {
        return size;
    }

    /** The number of coordinates of a point; 0 for weights alone. */
    public int dimension() {
        return points == null ? 0 : points[0].length;
    }

    /** The points, one a row. The rows are empty for weights alone. */
    public double[][] points() {
        return points == null ? new double[size][0] : Tuples.copy(points);
    }

    /** The weights; for a uniform measure, 1/size each. */
    public double[] weights() {
        if (weights != null) {
            return weights.clone();
        }
        double[] equal = new double[size];
        Arrays.fill(equal, 1.0 / size);
        return equal;
    }

    /** Whether the weights were left out, so that the total follows the other marginals. */
    public boolean isUniform() {
        return weights == null;
    }

    /** What to call this measure in a message, when it is marginal {@code k}. */
    String label(int k) {
        return name != null ? name : "marginal " + (k + 1);
    }

    private static double[][] checkedPoints(double[][] points) {
        double[][] copy = new double[points.length][];
        for (int i = 0; i < copy.length; i++) {
            copy[i] = points[i].clone();
            if (copy[i].length == 0) {
                throw new InvalidProblemException("point " + (i + 1) + " has no coordinates");
            }
            if (copy[i].length != copy[0].length) {
                throw new InvalidProblemException("point " + (i + 1) + " has " + copy[i].length
                        + " coordinates, but the first has " + copy[0].length);
            }
            for (double coordinate : copy[i]) {
                if (!Double.isFinite(coordinate)) {
                    throw new InvalidProblemException("point " + (i + 1) + " has the coordinate " + coordinate);
                }
            }
        }
        return copy;
    }

    private static double[] checkedWeights(double[] weights) {
        double[] copy = weights.clone();
        double total = 0;
        for (int i = 0; i < copy.length; i++) {
            if (!Double.isFinite(copy[i]) || copy[i] < 0) {
                throw new InvalidProblemException(
                        "weight " + (i + 1) + " is " + copy[i] + "; weights must be finite and not negative");
            }
            total += copy[i];
        }
        if (copy.length > 0 && !(total > 0 && Double.isFinite(total))) {
            throw new InvalidProblemException("the weights total " + total + "; the total must be positive and finite");
        }
        return copy;
    }
}
