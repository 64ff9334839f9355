package dev.greenkhorn.cli.command;

import dev.greenkhorn.cli.option.InputFlags;
import dev.greenkhorn.cli.option.OutputFlags;
import dev.greenkhorn.cli.option.ProblemFlags;
import dev.greenkhorn.cli.option.SolverFlags;
import dev.greenkhorn.internal.formats.input.Histograms;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.geometry.SquareCost;
import java.io.PrintWriter;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that {@code divergence} and {@code pairwise} share. */
final class DivergenceFlags {
    @Option(names = "--cost-file", paramLabel = "FILE", order = 1,
            description = "A square matrix of the costs between bins. The files then hold histograms over those bins.")
    @Nullable Path costFile;

    @Mixin
    InputFlags input = new InputFlags();

    @Mixin
    ProblemFlags problem = new ProblemFlags();

    @Mixin
    SolverFlags solver = new SolverFlags();

    @Mixin
    OutputFlags output = new OutputFlags();

    /** A reader for the files. In an unbalanced problem, each grid keeps its own total. */
    Inputs inputs(PrintWriter err) {
        return input.inputs(problem.keepsTotals(), problem.costFlags, err);
    }

    /** Reads the cost file, if there is one, for the histograms over its bins. */
    @Nullable Histograms histograms(Inputs inputs, PrintWriter err) {
        Histograms histograms = costFile == null ? null : inputs.histograms(costFile);
        if (histograms != null && !SquareCost.isSymmetric(histograms.cost())) {
            err.println("greenkhorn: warning: " + costFile + ": the cost is not symmetric, so a divergence depends on"
                    + " the order of its pair; it has a meaning only if the rows and the columns are the same bins");
        }
        return histograms;
    }

    boolean isGeographic() {
        return problem.costFlags.isGeographic();
    }
}
