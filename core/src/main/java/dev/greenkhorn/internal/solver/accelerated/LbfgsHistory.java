package dev.greenkhorn.internal.solver.accelerated;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The memory of L-BFGS: recent steps, and how the gradient changed along each. */
public final class LbfgsHistory {
    /** More steps than this gain little (SolveBenchmark). */
    private static final int MOST_STEPS = 40;
    private static final int FEWEST_STEPS = 6;
    /** The values to keep of each kind, so that a million points need 100 MB and not 500. */
    private static final int ROOM = 3_000_000;
    /** Along a flat stretch the gradient does not change, and this stands in for its curvature. */
    private static final double FLAT = 1e-10;

    private record Pair(double[] step, double[] fall, double product) {}

    private final int size;
    private final List<Pair> pairs = new ArrayList<>();
    private final double[] shares;

    LbfgsHistory(int size) {
        this.size = size;
        shares = new double[Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, ROOM / (size + 1)))];
    }

    boolean isEmpty() {
        return pairs.isEmpty();
    }

    void clear() {
        pairs.clear();
    }

    /** Takes a step, with the points at its ends. */
    void learn(double length, double[] direction, SemiDual.Point before, SemiDual.Point after) {
        Pair pair = pairs.size() == shares.length
                ? pairs.remove(0) : new Pair(new double[size], new double[size], 0);
        for (int e = 0; e < size; e++) {
            pair.step[e] = length * direction[e];
            pair.fall[e] = before.gradient[e] - after.gradient[e] + FLAT * after.targets[e] * pair.step[e];
        }
        double product = dot(pair.step, pair.fall);
        if (product > 0) {
            pairs.add(new Pair(pair.step, pair.fall, product));
        }
    }

    /** Multiplies a vector by the inverse curvature, given a first guess at that. */
    void solve(double[] vector, Consumer<double[]> guess) {
        for (int p = pairs.size() - 1; p >= 0; p--) {
            Pair pair = pairs.get(p);
            shares[p] = dot(pair.step, vector) / pair.product;
            add(vector, -shares[p], pair.fall);
        }
        guess.accept(vector);
        for (int p = 0; p < pairs.size(); p++) {
            Pair pair = pairs.get(p);
            add(vector, shares[p] - dot(pair.fall, vector) / pair.product, pair.step);
        }
    }

    public static double dot(double[] a, double[] b) {
        return dot(a, b, a.length);
    }

    /** In four chains, which the processor overlaps. */
    static double dot(double[] a, double[] b, int count) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int e = 0;
        for (; e < count - 3; e += 4) {
            s0 += a[e] * b[e];
            s1 += a[e + 1] * b[e + 1];
            s2 += a[e + 2] * b[e + 2];
            s3 += a[e + 3] * b[e + 3];
        }
        for (; e < count; e++) {
            s0 += a[e] * b[e];
        }
        return s0 + s1 + (s2 + s3);
    }

    private static void add(double[] to, double factor, double[] vector) {
        for (int e = 0; e < to.length; e++) {
            to[e] += factor * vector[e];
        }
    }
}
