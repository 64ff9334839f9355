package dev.greenkhorn.internal.spark;

/** How many tasks a pass is cut into. The constants are estimates from the speeds in docs/benchmarks.md. */
final class TaskCount {
    static final int FEWEST = 2;

    /** A block with fewer entries is summed in about a millisecond. */
    private static final double FEWEST_ENTRIES = 1e6;
    /** The driver launches tasks one by one, each in the time of this many entries. */
    private static final double ENTRIES_A_LAUNCH = 1e5;
    /** Preparing, sending and adding one shared ratio takes about as long as this many entries. */
    private static final double ENTRIES_A_RATIO = 100;
    /** About six seconds of a core. With longer tasks, executors that arrive during a pass would find none left. */
    private static final double MOST_ENTRIES = 4e9;

    private TaskCount() {}

    /** The most blocks that repay their overhead, if each adds to this many ratios. */
    static int most(double entries, double sharedLength) {
        return (int) Math.max(FEWEST, entries / Math.max(FEWEST_ENTRIES, ENTRIES_A_RATIO * sharedLength));
    }

    /** One task for each slot, or for a long pass as many for each as keep them short. */
    static int of(double entries, double sharedLength, int slots) {
        double waves = Math.ceil(entries / MOST_ENTRIES / slots);
        // Past this many, launching the tasks takes longer than running one.
        double launched = Math.sqrt(entries / ENTRIES_A_LAUNCH);
        return (int) Math.max(FEWEST, Math.min(waves * slots, Math.min(launched, most(entries, sharedLength))));
    }
}
