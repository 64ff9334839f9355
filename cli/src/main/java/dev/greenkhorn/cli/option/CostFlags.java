package dev.greenkhorn.cli.option;

import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.Metric;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every problem takes. */
public final class CostFlags {
    @Option(names = "--cost", paramLabel = "METRIC", order = 10, completionCandidates = EnumWords.Metrics.class,
            description = "The cost of a pair of points: ${COMPLETION-CANDIDATES}. The default is sqeuclidean.")
    @Nullable String metric;

    @Option(names = {"--eta", "--reg"}, paramLabel = "ETA", order = 11,
            description = "The regularisation, in the cost's units. The default follows the cost's scale. 0 finds the "
                    + "exact optimum of two marginals.")
    public @Nullable Double eta;

    @Option(names = "--normalize", order = 12, description = "Scale each marginal to total 1.")
    public boolean normalize;

    public Optional<Metric> metric() {
        return Optional.ofNullable(metric).map(word -> EnumWords.parse("--cost", word, Metric.values()));
    }

    public boolean isGeographic() {
        return Metric.HAVERSINE.name().equalsIgnoreCase(metric);
    }

    Problem applyTo(Problem given) {
        Problem problem = normalize ? given.normalized() : given;
        problem = metric().map(problem::withMetric).orElse(problem);
        return eta == null ? problem : problem.withEta(eta);
    }
}
