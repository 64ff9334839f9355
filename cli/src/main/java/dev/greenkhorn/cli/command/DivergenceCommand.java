package dev.greenkhorn.cli.command;

import dev.greenkhorn.Divergence;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cli.option.InputFlags;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.internal.formats.input.Histograms;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.Json;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.PointTables;
import dev.greenkhorn.internal.formats.output.RunSummary;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code greenkhorn divergence}. */
@Command(name = "divergence", sortOptions = false, customSynopsis = "greenkhorn divergence [FLAGS] A B",
        description = "The Sinkhorn divergence: a distance between two distributions that is 0 when they are equal.",
        footer = {"%nExamples:", "  greenkhorn divergence examples/china.csv examples/flower.csv",
            "  greenkhorn divergence --cost-file cost.npy a.npy b.npy",
            "  greenkhorn divergence a.png b.png --eta 0.001 --gradients --out results"})
public final class DivergenceCommand implements Subcommand {
    @Parameters(paramLabel = "FILE", description = "Two point files, images or volumes; or two histograms.")
    List<Path> files = new ArrayList<>();

    @Mixin
    DivergenceFlags flags = new DivergenceFlags();

    @Option(names = "--gradients", order = 40,
            description = "Write its gradients in the weights and points to gradient_1.csv and gradient_2.csv.")
    boolean gradients;

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        List<Path> given = flags.costFile == null ? files : flags.input.histogramFiles(files);
        if (given.size() != 2 && !(flags.input.dividesFiles() && given.size() == 1)) {
            throw new InvalidProblemException("divergence needs two files" + (flags.costFile == null ? ""
                    : " of weights beside --cost-file") + ", not " + given.size());
        }
        flags.output.require("--gradients", gradients);
        Options options = flags.solver.options().forSingleSolve();
        Inputs inputs = flags.inputs(err);
        Histograms histograms = flags.histograms(inputs, err);
        List<Measure> measures = histograms == null ? flags.input.marginals(inputs, given, flags.isGeographic())
                : given.stream().map(histograms::one).toList();
        inputs.refuseUnusedGridOptions();
        Problem problem = flags.problem.applyTo(InputFlags.explained(inputs,
                () -> histograms == null ? Problem.of(measures) : Problem.of(histograms.cost(), measures)));
        try (OutputFolder folder = flags.output.open(inputs); Watch watch = new Watch(options, ownStreams, err)) {
            Divergence divergence = watch.solve(watched -> Greenkhorn.divergence(problem, watched));
            RunSummary summary = RunSummary.of(divergence, FlagWording.PLAIN);
            Json.Fields fields = json -> {
                Json.number(json, "divergence", divergence.value());
                summary.fields(json);
            };
            flags.output.print(fields, () -> {
                TextReport.print(inputs.readings(), problem.eta().isEmpty(), options, summary, out);
                out.println(TextReport.line("divergence",
                        summary.isMeasured() ? TextReport.figure(divergence.value(), 7) : "unknown"));
                flags.output.explain("decisions", divergence, out);
            }, out);
            if (folder != null) {
                IntStream.range(0, gradients && summary.isMeasured() ? 2 : 0).forEach(k ->
                        PointTables.stageGradient(folder, k, () -> divergence.weightGradient(k),
                                () -> histograms == null ? divergence.pointGradient(k) : new double[0][],
                                histograms == null ? inputs.labels(k) : histograms.labels(), watch));
                flags.output.commit(folder, json -> {
                    fields.writeTo(json);
                    Json.messages(json, "left_out", watch.leftOut());
                }, "", out, err);
            }
            return watch.status(summary);
        }
    }
}
