package dev.greenkhorn.internal.formats;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * An array of numbers on the heap, with any number of axes. A format that stores arrays only has to load one: the
 * methods here check it and turn it into points, weights or costs. Their {@code file} is the name for messages.
 *
 * @param shape the length of each axis; for an image, its rows and then its columns
 * @param values the entries in row-major order
 */
public record NumericArray(int[] shape, double[] values) {
    /** What Java takes for a row beside its numbers: a header and a reference. */
    private static final int ROW_BYTES = 20;

    /** A shape as messages show it, such as {@code 3 x 4}. */
    public static String describe(int[] shape) {
        return Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x "));
    }

    /** An array from entries in column-major order, in which the first index varies fastest. */
    public static NumericArray ofColumnMajor(int[] shape, double[] stored) {
        double[] values = new double[stored.length];
        Arrays.setAll(values, position -> {
            int rest = position;
            int place = 0;
            for (int k = shape.length - 1; k >= 0; k--) {
                place = place * shape[k] + rest % shape[k];
                rest /= shape[k];
            }
            return stored[place];
        });
        return new NumericArray(shape, values);
    }

    /** The number of entries of a shape. It refuses one that is empty, or too large for a Java array. */
    public static int entries(String file, int[] shape) {
        double entries = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
        if (Arrays.stream(shape).anyMatch(length -> length < 1)) {
            throw new FileException(file, "the array is empty: its shape is " + Arrays.toString(shape));
        } else if (entries > Integer.MAX_VALUE - 8) {
            throw new FileException(file, "the array of " + describe(shape) + " entries is too large to load; only a"
                    + " cost in an NPY file may be so large");
        }
        return (int) entries;
    }

    /** Refuses points that the heap cannot hold three times: as an array, as its rows, and as the measure's copy. */
    public static void checkHeapForPoints(String file, int[] shape) {
        DecompressionLimit.checkHeap(file, 3.0 * Double.BYTES * entries(file, shape) + 2.0 * ROW_BYTES * shape[0]);
    }

    /** Whether this is a grid as a marginal: if it has more than two axes, or the options ask for one. */
    public boolean isGrid(GridOptions grids) {
        return shape.length > (grids.arrays() ? 0 : 2);
    }

    /** A marginal: a grid or points. */
    public Reading<Measure> asMarginal(String file, GridOptions grids) {
        if (!isGrid(grids)) {
            return asPoints(file);
        }
        if (shape.length == 3 && grids.stacks()) {
            return Stacks.read(file, this);
        }
        boolean mayBeStack = shape.length == 3 && !grids.arrays();
        check(file, Quantity.WEIGHT, mayBeStack ? Message.of(" (as a volume; for a stack of clouds, add ",
                Setting.STACK, ")") : "");
        return asGrid(file, grids, false);
    }

    /** Weights on a grid. The values must be finite and not negative. */
    public Reading<Measure> asGrid(String file, GridOptions grids, boolean image) {
        double total = Arrays.stream(values).sum();
        if (total == 0) {
            throw new FileException(file, "it has no mass", image ? Message.of("; ", Setting.INVERT,
                    " swaps light and dark") : "");
        } else if (!Double.isFinite(total)) {
            throw new FileException(file, "the total of its values overflows; scale them down");
        }
        // An image's brightness is taken as a density, so that its total does not depend on its resolution.
        double unit = !grids.totals() ? total : image ? values.length : 1;
        String description = "a grid of " + describe(shape) + "; weights: "
                + (!image ? "its values" : grids.inverted() ? "darkness" : "brightness")
                + (grids.totals() ? "" : ", scaled to total 1");
        return new Reading<>(Measure.grid(shape, Arrays.stream(values).map(value -> value / unit).toArray()),
                description, List.of(), Optional.empty(), Optional.of(new Reading.Grid(shape, image)));
    }

    /** Points of equal weight, one in each row. */
    public Reading<Measure> asPoints(String file) {
        if (shape.length < 1 || shape.length > 2) {
            throw new FileException(file, "points need the shape (n, d) or (n), not " + Arrays.toString(shape));
        }
        check(file, Quantity.COORDINATE);
        checkHeapForPoints(file, shape);
        int dimension = values.length / shape[0];
        double[][] points = new double[shape[0]][];
        Arrays.setAll(points, i -> Arrays.copyOfRange(values, i * dimension, (i + 1) * dimension));
        return new Reading<>(Measure.uniform(points),
                points.length + " points; coordinates: " + dimension + "; weights: uniform");
    }

    /** Weights without points, from one row or one column. */
    public Reading<Measure> asWeights(String file) {
        if (Arrays.stream(shape).filter(length -> length > 1).count() > 1) {
            throw new FileException(file,
                    "weights must be one row or one column, not of shape " + Arrays.toString(shape));
        }
        check(file, Quantity.WEIGHT);
        return new Reading<>(Measure.ofWeights(values), values.length + " weights");
    }

    /** Refuses costs that were an array of one axis, which only a factor can be. */
    public static Reading<CostTensor> withTwoAxes(Reading<CostTensor> costs) {
        if (costs.value().source() instanceof Entries entries && entries.array.shape.length == 1) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "a cost needs two or more axes, none of them"
                    + " empty, but its shape is " + Arrays.toString(entries.array.shape));
        }
        return costs;
    }

    private record Entries(NumericArray array) implements CostTensor.Source {
        @Override
        public void read(long from, int count, double[] into, int at) {
            System.arraycopy(array.values, (int) from, into, at, count);
        }
    }

    /** A cost tensor, which shares this array's values. An array of one axis becomes a column. */
    public Reading<CostTensor> asCosts(String file) {
        check(file, Quantity.COST);
        CostTensor tensor = CostTensor.view(shape.length == 1 ? new int[] {shape[0], 1} : shape, new Entries(this));
        return new Reading<>(tensor, describe(shape) + " costs");
    }

    /** Refuses the first entry that the quantity does not allow. */
    void check(String file, Quantity quantity) {
        check(file, quantity, "");
    }

    private void check(String file, Quantity quantity, Object aside) {
        for (int i = 0; i < values.length; i++) {
            if (!quantity.allows(values[i])) {
                int[] index = new int[shape.length];
                int rest = i;
                for (int k = shape.length - 1; k >= 0; k--) {
                    index[k] = rest % shape[k];
                    rest /= shape[k];
                }
                throw quantity.refusal(Message.of(file + ", index " + Arrays.toString(index), aside), values[i]);
            }
        }
    }
}
