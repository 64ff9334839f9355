package dev.greenkhorn.cli.command;

import dev.greenkhorn.Divergence;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cli.option.InputFlags;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.Json;
import dev.greenkhorn.cli.report.PointTables;
import dev.greenkhorn.cli.report.ProgressDisplay;
import dev.greenkhorn.cli.report.RunSummary;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code greenkhorn divergence}. */
@Command(name = "divergence", sortOptions = false, customSynopsis = "greenkhorn divergence [FLAGS] A B",
        description = "The Sinkhorn divergence: a distance between two distributions that is 0 when they are equal.",
        footer = {"%nExamples:", "  greenkhorn divergence examples/china.csv examples/flower.csv",
            "  greenkhorn divergence a.png b.png --eta 0.001 --gradients --out results"})
public final class DivergenceCommand implements Subcommand {
    @Parameters(paramLabel = "FILE", description = "Two point files, images or volumes.")
    List<Path> files = new ArrayList<>();

    @Mixin
    DivergenceFlags flags = new DivergenceFlags();

    @Option(names = "--gradients", order = 40,
            description = "Write its gradients in the weights and points to gradient_1.csv and gradient_2.csv.")
    boolean gradients;

    /** Known here only so that it can be refused by name. */
    @Option(names = "--cost-file", hidden = true)
    @Nullable Path costFile;

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        if (costFile != null) {
            throw new InvalidProblemException("divergence does not support --cost-file, which has no cost within a"
                    + " marginal; give the points");
        } else if (files.size() != 2) {
            throw new InvalidProblemException("divergence needs two files, not " + files.size());
        }
        flags.output.require("--gradients", gradients);
        Options options = flags.solver.options().forSingleSolve();
        Inputs inputs = flags.inputs(err);
        List<Measure> measures = flags.input.marginals(inputs, files, flags.isGeographic());
        flags.input.check(inputs);
        Problem problem = flags.problem.applyTo(InputFlags.explained(inputs, () -> Problem.of(measures)));
        try (OutputFolder folder = flags.output.open(inputs)) {
            Divergence divergence =
                    ProgressDisplay.show(options, ownStreams, err, watched -> Greenkhorn.divergence(problem, watched));
            RunSummary summary = RunSummary.of(divergence.solutions());
            Json.Fields fields = json -> {
                Json.number(json, "divergence", divergence.value());
                summary.fields(json);
            };
            flags.output.print(fields, () -> {
                TextReport.print(inputs.readings(), problem.eta().isEmpty(), options, summary, out);
                out.println(TextReport.line("divergence", TextReport.figure(divergence.value(), 7)));
            }, out);
            if (folder != null) {
                for (int k = 0; gradients && k < 2; k++) {
                    PointTables.stageGradient(folder, k, divergence.weightGradient(k), divergence.pointGradient(k),
                            inputs.labels(k));
                }
                flags.output.commit(folder, fields, "", out, err);
            }
            return ExitStatus.of(summary, options, err);
        }
    }
}
