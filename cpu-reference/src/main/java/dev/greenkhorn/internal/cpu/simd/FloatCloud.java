package dev.greenkhorn.internal.cpu.simd;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A {@link PaddedCloud} in single precision. */
public final class FloatCloud {
    public final int dimension;
    public final int stride;
    public final float[] values;
    private volatile float @Nullable [][] axes;

    public FloatCloud(double[][] coordinates) {
        dimension = Math.max(PaddedCloud.MIN_DIMENSION, coordinates.length);
        stride = PaddedCloud.stride(coordinates[0].length);
        values = new float[Math.multiplyExact(dimension, stride)];
        for (int d = 0; d < coordinates.length; d++) {
            for (int j = 0; j < coordinates[d].length; j++) {
                values[d * stride + j] = (float) coordinates[d][j];
            }
        }
    }

    /** As {@link PaddedCloud#axes}. */
    float[][] axes() {
        float[][] found = axes;
        if (found == null) {
            found = new float[dimension + 1][];
            Arrays.setAll(found, d -> Arrays.copyOfRange(values, d * stride, (d + 1) * stride));
            axes = found;
        }
        return found;
    }
}
