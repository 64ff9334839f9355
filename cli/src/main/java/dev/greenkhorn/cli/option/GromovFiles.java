package dev.greenkhorn.cli.option;

import static dev.greenkhorn.cli.option.PlanFlags.refuse;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.Measure;
import dev.greenkhorn.internal.formats.input.Inputs;
import dev.greenkhorn.internal.formats.input.SpaceFiles;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The files and flags that make a Gromov-Wasserstein problem. */
public final class GromovFiles {
    @Parameters(paramLabel = "POINTS", description = "A file of points for each of the two spaces, as for solve. Their "
            + "dimensions may differ. --cost is the cost within each.")
    List<Path> points = new ArrayList<>();

    @Option(names = "--cost-file", paramLabel = "FILE", order = 1,
            description = "The square matrix of the costs within a space. Give it twice, in place of points.")
    List<Path> costFiles = new ArrayList<>();

    @Option(names = "--features", paramLabel = "FILE", order = 13, description = "A row of features for each point of "
            + "a space. Give it twice. Their squared distance is the cost between the spaces.")
    List<Path> features = new ArrayList<>();

    @Option(names = "--cross-cost", paramLabel = "FILE", order = 13,
            description = "The matrix of the costs between the spaces, in place of --features.")
    @Nullable Path crossCost;

    @Option(names = "--alpha", paramLabel = "SHARE", order = 13, description = "With either of those, the share of "
            + "gromov_cost in the objective, from 0 to 1 (default 0.5).")
    @Nullable Double alpha;

    @Option(names = "--unbalanced", paramLabel = "RHO", order = 14, description = "Replace the constraints by "
            + "penalties of this strength, in the units of --eta: one for both marginals, or one each as 1,inf.")
    @Nullable String unbalanced;

    @Option(names = "--start", paramLabel = "FILE", order = 15,
            description = "Start from this plan, a dense or sparse matrix. The default is the product of the weights.")
    @Nullable Path start;

    @Option(names = "--restarts", paramLabel = "COUNT", order = 16,
            description = "Solve again from this many other starts, and keep the best. --seed chooses them.")
    int restarts;

    @Mixin
    InputFlags inputFlags = new InputFlags();

    @Mixin
    CostFlags costFlags = new CostFlags();

    public Inputs inputs(PrintWriter err) {
        return inputFlags.inputs(unbalanced != null, costFlags, err);
    }

    /** Reads the problem. {@code warmStart} says whether another flag gives the start. */
    public GromovProblem read(Inputs inputs, long seed, boolean warmStart) {
        refuse(!features.isEmpty() && crossCost != null, "give --features or --cross-cost, not both");
        refuse(!features.isEmpty() && features.size() != 2, "give --features twice, once for each space");
        refuse(alpha != null && features.isEmpty() && crossCost == null, "--alpha needs --features or --cross-cost");
        refuse(start != null && warmStart, "give --start or --warm-start, not both");
        GromovProblem problem = costFiles.isEmpty() ? clouds(inputs) : matrices(inputs);
        inputs.refuseUnusedGridOptions();
        problem = costFlags.normalize ? problem.normalized() : problem;
        problem = costFlags.pointCost().map(problem::withPointCost).orElse(problem);
        problem = costFlags.eta == null ? problem : problem.withEta(costFlags.eta);
        problem = unbalanced == null ? problem : problem.withUnbalanced(ProblemFlags.rhos(unbalanced));
        problem = fused(problem, inputs);
        problem = start == null ? problem : problem.withStart(inputs.spaces().between(start, problem.sizes()));
        return problem.withRestarts(restarts, seed);
    }

    private GromovProblem clouds(Inputs inputs) {
        List<Measure> clouds = inputFlags.marginals(inputs, points, costFlags.isGeographic());
        refuse(clouds.size() != 2, "gromov needs two clouds of points, not " + clouds.size()
                + ", or --cost-file twice; see `greenkhorn gromov --help`");
        return InputFlags.explained(inputs, () -> GromovProblem.of(clouds.get(0), clouds.get(1)));
    }

    private GromovProblem matrices(Inputs inputs) {
        refuse(!points.isEmpty(), "give points or --cost-file, not both; a file of weights needs --weights before it");
        refuse(costFiles.size() != 2, "give --cost-file twice, once for each space");
        refuse(!inputFlags.weights.isEmpty() && inputFlags.weights.size() != 2,
                "give --weights twice, once for each space, or not at all");
        List<SpaceFiles.Matrix> both = inputs.spaces().matrices(costFiles, inputFlags.weights);
        return GromovProblem.of(both.get(0).costs(), both.get(1).costs(), both.get(0).weights(), both.get(1).weights());
    }

    private GromovProblem fused(GromovProblem plain, Inputs inputs) {
        GromovProblem problem = alpha == null ? plain : plain.withAlpha(alpha);
        if (features.isEmpty()) {
            return crossCost == null ? problem
                    : problem.withCrossCost(inputs.spaces().between(crossCost, problem.sizes()));
        }
        List<double[][]> both = inputs.spaces().features(features, problem.sizes());
        return InputFlags.explained(inputs, () -> problem.withFeatures(both.get(0), both.get(1)));
    }
}
