package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import java.util.Arrays;
import java.util.stream.Collectors;

/**
 * How images and arrays become measures.
 *
 * @param arrays whether an NPY array of one or two axes is a grid, and not a list of points
 * @param inverted whether an image's dark pixels carry the mass
 * @param totals whether a grid keeps its total, as an unbalanced problem needs; otherwise it takes total 1
 */
public record GridOptions(boolean arrays, boolean inverted, boolean totals) {
    /** Arrays of one or two axes are points, and light pixels carry a total of 1. */
    public static final GridOptions DEFAULT = new GridOptions(false, false, false);

    Inputs.Read<Measure> measure(String file, Raster raster, boolean image) {
        double total = Arrays.stream(raster.values()).sum();
        if (total == 0) {
            throw new FileException(file, "it has no mass" + (image ? "; --invert swaps light and dark" : ""));
        } else if (!Double.isFinite(total)) {
            throw new FileException(file, "the total of its values overflows; scale them down");
        }
        // An image's brightness is a density, so that its total does not follow its resolution.
        double unit = !totals ? total : image ? raster.values().length : 1;
        return new Inputs.Read<>(
                Measure.grid(raster.shape(), Arrays.stream(raster.values()).map(value -> value / unit).toArray()),
                "a grid of " + Arrays.stream(raster.shape()).mapToObj(Integer::toString)
                        .collect(Collectors.joining(" x ")) + "; weights: "
                        + (!image ? "its values" : inverted ? "darkness" : "brightness")
                        + (totals ? "" : ", scaled to total 1"));
    }
}
