package dev.greenkhorn.cli.option;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Plan;
import dev.greenkhorn.PlanBarycenter;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.Json;
import dev.greenkhorn.internal.formats.output.LabelCells;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.PointTables;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.problem.BarycenterGrid;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that read things off a plan, and the files that they write. */
public final class PlanFlags {
    /** A coupling of more entries would take gigabytes. */
    private static final double MOST_ENTRIES = 1 << 27;
    /** plan.csv holds up to this many entries for each point, within the two bounds below. */
    private static final long ENTRIES_A_POINT = 20;
    private static final long FEWEST_LISTED = 100_000;
    /** With more than two marginals, it holds as many indices as this many pairs would. */
    private static final long MOST_LISTED = 2_000_000;
    /** A grid solve never visits all pairs of cells. Scanning the first count takes seconds, and the second minutes. */
    private static final double QUICK_SCAN = 3e8;
    private static final double LONGEST_SCAN = 2e10;

    @Option(names = "--round", order = 40, description = "Round the plan to exact marginals, and bound the "
            + "unregularised optimum. With --out, a small one is written to rounded.npy.")
    public boolean round;

    @Option(names = "--top", paramLabel = "COUNT", order = 41, description = "The most entries that plan.csv holds.")
    @Nullable Integer top;

    @Option(names = "--pair", paramLabel = "FROM,TO", split = ",", hideParamSyntax = true, order = 42,
            description = "The marginals, counted from 1, that the next five flags are about (default 1,2). "
                    + "If it is repeated, their files are named as in map_1_2.csv.")
    public int[] pair = {1, 2};

    @Option(names = "--coupling", order = 43, description = "Write the pair's whole matrix to coupling.npy.")
    boolean coupling;

    @Option(names = "--partners", order = 44, description = "Write each point's best partner to partners.csv.")
    boolean partners;

    @Option(names = "--map", order = 45, description = "Write the mean of where each point goes to map.csv.")
    boolean map;

    @Option(names = "--map-points", paramLabel = "FILE", order = 46, description = "As --map, for these new points.")
    @Nullable Path newPoints;

    @Option(names = "--apply", paramLabel = "FILE", order = 47,
            description = "Write the pair's matrix times this vector or matrix to applied.csv.")
    @Nullable Path factorFile;

    @Option(names = "--samples", paramLabel = "COUNT", order = 48, description = "Write random tuples to samples.csv.")
    int samples;

    @Option(names = "--seed", paramLabel = "SEED", order = 49, description = "The seed of --samples (default 0).")
    long seed;

    @Option(names = "--gradients", order = 50, description = "Write the gradients of kl_objective in each marginal's "
            + "weights and points to gradient_K.csv.")
    boolean gradients;

    @Option(names = "--barycenter", order = 51,
            description = "Write the marginals' Wasserstein barycenter to barycenter.csv.")
    boolean barycenter;

    private boolean slowScan;
    private Optional<PlanBarycenter> found = Optional.empty();
    private double[][] points = {};
    private double[][] factor = {};
    private List<List<Labels>> labels = List.of();
    private List<Labels> mappedLabels = List.of();

    /** Two marginals, counted from 0. */
    private record Pair(int from, int to) {}

