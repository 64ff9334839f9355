package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.SquareCost;
import dev.greenkhorn.internal.geometry.Tensors;
import dev.greenkhorn.internal.geometry.Tuples;
import java.io.Serializable;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One square cost between the bins of many histograms. */
final class HistogramCost implements PairCost {
    private static final long serialVersionUID = 1;
    /** The matrix travels whole to each executor, and this many entries are 512 MB. */
    private static final int MOST_SENT = 1 << 26;

    /** The form in which the cost travels to another process. */
    private record Sent(String name, int bins, double[] entries) implements Serializable {
        private Object readResolve() {
            return new HistogramCost(CostTensor.view(new int[] {bins, bins},
                    (from, count, into, at) -> System.arraycopy(entries, (int) from, into, at, count)).named(name));
        }
    }

    private final transient CostTensor matrix;
    private final boolean symmetric;
    private transient @Nullable SharedKernel kernel;

    /** Checks the entries once, so that a bad one is not a fault of every pair. */
    HistogramCost(CostTensor given) {
        matrix = Tensors.tabulated(given);
        int[] all = Tuples.range(matrix.shape()[0]);
        Tensors.prepare(matrix, new int[][] {all, all}, k -> false, 1);
        symmetric = SquareCost.isSymmetric(matrix);
    }

    @Override
    public Problem between(Measure first, Measure second) {
        return Problem.of(matrix, first, second);
    }

    /** A histogram's points, if it has any, are not used. */
    @Override
    public void check(Measure measure, String label) {}

    @Override
    public boolean isSymmetric() {
        return symmetric;
    }

    @Override
    public synchronized Optional<SharedKernel> kernel(double eta) {
        if (kernel == null || kernel.eta != eta) {
            kernel = SharedKernel.of(matrix, eta, symmetric).orElse(null);
        }
        return Optional.ofNullable(kernel);
    }

    private Object writeReplace() {
        if (matrix.isSparse() || matrix.entries() > MOST_SENT) {
            throw new DeviceUnavailableException("pairwise divergences on a cluster are not supported with "
                    + (matrix.isSparse() ? "a sparse cost" : "a cost of over " + MOST_SENT + " entries")
                    + "; use the CPU");
        }
        double[] entries = new double[(int) matrix.entries()];
        matrix.read(0, entries.length, entries, 0);
        return new Sent(matrix.name(), matrix.shape()[0], entries);
    }
}
