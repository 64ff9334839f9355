package dev.greenkhorn.internal.cpu.simd;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The points of one marginal in one padded array: coordinate d of point j is at d·stride + j. */
public final class PaddedCloud {
    /** A cloud with fewer dimensions is filled up with zeros, so that one unrolled loop serves 1, 2 and 3. */
    public static final int MIN_DIMENSION = 3;

    /** The number of coordinates that are stored, which is at least {@link #MIN_DIMENSION}. */
    public final int dimension;
    public final int stride;
    public final double[] values;
    /** The number of coordinates without the added zeros. */
    final int givenDimension;
    private volatile double @Nullable [][] axes;

    public PaddedCloud(double[][] coordinates) {
        givenDimension = coordinates.length;
        dimension = Math.max(MIN_DIMENSION, coordinates.length);
        stride = stride(coordinates[0].length);
        values = new double[Math.multiplyExact(dimension, stride)];
        for (int d = 0; d < coordinates.length; d++) {
            System.arraycopy(coordinates[d], 0, values, d * stride, coordinates[d].length);
        }
    }

    static int stride(int size) {
        int padded = VectorOps.padded(size);
        // A stride that is a power of two would put every dimension in one cache set.
        return padded % 128 == 0 ? padded + VectorOps.PAD : padded;
    }

    /**
     * A copy with an array for each coordinate, as {@link AutoVectorOps} needs. One more array of zeros follows, so
     * that a loop can take the coordinates in twos.
     */
    double[][] axes() {
        double[][] found = axes;
        if (found == null) {
            found = new double[dimension + 1][];
            Arrays.setAll(found, d -> Arrays.copyOfRange(values, d * stride, (d + 1) * stride));
            axes = found;
        }
        return found;
    }
}
