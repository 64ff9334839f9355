package dev.greenkhorn.internal.cpu.simd;

import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Optional;

/**
 * The inner loops in double precision, scalar or vectorised. Every array is {@link #padded}, and every range starts
 * and ends on a multiple of {@link #PAD}, so no loop has a tail and equal inputs give equal bits in any position.
 */
public interface VectorOps {
    /** The most lanes of any vector: 16 floats in 512 bits. */
    int PAD = 16;
    /** Turns a natural logarithm into base 2, in which all exponents are kept. */
    double LOG2_E = 1 / Math.log(2);
    /** {@link #exp} may clamp its exponents to ± this. */
    int LIMIT = 900;
    /** {@link #update} leaves a smaller ratio to the log domain. */
    double MIN_RATIO = 1e-290;
    /** {@link #update} leaves a larger ratio to the log domain. This one's logarithm is below the scores' ceiling. */
    double MAX_RATIO = 1e250;

    /** The length of an array that holds this many values. */
    static int padded(int size) {
        return (size + PAD - 1) / PAD * PAD;
    }

    /** The fastest implementation that this JVM can run. */
    static VectorOps best() {
        return VectorOpsLookup.BEST;
    }

    /** Whether this processor can run the vector loops. Only a JVM that has the Vector API's module may ask. */
    static boolean processorSuitsVectors() {
        return DoubleVectorOps.suitsProcessor();
    }

    String name();

    /** Whether the Vector API is in use. */
    boolean isVector();

    /** The loops in single precision, unless they would be no faster. */
    Optional<FloatOps> floats();

    /** Writes the sums of {@link GroundCost#term} between point i of x and each point of y in the range. */
    void differences(CostLoops loops, PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out);

    /** As {@link #differences} with squares, for four points of x at once, which reads y a quarter as often. */
    void squares(PaddedCloud x, int[] points, int at, PaddedCloud y, int from, int to, double[][] out);

    /** Applies {@link GroundCost#finish} in place. */
    void finish(CostLoops loops, double[] sums, int from, int to);

    /**
     * Writes 2^(u − scale·cost + shift), and returns the sum. {@code out} may be {@code cost}. {@code laneSums} is
     * scratch space of {@link #PAD} values.
     */
    double exp(double[] cost, double scale, double[] u, double shift, int from, int to, double[] out,
            double[] laneSums);

    /** As {@link #exp}, where the cost is the squared distance from point i of x, in at most three dimensions. */
    default double expOfSquares3d(PaddedCloud x, int i, PaddedCloud y, double scale, double[] u, double shift,
            int from, int to, double[] out, double[] laneSums) {
        differences(CostLoops.SQUARED, x, i, y, from, to, out);
        return exp(out, scale, u, shift, from, to, out, laneSums);
    }

    /** The largest u − scale·cost. */
    double largest(double[] cost, double scale, double[] u, int from, int to);

    /** Σ mass·cost, without the masses that {@link #exp} clamped to its lower limit. */
    double massTimesCost(double[] mass, double[] cost, int from, int to, double[] laneSums);

    /** out = a + scale·b. {@code out} may be {@code a}. */
    void add(double[] a, double scale, double[] b, int from, int to, double[] out);

    /** sums += Σ scales[r]·rows[r], over four rows. */
    void addFour(double[] sums, double[] scales, double[][] rows, int from, int to);

    /**
     * Adds gains/a to the ratios r/a of a marginal with weights a, and writes their logarithms and scores. The
     * logarithm is NaN where r is not above the floor, or the ratio is outside {@link #MIN_RATIO} to {@link
     * #MAX_RATIO}.
     *
     * @param size the number of points; the caller fills the padding after them with values that give no NaN
     * @return whether any logarithm is NaN
     */
    boolean update(int size, double[] weights, double[] gains, double floor, double[] ratios,
            double[] logRatios, double[] scores);
}
