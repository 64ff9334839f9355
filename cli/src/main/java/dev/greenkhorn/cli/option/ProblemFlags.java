package dev.greenkhorn.cli.option;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.Graph;
import java.util.Arrays;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The flags that shape a problem, whichever command reads its files. */
public final class ProblemFlags {
    @Mixin
    public CostFlags costFlags = new CostFlags();

    @Option(names = "--graph", paramLabel = "GRAPH", order = 13, description = "The pairs of marginals whose costs "
            + "are summed: complete (default), chain, star, cycle, or edges such as 1-2,2-3:0.5.")
    @Nullable String graph;

    @Option(names = "--unbalanced", paramLabel = "RHO", order = 14, description = "Replace the constraints by "
            + "penalties RHO*KL(r|a), in the cost's units: one for all marginals, or one each as 1,inf.")
    @Nullable String unbalanced;

    @Option(names = "--free", paramLabel = "MARGINAL", split = ",", order = 15,
            description = "Marginals, counted from 1, that carry no constraint and are read off the plan.")
    int[] free = {};

    @Option(names = "--partial", paramLabel = "MASS", order = 16, description = "Move only this much mass between two "
            + "marginals. Each point sends or takes at most its weight, and the totals may differ.")
    @Nullable Double partial;

    /** Whether the marginals' totals may differ, so that each grid keeps its own. */
    public boolean keepsTotals() {
        return unbalanced != null || partial != null;
    }

    public Problem applyTo(Problem given) {
        Problem problem = costFlags.applyTo(given);
        if (graph != null) {
            problem = problem.withGraph(graph(graph));
        }
        if (unbalanced != null) {
            problem = problem.withUnbalanced(rhos(unbalanced));
        }
        problem = partial == null ? problem : problem.withPartial(partial);
        return problem.withFree(Arrays.stream(free).map(k -> k - 1).toArray());
    }

    static double[] rhos(String list) {
        return Arrays.stream(list.split(",", -1)).mapToDouble(ProblemFlags::rho).toArray();
    }

    /** Reads one value of {@code --unbalanced}. */
    public static double rho(String text) {
        if (text.strip().matches("(?i)inf(inity)?")) {
            return Double.POSITIVE_INFINITY;
        } else if (!text.strip().matches("-?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")) {
            throw new InvalidProblemException("--unbalanced cannot use '" + text + "': give a positive number, or inf");
        }
        return Double.parseDouble(text);
    }

    private static Graph graph(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "complete" -> Graph.complete();
            case "chain" -> Graph.chain();
            case "star" -> Graph.star();
            case "cycle" -> Graph.cycle();
            default -> Graph.of(Arrays.stream(text.split(",", -1)).map(ProblemFlags::edge).toList());
        };
    }

    private static Graph.Edge edge(String text) {
        Matcher parts = Pattern.compile("([1-9]\\d{0,5})-([1-9]\\d{0,5})(?::(-?(?:\\d+\\.?\\d*|\\.\\d+)"
                + "(?:[eE][-+]?\\d+)?))?").matcher(text.strip());
        if (!parts.matches() || parts.group(1).equals(parts.group(2))) {
            throw new InvalidProblemException("--graph cannot use '" + text + "': give complete, chain, star, cycle,"
                    + " or edges between different marginals, counted from 1, such as 1-2,2-3:0.5");
        }
        return new Graph.Edge(Integer.parseInt(parts.group(1)) - 1, Integer.parseInt(parts.group(2)) - 1,
                parts.group(3) == null ? 1 : Double.parseDouble(parts.group(3)));
    }
}
