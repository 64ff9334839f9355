package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import java.util.function.Supplier;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that say how files are read. */
public final class InputFlags {
    @Option(names = "--grid", order = 5, description = "Read an NPY array of one or two axes as weights on a grid, "
            + "and not as points. Images, and arrays of more axes, always are.")
    boolean grid;

    @Option(names = "--invert", order = 6, description = "An image's dark pixels carry the mass, not its light ones.")
    public boolean invert;

    @Mixin
    TableFlags tables = new TableFlags();

    /** With {@code totals}, a grid keeps its own total. */
    public Inputs inputs(boolean totals, PrintWriter err) {
        return new Inputs(warning -> err.println("greenkhorn: warning: " + warning),
                new GridOptions(grid, invert, totals),
                tables.options());
    }

    /** Refuses a flag that no file had a use for, since the files were then not read as the user meant. */
    public void check(Inputs inputs) {
        String unused = invert && !inputs.hasImages() ? "--invert needs a PNG or JPEG image as a marginal"
                : grid && !inputs.hasGrids() ? "--grid needs an NPY array as a marginal" : "";
        if (!unused.isEmpty()) {
            throw new InvalidProblemException(unused + "\n  " + String.join("\n  ", inputs.readings()));
        }
    }

    /** Calls {@code make}. If it refuses the input, the error also says how each file was read, a common cause. */
    public static <T> T explained(Inputs inputs, Supplier<T> make) {
        try {
            return make.get();
        } catch (InvalidProblemException e) {
            throw new InvalidProblemException(e.getMessage() + "\n  " + String.join("\n  ", inputs.readings()));
        }
    }
}
