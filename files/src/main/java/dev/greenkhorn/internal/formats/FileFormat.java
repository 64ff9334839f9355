package dev.greenkhorn.internal.formats;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import java.io.IOException;
import java.util.List;

/**
 * One format of input file. A format keeps no state between files. To add one, see docs/adding-a-format.md.
 *
 * <p>Each reading method gets the stream at its first byte, and leaves it open. It throws a {@link FileException} if
 * the file is damaged, or if the format cannot hold what is asked for.
 */
public interface FileFormat {
    /** What messages call the format, such as {@code NPY}. */
    String name();

    /** Whether the file is in this format, judged by {@link InputFile#peek}, which leaves the stream unread. */
    boolean recognises(InputFile file) throws IOException;

    /** Reads a marginal: points with their weights, or a grid. Named coordinates are ordered by {@code axes}. */
    Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException;

    /** Reads weights without points, for one axis of a cost tensor. */
    Reading<Measure> weights(InputFile file) throws IOException;

    /** Reads a cost matrix or tensor. */
    Reading<CostTensor> costs(InputFile file) throws IOException;

    /** Reads a matrix with a histogram in each row. The names of the bins are given if they are known. */
    default Reading<CostTensor> histograms(InputFile file, List<String> bins) throws IOException {
        return NumericArray.withTwoAxes(costs(file));
    }

    /** Reads plain rows of numbers, as the points of a measure. A format that can give grids must override this. */
    default Reading<Measure> rows(InputFile file) throws IOException {
        return points(file, new AxisOrder(false));
    }

    /** Whether a path such as {@code data.npz:cost} can name a part of a file in this format. */
    default boolean hasNamedArrays() {
        return false;
    }
}
