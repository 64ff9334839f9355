package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Goal;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Refuses at once a problem that could not be finished. */
public final class WorkloadLimit {
    private static final double MOST_ENTRIES = WorkEstimate.MOST_ENTRIES;
    /** An η at which a grid of latent centres would do is sought up to 2 to this power times the given one. */
    private static final int MOST_DOUBLINGS = 80;
    /** The η that is advised makes a pass this many times shorter than the limit, which is seconds and not minutes. */
    private static final double LATENT_HEADROOM = 100;

    private WorkloadLimit() {}

    /** Refuses a cost tensor or a factor that is too large, before any of its entries is read. */
    public static void checkTensor(Problem problem) {
        int[] sizes = problem.sizes();
        Stream.concat(problem.tensor().stream(), problem.factors().stream().flatMap(each -> each.table(sizes).stream()))
                .filter(tensor -> !tensor.isSparse())
                .forEach(tensor -> check((double) tensor.entries(), tensor.shape(), false, ""));
    }

    /** Refuses a cost at η = 0 if one search for its least reduced costs visits too many entries. */
    public static void checkScans(Cost cost, double entries) {
        boolean two = cost.shape().length == 2;
        check(entries, cost.shape(), !two && cost.fromPoints().isPresent(),
                two ? "A positive eta may need far fewer. " : width(cost, Capabilities.HOST));
    }

    /** Refuses a cost whose passes are too long on this device, which may use a tree or a grid to shorten them. */
    public static void check(Instance instance, Capabilities device) {
        Cost cost = instance.cost();
        // Opening the engine explains why a device cannot take a cost at all.
        if (cost.tuples() <= MOST_ENTRIES || !device.takes(cost)) {
            return;
        }
        Summation way = instance.summation(device);
        // Many marginals of few points have such short lines that their sorted tuples understate the work.
        double entries = way instanceof SortedTuples sorted ? Math.max(sorted.entries(), sorted.work()) : way.entries();
        if (entries > MOST_ENTRIES) {
            check(entries, cost.shape(), cost.fromPoints().isPresent() && cost.shape().length > 2,
                    width(cost, device) + (LinearSolves.wouldBeSpread(device, instance)
                            ? "With the device auto, one machine takes time about linear in the points. "
                            : instance.goal().map(goal -> largerEta(instance, goal, device)).orElse("")));
        }
    }

    /** Says why messages on the graph of the cost are no way out. */
    private static String width(Cost cost, Capabilities device) {
        return FactorCost.of(cost).map(FactorCost::tree).filter(tree -> tree.width() > 1)
                .map(tree -> "The graph of the cost has width " + tree.width() + ", and its junction tree has "
                        + Summation.count(tree.work()) + " entries; " + (tree.work() > MOST_ENTRIES
                                ? "fewer loops would make it thinner. " : device.sums(Way.GRAPH)
                                ? "its messages do not fit in the heap. " : "any other device sums only those. "))
                .orElse("");
    }

    /** Names an η at which a latent grid would do, if there is one. */
    private static String largerEta(Instance instance, Goal goal, Capabilities device) {
        if (!device.sums(Way.LATENT_GRID)
                || instance.cost().squaredDistances().filter(pairs -> pairs.dimension() <= 3).isEmpty()) {
            return "";
        }
        return IntStream.rangeClosed(1, MOST_DOUBLINGS).mapToDouble(i -> CostScale.twoDigits(Math.scalb(goal.eta(), i)))
                .filter(larger -> instance.aimingAt(new Goal(larger, goal.error(), goal.batchShare()))
                        .summation(device).entries() <= MOST_ENTRIES / LATENT_HEADROOM)
                .limit(1).mapToObj(larger -> "At eta " + larger + " or more it takes time linear in the points. ")
                .collect(Collectors.joining());
    }

    private static void check(double entries, int[] shape, boolean graphs, String otherEta) {
        if (entries <= MOST_ENTRIES) {
            return;
        }
        String sizes = shape.length > 4 ? shape.length + " marginals of up to "
                + Arrays.stream(shape).max().orElseThrow() + " points"
                : Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x ")) + " points";
        Message advice = Message.of("Use fewer points");
        double chain = IntStream.range(1, shape.length).mapToDouble(k -> (double) shape[k - 1] * shape[k]).sum();
        if (graphs && chain <= MOST_ENTRIES) {
            double cycle = chain * Arrays.stream(shape).min().orElseThrow();
            advice = Message.of("On any device but reference, ", Message.naming(Setting.GRAPH, "chain"),
                    String.format(Locale.ROOT, ", star or another tree needs about %.0e%s. Choose such a graph", chain,
                            cycle <= MOST_ENTRIES ? String.format(Locale.ROOT, ", and cycle %.0e", cycle) : ""));
        }
        throw new InvalidProblemException(ErrorCode.TOO_LARGE, "too large to finish: with ", sizes,
                ", each pass visits ", Summation.count(entries), " entries. ",
                otherEta, advice, ", or go ahead with ", Setting.ALLOW_LARGE).about(Setting.ALLOW_LARGE);
    }
}
