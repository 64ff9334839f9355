package dev.greenkhorn.internal.cpu.sweep;

/**
 * Visits the slices of the plan along one axis. One visit serves every marginal: a slice is summed, held, and then
 * added to the other marginals at whatever mass the engine gives it.
 */
public interface Sweep {
    /** Slices are visited this many at a time, so that they share what they read. */
    int BLOCK = 4;

    /** Takes η and log(a·eᵛ) of every marginal. The sweep's own axis is left out of its sums. */
    void load(double[][] logScales, double eta);

    /** The least sum that underflow cannot have spoiled, once masses of this total size have been added. */
    double floor(double size);

    /** A new worker, for one thread. */
    Worker worker();

    /** The slices in hand, and the sums so far, of one thread. */
    interface Worker {
        /**
         * Computes up to {@link #BLOCK} slices.
         *
         * @param logMasses holds guesses, and receives log Σ exp(−C/η + the other axes' log scales) for each slice
         * @param meanCosts receives each slice's mean cost, unless it is empty
         */
        void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts);

        /** Adds the slices in hand, scaled to these masses, which may be negative. */
        void add(double[] masses, int count);

        /** Adds the sums so far to padded arrays, one for each marginal, and starts again from zero. */
        void drain(double[][] sums);
    }
}
