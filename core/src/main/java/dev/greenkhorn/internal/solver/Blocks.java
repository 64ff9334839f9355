package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Shares;

/**
 * Loops over a long vector on several threads. The blocks have a fixed length, and their sums are added in order, so a
 * result does not depend on the number of threads.
 */
public record Blocks(int threads) {
    /** A block takes longer than waking a thread does. */
    static final int LENGTH = 1 << 15;

    /** The work on one block. */
    public interface Loop {
        /** Takes the entries from {@code from} up to {@code to}. */
        void run(int from, int to);
    }

    /** The sum over one block. */
    public interface Sum {
        /** Takes the entries from {@code from} up to {@code to}. */
        double of(int from, int to);
    }

    /** Runs a loop over a range. */
    public void run(int from, int to, Loop loop) {
        sum(from, to, (first, end) -> {
            loop.run(first, end);
            return 0;
        });
    }

    /** Adds up the sums of a range's blocks. */
    public double sum(int from, int to, Sum sum) {
        if (to - from <= LENGTH) {
            return sum.of(from, to);
        }
        double[] parts = new double[(to - from - 1) / LENGTH + 1];
        Shares.forEach(threads, parts.length, block -> {
            int first = from + block * LENGTH;
            parts[block] = sum.of(first, first + Math.min(LENGTH, to - first));
        });
        double total = 0;
        for (double part : parts) {
            total += part;
        }
        return total;
    }

    /** Adds a multiple of a vector to another. */
    public void add(double[] to, double factor, double[] vector) {
        run(0, to.length, (first, end) -> Vectors.add(to, factor, vector, first, end));
    }

    /** The dot product. */
    public double dot(double[] a, double[] b) {
        return sum(0, a.length, (first, end) -> Vectors.dot(a, b, first, end));
    }

    /** The dot product under weights. */
    public double dot(double[] weights, double[] a, double[] b) {
        return sum(0, a.length, (first, end) -> Vectors.dot(weights, a, b, first, end));
    }

    /** The 1-norm. */
    public double sumOfSizes(double[] vector) {
        return sum(0, vector.length, (first, end) -> {
            double sum = 0;
            for (int e = first; e < end; e++) {
                sum += Math.abs(vector[e]);
            }
            return sum;
        });
    }
}
