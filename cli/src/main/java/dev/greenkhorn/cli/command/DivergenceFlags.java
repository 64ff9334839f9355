package dev.greenkhorn.cli.command;

import dev.greenkhorn.cli.option.InputFlags;
import dev.greenkhorn.cli.option.OutputFlags;
import dev.greenkhorn.cli.option.ProblemFlags;
import dev.greenkhorn.cli.option.SolverFlags;
import dev.greenkhorn.internal.formats.input.Inputs;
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
        return input.inputs(problem.keepsTotals(), err);
    }

    boolean isGeographic() {
        return problem.costFlags.isGeographic();
    }
}
