package dev.greenkhorn.internal.cpu.simd;

import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;

/**
 * Which of the CPU's tuned loops compute a ground cost. This is the one place where the CPU engine looks at a formula.
 *
 * @param terms the loop that sums over the coordinates
 * @param finish the loop that turns those sums into costs
 */
public record CostLoops(GroundCost groundCost, Terms terms, Finish finish) {
    /** The loops for ‖x − y‖². */
    public static final CostLoops SQUARED = of(new SquaredEuclidean());

    /** The sums over coordinates. {@code GENERAL} calls the ground cost, in scalar code. */
    public enum Terms { SQUARES, ABSOLUTE_VALUES, LARGEST, NORM, GENERAL }

    /** The functions of a sum. {@code GENERAL} calls the ground cost, in scalar code. */
    public enum Finish { NONE, ROOT, INVERSE_ROOT, ARC, POWER, GENERAL }

    /** The loops for a ground cost. The CPU engine supports every one. */
    public static CostLoops of(GroundCost cost) {
        return switch (cost.formula()) {
            case SQUARED -> new CostLoops(cost, Terms.SQUARES, Finish.NONE);
            case ROOT -> new CostLoops(cost, Terms.SQUARES, Finish.ROOT);
            case CITYBLOCK -> new CostLoops(cost, Terms.ABSOLUTE_VALUES, Finish.NONE);
            case INVERSE_ROOT -> new CostLoops(cost, Terms.SQUARES, Finish.INVERSE_ROOT);
            case ARC -> new CostLoops(cost, Terms.SQUARES, Finish.ARC);
            case CHEBYSHEV -> new CostLoops(cost, Terms.LARGEST, Finish.NONE);
            case MINKOWSKI -> new CostLoops(cost, Terms.NORM, Finish.NONE);
            case POWER -> new CostLoops(cost, of(cost.base()).terms(), Finish.POWER);
            case GENERAL -> new CostLoops(cost, Terms.GENERAL, Finish.GENERAL);
        };
    }

    /** Whether a cost in few dimensions is computed faster than it is read from memory. */
    public boolean isCheap() {
        return terms != Terms.GENERAL && terms != Terms.NORM && (finish == Finish.NONE || finish == Finish.ROOT);
    }

    /** Whether {@link FloatOps} has these loops too. */
    public boolean hasFloatLoops() {
        return terms == Terms.SQUARES && isCheap();
    }
}
