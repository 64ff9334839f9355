package dev.greenkhorn.internal.cpu.simd;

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

    public PaddedCloud(double[][] coordinates) {
        givenDimension = coordinates.length;
        dimension = Math.max(MIN_DIMENSION, coordinates.length);
        int padded = VectorOps.padded(coordinates[0].length);
        // A stride that is a power of two would put every dimension in one cache set.
        stride = padded % 128 == 0 ? padded + VectorOps.PAD : padded;
        values = new double[Math.multiplyExact(dimension, stride)];
        for (int d = 0; d < coordinates.length; d++) {
            System.arraycopy(coordinates[d], 0, values, d * stride, coordinates[d].length);
        }
    }
}
