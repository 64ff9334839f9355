package dev.greenkhorn.internal.cpu.simd;

/** The points of one marginal in one padded array: coordinate d of point j is at d·stride + j. */
public final class PaddedCloud {
    /** Clouds of fewer dimensions gain zeros, so that one unrolled loop serves them all. */
    public static final int LOW = 3;

    public final int dimension;
    public final int stride;
    public final double[] values;

    public PaddedCloud(double[][] coordinates) {
        dimension = Math.max(LOW, coordinates.length);
        int padded = VectorOps.padded(coordinates[0].length);
        // A stride that is a power of two would put every dimension in one cache set.
        stride = padded % 128 == 0 ? padded + VectorOps.PAD : padded;
        values = new double[Math.multiplyExact(dimension, stride)];
        for (int d = 0; d < coordinates.length; d++) {
            System.arraycopy(coordinates[d], 0, values, d * stride, coordinates[d].length);
        }
    }
}
