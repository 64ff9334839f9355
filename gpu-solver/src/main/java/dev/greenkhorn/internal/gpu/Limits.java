package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.kernel.Real;

/**
 * What a device allows a program of one precision.
 *
 * @param elements the most reals in a buffer
 * @param launchInstructions the most instructions of one launch
 */
public record Limits(long elements, double launchInstructions) {
    /** With launches {@code launchScale} times as long as usual. */
    public static Limits of(Traits traits, Real real, double launchScale) {
        return new Limits(CostPlacement.elements(real, traits.bufferBytes()),
                launchScale * LaunchPlanner.instructions(real, traits.units()));
    }
}
