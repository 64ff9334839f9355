package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Batch;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.Trace;
import dev.greenkhorn.cli.option.OutputFlags;
import dev.greenkhorn.cli.option.ProblemFiles;
import dev.greenkhorn.cli.option.SolverFlags;
import dev.greenkhorn.cli.report.ExitStatus;
import dev.greenkhorn.cli.report.FlagWording;
import dev.greenkhorn.cli.report.Pictures;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.output.Json;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.RunSummary;
import dev.greenkhorn.internal.pictures.Curves;
import dev.greenkhorn.internal.pictures.Picture;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code greenkhorn compare}. */
@Command(name = "compare", sortOptions = false,
        description = "Race the methods and batch sizes on your own problem.",
        customSynopsis = {"greenkhorn compare [FLAGS] POINTS POINTS...",
            "       greenkhorn compare [FLAGS] --cost-file FILE [--weights FILE]..."},
        footer = {"%nExample:", "  greenkhorn compare examples/china.csv examples/flower.csv --out results"})
public final class CompareCommand implements Subcommand {
    private static final Duration DEFAULT_LIMIT = Duration.ofSeconds(10);
    /** Each method first runs for this long, so that JIT compilation is not counted in the time of any of them. */
    private static final Duration WARM_UP = Duration.ofMillis(400);
    /** A short run is repeated for this long, and the fastest counts. */
    private static final long REPEAT_NANOS = 1_500_000_000;
    private static final int MOST_REPEATS = 50;
    private static final String ROW = "%-28s %-16s %10s %9s %9s %9s %15s%n";

    private record Variant(String name, Method method, Batch batch) {}

    private record Trial(Variant variant, Solution solution, Trace trace) {}

    @Mixin
    ProblemFiles files = new ProblemFiles();

    @Option(names = "--batches", paramLabel = "SIZE", split = ",", order = 19,
            description = "The greedy batch sizes between 1 and 100%% (default: 1%%,5%%,25%%).")
    List<String> batches = List.of("1%", "5%", "25%");

    @Mixin
    SolverFlags solverFlags = new SolverFlags();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options given = solverFlags.options();
        if (given.method() != Method.AUTO || !given.batch().isAuto()) {
            throw new InvalidProblemException("compare tries each method itself; --batches sets its batch sizes");
        }
        Options options = given.timeLimit().isPresent() ? given : given.withTimeLimit(DEFAULT_LIMIT);
        Inputs inputs = files.inputs(err);
        Problem problem = files.read(inputs);
        if (problem.eta().orElse(1) == 0) {
            throw new InvalidProblemException("compare is not supported with eta 0, which has only one method;"
                    + " use solve, or choose a positive eta");
        }
        if (problem.partialMass().isPresent()) {
            throw new InvalidProblemException("compare is not supported with --partial, which has only one method;"
                    + " use solve");
        }
        FlagWording wording = FlagWording.of(inputs);
        List<Variant> variants = variants(problem);
        try (OutputFolder folder = output.open(inputs)) {
            variants.forEach(variant ->
                    wording.inRefusal(() -> solve(problem, options.withTimeLimit(WARM_UP), variant)));
            List<Trial> results = variants.stream().map(variant -> fastest(problem, options, variant)).toList();
            output.print(json -> fields(results, wording, json), () -> {
                table(inputs, results, out);
                results.forEach(result ->
                        output.explain("decisions of " + result.variant().name(), result.solution(), out));
            }, out);
            if (folder != null) {
                Pictures.stage(folder, "compare.png", () -> curves(results, "passes", Trace.Step::passes,
                        Solution::passes).beside(curves(results, "seconds", Trace.Step::seconds, Solution::seconds)),
                        err);
                output.commit(folder, json -> fields(results, wording, json), "", out, err);
            }
            return results.stream().anyMatch(result -> result.solution().converged()) ? ExitStatus.SOLVED
                    : ExitStatus.of(results.get(results.size() - 1).solution(), wording, options, err);
        }
    }

    /** An unbalanced problem takes whole marginals only. */
    private List<Variant> variants(Problem problem) {
        List<Variant> variants = new ArrayList<>();
        if (IntStream.range(0, problem.marginals().size()).mapToDouble(problem::penalty)
                .allMatch(rho -> rho == 0 || Double.isInfinite(rho))) {
            variants.add(new Variant("greedy 1 (Greenkhorn)", Method.GREEDY, Batch.of(1)));
            batches.forEach(size -> variants.add(new Variant("greedy " + size, Method.GREEDY,
                    SolverFlags.batch(size))));
        }
        variants.add(new Variant("greedy 100% (MultiSinkhorn)", Method.GREEDY, Batch.percent(100)));
        variants.add(new Variant("cyclic", Method.CYCLIC, Batch.percent(100)));
        variants.add(new Variant("auto", Method.AUTO, Batch.auto()));
        return variants;
    }

    private static Trial fastest(Problem problem, Options options, Variant variant) {
        long started = System.nanoTime();
        Trial fastest = solve(problem, options, variant);
        for (int run = 1; run < MOST_REPEATS && System.nanoTime() - started < REPEAT_NANOS; run++) {
            Trial again = solve(problem, options, variant);
            boolean better = again.solution().converged() && again.solution().seconds() < fastest.solution().seconds();
            fastest = better ? again : fastest;
        }
        return fastest;
    }

    private static Trial solve(Problem problem, Options options, Variant variant) {
        Trace trace = new Trace();
        return new Trial(variant, Greenkhorn.solve(problem,
                options.withMethod(variant.method()).withBatch(variant.batch()).withListener(trace)), trace);
    }

    private static void table(Inputs inputs, List<Trial> results, PrintWriter out) {
        inputs.readings().forEach(reading -> out.println(TextReport.line("read", reading)));
        out.println(TextReport.line("eta", TextReport.figure(results.get(0).solution().eta(), 6)));
        out.println(TextReport.line("engine", results.get(0).solution().engine()));
        out.printf("%n" + ROW, "method", "stop", "steps", "passes", "seconds", "error", "transport cost");
        for (Trial result : results) {
            Solution solution = result.solution();
            out.printf(ROW, result.variant().name(), TextReport.word(solution.stop()), solution.iterations(),
                    TextReport.figure(solution.passes(), 4), TextReport.figure(solution.seconds(), 3),
                    TextReport.figure(solution.marginalError(), 2), TextReport.figure(solution.transportCost(), 7));
        }
    }

    private static void fields(List<Trial> results, FlagWording wording, JsonGenerator json)
            throws IOException {
        json.writeArrayFieldStart("runs");
        for (Trial result : results) {
            json.writeStartObject();
            json.writeStringField("method", TextReport.word(result.variant().method()));
            json.writeStringField("batch", result.variant().batch().toString());
            RunSummary.of(result.solution(), wording).fields(json);
            Json.number(json, "transport_cost", result.solution().transportCost());
            json.writeEndObject();
        }
        json.writeEndArray();
    }

    private static Picture curves(List<Trial> results, String name, ToDoubleFunction<Trace.Step> along,
            ToDoubleFunction<Solution> atEnd) {
        Curves curves = new Curves(new Curves.Axis(name, true), Pictures.ERROR);
        for (Trial result : results) {
            Solution solution = result.solution();
            result.trace().steps().stream().filter(step -> step.eta() == solution.eta()).forEach(
                    step -> curves.add(result.variant().name(), along.applyAsDouble(step), step.marginalError()));
            curves.add(result.variant().name(), atEnd.applyAsDouble(solution), solution.marginalError());
        }
        return curves.draw("Error against " + name);
    }
}
