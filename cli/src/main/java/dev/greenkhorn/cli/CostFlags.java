package dev.greenkhorn.cli;

import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.Metric;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every problem takes. */
final class CostFlags {
    @Option(names = "--cost", paramLabel = "METRIC", order = 10, completionCandidates = Choices.Metrics.class,
            description = "The cost of a pair of points: "
                    + "sqeuclidean (default), euclidean, cityblock, cosine, coulomb or haversine.")
    @Nullable String metric;

    @Option(names = {"--eta", "--reg"}, paramLabel = "ETA", order = 11,
            description = "The regularisation, in the cost's units. The default follows the cost's scale.")
    @Nullable Double eta;

    @Option(names = "--normalize", order = 12, description = "Scale each marginal to total 1.")
    boolean normalize;

    Optional<Metric> metric() {
        return Optional.ofNullable(metric).map(word -> Choices.parse("--cost", word, Metric.values()));
    }

    boolean isGeographic() {
        return Metric.HAVERSINE.name().equalsIgnoreCase(metric);
    }

    Problem applyTo(Problem given) {
        Problem problem = normalize ? given.normalized() : given;
        problem = metric().map(problem::withMetric).orElse(problem);
        return eta == null ? problem : problem.withEta(eta);
    }
}
