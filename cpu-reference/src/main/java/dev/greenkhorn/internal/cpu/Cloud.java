package dev.greenkhorn.internal.cpu;

/** The points of one marginal in one padded array: coordinate d of point j is at d·stride + j. */
final class Cloud {
    /** Clouds of fewer dimensions gain zeros, so that one unrolled loop serves them all. */
    static final int LOW = 3;

    final int dimension;
    final int stride;
    final double[] values;

    Cloud(double[][] coordinates) {
        dimension = Math.max(LOW, coordinates.length);
        int padded = Lanes.padded(coordinates[0].length);
        // A stride that is a power of two would put every dimension in one cache set.
        stride = padded % 128 == 0 ? padded + Lanes.PAD : padded;
        values = new double[Math.multiplyExact(dimension, stride)];
        for (int d = 0; d < coordinates.length; d++) {
            System.arraycopy(coordinates[d], 0, values, d * stride, coordinates[d].length);
        }
    }
}
