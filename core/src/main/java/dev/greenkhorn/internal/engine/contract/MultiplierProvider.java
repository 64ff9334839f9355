package dev.greenkhorn.internal.engine.contract;

/** Offers the CPU engine's matrix product to {@link Multiplier}, through {@link java.util.ServiceLoader}. */
public interface MultiplierProvider {
    /** As {@link Multiplier#open}. */
    Multiplier open(int rows, int columns, int threads);
}
