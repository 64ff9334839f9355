package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that every problem takes. */
public final class CostFlags {
    @Option(names = "--cost", paramLabel = "METRIC", order = 10, completionCandidates = EnumWords.Metrics.class,
            description = "The cost of a pair of points: ${COMPLETION-CANDIDATES}. Give minkowski its order, as "
                    + "minkowski:3. The default is sqeuclidean.")
    @Nullable String metric;

    @Option(names = "--power", paramLabel = "Q", order = 10,
            description = "Raise that cost to Q. With --cost euclidean it is the cost of the distance W_Q.")
    @Nullable Double power;

    @Option(names = {"--eta", "--reg"}, paramLabel = "ETA", order = 11,
            description = "The regularisation, in the cost's units. The default follows the cost's scale. 0 finds the "
                    + "exact optimum.")
    public @Nullable Double eta;

    @Option(names = "--normalize", order = 12, description = "Scale each marginal to total 1.")
    public boolean normalize;

    /** The cost of a pair of points, if either of its flags was given. */
    public Optional<PointCost> pointCost() {
        if (metric == null && power == null) {
            return Optional.empty();
        }
        PointCost cost = metric == null ? PointCost.of(Metric.SQEUCLIDEAN) : parse(metric);
        return Optional.of(power == null ? cost : cost.withPower(power));
    }

    private static PointCost parse(String text) {
        String[] parts = text.split(":", 2);
        Metric named = EnumWords.parse("--cost", parts[0], Metric.values());
        if (named != Metric.MINKOWSKI && parts.length == 1) {
            return PointCost.of(named);
        }
        if (named != Metric.MINKOWSKI) {
            throw new InvalidProblemException("--cost cannot use '" + text + "': only minkowski takes an order; to"
                    + " raise a cost to a power, use --power");
        }
        String order = parts.length == 1 ? "" : parts[1].strip();
        if (order.matches("(?i)inf(inity)?")) {
            return PointCost.of(Metric.CHEBYSHEV);
        }
        if (!order.matches("-?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
            throw new InvalidProblemException("--cost cannot use '" + text + "': give an order of 1 or more, such as"
                    + " minkowski:3");
        }
        return PointCost.minkowski(Double.parseDouble(order));
    }

    public boolean isGeographic() {
        return Metric.HAVERSINE.name().equalsIgnoreCase(metric);
    }

    Problem applyTo(Problem given) {
        Problem problem = normalize ? given.normalized() : given;
        problem = pointCost().map(problem::withPointCost).orElse(problem);
        return eta == null ? problem : problem.withEta(eta);
    }
}
