package dev.greenkhorn.internal.formats;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;

/**
 * How images and arrays become measures.
 *
 * @param arrays whether an NPY array of one or two axes is a grid, and not a list of points
 * @param inverted whether an image's dark pixels carry the mass
 * @param totals whether a grid keeps its total, as an unbalanced problem needs; otherwise it takes total 1
 * @param stacks whether an array of three axes is a stack of point clouds, and not a volume
 */
public record GridOptions(boolean arrays, boolean inverted, boolean totals, boolean stacks) {
    /** Arrays of one or two axes are points, and light pixels carry a total of 1. */
    public static final GridOptions DEFAULT = new GridOptions(false, false, false);

    /** Options under which an array of three axes is a volume. */
    public GridOptions(boolean arrays, boolean inverted, boolean totals) {
        this(arrays, inverted, totals, false);
    }

    /** Refuses options that contradict each other, or the files of weights if there are any. */
    public GridOptions checked(boolean weightFiles) {
        if (stacks && (arrays || weightFiles)) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED, Setting.STACK, " is not supported with ",
                    arrays ? Setting.GRID : Setting.WEIGHTS);
        }
        return this;
    }
}
