package dev.greenkhorn;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Skeleton;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** The paper's bounds (4.6) and (4.8) on the greedy steps to a tolerance. */
final class IterationBound {
    private IterationBound() {}

    /** Both need a finite cost that is not negative, and unit mass. */
    static OptionalDouble of(Prepared prepared, int[] batch, double tolerance) {
        Cost cost = prepared.geometry().plain();
        int[] shape = cost.shape();
        int m = shape.length;
        double eta = prepared.eta();
        double batches = 1;
        for (int k = 0; k < m; k++) {
            batches = Math.max(batches, Math.ceil((double) shape[k] / batch[k]));
        }
        boolean twoMarginals = m == 2 && eta > tolerance;
        boolean fixed = IntStream.range(0, m).allMatch(prepared.instance()::isFixed);
        if (!fixed || Math.abs(prepared.instance().mass() - 1) > 1e-6 || !(twoMarginals || batches == 1)) {
            return OptionalDouble.empty();
        }
        double norm = largest(cost);
        double bound = Double.POSITIVE_INFINITY;
        if (twoMarginals) {
            bound = 2 + batches * 15 * norm * (2 + 3 * norm) / (eta * tolerance);
        }
        if (batches == 1) {
            bound = Math.min(bound, 1 + 8 * (4 * m - 3) * norm / (eta * tolerance));
        }
        return Double.isFinite(bound) ? OptionalDouble.of(Math.floor(bound)) : OptionalDouble.empty();
    }

    /** ‖C‖∞, or +∞ if an entry is negative. */
    private static double largest(Cost cost) {
        Optional<Skeleton> skeleton = Skeleton.ifWorthwhile(cost);
        if (skeleton.isPresent()) {
            return skeleton.get().largest(-1) > 0 ? Double.POSITIVE_INFINITY : skeleton.get().largest(1);
        }
        int[] shape = cost.shape();
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        double largest = 0;
        do {
            cost.line(index, last, line);
            for (double entry : line) {
                if (entry < 0) {
                    return Double.POSITIVE_INFINITY;
                }
                largest = entry > largest ? entry : largest;
            }
        } while (Tuples.next(index, shape, last, -1));
        return largest;
    }
}
