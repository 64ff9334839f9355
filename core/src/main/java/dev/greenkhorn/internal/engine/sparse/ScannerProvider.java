package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.nio.DoubleBuffer;

/** Offers the CPU engine's scan to {@link CostScan}, which finds it through {@link java.util.ServiceLoader}. */
public interface ScannerProvider {
    /** A scanner of a cost between two marginals, on at most this many threads. */
    Scanner open(Cost cost, int threads);

    /** The same for three or more marginals. Of equally cheap tuples, its choice does not depend on the threads. */
    TupleScanner openForTuples(Cost cost, int threads);

    /** A sifter for marginal k of three or more, under potentials in the cost's units. */
    TupleSifter openSifter(Cost cost, int k, double[][] potentials);

    /** Writes every entry of a cost between two clouds, row by row, from the start of a buffer. */
    void tabulate(PairCosts cost, int threads, DoubleBuffer into);
}
