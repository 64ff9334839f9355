package dev.greenkhorn.cli.option;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.input.Cloud;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.LabelCells;
import dev.greenkhorn.internal.formats.output.OutputFolder;
import dev.greenkhorn.internal.formats.output.PointTables;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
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

/** The flags that read things off any plan, and the files that they write. */
public class PlanFlags {
    /** A coupling of more entries would take gigabytes. */
    static final double MOST_ENTRIES = 1 << 27;
    /** plan.csv holds up to this many entries for each point, within the two bounds below. */
    private static final long ENTRIES_A_POINT = 20;
    private static final long FEWEST_LISTED = 100_000;
    /** With more than two marginals, it holds as many indices as this many pairs would. */
    private static final long MOST_LISTED = 2_000_000;
    /** A grid solve never visits all pairs of cells. Scanning the first count takes seconds, and the second minutes. */
    static final double QUICK_SCAN = 3e8;
    static final double LONGEST_SCAN = 2e10;

    @Option(names = "--top", paramLabel = "COUNT", order = 41, description = "The most entries that plan.csv holds.")
    @Nullable Integer top;

    @Option(names = "--pair", paramLabel = "FROM,TO", split = ",", hideParamSyntax = true, order = 42,
            description = "The marginals, counted from 1, that the next flags, up to --apply, are about (default 1,2). "
                    + "If it is repeated, their files are named as in map_1_2.csv.")
    public int[] pair = {1, 2};

    @Option(names = "--coupling", order = 43, description = "Write the pair's whole matrix to coupling.npy.")
    boolean coupling;

    @Option(names = "--partners", order = 44, description = "Write each point's best partner to partners.csv.")
    boolean partners;

    @Option(names = "--map", order = 45, description = "Write the mean of where each point goes to map.csv.")
    boolean map;

    @Option(names = "--apply", paramLabel = "FILE", order = 47,
            description = "Write the pair's matrix times this vector or matrix to applied.csv.")
    @Nullable Path factorFile;

    @Option(names = "--samples", paramLabel = "COUNT", order = 48, description = "Write random tuples to samples.csv.")
    int samples;

    @Option(names = "--seed", paramLabel = "SEED", order = 49, description = "The seed of what is random (default 0).")
    public long seed;

    boolean slowScan;
    /** Whether the solve goes over grids one axis at a time, and visiting the plan's entries would dwarf it. */
    boolean slowOnGrids;
    List<List<Labels>> labels = List.of();
    /** The points to map in place of a marginal's own. */
    Optional<Cloud> mapped = Optional.empty();
    private double[][] factor = {};

    /** Two marginals, counted from 0. */
    record Pair(int from, int to) {}

    /** Reads its files, and refuses whatever would otherwise fail only after a Gromov-Wasserstein solve. */
    public final void prepare(GromovProblem problem, Inputs inputs, boolean allowLarge, OutputFlags output) {
        prepare(problem.constraints(), inputs, output);
        if (map) {
            refuse(!problem.matrices().isEmpty(), "--map is not supported with --cost-file; use --partners");
            problem.pointCosts().forEach(PlanFlags::requireMean);
        }
        double pairs = isExact(problem.constraints()) ? 0 : (double) problem.sizes()[0] * problem.sizes()[1];
        slowScan = pairs > LONGEST_SCAN;
        refuse(slowScan && !allowLarge && (partners || listsEntries()), (partners ? "--partners" : "--top")
                + " would visit " + TextReport.figure(pairs, 2)
                + " pairs of points; use --map or --samples, or go ahead with --allow-large");
    }

