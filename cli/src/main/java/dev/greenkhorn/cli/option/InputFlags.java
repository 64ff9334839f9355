package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say how files are read. */
public final class InputFlags {
    @Option(names = "--weights", paramLabel = "FILE", order = 2, description = "The weights of one point file, or of "
            + "one axis of --cost-file. Give one for each, in order, or none.")
    List<Path> weights = new ArrayList<>();

    @Option(names = "--grid", order = 5, description = "Read a matrix in text, or an array of one or two axes, as "
            + "weights on a grid, and not as points. Images, and arrays of more axes, are by default.")
    boolean grid;

    @Option(names = "--stack", order = 5, description = "Read an array of the shape (k, n, d) as k clouds of n points, "
            + "and not as a volume.")
    public boolean stack;

    @Option(names = "--invert", order = 6, description = "An image's dark pixels carry the mass, not its light ones.")
    public boolean invert;

    @Mixin
    TableFlags tables = new TableFlags();

    /** With {@code totals}, a grid keeps its own total. */
    public Inputs inputs(boolean totals, PrintWriter err) {
        if (stack && (grid || !weights.isEmpty())) {
            throw new InvalidProblemException("--stack is not supported with " + (grid ? "--grid" : "--weights"));
        }
        return new Inputs(warning -> err.println("greenkhorn: warning: " + warning),
                new GridOptions(grid, invert, totals, stack),
                tables.options());
    }

    /** Reads a marginal from each file, with the weights that were given beside it. */
    public List<Measure> marginals(Inputs inputs, List<Path> files, boolean geographic) {
        checkWeights(files);
        List<Measure> points = inputs.points(files, geographic);
        return IntStream.range(0, points.size()).mapToObj(k -> weighted(inputs, points.get(k), files, k)).toList();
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
        if (!weights.isEmpty() && weights.size() != files.size()) {
            throw new InvalidProblemException("give one --weights for each of the " + files.size()
                    + " point files, in their order, not " + weights.size());
        }
    }

    /** The points of file k, with the weights that were given beside it, if any were. */
    public Measure weighted(Inputs inputs, Measure points, List<Path> files, int k) {
        return weights.isEmpty() ? points : inputs.weighted(points, files.get(k), weights.get(k));
    }

    /** Refuses a flag that no file had a use for, since the files were then not read as the user meant. */
    public void check(Inputs inputs) {
        String unused = invert && !inputs.hasImages() ? "--invert needs a PNG or JPEG image as a marginal"
                : stack && !inputs.hasStacks() ? "--stack needs an array of three axes as a marginal"
                : grid && !inputs.hasGrids() ? "--grid needs an array or a matrix in text as a marginal" : "";
        if (!unused.isEmpty()) {
            throw new InvalidProblemException(unused + "\n  " + String.join("\n  ", inputs.readings()));
        }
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
