package dev.greenkhorn.cli.command;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Batch;
import dev.greenkhorn.Device;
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
import dev.greenkhorn.internal.formats.output.Extras;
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
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code greenkhorn compare}. */
@Command(name = "compare", sortOptions = false,
        description = "Race the methods and batch sizes, or the devices, on your own problem.",
        customSynopsis = {"greenkhorn compare [FLAGS] POINTS POINTS...",
            "       greenkhorn compare [FLAGS] --cost-file FILE [--weights FILE]..."},
        footer = {"%nExample:", "  greenkhorn compare examples/china.csv examples/flower.csv --out results",
            "  greenkhorn compare examples/china.csv examples/flower.csv --devices cpu,opencl"})
public final class CompareCommand implements Subcommand {
    private static final Duration DEFAULT_LIMIT = Duration.ofSeconds(10);
    /** Each method first runs for this long, so that JIT compilation is not counted in the time of any of them. */
    private static final Duration WARM_UP = Duration.ofMillis(400);
    /** A short run is repeated for this long, and the fastest counts. */
    private static final long REPEAT_NANOS = 1_500_000_000;
    /** A device's solve is run twice unless it takes this long, since the first may still compile code or kernels. */
    private static final double SETTLING_SECONDS = 60;
    private static final int MOST_REPEATS = 50;
    private static final String ROW = "%-28s %-16s %10s %9s %9s %9s %15s%n";
    private static final List<String> DEFAULT_BATCHES = List.of("1%", "5%", "25%");

    private record Variant(String name, Options options) {}

    private record Trial(Variant variant, Solution solution, Trace trace) {}

    @Mixin
    ProblemFiles files = new ProblemFiles();

    @Option(names = "--batches", paramLabel = "SIZE", split = ",", order = 19,
            description = "The greedy batch sizes between 1 and 100%% (default: 1%%,5%%,25%%).")
    @Nullable List<String> batches;

    @Option(names = "--devices", paramLabel = "DEVICE", split = ",", order = 19,
            description = "Race these devices in place of the methods, as in cpu,opencl, and compare their results.")
    List<String> devices = List.of();

    @Mixin
    SolverFlags solverFlags = new SolverFlags();

    @Mixin
    OutputFlags output = new OutputFlags();

    @Override
    public int run(PrintWriter out, PrintWriter err, boolean ownStreams) {
        Options options = devices.isEmpty() ? forMethods(solverFlags.options()) : solverFlags.options();
        List<Variant> onDevices = onDevices(options);
        Inputs inputs = files.inputs(err);
        Problem problem = files.read(inputs);
        FlagWording wording = FlagWording.of(inputs);
        List<Variant> variants = devices.isEmpty() ? methods(problem, options) : onDevices;
        try (OutputFolder folder = output.open(inputs)) {
            List<Solution> warmUps = variants.stream().map(variant -> wording.inRefusal(
                    () -> Greenkhorn.solve(problem, warmingUp(variant.options())))).toList();
            List<Trial> results = variants.stream()
                    .map(variant -> fastest(problem, variant, devices.isEmpty() ? 0 : SETTLING_SECONDS)).toList();
            List<Solution> solutions = results.stream().map(Trial::solution).toList();
            Optional<DeviceRace> race = devices.isEmpty() ? Optional.empty()
                    : Optional.of(new DeviceRace(variants.stream().map(Variant::name).toList(), warmUps, solutions));
            output.print(json -> fields(results, race, wording, json), () -> {
                inputs.readings().forEach(reading -> out.println(TextReport.line("read", reading)));
                files.guesses().forEach(guess -> out.println(TextReport.line("note", guess)));
                out.println(TextReport.line("eta", TextReport.figure(solutions.get(0).eta(), 6)));
                race.ifPresentOrElse(raced -> raced.tables(wording, out), () -> table(results, out));
                results.forEach(result ->
                        output.explain("decisions of " + result.variant().name(), result.solution(), out));
            }, out);
            if (folder != null) {
                Pictures.stage(folder, "compare.png", () -> curves(results, "passes", Trace.Step::passes,
                        Solution::passes).beside(curves(results, "seconds", Trace.Step::seconds, Solution::seconds)),
                        Extras.ALL, err);
                output.commit(folder, json -> fields(results, race, wording, json), "", out, err);
            }
            // A slow method need not converge, but every device must, or the differences say little.
            List<Solution> stopped = solutions.stream().filter(solution -> !solution.converged()).toList();
            return stopped.size() < (race.isEmpty() ? solutions.size() : 1) ? ExitStatus.SOLVED
                    : ExitStatus.of(stopped.get(stopped.size() - 1), wording, options, err);
        }
    }

