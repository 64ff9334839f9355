package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostTree;
import java.util.Locale;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the solves that one machine does in about linear time, over a grid, where Spark would visit every entry. */
public final class LinearSolves {
    private static final Logger LOG = LoggerFactory.getLogger(LinearSolves.class);
    /** A pass this long takes a core many seconds, so the user is told before the solve as well as after it. */
    private static final double WARNED_ENTRIES = 1e10;

    private LinearSolves() {}

    /** Whether the instance is such a solve, and the device is Spark. */
    public static boolean wouldBeSpread(Device device, Instance instance) {
        return device.kind().equals("spark") && WorkEstimate.entriesPerPass(instance) < spreadEntries(instance.cost());
    }

    /** For such a solve, says that it was kept from Spark, or that it could have been. */
    public static void report(Device asked, Device used, Instance instance, Consumer<String> notes) {
        if (!wouldBeSpread(asked, instance)) {
            return;
        }
        double entries = spreadEntries(instance.cost());
        String reason = String.format(Locale.ROOT, "one machine solves this in about linear time, with %.1f times less"
                + " work than Spark", entries / WorkEstimate.entriesPerPass(instance));
        if (!used.equals(asked)) {
            notes.accept("spark passed over: " + reason);
            return;
        }
        String advice = reason + "; the device auto keeps it there";
        notes.accept(advice);
        if (entries >= WARNED_ENTRIES) {
            LOG.warn(advice);
        }
    }

    private static double spreadEntries(Cost cost) {
        return CostTree.ifWorthwhile(cost).map(tree -> tree.entries(Cost::entries)).orElse(cost.entries());
    }
}
