package dev.greenkhorn.cli.command;

import dev.greenkhorn.Barycenter;
import dev.greenkhorn.BarycenterProblem;
import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.cli.option.CostFlags;
import dev.greenkhorn.cli.option.InputFlags;
import dev.greenkhorn.cli.option.OutputFlags;
import dev.greenkhorn.cli.option.ProblemFlags;
import dev.greenkhorn.cli.option.SolverFlags;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cli.report.Watch;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.image.ImageFormat;
import dev.greenkhorn.internal.formats.input.Histograms;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import dev.greenkhorn.internal.formats.output.Json;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.PointTables;
import dev.greenkhorn.internal.formats.output.RunSummary;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code greenkhorn barycenter}. */
@Command(name = "barycenter", sortOptions = false, customSynopsis = "greenkhorn barycenter [FLAGS] FILE...",
        description = "The average of several distributions under transport, on fixed or moving points.",
        footer = {"%nExamples:", "  greenkhorn barycenter a.png b.png --debiased --out results",
            "  greenkhorn barycenter a.csv b.csv --free-support 200 --out results",
            "  greenkhorn barycenter --cost-file cost.npy a.csv b.csv --out results",
            "  greenkhorn barycenter a.csv b.csv --support grid.csv --coefficients 0.3,0.7 --json"})
public final class BarycenterCommand implements Subcommand {
    @Parameters(paramLabel = "FILE", description = "A point file, image or volume for each distribution. With "
            + "--cost-file, one table with a histogram in each row, or a file for each.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--cost-file", paramLabel = "FILE", order = 1, description = "A matrix of costs, with a row for "
            + "each bin of the histograms and a column for each bin of the barycenter.")
    List<String> costFiles = new ArrayList<>();

    @Option(names = "--support", paramLabel = "FILE", order = 1,
            description = "The points that the barycenter may use (default: the files' grid, or all their points).")
    @Nullable Path support;

    @Option(names = "--free-support", paramLabel = "N", order = 1, description = "Find N points of equal weight, "
            + "instead of weights on fixed points. The default eta is then 0.")
    @Nullable Integer freeSupport;

    @Option(names = "--coefficients", paramLabel = "W", split = ",", order = 2,
            description = "How much each file counts; they are scaled to total 1 (default: equal).")
    double[] coefficients = {};

    @Option(names = "--debiased", order = 3, description = "Take out the blur that eta causes.")
    boolean debiased;

    @Option(names = "--star", order = 4, description = "The free centre of one multimarginal plan, which is "
            + "regularised differently.")
    boolean star;

    @Option(names = "--unbalanced", paramLabel = "RHO", order = 5, description = "Let mass be created and destroyed, "
            + "under penalties RHO*KL in the cost's units. The files' totals may then differ.")
    List<String> unbalanced = new ArrayList<>();

    /** Flags of solve, known here only so that they can be refused by name. */
    @Option(names = {"--graph", "--free"}, hidden = true)
    List<String> unsupported = new ArrayList<>();

    @Option(names = "--partial", hidden = true)
    List<String> partial = new ArrayList<>();

    @Mixin
    InputFlags inputFlags = new InputFlags();

    @Mixin
    CostFlags costFlags = new CostFlags();

