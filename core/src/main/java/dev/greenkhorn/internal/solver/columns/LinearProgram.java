package dev.greenkhorn.internal.solver.columns;

import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Minimises c·x subject to A·x = b and x ≥ 0, again and again, each time from the last basis. It prints nothing. */
public interface LinearProgram extends AutoCloseable {
    /**
     * An optimal vertex, to within the library's tolerances.
     *
     * @param values by column
     * @param duals by row
     */
    record Vertex(double[] values, double[] duals) {}

    /** Gives a column one coefficient in these rows, and 0 in the others. The first unused number adds a column. */
    void setColumn(int column, int[] rows, double coefficient);

    /**
     * Solves a program that is known to have an optimum.
     *
     * @param costs by column, of about the size of 1
     * @param stopped is asked every few milliseconds, from any thread
     * @return nothing if it was stopped, or if the library failed
     */
    Optional<Vertex> solve(double[] costs, BooleanSupplier stopped);

    @Override
    void close();
}
