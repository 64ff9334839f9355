package dev.greenkhorn.internal.cpu.sweep;

import java.lang.ref.Reference;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Supplier;

/**
 * The memory that one engine may fill with stored costs and kernels. All the engines of a JVM together take at most a
 * third of its heap, and one that finds no room computes its values again.
 */
public final class StorageBudget implements AutoCloseable {
    private static final double SHARE_OF_HEAP = 1.0 / 3;
    /** A table is given up unless this share of the heap is still free beside it. */
    private static final double SPARE_SHARE = 1.0 / 16;
    private static final int PROBE_BYTES = 1 << 16;
    /** The bytes that each open budget holds. The keys are weak, so an engine that nobody closes gives its back too. */
    private static final Map<StorageBudget, Double> HELD = new WeakHashMap<>();

    private final double limit;

    /** A budget of at most this many bytes. */
    public StorageBudget(double limit) {
        this.limit = limit;
    }

    /** The bytes that all engines together may hold. */
    public static double total() {
        return SHARE_OF_HEAP * Runtime.getRuntime().maxMemory();
    }

    /** Takes some bytes from the budget, or returns false if this engine or the JVM has too few left. */
    public boolean reserve(double bytes) {
        synchronized (HELD) {
            double all = bytes;
            for (double held : HELD.values()) {
                all += held;
            }
            if (HELD.getOrDefault(this, 0.0) + bytes > limit || all > total()) {
                return false;
            }
            HELD.merge(this, bytes, Double::sum);
            return true;
        }
    }

    /** Makes a table of this size, unless the budget has no room or the caller's own data have filled the heap. */
    public <T> Optional<T> allocate(double bytes, Supplier<T> table) {
        if (!reserve(bytes)) {
            return Optional.empty();
        }
        try {
            double spare = SPARE_SHARE * Runtime.getRuntime().maxMemory();
            // Much of what is in use may be garbage, and only an allocation can tell.
            byte[][] probe = new byte[freeBytes() < bytes + spare ? (int) (Math.min(spare, bytes) / PROBE_BYTES) : 0]
                    [PROBE_BYTES];
            try {
                return Optional.of(table.get());
            } finally {
                Reference.reachabilityFence(probe);
            }
        } catch (OutOfMemoryError full) {
            synchronized (HELD) {
                HELD.merge(this, -bytes, Double::sum);
            }
            return Optional.empty();
        }
    }

    private static double freeBytes() {
        Runtime runtime = Runtime.getRuntime();
        return (double) runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory();
    }

    /** Gives everything back. */
    @Override
    public void close() {
        synchronized (HELD) {
            HELD.remove(this);
        }
    }
}
