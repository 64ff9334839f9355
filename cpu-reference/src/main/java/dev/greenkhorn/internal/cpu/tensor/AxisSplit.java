package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.geometry.AxisGroups;
import java.util.Arrays;

/**
 * The layouts of the two sides of a sheet of {@link AxisGroups}. They differ only in their flattened axes.
 *
 * @param isWorthwhile whether matrix products sum the sheet faster than an exp for each entry would
 */
public record AxisSplit(LineLayout left, LineLayout right, boolean isWorthwhile) {
    public static AxisSplit of(int[] shape, int axis) {
        AxisGroups groups = AxisGroups.of(shape, axis);
        return new AxisSplit(new LineLayout(shape, axis, groups.outer(), groups.left()),
                new LineLayout(shape, axis, groups.outer(), groups.right()), groups.suitProducts());
    }

    /** The number of sheets in one slice. */
    double sheets() {
        return Arrays.stream(left.outer).mapToDouble(l -> left.shape[l]).reduce(1, (a, b) -> a * b);
    }

    /** The size of the three matrices that {@link KernelFactors} may store. */
    public double bytes() {
        return 3.0 * Double.BYTES * left.length * right.length;
    }
}
