package dev.greenkhorn.internal.engine;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Optional;

/**
 * Does the heavy sums of one solve. The loop above it selects, accelerates and stops, and knows no device.
 *
 * <p>Every call but {@link #project} and {@link #step} first <em>loads</em> η and the potentials from the iterate,
 * since the loop may have changed them. Each call writes what it changes back to the iterate, with a score for each
 * log-ratio. A log-ratio computed <em>afresh</em> is accurate at any η, however far r is from a.
 *
 * <p>An engine serves one thread. A fault of its device is a {@link dev.greenkhorn.DeviceUnavailableException}, and
 * leaves the iterate's potentials as they were before the call.
 */
public interface Engine extends AutoCloseable {
    /** What really runs, starting with its device's name. */
    String name();

    /** Computes every log-ratio afresh. One pass. */
    void recompute(Iterate iterate);

    /** Computes afresh the log-ratios of the first {@code count} {@code points} of marginal k, and no others. */
    void recompute(Iterate iterate, int k, int[] points, int count);

    /**
     * Projects onto the whole of marginal k, from scratch. With its log-ratios x computed afresh, v_k becomes v_k − x
     * and they become 0; the other marginals are then computed afresh. One pass. Where x is −∞, both stay as they are.
     */
    void balance(Iterate iterate, int k);

    /**
     * As {@link #balance}, for a marginal that is only drawn to its weights: v_k becomes damping·(v_k − x), and every
     * marginal is then computed afresh. Returns the passes that it took.
     */
    default double relax(Iterate iterate, int k, double damping) {
        double[] potentials = iterate.potentials[k];
        recompute(iterate, k, Tuples.range(potentials.length), potentials.length);
        for (int j = 0; j < potentials.length; j++) {
            double logRatio = iterate.logRatios[k][j];
            potentials[j] = logRatio == Double.NEGATIVE_INFINITY ? potentials[j] : damping * (potentials[j] - logRatio);
        }
        recompute(iterate);
        return 2;
    }

    /**
     * Projects onto a batch of marginal k, by the update of the paper's Appendix B. In the batch, v becomes v − x and
     * x becomes 0. The other marginals gain the batch's slices of π times e⁻ˣ − 1, and no other entry is visited.
     *
     * <p>It continues from the iterate as this engine's last call left it, so a device need not load anything. An
     * entry that cancellation or overflow has ruined may come out as NaN or −∞: the loop recomputes it.
     *
     * @param batch its first {@code count} entries are distinct points, in ascending order
     */
    void project(Iterate iterate, int k, int[] batch, int count);

    /**
     * As {@link #project}, for an engine that keeps the marginals on a device from step to step. Such an engine itself
     * computes afresh the entries that the step spoils. It then either sets the iterate's {@link Iterate#summary} and
     * leaves the log-ratios and scores out of date, or writes them all and clears the summary.
     *
     * <p>Any other engine returns empty, and takes no step. The iterate's log-ratios are then up to date.
     */
    default Optional<StepReport> step(Iterate iterate, int k, int[] batch, int count, StepRequest request) {
        return Optional.empty();
    }

    /**
     * Called when a solve has stopped gaining. A device checks a pass at these potentials, and throws if it is wrong.
     */
    default void verify(Iterate iterate) {
        // The host's own arithmetic needs no check.
    }

    /**
     * The most by which a true entry of the plan may differ from this engine's, as a share of this engine's, apart from
     * rounding. It holds for {@link #evaluate}, and the solve counts it in the marginal error.
     */
    default double errorBound() {
        return 0;
    }

    /** Whether {@link Iterate#single} changes its passes. If not, a solve is in double precision throughout. */
    default boolean hasSingle() {
        return true;
    }

    /**
     * How many times as fast as the host's cores its device sums, in single or in double precision. It is 1 on the
     * CPU, and for a solve that is too short to repay measuring the device.
     */
    default double speedup(boolean single) {
        return 1;
    }

    /** What has passed between the host and a device so far, if there is a device. It may be asked after closing. */
    default Optional<TimedTraffic> traffic() {
        return Optional.empty();
    }

    /** Computes every log-ratio afresh, in double precision whatever the iterate allows, and returns ⟨C,π⟩. */
    double evaluate(Iterate iterate);

    /**
     * Opens the contract primitive on this engine's device, for the edges of a graph, of which this engine's cost is
     * one. The caller closes it. Without one, the edges' engines compute each product a row at a time.
     */
    default Optional<Contractor> contractor(Layout layout) {
        return Optional.empty();
    }

    /**
     * The primitive <em>sum</em>: conditional means under the iterate's plan, in one pass. It changes no iterate.
     *
     * @return by point of the sum's marginal k, its means, or an empty row if the point has no partner. It is empty if
     *     the engine has no loop for this sum. The caller then takes passes, or asks the CPU.
     */
    default Optional<double[][]> sum(Iterate iterate, Sum sum) {
        return Optional.empty();
    }

    /**
     * The primitive <em>scan</em>, for two marginals: the least reduced costs of each row and column.
     *
     * @return empty if the engine has no loop for it. The caller then asks the CPU.
     */
    default Optional<EntryList> scan(Scan scan) {
        return Optional.empty();
    }

    /** Frees threads and device memory. */
    @Override
    void close();
}