    /** What is read and refused whatever the cost is. */
    final void prepare(Problem problem, Inputs inputs, OutputFlags output) {
        new TreeMap<>(Map.of("--top", top != null, "--coupling", coupling, "--partners", partners, "--map", map,
                "--apply", factorFile != null, "--samples", samples != 0)).forEach(output::require);
        int m = problem.marginals().size();
        refuse(pair.length % 2 != 0 || pairs().stream().anyMatch(each -> each.from() == each.to())
                || Arrays.stream(pair).anyMatch(k -> k < 1 || k > m),
                "--pair needs two different marginals from 1 to " + m + ", not " + Arrays.toString(pair));
        refuse(samples < 0 || (top != null && top < 0), "--samples and --top must not be negative");
        labels = IntStream.range(0, m).mapToObj(inputs::labels).toList();
        factor = factorFile == null ? factor : inputs.numbers(factorFile);
        for (Pair each : pairs()) {
            int rows = problem.marginals().get(each.from()).size();
            int size = problem.marginals().get(each.to()).size();
            refuse(coupling && (double) rows * size > MOST_ENTRIES,
                    "--coupling would hold " + rows + " x " + size + " entries; use --top or --apply");
            if (factorFile != null) {
                refuse(factor(size).length != size, factorFile + " needs one row or column of " + size
                        + " values, or a matrix of " + size + " rows, but has " + factor.length + " x "
                        + factor[0].length);
            }
        }
    }

    static void requireMean(PointCost pointCost) {
        GroundCost cost = GroundCost.of(pointCost);
        cost.whyNoMean().ifPresent(reason -> refuse(true,
                "--map is not supported with the " + cost.name() + " cost: " + reason + "; use --partners"));
    }

    /** Whether {@code --top} asks for entries. */
    final boolean listsEntries() {
        return top != null && top > 0;
    }

    /** The distinct pairs that were named. */
    final List<Pair> pairs() {
        return IntStream.range(0, pair.length / 2).mapToObj(p -> new Pair(pair[2 * p] - 1, pair[2 * p + 1] - 1))
                .distinct().toList();
    }

    /** The matrix of --apply, for a marginal of this size. A single row is a vector, unless the size is 1. */
    private double[][] factor(int size) {
        return factor.length > 1 || size == 1 ? factor
                : Arrays.stream(factor[0]).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
    }

    /** Whether the solve sums over a latent grid, and visiting the plan's entries would dwarf it. */
    public boolean isSlowToScan() {
        return slowScan;
    }

    /** How many entries plan.csv should hold; empty if finding them would dwarf the solve, and nobody asked. */
    public OptionalInt entries(Problem problem) {
        if (top != null) {
            return OptionalInt.of(top);
        }
        if (isExact(problem)) {
            return OptionalInt.of(Integer.MAX_VALUE);
        }
        long wanted = ENTRIES_A_POINT * problem.marginals().stream().mapToLong(Measure::size).sum();
        return slowScan || slowOnGrids ? OptionalInt.empty() : OptionalInt.of(
                (int) Math.min(Math.max(FEWEST_LISTED, wanted), 2 * MOST_LISTED / problem.marginals().size()));
    }

    static boolean isExact(Problem problem) {
        return problem.eta().orElse(1) == 0;
    }

    /** Stages the files that were asked for. */
    public final void stage(Plan plan, OutputFolder files, Extras extras) {
        for (Pair each : pairs()) {
            stagePair(plan, each.from(), each.to(), files, extras);
        }
        if (samples > 0) {
            extras.find("samples.csv", () -> plan.sample(samples, seed)).ifPresent(tuples ->
                    PointTables.stageTuples(files, "samples.csv", "", samples, s -> tuples[s], s -> "", labels));
        }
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
        if (map || mapped.isPresent()) {
            String name = "map" + suffix + ".csv";
            extras.find(name, () -> mapped.isEmpty() ? plan.barycentricMap(k, l)
                            : plan.barycentricMap(k, l, mapped.get().measure().points()))
                    .ifPresent(means -> stageRows(files, name, PointTables.names("x", means[0].length), means,
                            mapped.map(Cloud::labels).orElse(labels.get(k))));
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

    static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw new InvalidProblemException(message);
        }
    }
}
