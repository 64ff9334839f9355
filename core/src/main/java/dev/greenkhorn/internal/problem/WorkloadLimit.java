package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Device;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostTree;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Refuses at once a problem that could not be finished. */
public final class WorkloadLimit {
    /** At 3·10⁹ entries a second a pass takes ten minutes, and a solve takes dozens. */
    private static final double MOST_ENTRIES = 2e12;

    private WorkloadLimit() {}

    /** Refuses a cost tensor that is too large, before any of its entries is read. */
    public static void checkTensor(Problem problem) {
        problem.tensor().ifPresent(tensor -> check(
                Arrays.stream(tensor.shape()).asDoubleStream().reduce(1, (a, b) -> a * b), tensor.shape(), false));
    }

    /** Refuses a cost whose passes are too long on this device, which may use a tree or a grid to shorten them. */
    public static void check(Cost cost, Device device) {
        double entries = device.equals(Device.REFERENCE) ? cost.entries()
                : CostTree.ifWorthwhile(cost).map(tree -> tree.entries(Cost::entries)).orElse(cost.entries());
        if (entries > MOST_ENTRIES && (device.equals(Device.AUTO) || device.equals(Device.CPU))) {
            entries = WorkEstimate.entriesPerPass(cost);
        }
        check(entries, cost.shape(), cost.fromPoints().isPresent() && cost.shape().length > 2);
    }

    private static void check(double entries, int[] shape, boolean graphs) {
        if (entries <= MOST_ENTRIES) {
            return;
        }
        String sizes = shape.length > 4 ? shape.length + " marginals of up to "
                + Arrays.stream(shape).max().orElseThrow() + " points"
                : Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x ")) + " points";
        String advice = "Use fewer points";
        double chain = IntStream.range(1, shape.length).mapToDouble(k -> (double) shape[k - 1] * shape[k]).sum();
        if (graphs && chain <= MOST_ENTRIES) {
            double cycle = chain * Arrays.stream(shape).min().orElseThrow();
            advice = String.format(Locale.ROOT, "On any device but reference, %s, star or another tree"
                    + " needs about %.0e%s. Choose such a graph", Setting.GRAPH.at("chain"), chain,
                    cycle <= MOST_ENTRIES ? String.format(Locale.ROOT, ", and cycle %.0e", cycle) : "");
        }
        throw new InvalidProblemException(String.format(Locale.ROOT, "too large to finish: with %s, each pass visits %s"
                + " entries. %s, or go ahead with %s", sizes,
                Double.isFinite(entries) ? String.format(Locale.ROOT, "%.1e", entries) : "over 1e308", advice,
                Setting.ALLOW_LARGE));
    }
}
