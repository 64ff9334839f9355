package dev.greenkhorn.internal.engine.contract;

import java.util.List;

/**
 * Holds the tables of a {@link Layout}, and multiplies them by its kernels in the log domain. The tables stay where the
 * arithmetic is done, and only the vectors and arrays that an {@link Operation} names pass to or from the host.
 *
 * <p>Every entry is a natural logarithm, and is finite or −∞. Every result is accurate to rounding, however far apart
 * the entries are. A contractor serves one thread.
 */
public interface Contractor extends AutoCloseable {
    /** What really runs, starting with its device's name. */
    String name();

    /** The most rows of a run. If memory is short they are fewer than the layout's, and the caller works in blocks. */
    int rows();

    /**
     * Runs some operations in order, on the first {@code rows} rows of the tables. No row that a run writes depends on
     * another that it writes, so the rows may be shared among threads, and a device need not wait between operations.
     */
    void run(int rows, List<Operation> operations);

    /** Frees the tables and whatever was stored of the kernels. */
    @Override
    void close();
}
