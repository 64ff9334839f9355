package dev.greenkhorn.cli.option;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Plan;
import dev.greenkhorn.PlanBarycenter;
import dev.greenkhorn.Problem;
import dev.greenkhorn.RoundedPlan;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cli.report.TextReport;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.input.Cloud;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.numpy.NpyFormat;
import dev.greenkhorn.internal.formats.output.Extras;
import dev.greenkhorn.internal.formats.output.Json;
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
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that read things off the plan of {@code solve}, some of which also need its cost. */
public final class SolvePlanFlags extends PlanFlags {
    @Option(names = "--round", order = 40, description = "Round the plan to exact marginals, and bound the "
            + "unregularised optimum. With --out, a small one is written to rounded.npy.")
    public boolean round;

    @Option(names = "--map-points", paramLabel = "FILE", order = 46, description = "As --map, for these new points.")
    @Nullable Path newPoints;

    @Option(names = "--gradients", order = 50, description = "Write the gradients of kl_objective in each marginal's "
            + "weights and points to gradient_K.csv.")
    boolean gradients;

    @Option(names = "--barycenter", order = 51,
            description = "Write the marginals' Wasserstein barycenter to barycenter.csv.")
    boolean barycenter;

    private Optional<PlanBarycenter> found = Optional.empty();

    /** Reads its files, and refuses whatever would otherwise fail only after the solve. */
    public void prepare(Problem problem, Inputs inputs, Options options, boolean allowLarge, OutputFlags output) {
        new TreeMap<>(Map.of("--map-points", newPoints != null, "--gradients", gradients, "--barycenter", barycenter))
                .forEach(output::require);
        prepare(problem, inputs, output);
        double scanned = gridPairs(problem, inputs);
        slowOnGrids = scanned > QUICK_SCAN;
        refuse(scanned > LONGEST_SCAN && !allowLarge && (round || partners || listsEntries()),
                (round ? "--round" : partners ? "--partners" : "--top") + " would visit "
                + TextReport.figure(scanned, 2)
                + " pairs of cells, which the solve does not; use --map or --samples, or go ahead with --allow-large");
        int m = problem.marginals().size();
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
            requireMean(problem.pointCost());
        }
        refuseBeyondLatentGrid(problem, options, allowLarge);
        if (newPoints != null) {
            Measure more = inputs.morePoints(newPoints);
            mapped = Optional.of(new Cloud(newPoints.toString(), more, inputs.labels(newPoints)));
            pairs().forEach(each -> InputFlags.explained(inputs,
                    () -> Problem.of(problem.marginals().get(each.from()), more)));
        }
    }

    private static boolean isFromPoints(Problem problem) {
        return problem.hasGraphCost() && problem.factors().isEmpty();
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
        if (round || listsEntries()) {
            limits.requireScan(round ? "--round" : "--top");
        }
        if (partners || coupling) {
            pairs().forEach(each ->
                    limits.requirePairScan(partners ? "--partners" : "--coupling", each.from(), each.to()));
        }
        slowScan = limits.scanExceeds(QUICK_SCAN);
    }

    /** Writes the fields of result.json that describe barycenter.csv, if that was staged. */
    public void storedFields(JsonGenerator json) throws IOException {
        if (found.isPresent()) {
            Json.number(json, "barycenter_blur", found.get().blur());
            Json.number(json, "barycenter_spacing", found.get().spacing());
        }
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

    /** Stages the files of the flags that only solve has, and says which one was left out. */
    public String stageOwn(Problem problem, Solution solution, Optional<RoundedPlan> rounded, OutputFolder files,
            Extras extras) {
        Plan plan = solution.plan();
        int[] shape = plan.shape();
        boolean small = Arrays.stream(shape).asDoubleStream().reduce(16, (a, b) -> a * b) <= MOST_ENTRIES;
        if (rounded.isPresent() && small) {
            extras.find("rounded.npy", () -> new NumericArray(shape, rounded.get().toArray()))
                    .ifPresent(tensor -> files.stageBytes("rounded.npy", bytes -> NpyFormat.write(tensor, bytes)));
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
}
