package dev.greenkhorn.internal.cpu.sweep;

import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * The memory that one engine may fill with stored costs and kernels. All the engines of a JVM together take at most a
 * third of its heap, and one that finds no room computes its values again.
 */
public final class StorageBudget implements AutoCloseable {
    private static final double SHARE_OF_HEAP = 1.0 / 3;
    /** A table may take this share of the free heap. A collector can waste nearly as much again between its rows. */
    private static final double SHARE_OF_FREE_HEAP = 0.45;
    /** The bytes of the tables that are being made, which the heap's figures may not show yet. */
    private static final AtomicLong BEING_MADE = new AtomicLong();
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
        long size = (long) bytes;
        try {
            if (heapHolds(BEING_MADE.addAndGet(size))) {
                return Optional.of(table.get());
            }
        } finally {
            BEING_MADE.addAndGet(-size);
        }
        synchronized (HELD) {
            HELD.merge(this, -bytes, Double::sum);
        }
        return Optional.empty();
    }

    /**
     * What is in use may be garbage, such as the tables of an earlier solve, and only a collection can tell. It is
     * asked for only when the heap is so full that making the table would soon cause one.
     */
    private static boolean heapHolds(long bytes) {
        if (bytes > SHARE_OF_FREE_HEAP * freeBytes()) {
            System.gc();
        }
        return bytes <= SHARE_OF_FREE_HEAP * freeBytes();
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
