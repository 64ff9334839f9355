package dev.greenkhorn;

import java.util.Arrays;

/**
 * Where a Gromov-Wasserstein solve stands: what a checkpoint stores, and {@link GromovProblem#withStart(GromovState)}
 * resumes from. Immutable.
 */
public final class GromovState {
    private final double[] values;
    private final Potentials potentials;
    private final long iterations;

    private GromovState(double[] values, Potentials potentials, long iterations) {
        this.values = values;
        this.potentials = potentials;
        this.iterations = iterations;
    }

    /**
     * Makes a state from the parts of an earlier one.
     *
     * @param values its {@link #values()}
     * @param potentials its {@link #potentials()}
     * @param iterations its {@link #iterations()}
     * @return the state
     * @throws InvalidProblemException if a value is not finite, or the number of steps is negative
     */
    public static GromovState of(double[] values, Potentials potentials, long iterations) {
        if (iterations < 0 || !Arrays.stream(values).allMatch(Double::isFinite)) {
            throw new InvalidProblemException("a state needs finite values, and a count of steps that is not negative");
        }
        return new GromovState(values.clone(), potentials, iterations);
    }

    /**
     * {@return the numbers that fix the cost of the next step} They are a few moments of the plan for clouds under
     * squared distances, and otherwise about one for each entry of the plan.
     */
    public double[] values() {
        return values.clone();
    }

    /** {@return the potentials that the next step starts from} */
    public Potentials potentials() {
        return potentials;
    }

    /** {@return the steps that led here} */
    public long iterations() {
        return iterations;
    }
}
