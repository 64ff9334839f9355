package dev.greenkhorn.cli.report;

import dev.greenkhorn.Progress;
import java.util.function.Consumer;

/**
 * Collects garbage between the steps of a solve. Each Newton step on a large sparse cost leaves hundreds of megabytes,
 * which the JVM would keep until the heap was full. The live data are a few large arrays, so a collection is quick.
 */
public final class HeapTrimmer implements Consumer<Progress> {
    /** It collects once the heap has grown by this many bytes, and by this share. */
    private static final long LEAST_GROWTH = 200L << 20;
    private static final double LEAST_SHARE = 0.2;

    private long live;
    /** Whether the last step collected. It may have been in mid-step, so the next one collects again. */
    private boolean again;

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
