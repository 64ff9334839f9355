package dev.greenkhorn.internal.problem;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The manual's table of refused kinds of problem has a row for each {@link Job}, with just what that job refuses. */
class JobManualTest {
    private static final Path PAGE = Path.of("../docs/unsupported.md");

    /** What the manual calls each job. */
    private static final Map<Job, String> JOBS = Map.ofEntries(
            entry(Job.EXACT, "`--eta 0`"),
            entry(Job.PARTIAL_TRANSPORT, "`--partial`"),
            entry(Job.PARTIAL_BATCH, "a `--batch` below 100%"),
            entry(Job.DIVERGENCE, "`divergence`"),
            entry(Job.DIVERGENCE_GRADIENT, "`divergence --gradients`"),
            entry(Job.PAIRWISE, "`pairwise`"),
            entry(Job.EXACT_PAIRWISE, "`pairwise --eta 0`"),
            entry(Job.BARYCENTER, "`barycenter`"),
            entry(Job.DEBIASED_BARYCENTER, "`barycenter --debiased`"),
            entry(Job.PROJECTED_BARYCENTER, "`barycenter` without `--star` or `--free-support`"),
            entry(Job.DEBIASED_OR_STAR_BARYCENTER, "`barycenter --debiased` or `--star`"),
            entry(Job.FREE_BARYCENTER, "`barycenter --free-support`"),
            entry(Job.GROMOV, "`gromov`"),
            entry(Job.MAP, "`--map`"),
            entry(Job.MAP_OF_NEW_POINTS, "`--map-points`"),
            entry(Job.POINT_GRADIENT, "a gradient in the points"),
            entry(Job.WEIGHT_GRADIENT, "a gradient in a marginal's weights"),
            entry(Job.TRANSPORT_COST_GRADIENT, "`transportCostGradient()`, in the library"),
            entry(Job.ROUNDING, "`--round` at a positive η"),
            entry(Job.PLAN_BARYCENTER, "`solve --barycenter`"));

    /** What the manual calls each feature. */
    private static final Map<Feature, String> FEATURES = Map.ofEntries(
            entry(Feature.FACTORS, "`--factor`"),
            entry(Feature.COST_TENSOR, "`--cost-file`"),
            entry(Feature.COST_NOT_SQUARE, "a cost file that is not square"),
            entry(Feature.COST_NOT_SYMMETRIC, "a cost file that is not symmetric"),
            entry(Feature.FORBIDDEN_DIAGONAL, "a cost file that forbids a bin to itself"),
            entry(Feature.COST_TO_ITSELF_AT_ZERO_ETA,
                    "`--eta 0` on a cost file that has a negative entry, or a diagonal that is not 0"),
            entry(Feature.SINGULAR_COST, "`--cost coulomb`"),
            entry(Feature.COST_WITHOUT_MEAN, "`--cost haversine`"),
            entry(Feature.OTHER_THAN_SQUARED_COST, "a cost other than `sqeuclidean`"),
            entry(Feature.MANY_MARGINALS, "more than two marginals"),
            entry(Feature.GRAPH, "`--graph`"),
            entry(Feature.NEGATIVE_EDGE, "a negative edge weight"),
            entry(Feature.UNBALANCED, "`--unbalanced`"),
            entry(Feature.FREE_MARGINAL, "`--free`"),
            entry(Feature.PARTIAL, "`--partial`"),
            entry(Feature.OWN_MARGINAL_FREE, "`--free` on that marginal"),
            entry(Feature.UNEQUAL_PENALTIES, "several values of ρ"),
            entry(Feature.ZERO_ETA, "`--eta 0`"),
            entry(Feature.GROMOV_PLAN, "the plan of `gromov`"),
            entry(Feature.WARM_START, "a warm start"),
            entry(Feature.BATCH_SIZE, "`--batch`"),
            entry(Feature.GREEDY_METHOD, "`--method greedy`"),
            entry(Feature.CYCLIC_METHOD, "`--method cyclic`"));

    @Test
    void theTableListsWhatEachJobRefuses() throws IOException {
        assertThat(JOBS).containsOnlyKeys(Job.values());
        assertThat(FEATURES).containsOnlyKeys(Feature.values());
        List<String> rows = Arrays.stream(Job.values()).map(job -> job.unsupported().stream().map(FEATURES::get)
                .collect(Collectors.joining("; ", "| " + JOBS.get(job) + " | ", " |"))).toList();
        assertThat(Files.readAllLines(PAGE).stream().dropWhile(line -> !line.startsWith("| ---")).skip(1)
                .takeWhile(line -> line.startsWith("|"))).containsExactlyInAnyOrderElementsOf(rows);
    }
}