    /** Reads its files, and refuses whatever would otherwise fail only after the solve. */
    public void prepare(Problem problem, Inputs inputs, Options options, boolean allowLarge, OutputFlags output) {
        new TreeMap<>(Map.of("--top", top != null, "--coupling", coupling, "--partners", partners, "--map", map,
                "--map-points", newPoints != null, "--apply", factorFile != null, "--samples", samples != 0,
                "--gradients", gradients, "--barycenter", barycenter)).forEach(output::require);
        double scanned = gridPairs(problem, inputs);
        refuse(scanned > LONGEST_SCAN && !allowLarge && (round || partners || (top != null && top > 0)),
                (round ? "--round" : partners ? "--partners" : "--top") + " would visit "
                + TextReport.figure(scanned, 2)
                + " pairs of cells, which the solve does not; use --map or --samples, or go ahead with --allow-large");
        int m = problem.marginals().size();
        refuse(pair.length % 2 != 0 || pairs().stream().anyMatch(each -> each.from() == each.to())
                || Arrays.stream(pair).anyMatch(k -> k < 1 || k > m),
                "--pair needs two different marginals from 1 to " + m + ", not " + Arrays.toString(pair));
        refuse(samples < 0 || (top != null && top < 0), "--samples and --top must not be negative");
        refuse(round && !isExact(problem) && IntStream.range(0, m).anyMatch(k -> Double.isFinite(problem.penalty(k))),
                "--round is not supported with --unbalanced or --free");
        boolean partial = problem.partialMass().isPresent();
        refuse(partial && gradients && problem.tensor().isPresent(), "--gradients is not supported with --partial and"
                + " --cost-file: partial transport has a gradient only in the points");
        boolean factors = !problem.factors().isEmpty();
        refuse(partial && gradients && factors, "--gradients is not supported with --partial and --factor");
        refuse(factors && (barycenter || newPoints != null),
                (barycenter ? "--barycenter" : "--map-points") + " is not supported with --factor");
        refuse(partial && barycenter, "--barycenter is not supported with --partial");
        refuse(partial && round && !isExact(problem),
                "--round is not supported with --partial; --eta 0 finds the unregularised optimum");
        if (map || newPoints != null) {
            refuse(problem.tensor().isPresent(), "--map is not supported with --cost-file; use --partners");
            refuse(!problem.hasGraphCost(), "--map needs point files; use --partners");
            GroundCost cost = GroundCost.of(problem.pointCost());
            cost.whyNoMean().ifPresent(reason -> refuse(true,
                    "--map is not supported with the " + cost.name() + " cost: " + reason + "; use --partners"));
        }
        refuseBeyondLatentGrid(problem, options, allowLarge);
        labels = IntStream.range(0, m).mapToObj(inputs::labels).toList();
        Optional<Measure> more = Optional.ofNullable(newPoints).map(inputs::morePoints);
        points = more.map(Measure::points).orElse(points);
        mappedLabels = newPoints == null ? List.of() : inputs.labels(newPoints);
        factor = factorFile == null ? factor : inputs.numbers(factorFile);
        for (Pair each : pairs()) {
            Measure from = problem.marginals().get(each.from());
            int size = problem.marginals().get(each.to()).size();
            refuse(coupling && (double) from.size() * size > MOST_ENTRIES,
                    "--coupling would hold " + from.size() + " x " + size + " entries; use --top or --apply");
            more.ifPresent(measure -> InputFlags.explained(inputs, () -> Problem.of(from, measure)));
            if (factorFile != null) {
                refuse(factor(size).length != size, factorFile + " needs one row or column of " + size
                        + " values, or a matrix of " + size + " rows, but has " + factor.length + " x "
                        + factor[0].length);
            }
        }
    }

    private static boolean isFromPoints(Problem problem) {
        return problem.hasGraphCost() && problem.factors().isEmpty();
    }

    /** The distinct pairs that were named. */
    private List<Pair> pairs() {
        return IntStream.range(0, pair.length / 2).mapToObj(p -> new Pair(pair[2 * p] - 1, pair[2 * p + 1] - 1))
                .distinct().toList();
    }

    /** The matrix of --apply, for a marginal of this size. A single row is a vector, unless the size is 1. */
    private double[][] factor(int size) {
        return factor.length > 1 || size == 1 ? factor
                : Arrays.stream(factor[0]).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
    }

