package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** The update of Appendix B in the log domain, for entries of a marginal that are beyond the range of a double. */
final class LogDomainUpdate {
    /** A term this far below the sum cannot change it. */
    private static final double NEGLIGIBLE = 60;

    private final Instance instance;
    private final int[] index;
    private final double[] logFactors;

    LogDomainUpdate(Instance instance) {
        this.instance = instance;
        index = new int[instance.marginals()];
        logFactors = new double[Arrays.stream(instance.shape()).max().orElseThrow()];
    }

    /** Takes a batch of marginal k that is about to be projected: each slice gains e⁻ˣ − 1 times itself. */
    void prepare(Iterate iterate, int k, int[] batch, int count) {
        for (int b = 0; b < count; b++) {
            double x = iterate.logRatios[k][batch[b]];
            logFactors[b] = Math.max(-x, 0) + Math.log(-Math.expm1(-Math.abs(x)));
        }
    }

    /** The log-ratio of point j of marginal l after that projection. It visits only the batch's entries. */
    double after(Iterate iterate, int k, int[] batch, int count, int l, int j) {
        int[] shape = instance.shape();
        double largest = iterate.logRatios[l][j];
        double sum = 1;
        index[l] = j;
        // Under a sparse cost the point has few partners, so they are looked up in the batch.
        CostLine stored = instance.cost().sparse().isPresent() ? new CostLine(instance.cost(), k).of(j) : null;
        for (int e = 0; e < (stored == null ? count : stored.size()); e++) {
            int b = stored == null ? e : Arrays.binarySearch(batch, 0, count, stored.point(e));
            if (b < 0) {
                continue;
            }
            index[k] = batch[b];
            double sign = iterate.logRatios[k][batch[b]] < 0 ? 1 : -1;
            do {
                double term = logFactors[b] - instance.cost().at(index) / iterate.eta;
                for (int h = 0; h < index.length; h++) {
                    term += iterate.potentials[h][index[h]] + (h == l ? 0 : instance.logWeights(h)[index[h]]);
                }
                if (term > largest) {
                    sum = sum * Math.exp(largest - term) + sign;
                    largest = term;
                } else if (term > largest - NEGLIGIBLE) {
                    sum += sign * Math.exp(term - largest);
                }
            } while (Tuples.next(index, shape, k, l));
        }
        index[k] = 0;
        index[l] = 0;
        return largest + Math.log(sum);
    }
}
