package dev.greenkhorn.internal.cpu.sweep;

/**
 * Visits the slices of the plan along one axis. A slice is the part of the plan at one point of that axis, such as a
 * row of a matrix. One visit serves every marginal: a worker computes a slice and its sum, the engine chooses a mass
 * for it, and the worker adds the slice at that mass to the other marginals.
 */
public interface Sweep {
    /** Slices are visited this many at a time, so that they share what they read. */
    int BLOCK = 4;

    /** Takes η and log(a·eᵛ) of every marginal. The sweep's own axis is left out of its sums. */
    void load(double[][] logScales, double eta);

    /** The floor below which a sum may be inaccurate, once masses of this total absolute value have been added. */
    double floor(double size);

    /** A new worker, for one thread. */
    Worker worker();

    /** One thread's current block of slices, and the sums that it has gathered. */
    interface Worker {
        /**
         * Computes up to {@link #BLOCK} slices.
         *
         * @param logMasses holds guesses, and receives log Σ exp(−C/η + the other axes' log scales) for each slice
         * @param meanCosts receives each slice's mean cost, unless it is empty
         */
        void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts);

        /** Adds the current slices, scaled to these masses, which may be negative. */
        void add(double[] masses, int count);

        /** Adds the sums so far to padded arrays, one for each marginal, and starts again from zero. */
        void drain(double[][] sums);
    }
}
