package dev.greenkhorn.cli.report;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Progress;
import dev.greenkhorn.cost.CostTensor;
import java.util.function.Consumer;

/**
 * Collects garbage between the steps of a solve. Preparing very many points leaves hundreds of megabytes, and so does
 * each Newton step on a large sparse cost. The JVM would keep them until the heap was full.
 */
public final class HeapTrimmer implements Consumer<Progress> {
    /** It collects once the heap has grown by this many bytes, and by this share. */
    private static final long LEAST_GROWTH = 200L << 20;
    private static final double LEAST_SHARE = 0.2;
    private static final long MANY_POINTS = 500_000;

    private long live;
    /** Whether the last step collected. It may have been in mid-step, so the next one collects again. */
    private boolean again;

    /** Whether the problem is of a kind that leaves much garbage. Others are spared the pauses. */
    public static boolean suits(Problem problem) {
        return problem.tensor().filter(CostTensor::isSparse).isPresent()
                || problem.marginals().stream().mapToLong(Measure::size).sum() >= MANY_POINTS;
    }

    @Override
    public void accept(Progress progress) {
        live = Math.min(live, used());
        boolean grown = used() - live > Math.max(LEAST_GROWTH, LEAST_SHARE * live);
        if (grown || again) {
            System.gc();
            live = used();
        }
        again = grown;
    }

    private static long used() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}
