package dev.greenkhorn.internal.solver.concave;

import dev.greenkhorn.internal.solver.Blocks;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * The memory of L-BFGS: the recent steps, and how much the gradient fell along each. It applies the inverse Hessian
 * that they imply by the two-loop recursion (Nocedal, "Updating Quasi-Newton Matrices with Limited Storage", 1980).
 */
final class LbfgsHistory {
    /** More steps than this gain little (SolveBenchmark). */
    private static final int MOST_STEPS = 40;
    private static final int FEWEST_STEPS = 6;
    /** The most values to keep of steps, and of gradients, so that a million points need 100 MB and not 500. */
    private static final int ROOM = 3_000_000;
    /** Along a flat stretch the gradient does not change, and this stands in for its curvature. */
    private static final double FLAT = 1e-10;

    /** A flat stretch would otherwise scale the first estimate without limit. */
    private static final double MOST_SCALE = 10;

    private record Pair(double[] step, double[] fall, double product) {}

    private final int size;
    private final Blocks blocks;
    private final List<Pair> pairs = new ArrayList<>();
    private final double[] shares;

    LbfgsHistory(int size, Blocks blocks) {
        this.blocks = blocks;
        this.size = size;
        shares = new double[Math.max(FEWEST_STEPS, Math.min(MOST_STEPS, ROOM / (size + 1)))];
    }

    boolean isEmpty() {
        return pairs.isEmpty();
    }

    void clear() {
        pairs.clear();
    }

    /**
     * Records a step, unless the objective was not concave along it.
     *
     * @param before the gradient at the start of the step
     * @param after the gradient at its end
     * @param masses the mass of each entry, which scales the curvature that a flat stretch is given
     */
    void remember(double[] step, double[] before, double[] after, double[] masses) {
        Pair pair = vacant();
        blocks.run(0, size, (first, end) -> {
            for (int e = first; e < end; e++) {
                pair.step[e] = step[e];
                pair.fall[e] = before[e] - after[e] + FLAT * masses[e] * pair.step[e];
            }
        });
        double product = blocks.dot(pair.step, pair.fall);
        if (product > 0) {
            pairs.add(new Pair(pair.step, pair.fall, product));
        }
    }

    /** Records a step, and the log-ratios at its ends. {@link #solveInLogs} takes a history of these alone. */
    void rememberInLogs(double[] step, double[] before, double[] after) {
        Pair pair = vacant();
        blocks.run(0, size, (first, end) -> {
            for (int e = first; e < end; e++) {
                pair.step[e] = step[e];
                pair.fall[e] = after[e] - before[e] + FLAT * step[e];
            }
        });
        pairs.add(pair);
    }

    /** Room for another step, which is the oldest one's if the history is full. */
    private Pair vacant() {
        return pairs.size() == shares.length ? pairs.remove(0) : new Pair(new double[size], new double[size], 0);
    }

    /**
     * Turns minus the log-ratios into a step. It is the recursion of {@link #solve}, with each fall of the gradient
     * taken as the present stiffness times the rise of the log-ratios.
     *
     * @param scale the first estimate of the step is this multiple of the vector
     */
    void solveInLogs(double[] vector, double[] stiffness, double scale) {
        double[] products = new double[pairs.size()];
        for (int p = pairs.size() - 1; p >= 0; p--) {
            Pair pair = pairs.get(p);
            double product = blocks.dot(stiffness, pair.step, pair.fall);
            products[p] = product;
            shares[p] = product > 0 ? blocks.dot(stiffness, pair.step, vector) / product : 0;
            blocks.add(vector, -shares[p], pair.fall);
        }
        blocks.run(0, size, (first, end) -> {
            for (int e = first; e < end; e++) {
                vector[e] *= scale;
            }
        });
        for (int p = 0; p < pairs.size(); p++) {
            Pair pair = pairs.get(p);
            if (products[p] > 0) {
                blocks.add(vector, shares[p] - blocks.dot(stiffness, pair.fall, vector) / products[p], pair.step);
            }
        }
    }

    /**
     * The factor that gives a first estimate of the inverse the curvature of the last step (Nocedal and Wright,
     * "Numerical Optimization", 2006, equation 7.20). The history must not be empty.
     */
    double scaleOf(Consumer<double[]> guess) {
        Pair last = pairs.get(pairs.size() - 1);
        double[] guessed = last.fall.clone();
        guess.accept(guessed);
        double scale = last.product / blocks.dot(guessed, last.fall);
        return scale > 0 ? Math.min(MOST_SCALE, scale) : 1;
    }

    /** Multiplies a vector by the inverse of minus the Hessian. The guess applies a first estimate of that inverse. */
    void solve(double[] vector, Consumer<double[]> guess) {
        for (int p = pairs.size() - 1; p >= 0; p--) {
            Pair pair = pairs.get(p);
            shares[p] = blocks.dot(pair.step, vector) / pair.product;
            blocks.add(vector, -shares[p], pair.fall);
        }
        guess.accept(vector);
        for (int p = 0; p < pairs.size(); p++) {
            Pair pair = pairs.get(p);
            blocks.add(vector, shares[p] - blocks.dot(pair.fall, vector) / pair.product, pair.step);
        }
    }
}
