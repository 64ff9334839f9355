package dev.greenkhorn.internal.engine;

/**
 * What a {@link Workload} costs one engine, by that engine's own account. Arithmetic is counted in <em>plain
 * entries</em>: entries of a matrix of squared distances in three dimensions, summed with no shortcut. A dearer entry
 * counts as more than one, and a skipped entry as none.
 *
 * @param singleEntries the arithmetic in single precision
 * @param doubleEntries the arithmetic in double precision
 * @param hostEntries the arithmetic in double precision that a device leaves to the CPU
 * @param bytes the bytes copied to and from a device
 * @param waits the times that the host waits for a device
 * @param kernels names the kernels that must be compiled, once in a process; empty if there are none
 */
public record Demand(double singleEntries, double doubleEntries, double hostEntries, double bytes, double waits,
        String kernels) {
    /** Arithmetic alone. */
    public static Demand of(double singleEntries, double doubleEntries) {
        return new Demand(singleEntries, doubleEntries, 0, 0, 0, "");
    }
}
