package dev.greenkhorn.cli;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Plan;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.formats.Inputs;
import dev.greenkhorn.internal.formats.OutputFolder;
import dev.greenkhorn.internal.formats.Raster;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that read things off a plan, and the files that they write. */
final class PlanFlags {
    /** A coupling of more entries would take gigabytes. */
    private static final double MOST_ENTRIES = 1 << 27;

    @Option(names = "--round", order = 40, description = "Round the plan to exact marginals, and bound the "
            + "unregularised optimum. With --out, a small one is written to rounded.npy.")
    boolean round;

    @Option(names = "--top", paramLabel = "COUNT", order = 41, description = "The most entries that plan.csv holds.")
    @Nullable Integer top;

    @Option(names = "--pair", paramLabel = "FROM,TO", split = ",", hideParamSyntax = true, order = 42,
            description = "The marginals, counted from 1, that the next five flags are about (default 1,2).")
    int[] pair = {1, 2};

    @Option(names = "--coupling", order = 43, description = "Write the pair's whole matrix to coupling.npy.")
    boolean coupling;

    @Option(names = "--partners", order = 44, description = "Write each point's best partner to partners.csv.")
    boolean partners;

    @Option(names = "--map", order = 45, description = "Write the mean of where each point goes to map.csv.")
    boolean map;

    @Option(names = "--map-points", paramLabel = "FILE", order = 46, description = "As --map, for these new points.")
    @Nullable Path newPoints;

    @Option(names = "--apply", paramLabel = "FILE", order = 47,
            description = "Write the pair's matrix times this vector to applied.csv.")
    @Nullable Path vectorFile;

    @Option(names = "--samples", paramLabel = "COUNT", order = 48, description = "Write random tuples to samples.csv.")
    int samples;

    @Option(names = "--seed", paramLabel = "SEED", order = 49, description = "The seed of --samples (default 0).")
    long seed;

    @Option(names = "--gradients", order = 50, description = "Write the gradients of kl_objective in each marginal's "
            + "weights and points to gradient_K.csv.")
    boolean gradients;

    private double[][] points = {};
    private double[] vector = {};

    /** Reads its files, and refuses whatever would otherwise fail only after the solve. */
    void prepare(Problem problem, Inputs inputs, boolean geographic, OutputFlags output) {
        Map.of("--top", top != null, "--coupling", coupling, "--partners", partners, "--map", map || newPoints != null,
                "--apply", vectorFile != null, "--samples", samples != 0, "--gradients", gradients)
                .entrySet().stream().sorted(Map.Entry.comparingByKey())
                .forEach(flag -> output.require(flag.getKey(), flag.getValue()));
        int m = problem.marginals().size();
        refuse(pair.length != 2 || pair[0] == pair[1] || Arrays.stream(pair).anyMatch(k -> k < 1 || k > m),
                "--pair needs two different marginals from 1 to " + m + ", not " + Arrays.toString(pair));
        refuse(samples < 0 || (top != null && top < 0), "--samples and --top must not be negative");
        refuse(round && IntStream.range(0, m).anyMatch(k -> Double.isFinite(problem.penalty(k))),
                "--round is not supported with --unbalanced or --free");
        Measure from = problem.marginals().get(pair[0] - 1);
        Measure to = problem.marginals().get(pair[1] - 1);
        refuse(coupling && (double) from.size() * to.size() > MOST_ENTRIES,
                "--coupling would hold " + from.size() + " x " + to.size() + " entries; use --top or --apply");
        refuse((map || newPoints != null) && (problem.tensor().isPresent() || geographic),
                "--map is not supported with --cost-file or the haversine cost; use --partners");
        if (newPoints != null) {
            Measure measure = inputs.morePoints(newPoints);
            points = InputFlags.explained(inputs, () -> Problem.of(from, measure)).marginals().get(1).points();
        }
        if (vectorFile != null) {
            double[][] rows = inputs.numbers(vectorFile);
            vector = Arrays.stream(rows).flatMapToDouble(Arrays::stream).toArray();
            refuse(vector.length != to.size() || Math.min(rows.length, rows[0].length) > 1, vectorFile + " needs one"
                    + " row or column of " + to.size() + " values, but has " + rows.length + " x " + rows[0].length);
        }
    }

    void stage(Problem problem, Solution solution, Optional<RoundedPlan> rounded, OutputFolder files) {
        Plan plan = solution.plan();
        int[] shape = plan.shape();
        int k = pair[0] - 1;
        int l = pair[1] - 1;
        if (coupling) {
            files.stageBytes("coupling.npy", new Raster(new int[] {shape[k], shape[l]},
                    Arrays.stream(plan.coupling(k, l)).flatMapToDouble(Arrays::stream).toArray())::writeNpy);
        }
        if (rounded.isPresent() && Arrays.stream(shape).asDoubleStream().reduce(16, (a, b) -> a * b) <= MOST_ENTRIES) {
            files.stageBytes("rounded.npy", new Raster(shape, rounded.get().toArray())::writeNpy);
        }
        if (partners) {
            int[] best = plan.bestPartners(k, l);
            Sheets.stage(files, "partners.csv", "index,partner", best.length, i -> i + "," + best[i]);
        }
        if (map || newPoints != null) {
            double[][] means = newPoints == null ? plan.barycentricMap(k, l) : plan.barycentricMap(k, l, points);
            Sheets.stage(files, "map.csv", "index," + Sheets.names("x", means[0].length), means.length,
                    i -> i + "," + Sheets.cells(means[i]));
        }
        if (vectorFile != null) {
            double[] product = plan.apply(k, l, vector);
            Sheets.stage(files, "applied.csv", "index,value", product.length, i -> i + "," + product[i]);
        }
        if (samples > 0) {
            int[][] tuples = plan.sample(samples, seed);
            Sheets.stage(files, "samples.csv", Sheets.names("index_", shape.length), samples,
                    s -> Arrays.stream(tuples[s]).mapToObj(Integer::toString).collect(Collectors.joining(",")));
        }
        for (int h = 0; gradients && h < shape.length; h++) {
            Sheets.stageGradient(files, h, problem.penalty(h) == 0 ? new double[0] : solution.weightGradient(h),
                    problem.tensor().isPresent() ? new double[0][] : solution.pointGradient(h));
        }
    }

    private static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw new InvalidProblemException(message);
        }
    }
}