    @Mixin
    SolverFlags solverFlags = new SolverFlags();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        if (!unsupported.isEmpty()) {
            throw new InvalidProblemException("barycenter does not support --graph or --free;"
                    + " `solve --graph star --free 1` takes them, and --free-support N moves the points");
        } else if (unbalanced.size() > 1 || unbalanced.stream().anyMatch(rho -> rho.contains(","))) {
            throw new InvalidProblemException("a barycenter is not supported with a different rho for each file;"
                    + " give --unbalanced one value");
        } else if (!partial.isEmpty()) {
            throw new InvalidProblemException("a barycenter is not supported with partial transport (--partial);"
                    + " --unbalanced lets the totals differ");
        } else if (debiased && star) {
            throw new InvalidProblemException("--debiased with --star is not supported");
        } else if (costFiles.size() > 1) {
            throw new InvalidProblemException("a barycenter has one cost, so give --cost-file once");
        }
        Options options = solverFlags.options().forSingleSolve();
        Inputs inputs = inputFlags.inputs(!unbalanced.isEmpty(), costFlags, err);
        Histograms histograms = costFiles.isEmpty() ? null : inputs.histogramsOnRows(Path.of(costFiles.get(0)));
        BarycenterProblem problem = withFlags(histograms == null ? ofPoints(inputs) : ofHistograms(histograms, inputs));
        inputs.refuseUnusedGridOptions();
        try (OutputFolder folder = output.open(inputs); Watch watch = new Watch(options, ownStreams, err)) {
            Barycenter found = watch.solve(watched -> Greenkhorn.barycenter(problem, watched));
            RunSummary summary = RunSummary.of(found, FlagWording.PLAIN);
            double[] weights = found.weights();
            Optional<int[]> grid = freeSupport != null || histograms != null ? Optional.empty()
                    : inputs.grid(support == null ? files.get(0) : support);
            int[] shape = grid.orElse(new int[] {weights.length});
            Json.Fields fields = json -> {
                summary.fields(json);
                Json.number(json, "transport_cost", found.transportCost());
                if (!summary.isMeasured()) {
                    json.writeNullField("mass");
                    json.writeNullField("weights");
                    return;
                }
                Json.number(json, "mass", Arrays.stream(weights).sum());
                json.writeFieldName("shape");
                json.writeArray(shape, 0, shape.length);
                json.writeFieldName("weights");
                json.writeArray(weights, 0, weights.length);
                if (freeSupport != null) {
                    json.writeArrayFieldStart("points");
                    for (double[] point : found.points()) {
                        json.writeArray(point, 0, point.length);
                    }
                    json.writeEndArray();
                }
            };
            Optional<String> warning = found.supportMessage().map(message -> message.in(FlagWording.PLAIN));
            warning.ifPresent(text -> err.println("greenkhorn: warning: " + text));
            output.print(fields, () -> {
                TextReport.print(inputs.readings(), defaultEta(), options,
                        warning.map(summary::without).orElse(summary),
                        out);
                if (!summary.isMeasured()) {
                    return;
                }
                out.println(TextReport.line("transport cost", TextReport.figure(found.transportCost(), 7)));
                if (!unbalanced.isEmpty()) {
                    out.println(TextReport.line("mass", TextReport.figure(Arrays.stream(weights).sum(), 7)));
                }
                out.println(TextReport.line("barycenter", (freeSupport == null ? "weights on " : "positions of ")
                        + weights.length + (histograms == null ? " points" : " bins")
                        + (folder == null ? "; --out DIR writes them, and --json prints them" : "")));
                output.explain(freeSupport == null ? "decisions" : "decisions of the longest solve", found, out);
            }, out);
            if (folder != null) {
                if (summary.isMeasured()) {
                    stage(found, grid, histograms != null ? histograms.columnLabels()
                            : support == null ? List.of() : inputs.labels(support), folder);
                }
                output.commit(folder, fields, "", out, err);
            }
            return watch.status(summary);
        }
    }

    private Optional<String> defaultEta() {
        return costFlags.eta != null ? Optional.empty()
                : Optional.of(freeSupport == null ? "from the support's spacing" : "for a free support");
    }

    private BarycenterProblem ofHistograms(Histograms histograms, Inputs inputs) {
        List<Path> given = inputFlags.histogramFiles(files);
        List<Measure> measures = given.size() == 1
                ? histograms.table(given.get(0)).stream().map(Histograms.Row::measure).toList()
                : given.stream().map(histograms::one).toList();
        BarycenterProblem problem = BarycenterProblem.of(histograms.cost(), measures);
        return support == null ? problem : problem.withSupport(inputs.morePoints(support));
    }

    private BarycenterProblem ofPoints(Inputs inputs) {
        List<Measure> measures = inputFlags.marginals(inputs, files, costFlags.isGeographic());
        BarycenterProblem given = InputFlags.explained(inputs, () -> BarycenterProblem.of(measures));
        Optional<Measure> points = Optional.ofNullable(support).map(inputs::morePoints);
        if (support == null && freeSupport == null && files.stream().anyMatch(file -> inputs.grid(file).isPresent())
                && files.stream().map(file -> inputs.grid(file).map(Arrays::toString)).distinct().count() > 1) {
            throw new InvalidProblemException("the files are not all on one grid, so name the barycenter's with"
                    + " --support FILE, or use --free-support N\n  " + String.join("\n  ", inputs.readings()));
        }
        return InputFlags.explained(inputs, () -> points.map(given::withSupport).orElse(given));
    }

    private BarycenterProblem withFlags(BarycenterProblem given) {
        BarycenterProblem problem = given.withKind(debiased ? Kind.DEBIASED : star ? Kind.STAR : Kind.ENTROPIC);
        problem = freeSupport == null ? problem : problem.withFreeSupport(freeSupport);
        problem = unbalanced.isEmpty() ? problem : problem.withUnbalanced(ProblemFlags.rho(unbalanced.get(0)));
        problem = coefficients.length == 0 ? problem : problem.withCoefficients(coefficients);
        problem = costFlags.normalize ? problem.normalized() : problem;
        problem = costFlags.pointCost().map(problem::withPointCost).orElse(problem);
        return costFlags.eta == null ? problem : problem.withEta(costFlags.eta);
    }

    private void stage(Barycenter found, Optional<int[]> shape, List<Labels> labels, OutputFolder folder) {
        double[] weights = found.weights();
        PointTables.stageBarycenter(folder, found.points(), weights, labels);
        shape.map(sizes -> new NumericArray(sizes, weights)).ifPresent(grid -> {
            folder.stageBytes("barycenter.npy", bytes -> NpyFormat.write(grid, bytes));
            if (grid.shape().length == 2) {
                folder.stageBytes("barycenter.png", bytes -> ImageFormat.writePng(grid, bytes, inputFlags.invert));
            }
        });
    }
}
