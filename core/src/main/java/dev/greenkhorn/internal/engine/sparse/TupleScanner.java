package dev.greenkhorn.internal.engine.sparse;

/** The primitive <em>scan</em> for any number of marginals. One thread uses an instance. */
public interface TupleScanner {
    /** The cheapest tuple through each point, under potentials that are finite and in the cost's units. */
    CheapestTuples scan(double[][] potentials);
}
