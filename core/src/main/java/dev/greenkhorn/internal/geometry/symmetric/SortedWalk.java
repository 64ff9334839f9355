package dev.greenkhorn.internal.geometry.symmetric;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.DenseCost;
import java.util.Arrays;

/**
 * Visits the sorted tuples of a {@link SymmetricCost}, on one thread. It chooses one point after another, each at most
 * the one before, and keeps what the points so far, the <em>prefix</em>, add to the cost and to the exponent.
 *
 * <p>A sorted tuple stands for all its orders. Those are m! over the factorial of each run of equal points.
 */
public final class SortedWalk {
    /** The clock is read once in this many prefixes. */
    private static final int UNCHECKED = 1 << 10;

    /** The points chosen so far. Only the walk changes them. */
    public final int[] index;

    private final SymmetricCost cost;
    private final double[][] pairs;
    private final double[] logs;
    /** By the length of the prefix: the cost within it, and between it and each point, for a sum over pairs. */
    private final double[] within;
    private final double[][] towards;
    /** Likewise: the sum of its terms and the logarithm of its orders, the largest next point, and that one's run. */
    private final double[] exponents;
    private final int[] limits;
    private final int[] runs;
    private double[] terms = {};
    private int first;
    private int visited;

    public SortedWalk(SymmetricCost cost) {
        this.cost = cost;
        int m = cost.marginals();
        pairs = cost.pairs();
        index = new int[m];
        logs = new double[m + 1];
        Arrays.setAll(logs, k -> Math.log(k));
        within = new double[m];
        towards = new double[m][cost.points()];
        exponents = new double[m];
        limits = new int[m];
        runs = new int[m];
    }

    /** Starts on all the tuples. Each point adds its term to a tuple's exponent. */
    public void start(double[] given) {
        terms = given;
        first = 0;
        exponents[0] = Arrays.stream(logs, 1, logs.length).sum();
        limits[0] = cost.points() - 1;
    }

    /** Starts on one slice: the first point is held, adds no term, and takes no part in the sorting. */
    public void startHolding(int point, double[] given) {
        start(given);
        choose(0, point);
        first = 1;
        exponents[1] = exponents[0] - logs[index.length];
        limits[1] = limits[0];
        runs[1] = 0;
    }

    /** Runs a visitor at each prefix of a length. It leaves out those that hold a forbidden pair. */
    public void visit(int length, Runnable visitor) {
        extend(first, length, visitor);
    }

    private void extend(int place, int length, Runnable visitor) {
        if (visited++ % UNCHECKED == 0) {
            Cutoff.check();
        }
        if (place == length) {
            visitor.run();
            return;
        }
        for (int point = limits[place]; point >= 0; point--) {
            if (choose(place, point)) {
                extend(place + 1, length, visitor);
            }
        }
    }

    /** Puts a point, up to the {@link #limit}, after a prefix. It returns false if that makes a forbidden pair. */
    public boolean choose(int length, int point) {
        index[length] = point;
        limits[length + 1] = point;
        runs[length + 1] = point == limits[length] ? runs[length] + 1 : 1;
        exponents[length + 1] = exponents[length] + terms[point] - logs[runs[length + 1]];
        if (pairs.length == 0) {
            return true;
        }
        within[length + 1] = within[length] + towards[length][point];
        double[] before = towards[length];
        double[] after = towards[length + 1];
        double[] row = pairs[point];
        // The points after a held one may be larger than it.
        int count = length == 0 ? row.length : point + 1;
        for (int j = 0; j < count; j++) {
            after[j] = before[j] + row[j];
        }
        return within[length + 1] != Double.POSITIVE_INFINITY;
    }

    /** The largest point that may follow the prefix of a length. */
    public int limit(int length) {
        return limits[length];
    }

    /** How often the prefix ends in its limit. If that point follows again, the orders are divided by one more. */
    public int run(int length) {
        return runs[length];
    }

    /** The sum of the prefix's terms, plus the logarithm of the orders of a tuple that repeats no further point. */
    public double exponent(int length) {
        return exponents[length];
    }

    /** The cost of the pairs within the prefix. It is 0 for a tensor. */
    public double within(int length) {
        return within[length];
    }

    /**
     * What each point up to the limit adds to the cost {@link #within} the prefix. A tensor has this only for a prefix
     * that lacks one point. Callers must not change the array.
     */
    public double[] line(int length) {
        if (cost.cost() instanceof DenseCost tensor) {
            tensor.startOfLine(index, limits[length] + 1, towards[length]);
        }
        return towards[length];
    }
}
