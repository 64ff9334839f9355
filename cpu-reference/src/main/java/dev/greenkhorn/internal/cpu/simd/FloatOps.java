package dev.greenkhorn.internal.cpu.simd;

/** The loops of {@link VectorOps} that a pass over a matrix needs, in single precision and so twice as wide. */
public interface FloatOps {
    /** {@link #exp} clamps its exponents to ± this. */
    int LIMIT = 100;

    /** Writes the squared distances from point i of x to a range of points of y, in three dimensions. */
    void squares3d(FloatCloud x, int i, FloatCloud y, int from, int to, float[] out);

    /** Squared distances from four points, whose coordinates are interleaved in {@code own}, to a range of points. */
    void fourSquares(float[] own, FloatCloud y, int from, int to, float[][] out);

    /** Takes square roots in place. */
    void root(float[] sums, int from, int to);

    /**
     * Writes 2^(u − scale·cost + shift), about as accurately as single precision holds the exponent's terms, and
     * returns the sum. {@code laneSums} is scratch space of {@link VectorOps#PAD} values.
     */
    double exp(float[] cost, float scale, float[] u, float shift, int from, int to, float[] out, float[] laneSums);

    /** The largest u − scale·cost. */
    float largest(float[] cost, float scale, float[] u, int from, int to);

    /** Adds to the totals the dot products of four rows with one vector. The scratch has room for four vectors. */
    void dotFour(float[][] rows, float[] vector, int from, int to, double[] totals, float[] laneSums);

    /** sums += Σ scales[r]·rows[r], over four rows. */
    void addFour(float[] sums, float[] scales, float[][] rows, int from, int to);
}
