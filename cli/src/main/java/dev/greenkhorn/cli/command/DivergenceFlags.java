package dev.greenkhorn.cli.command;

import dev.greenkhorn.cli.option.InputFlags;
import dev.greenkhorn.cli.option.OutputFlags;
import dev.greenkhorn.cli.option.ProblemFlags;
import dev.greenkhorn.cli.option.SolverFlags;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.io.PrintWriter;
import picocli.CommandLine.Mixin;

/** The flags that {@code divergence} and {@code pairwise} share. */
final class DivergenceFlags {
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
