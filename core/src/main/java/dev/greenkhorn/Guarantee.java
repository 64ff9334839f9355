package dev.greenkhorn;

import java.util.List;
import java.util.OptionalDouble;

/**
 * What the paper proves about a method on a problem, from v = 0. Equation numbers are the paper's. Immutable.
 *
 * <p>Every bound needs fixed marginals of total 1, and a cost that is finite and not negative.
 *
 * @param costNorm ‖C‖∞ over the points that have weight, if a bound needed it and it is finite. If the solve sums
 *     over a latent grid and the norm would take over 10⁹ entries to find, it is an upper bound from the clouds' boxes.
 * @param rates the linear rates that hold
 * @param stepBounds the bounds on the steps that hold
 * @param unmet why the method's other bounds do not apply
 */
public record Guarantee(OptionalDouble costNorm, List<Rate> rates, List<StepBound> stepBounds, List<String> unmet) {
    /**
     * KL(π*, πᵗ) falls by the factor 1 − exp(logGap) every so many steps. That factor usually rounds to 1.
     *
     * @param equation such as "4.5"
     * @param logGap the natural logarithm of 1 minus the factor
     * @param steps 1, or the steps of a cycle
     */
    public record Rate(String equation, double logGap, int steps) {}

    /**
     * The marginal error is within the tolerance after at most so many steps.
     *
     * @param equation such as "4.6"
     * @param steps a whole number, which may be beyond a long
     */
    public record StepBound(String equation, double steps) {}

    /**
     * Keeps copies of the lists.
     *
     * @param costNorm ‖C‖∞, if it is known
     * @param rates the linear rates that hold
     * @param stepBounds the bounds on the steps that hold
     * @param unmet why the method's other bounds do not apply
     */
    public Guarantee {
        rates = List.copyOf(rates);
        stepBounds = List.copyOf(stepBounds);
        unmet = List.copyOf(unmet);
    }

    /** {@return the least of the bounds on the steps} */
    public OptionalDouble iterationBound() {
        return stepBounds.stream().mapToDouble(StepBound::steps).min();
    }
}
