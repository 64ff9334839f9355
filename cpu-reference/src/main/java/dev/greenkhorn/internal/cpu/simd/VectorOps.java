package dev.greenkhorn.internal.cpu.simd;

import dev.greenkhorn.internal.cpu.MarginalSums;
import dev.greenkhorn.internal.geometry.ground.GroundCost;

/**
 * The inner loops in double precision, scalar or vectorised. Every array is {@link #padded}, and every range starts
 * and ends on a multiple of {@link #PAD}, so no loop has a tail and equal inputs give equal bits in any position.
 */
public interface VectorOps {
    /** The most lanes of any vector: 16 floats in 512 bits. */
    int PAD = 16;
    /** Exponents are held in base 2. */
    double LOG2_E = 1 / Math.log(2);
    /** {@link #exp} may hold its exponents to ± this. */
    int LIMIT = 900;

    /** The length of an array that holds this many values. */
    static int padded(int size) {
        return (size + PAD - 1) / PAD * PAD;
    }

    /** The fastest that this JVM can run. */
    static VectorOps best() {
        return VectorOpsLookup.BEST;
    }

    String name();

    /** Whether the Vector API is in use, so that {@link FloatVectorOps} can be too. */
    boolean isVector();

    /** Writes the sums of {@link GroundCost#term} between point i of x and each point of y in the range. */
    void differences(CostLoops loops, PaddedCloud x, int i, PaddedCloud y, int from, int to, double[] out);

    /** As {@link #differences} with squares, for four points of x at once, which reads y a quarter as often. */
    void squares(PaddedCloud x, int[] points, int at, PaddedCloud y, int from, int to, double[][] out);

    /** Applies {@link GroundCost#finish} in place. */
    void finish(CostLoops loops, double[] sums, int from, int to);

    /** Writes 2^(u − scale·cost + shift), and returns the sum. {@code out} may be {@code cost}. */
    double exp(double[] cost, double scale, double[] u, double shift, int from, int to, double[] out, double[] spill);

    /**
     * As {@link #exp}, where the cost is the squared distance from point i of x, in {@link PaddedCloud#LOW} dimensions.
     */
    default double lowExp(PaddedCloud x, int i, PaddedCloud y, double scale, double[] u, double shift, int from, int to,
            double[] out, double[] spill) {
        differences(CostLoops.SQUARED, x, i, y, from, to, out);
        return exp(out, scale, u, shift, from, to, out, spill);
    }

    /** The largest u − scale·cost. */
    double largest(double[] cost, double scale, double[] u, int from, int to);

    /** Σ mass·cost, without the masses that {@link #exp} held at its lower limit. */
    double weigh(double[] mass, double[] cost, int from, int to, double[] spill);

    /** out = a + scale·b. {@code out} may be {@code a}. */
    void add(double[] a, double scale, double[] b, int from, int to, double[] out);

    /** sums += Σ scales[r]·rows[r], over four rows. */
    void addFour(double[] sums, double[] scales, double[][] rows, int from, int to);

    /**
     * Adds gains/a to the ratios r/a, and writes their logarithms and scores. The logarithm is NaN where r is not above
     * the floor, or the ratio is too large or small to hold. Returns whether there is such a place, padding aside.
     */
    boolean update(MarginalSums marginal, double[] gains, double floor);
}