    private void refuseBeyondLatentGrid(Problem problem, Options options, boolean allowLarge) {
        refuse(barycenter && problem.tensor().isPresent(), "--barycenter is not supported with --cost-file");
        if (isExact(problem)) {
            if (barycenter) {
                BarycenterGrid.coefficients(PreparedProblem.of(problem, false), "--barycenter");
            }
            return;
        }
        int[] shape = problem.marginals().stream().mapToInt(Measure::size).toArray();
        boolean large = Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) > QUICK_SCAN;
        if (!barycenter && !(large && problem.hasGraphCost() && problem.marginals().get(0).dimension() <= 3)) {
            return;
        }
        PreparedProblem prepared =
                PreparedProblem.of(problem, problem.labels(), false).aimingAt(options.tolerance(), shape);
        if (barycenter) {
            BarycenterGrid.of(prepared, "--barycenter");
        }
        QueryWork limits = new QueryWork(prepared.instance(), Engines.installed().capabilities(options.device()),
                allowLarge);
        if (round || (top != null && top > 0)) {
            limits.requireScan(round ? "--round" : "--top");
        }
        if (partners || coupling) {
            pairs().forEach(each ->
                    limits.requirePairScan(partners ? "--partners" : "--coupling", each.from(), each.to()));
        }
        slowScan = limits.scanExceeds(QUICK_SCAN);
    }

    /** Whether the solve sums over a latent grid, and visiting the plan's entries would dwarf it. */
    public boolean isSlowToScan() {
        return slowScan;
    }

    /** Writes the fields of result.json that describe barycenter.csv, if that was staged. */
    public void storedFields(JsonGenerator json) throws IOException {
        if (found.isPresent()) {
            Json.number(json, "barycenter_blur", found.get().blur());
            Json.number(json, "barycenter_spacing", found.get().spacing());
        }
    }

    /** How many entries plan.csv should hold; empty if finding them would dwarf the solve, and nobody asked. */
    public OptionalInt entries(Problem problem, Inputs inputs) {
        if (top != null) {
            return OptionalInt.of(top);
        }
        if (isExact(problem)) {
            return OptionalInt.of(Integer.MAX_VALUE);
        }
        long wanted = ENTRIES_A_POINT * problem.marginals().stream().mapToLong(Measure::size).sum();
        return slowScan || gridPairs(problem, inputs) > QUICK_SCAN ? OptionalInt.empty() : OptionalInt.of(
                (int) Math.min(Math.max(FEWEST_LISTED, wanted), 2 * MOST_LISTED / problem.marginals().size()));
    }

    private static boolean isExact(Problem problem) {
        return problem.eta().orElse(1) == 0;
    }

    /** The pairs of cells with mass, over the graph's edges; 0 unless the solve goes one axis at a time. */
    private static double gridPairs(Problem problem, Inputs inputs) {
        if (!inputs.hasGrids() || !problem.hasGraphCost() || isExact(problem)
                || !(GroundCost.of(problem.pointCost()) instanceof SquaredEuclidean)) {
            return 0;
        }
        double[] cells = problem.marginals().stream()
                .mapToDouble(measure -> (double) Arrays.stream(measure.weights()).filter(a -> a > 0).count()).toArray();
        return problem.graph().edges(cells.length).stream().mapToDouble(e -> cells[e.from()] * cells[e.to()]).sum();
    }

    /** Stages the files that were asked for, and says which one was left out. */
    public String stage(Problem problem, Solution solution, Optional<RoundedPlan> rounded, OutputFolder files,
            Extras extras) {
        Plan plan = solution.plan();
        int[] shape = plan.shape();
        for (Pair each : pairs()) {
            stagePair(plan, each.from(), each.to(), files, extras);
        }
        boolean small = Arrays.stream(shape).asDoubleStream().reduce(16, (a, b) -> a * b) <= MOST_ENTRIES;
        if (rounded.isPresent() && small) {
            extras.find("rounded.npy", () -> new NumericArray(shape, rounded.get().toArray()))
                    .ifPresent(tensor -> files.stageBytes("rounded.npy", bytes -> NpyFormat.write(tensor, bytes)));
        }
        if (samples > 0) {
            extras.find("samples.csv", () -> plan.sample(samples, seed)).ifPresent(tuples ->
                    PointTables.stageTuples(files, "samples.csv", "", samples, s -> tuples[s], s -> "", labels));
        }
        IntStream.range(0, gradients ? shape.length : 0).forEach(h -> {
            boolean inWeights = problem.penalty(h) > 0 && problem.partialMass().isEmpty();
            PointTables.stageGradient(files, h, () -> inWeights ? solution.weightGradient(h) : new double[0],
                    () -> isFromPoints(problem) ? solution.pointGradient(h) : new double[0][], labels.get(h),
                    extras);
        });
        if (barycenter) {
            found = (isExact(problem) ? Extras.ALL : extras).find("barycenter.csv", plan::barycenter)
                    .filter(mean -> mean.weights().length > 0);
            found.ifPresent(mean -> PointTables.stageBarycenter(files, mean.points(), mean.weights(), List.of()));
        }
        return (rounded.isEmpty() || small ? "" : " (no rounded.npy: the plan is too large to store)") + found
                .filter(mean -> mean.blur() > 0)
                .map(mean -> " (barycenter.csv is blurred by sigma = " + TextReport.figure(mean.blur(), 3) + ")")
                .orElse("");
    }

    private void stagePair(Plan plan, int k, int l, OutputFolder files, Extras extras) {
        int[] shape = plan.shape();
        String suffix = pair.length == 2 ? "" : "_" + (k + 1) + "_" + (l + 1);
        if (coupling) {
            String name = "coupling" + suffix + ".npy";
            extras.find(name, () -> new NumericArray(new int[] {shape[k], shape[l]},
                    Arrays.stream(plan.coupling(k, l)).flatMapToDouble(Arrays::stream).toArray()))
                    .ifPresent(matrix -> files.stageBytes(name, bytes -> NpyFormat.write(matrix, bytes)));
        }
        if (partners) {
            String name = "partners" + suffix + ".csv";
            LabelCells own = new LabelCells("label", labels.get(k));
            LabelCells other = new LabelCells("partner_label", labels.get(l));
            extras.find(name, () -> plan.bestPartners(k, l)).ifPresent(best ->
                    PointTables.stage(files, name, "index,partner" + own.header() + other.header(), best.length,
                            i -> i + "," + best[i] + own.of(i) + other.of(best[i])));
        }
        if (map || newPoints != null) {
            String name = "map" + suffix + ".csv";
            extras.find(name, () -> newPoints == null ? plan.barycentricMap(k, l) : plan.barycentricMap(k, l, points))
                    .ifPresent(means -> stageRows(files, name, PointTables.names("x", means[0].length), means,
                            newPoints == null ? labels.get(k) : mappedLabels));
        }
        if (factorFile != null) {
            String name = "applied" + suffix + ".csv";
            extras.find(name, () -> plan.apply(k, l, factor(shape[l]))).ifPresent(product -> stageRows(files, name,
                    product[0].length == 1 ? "value" : PointTables.names("value", product[0].length), product,
                    labels.get(k)));
        }
    }

    private static void stageRows(OutputFolder files, String name, String columns, double[][] rows,
            List<Labels> labels) {
        PointTables.stage(files, name, "index," + columns, rows.length, i -> i + "," + PointTables.cells(rows[i]),
                labels);
    }

    private static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw new InvalidProblemException(message);
        }
    }
}
