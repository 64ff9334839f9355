package dev.greenkhorn.internal.problem;

import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Summation.Way;
import java.util.Locale;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the solves that one machine does in about linear time, over a grid, where a cluster visits every entry. */
public final class LinearSolves {
    private static final Logger LOG = LoggerFactory.getLogger(LinearSolves.class);
    /** A pass this long takes a core many seconds, so the user is told before the solve as well as after it. */
    private static final double WARNED_ENTRIES = 1e10;

    private LinearSolves() {}

    /** Whether the instance is such a solve, and the device is a cluster. */
    public static boolean wouldBeSpread(Capabilities device, Instance instance) {
        return device.role() == Role.CLUSTER && localEntries(instance) < instance.summation(device).entries();
    }

    /** Sorted tuples are fewer, but do not make a solve linear. */
    private static double localEntries(Instance instance) {
        return instance.summation(Capabilities.HOST.without(Way.SORTED_TUPLES)).entries();
    }

    /** For such a solve, says that it was kept from the cluster, or that it could have been. */
    public static void report(Capabilities asked, boolean keptLocal, Instance instance, Consumer<String> notes) {
        if (!wouldBeSpread(asked, instance)) {
            return;
        }
        double entries = instance.summation(asked).entries();
        String reason = String.format(Locale.ROOT, "one machine solves this in about linear time, with %.1f times less"
                + " work than Spark", entries / localEntries(instance));
        if (keptLocal) {
            notes.accept("spark passed over: " + reason);
            return;
        }
        String advice = reason + "; the device auto keeps it there";
        notes.accept(advice);
        if (entries >= WARNED_ENTRIES) {
            LOG.warn(advice);
        }
    }
}
