package dev.greenkhorn.internal.engine;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.SparseCost;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * What a kind of device can do. Everything that treats devices differently asks this, and never a device's name.
 *
 * @param ways those by which it can sum a cost. Any device has {@link Way#DENSE}.
 */
public record Capabilities(Role role, Set<Way> ways) {
    /** The CPU's. */
    public static final Capabilities HOST = new Capabilities(Role.HOST, EnumSet.allOf(Way.class));

    /** The part that a kind of device plays, in the order in which devices are listed. */
    public enum Role {
        /** It reaches GPUs. Its devices are checked before use and watched during it, and auto may pick one. */
        GPU_RUNTIME,
        /** This machine's cores. Auto picks it unless a GPU is faster, and solvers that need no engine run on it. */
        HOST,
        /** It checks the others. It visits every tuple of any cost, always in double precision. */
        ORACLE,
        /** It spreads a solve over other machines, when it is named. */
        CLUSTER,
        /** Any other device. It runs only when it is named. */
        OTHER
    }

    public Capabilities {
        ways = Set.copyOf(ways);
    }

    /** A device that sums densely, and also in these ways. */
    public static Capabilities of(Role role, Way... further) {
        return new Capabilities(role, EnumSet.of(Way.DENSE, further));
    }

    /** The same, less some ways. */
    public Capabilities without(Way... lacking) {
        Set<Way> left = EnumSet.copyOf(ways);
        left.removeAll(List.of(lacking));
        return new Capabilities(role, left);
    }

    /** Whether it can sum in this way. */
    public boolean sums(Way way) {
        return ways.contains(way);
    }

    /** The last case of {@link Cost#match}, for an engine that takes no sparse cost. */
    public static <T> Function<SparseCost, T> refusingSparse() {
        return sparse -> {
            throw sparseRefusal();
        };
    }

    /** Throws unless it {@link #takes} this cost. */
    public void require(Cost cost) {
        if (!takes(cost)) {
            throw sparseRefusal();
        }
    }

    private static DeviceUnavailableException sparseRefusal() {
        return new DeviceUnavailableException("it does not support a sparse cost; use the CPU, or give the whole matrix"
                + " with inf at the forbidden pairs");
    }

    /** Whether it can be given this kind of cost at all. */
    public boolean takes(Cost cost) {
        return cost.sparse().isEmpty() || sums(Way.SPARSE) || role == Role.ORACLE;
    }
}