    /** Stops after a step, and not by a time limit, which might abandon a device that is still compiling. */
    private static Options warmingUp(Options given) {
        AtomicBoolean warm = new AtomicBoolean();
        return given.withListener(step -> warm.set(step.seconds() * 1e3 >= WARM_UP.toMillis()))
                .withCancellation(warm::get);
    }

    private static Options forMethods(Options given) {
        if (given.method() != Method.AUTO || !given.batch().isAuto()) {
            throw new InvalidProblemException("compare tries each method itself; --batches sets its batch sizes");
        }
        return given.timeLimit().isPresent() ? given : given.withTimeLimit(DEFAULT_LIMIT);
    }

    /** An unbalanced problem takes whole marginals only. */
    private List<Variant> methods(Problem problem, Options options) {
        if (problem.eta().orElse(1) == 0) {
            throw new InvalidProblemException("compare is not supported with eta 0, which has only one method;"
                    + " use solve, or choose a positive eta");
        }
        if (problem.partialMass().isPresent()) {
            throw new InvalidProblemException("compare is not supported with --partial, which has only one method;"
                    + " use solve");
        }
        Options greedy = options.withMethod(Method.GREEDY);
        List<Variant> variants = new ArrayList<>();
        if (IntStream.range(0, problem.marginals().size()).mapToDouble(problem::penalty)
                .allMatch(rho -> rho == 0 || Double.isInfinite(rho))) {
            variants.add(new Variant("greedy 1 (Greenkhorn)", greedy.withBatch(Batch.of(1))));
            Objects.requireNonNullElse(batches, DEFAULT_BATCHES).forEach(
                    size -> variants.add(new Variant("greedy " + size, greedy.withBatch(Batch.parse(size)))));
        }
        variants.add(new Variant("greedy 100% (MultiSinkhorn)", greedy.withBatch(Batch.percent(100))));
        variants.add(new Variant("cyclic", options.withMethod(Method.CYCLIC).withBatch(Batch.percent(100))));
        variants.add(new Variant("auto", options));
        return variants;
    }

    /** With {@code --master}, the options name Spark, which the list must then hold. */
    private List<Variant> onDevices(Options options) {
        List<Device> named = devices.stream().map(Device::of).toList();
        if (named.isEmpty()) {
            return List.of();
        } else if (batches != null) {
            throw new InvalidProblemException("--devices runs one method on each device, so it takes --method and"
                    + " --batch, and not --batches");
        } else if (!options.device().equals(Device.AUTO) && !named.contains(options.device())) {
            throw new InvalidProblemException("--devices names the devices to run on; add " + options.device()
                    + " to that list");
        } else if (named.size() < 2 || Set.copyOf(named).size() < named.size()) {
            throw new InvalidProblemException("--devices needs two or more different devices, as in cpu,opencl");
        }
        return named.stream().map(device -> new Variant(device.toString(), options.withDevice(device))).toList();
    }

    private static Trial fastest(Problem problem, Variant variant, double repeatedBelow) {
        long started = System.nanoTime();
        Trial fastest = solve(problem, variant);
        int fewest = fastest.solution().seconds() < repeatedBelow ? 2 : 1;
        for (int run = 1; run < fewest || (run < MOST_REPEATS && System.nanoTime() - started < REPEAT_NANOS); run++) {
            Trial again = solve(problem, variant);
            boolean better = again.solution().converged() && again.solution().seconds() < fastest.solution().seconds();
            fastest = better ? again : fastest;
        }
        return fastest;
    }

    private static Trial solve(Problem problem, Variant variant) {
        Trace trace = new Trace();
        return new Trial(variant, Greenkhorn.solve(problem, variant.options().withListener(trace)), trace);
    }

    private static void table(List<Trial> results, PrintWriter out) {
        out.println(TextReport.line("engine", results.get(0).solution().engine()));
        out.printf("%n" + ROW, "method", "stop", "steps", "passes", "seconds", "error", "transport cost");
        for (Trial result : results) {
            Solution solution = result.solution();
            out.printf(ROW, result.variant().name(), TextReport.word(solution.stop()), solution.iterations(),
                    TextReport.figure(solution.passes(), 4), TextReport.figure(solution.seconds(), 3),
                    TextReport.figure(solution.marginalError(), 2), TextReport.figure(solution.transportCost(), 7));
        }
    }

    private void fields(List<Trial> results, Optional<DeviceRace> race, FlagWording wording, JsonGenerator json)
            throws IOException {
        json.writeArrayFieldStart("runs");
        for (int run = 0; run < results.size(); run++) {
            Trial result = results.get(run);
            json.writeStartObject();
            if (race.isPresent()) {
                race.get().fields(run, json);
            }
            json.writeStringField("method", TextReport.word(result.variant().options().method()));
            json.writeStringField("batch", result.variant().options().batch().toString());
            RunSummary.of(result.solution(), wording).with(files.guesses()).fields(json);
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
