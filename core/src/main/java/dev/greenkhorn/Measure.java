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
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "a marginal needs at least one point");
        }
        this.size = size;
        this.points = points;
        this.weights = weights;
        this.name = name;
    }

    /**
     * Makes a measure whose points have equal weights. They total 1, or what the problem's weighted marginals total.
     *
     * @param points the points, one in each row
     * @return the measure
     * @throws InvalidProblemException if there is no point, the rows are empty or differ in length, or a coordinate is
     *     not finite
     */
    public static Measure uniform(double[][] points) {
        return new Measure(points.length, checkedPoints(points), null, null);
    }

    /**
     * Makes equal weights for one axis of a cost tensor. They total 1, or what the problem's weighted marginals total.
     *
     * @param size the length of the axis
     * @return the measure
     * @throws InvalidProblemException if the size is below 1
     */
    public static Measure uniform(int size) {
        return new Measure(size, null, null, null);
    }

    /**
     * Makes a measure from points and their weights.
     *
     * @param points the points, one in each row
     * @param weights one weight for each point
     * @return the measure
     * @throws InvalidProblemException if the two counts differ, or if {@link #uniform(double[][])} would refuse the
     *     points or {@link #ofWeights} the weights
     */
    public static Measure of(double[][] points, double[] weights) {
        if (points.length != weights.length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    points.length + " points have " + weights.length + " weights");
        }
        return new Measure(points.length, checkedPoints(points), checkedWeights(weights), null);
    }

    /**
     * Makes a measure on the cells of an image or a volume. Cells are square, the first lies at the origin, and the
     * longest axis ends at 1. Squared distances between grids are summed one axis at a time, which is faster.
     *
     * @param shape the number of cells along each axis
     * @param weights the weight of each cell, in row-major order
     * @return the measure
     * @throws InvalidProblemException if the weights do not fit the shape, or {@link #ofWeights} would refuse them
     */
    public static Measure grid(int[] shape, double[] weights) {
        if (shape.length == 0 || Arrays.stream(shape).anyMatch(size -> size < 1)
                || Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) != weights.length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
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

    /**
     * Makes the weights for one axis of a cost tensor.
     *
     * @param weights one weight for each point
     * @return the measure
     * @throws InvalidProblemException if there is no weight, one is negative or not finite, or their total is not
     *     positive and finite
     */
    public static Measure ofWeights(double... weights) {
        return new Measure(weights.length, null, checkedWeights(weights), null);
    }

    /**
     * Names this measure for error messages.
     *
     * @param newName the name, such as that of its file
     * @return a copy with that name
     */
    public Measure named(String newName) {
        return new Measure(size, points, weights, newName);
    }

    /** The same points, each with a weight of 1. */
    Measure withUnitWeights() {
        double[] ones = new double[size];
        Arrays.fill(ones, 1);
        return new Measure(size, points, ones, name);
    }

    /** {@return the number of points, those of zero weight included} */
    public int size() {
        return size;
    }

    /** {@return the number of coordinates of a point, or 0 if the measure has only weights} */
    public int dimension() {
        return points == null ? 0 : points[0].length;
    }

    /** {@return the points, one in each row} The rows are empty if the measure has only weights. */
    public double[][] points() {
        return points == null ? new double[size][0] : Tuples.copy(points);
    }

    /** {@return the weights} Those of a uniform measure are 1/size each. */
    public double[] weights() {
        if (weights != null) {
            return weights.clone();
        }
        double[] equal = new double[size];
        Arrays.fill(equal, 1.0 / size);
        return equal;
    }

    /** {@return whether the weights were left out, so that the total follows the other marginals} */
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
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "point " + (i + 1) + " has no coordinates");
            }
            if (copy[i].length != copy[0].length) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "point " + (i + 1) + " has " + copy[i].length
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
