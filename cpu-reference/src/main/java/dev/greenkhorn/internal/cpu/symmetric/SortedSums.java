package dev.greenkhorn.internal.cpu.symmetric;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.symmetric.SortedWalk;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import java.util.Arrays;

/**
 * One thread's sums over sorted tuples. They are held as multiples of 2 to the power of a <em>reference</em>, which
 * rises with the heaviest tuples so far, so that nothing overflows at any η. All exponents here are in base 2.
 */
final class SortedSums {
    /** Tuples whose exponents are this far below the reference are left out. */
    static final double NEGLIGIBLE = 300;
    /** A sum below this may have lost digits to what was left out. */
    static final double FLOOR = 0x1p-190;
    /** The reference rises once an exponent is this far above it. */
    private static final double HEADROOM = 40;

    final SortedWalk walk;
    /** For each point, the mass of each tuple times how often it holds the point. That is m times the marginal. */
    final double[] counts;
    double reference;
    double total;
    double cost;

    private final VectorOps ops;
    private final int last;
    private final double[] costs;
    private final double[] masses;
    private final double[] laneSums = new double[VectorOps.PAD];
    private double[] terms = {};
    private double scale;
    private boolean withCost;

    SortedSums(SymmetricCost symmetric, VectorOps ops) {
        this.ops = ops;
        walk = new SortedWalk(symmetric);
        last = symmetric.marginals() - 1;
        counts = new double[VectorOps.padded(symmetric.points())];
        costs = new double[counts.length];
        masses = new double[counts.length];
    }

    /** Starts from zero, with padded log scales in base 2. */
    void clear(double[] baseTwo, double eta, boolean needsCost) {
        terms = baseTwo;
        scale = VectorOps.LOG2_E / eta;
        withCost = needsCost;
        Arrays.fill(counts, 0);
        reference = -Double.MAX_VALUE;
        total = 0;
        cost = 0;
    }

    /** The exponent of the walk's prefix of a length. */
    double exponent(int length) {
        return walk.exponent(length) * VectorOps.LOG2_E - scale * walk.within(length);
    }

    /** Copies the walk's line after a prefix, with forbidden entries as padding, and returns its largest exponent. */
    double readLine(int length, double[] into) {
        int count = walk.limit(length) + 1;
        int end = VectorOps.padded(count);
        System.arraycopy(walk.line(length), 0, into, 0, count);
        Arrays.fill(into, count, end, Double.POSITIVE_INFINITY);
        return ops.largest(into, scale, terms, 0, end);
    }

    /** Writes the shifted exponentials of a line that has been read, and returns their sum. */
    double exponentiate(double[] line, double shift, int count, double[] into) {
        return ops.exp(line, scale, terms, shift, 0, VectorOps.padded(count), into, laneSums);
    }

    /** Adds the tuples that complete the walk's prefix of all points but one, with an exponential for each. */
    void addLine() {
        double exponent = exponent(last);
        double largest = exponent + readLine(last, costs);
        if (!(largest > reference - NEGLIGIBLE)) {
            return;
        }
        makeRoomFor(largest);
        int limit = walk.limit(last);
        int end = VectorOps.padded(limit + 1);
        double mass = exponentiate(costs, exponent - reference, end, masses);
        double repeated = masses[limit] / (walk.run(last) + 1);
        mass -= masses[limit] - repeated;
        masses[limit] = repeated;
        ops.add(counts, 1, masses, 0, end, counts);
        addToPrefix(last, mass, walk.within(last));
        cost += withCost ? ops.massTimesCost(masses, costs, 0, end, laneSums) : 0;
    }

    /** Adds the mass of some tuples to the total and to the points of their prefix, which has this cost within it. */
    void addToPrefix(int length, double mass, double within) {
        for (int place = 0; place < length; place++) {
            counts[walk.index[place]] += mass;
        }
        total += mass;
        cost += mass * within;
    }

    /** Raises the reference, if it is too low for a mass with this exponent. */
    void makeRoomFor(double exponent) {
        if (exponent > reference + HEADROOM) {
            double factor = Math.pow(2, reference - exponent);
            for (int j = 0; j < counts.length; j++) {
                counts[j] *= factor;
            }
            total *= factor;
            cost *= factor;
            reference = exponent;
        }
    }

    /** Adds another thread's sums. */
    void add(SortedSums other) {
        makeRoomFor(other.reference);
        double factor = Math.pow(2, other.reference - reference);
        for (int j = 0; j < counts.length; j++) {
            counts[j] += factor * other.counts[j];
        }
        total += factor * other.total;
        cost += factor * other.cost;
    }

    /** The natural logarithm of what one of the sums stands for. */
    double log(double sum) {
        return Math.log(sum) + reference / VectorOps.LOG2_E;
    }
}
