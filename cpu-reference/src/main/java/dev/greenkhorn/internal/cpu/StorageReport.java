package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.internal.engine.Instance;
import java.util.EnumSet;
import java.util.Set;

/** Records among a solve's decisions what one engine stores. Each thing is reported once. */
final class StorageReport {
    /** What may be stored, in the words of the decision, and why. */
    enum Stored {
        KERNEL("kernel", "a pass over exp(-C/eta) in single precision takes no exponentials"),
        COST("cost", "finding the costs on each pass would take longer than storing them"),
        FLOAT_COST("cost in single precision", "the costs are slow to compute, and there is no room for doubles"),
        PAIR_KERNELS("pair kernels", "matrix products of them take the place of exponentials");

        private final String choice;
        private final String reason;

        Stored(String choice, String reason) {
            this.choice = choice;
            this.reason = reason;
        }
    }

    private final Instance instance;
    private final Set<Stored> reported = EnumSet.noneOf(Stored.class);

    StorageReport(Instance instance) {
        this.instance = instance;
    }

    /** Reports that something is stored, if it is. */
    void stored(boolean isStored, Stored what, double bytes) {
        if (isStored && reported.add(what)) {
            String size = bytes < 1e6 ? (long) Math.ceil(bytes / 1e3) + " kB" : Math.round(bytes / 1e6) + " MB";
            instance.decisions().record(Topic.STORAGE, what.choice, what.reason + "; it takes " + size);
        }
    }

    /** Reports that nothing is stored, unless something has been. */
    void nothingYet(boolean isCheap) {
        if (reported.isEmpty()) {
            instance.decisions().record(Topic.STORAGE, "nothing", isCheap
                    ? "the costs are computed about as fast as they could be read"
                    : "storing would not pay yet, or there is no room");
        }
    }
}
