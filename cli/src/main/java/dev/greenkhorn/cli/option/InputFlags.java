package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say how files are read. */
public final class InputFlags {
    @Option(names = "--weights", paramLabel = "FILE", order = 2, description = "The weights of one point file, or of "
            + "one marginal of --cost-file or --factor. Give one for each, in order, or none.")
    List<Path> weights = new ArrayList<>();

    @Option(names = "--grid", order = 5, description = "Read a matrix in text, or an array of one or two axes, as "
            + "weights on a grid, and not as points. Images, and arrays of more axes, are by default.")
    boolean grid;

    @Option(names = "--stack", order = 5, description = "Read an array of the shape (k, n, d) as k clouds of n points, "
            + "and not as a volume.")
    boolean stack;

    @Option(names = "--invert", order = 6, description = "An image's dark pixels carry the mass, not its light ones.")
    public boolean invert;

    @Mixin
    TableFlags tables = new TableFlags();

    /** With {@code totals}, a grid, and each part of a split file, keeps its own total. */
    public Inputs inputs(boolean totals, CostFlags cost, PrintWriter err) {
        GridOptions grids = new GridOptions(grid, invert, totals, stack).checked(!weights.isEmpty());
        return new Inputs(FlagWording.warningsTo(err), grids,
                tables.options().expectWeights(weights).expectNormalized(cost.normalize));
    }

    /** Whether one file may give several marginals. */
    public boolean dividesFiles() {
        return stack || !tables.split.isEmpty();
    }

    /** Reads a marginal from each file, with the weights that were given beside it. */
    public List<Measure> marginals(Inputs inputs, List<Path> files, boolean geographic) {
        return inputs.marginals(files, weights, geographic);
    }

    /** The files of the histograms under a cost file. They may be given as they are, or each after --weights. */
    public List<Path> histogramFiles(List<Path> files) {
        if (!files.isEmpty() && !weights.isEmpty()) {
            throw new InvalidProblemException("with --cost-file the files hold weights, so give them either all with"
                    + " --weights or all without");
        }
        return files.isEmpty() ? weights : files;
    }

    /** Refuses weights for some of the point files only. */
    public void checkWeights(List<Path> files) {
        Inputs.checkWeights(files, weights);
    }

    /** The points of file k, with the weights that were given beside it, if any were. */
    public Measure weighted(Inputs inputs, Measure points, List<Path> files, int k) {
        return weights.isEmpty() ? points : inputs.weighted(points, files.get(k), weights.get(k));
    }

    /** Calls {@code make}. If it refuses the input, the error also says how each file was read, a common cause. */
    public static <T> T explained(Inputs inputs, Supplier<T> make) {
        try {
            return make.get();
        } catch (InvalidProblemException e) {
            throw new InvalidProblemException(e.code(), e.message(), "\n  " + String.join("\n  ", inputs.readings()));
        }
    }
}
