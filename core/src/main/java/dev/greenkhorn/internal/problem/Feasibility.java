package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Bottleneck;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.flow.AllowedPairs;
import dev.greenkhorn.internal.geometry.flow.HallViolator;
import dev.greenkhorn.internal.geometry.flow.MaximumFlow;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Decides before a solve whether a plan avoids the forbidden tuples, by Hall's condition on each two fixed marginals.
 *
 * <p>That settles a problem with two fixed marginals, since the others accept any mass. With three or more it finds
 * only some of the infeasible problems. With fewer, a plan exists if each fixed point has a partner, which the solve's
 * first pass shows.
 */
public final class Feasibility {
    /**
     * A shortfall is accepted up to this share of the tolerance. A solve meets one marginal exactly, so the shortfall
     * counts twice in the other's error. The share is a little below a half so that the solve can end.
     */
    private static final double SHARE_OF_TOLERANCE = 0.45;
    /** A shortfall below this share of the total may come from weights that were rounded to six digits. */
    private static final double ROUNDED_WEIGHTS = 1e-5;

    private final PreparedProblem prepared;
    private final Instance instance;
    private final BooleanSupplier cancelled;

    private Feasibility(PreparedProblem prepared, BooleanSupplier cancelled) {
        this.prepared = prepared;
        this.cancelled = cancelled;
        instance = prepared.instance();
    }

    /**
     * Refuses a problem that has no plan within the tolerance. It reads no cost unless some tuple is forbidden.
     *
     * @param cancelled whether to give up, and leave the question open
     * @return a note for the user, if no plan is exact but some are within the tolerance
     * @throws InvalidProblemException with the {@link Bottleneck}
     */
    public static Optional<Message> check(PreparedProblem prepared, double tolerance, BooleanSupplier cancelled) {
        Feasibility feasibility = new Feasibility(prepared, cancelled);
        double mass = prepared.instance().mass();
        double slack = Math.max(MaximumFlow.ROUNDING, SHARE_OF_TOLERANCE * tolerance) * mass;
        Optional<Bottleneck> worst = feasibility.find(Double.POSITIVE_INFINITY, MaximumFlow.ROUNDING * mass, slack);
        if (worst.isPresent() && (shortfall(worst.get()) > slack || worst.get().partners().indices().isEmpty())) {
            throw refusal(prepared, worst.get());
        }
        prepared.geometry().plain().fromPoints().ifPresent(pairs -> feasibility.refuseCrowding(pairs, tolerance));
        return worst.map(slight -> Message.of("no plan has exactly these marginals, though the shortfall is within the"
                + " tolerance: ", slight).asWarning());
    }

    /** Points that cannot be served within the tolerance by a tensor's entries below a ceiling, if any are found. */
    public static Optional<Bottleneck> below(PreparedProblem prepared, double ceiling, double tolerance) {
        return new Feasibility(prepared, () -> false)
                .find(ceiling, Math.max(MaximumFlow.ROUNDING, tolerance) * prepared.instance().mass());
    }

    /** Whether a problem that has passed {@link #check} is sure to have a plan. */
    public static boolean isDecided(Instance instance) {
        int fixed = fixed(instance).length;
        return !instance.cost().mayForbid() || fixed < 2 || (fixed == 2
                && (FactorCost.of(instance.cost()).isPresent() ? instance.marginals() == 2
                        : AllowedPairs.fit(instance.cost())));
    }

    /** Says what a solve has found to be infeasible, in the user's terms. */
    public static InvalidProblemException refusal(PreparedProblem prepared, InfeasibleException cause) {
        int k = cause.marginal();
        if (k < 0) {
            return new InvalidProblemException(ErrorCode.INFEASIBLE,
                    "infeasible: no plan with these marginals avoids the infinite costs",
                    prepared.problem().tensor().map(tensor -> " in " + tensor.name()).orElse(""));
        }
        return refusal(prepared,
                new Bottleneck(group(prepared, k, cause.point()), group(prepared, k == 0 ? 1 : 0)));
    }

    private static InvalidProblemException refusal(PreparedProblem prepared, Bottleneck bottleneck) {
        boolean slight = !bottleneck.partners().indices().isEmpty()
                && shortfall(bottleneck) < Math.min(ROUNDED_WEIGHTS * prepared.instance().mass(),
                        bottleneck.points().mass() / 100);
        return new InvalidProblemException(ErrorCode.INFEASIBLE, "infeasible: ", bottleneck, ". Allow more pairs",
                prepared.problem().tensor().map(tensor -> " in " + tensor.name()).orElse(""),
                ", change the weights, or relax the marginals with ", Setting.UNBALANCED,
                prepared.eta() == 0 ? " at a positive eta" : "",
                slight ? Message.of(". If the weights are only rounded, give more digits or raise ", Setting.TOLERANCE)
                        : "");
    }

    /** A bottleneck whose shortfall passes the last of some ascending slacks that any passes. */
    private Optional<Bottleneck> find(double ceiling, double... slacks) {
        Cost cost = prepared.geometry().plain();
        return FactorCost.of(cost).map(FactorCost::factors)
                .orElseGet(() -> List.of(new CostFactor(Tuples.range(instance.marginals()), cost))).stream()
                .flatMap(factor -> within(factor, ceiling, slacks).stream())
                .filter(found -> shortfall(found) > slacks[0]).max(Comparator.comparingDouble(Feasibility::shortfall));
    }

    /** Those that one factor causes by itself. */
    private List<Bottleneck> within(CostFactor factor, double ceiling, double[] slacks) {
        Cost cost = factor.cost();
        int[] scope = factor.scope();
        int[] fixed = IntStream.range(0, scope.length).filter(a -> instance.isFixed(scope[a])).toArray();
        if (fixed.length < 2 || (!cost.mayForbid() && ceiling == Double.POSITIVE_INFINITY)) {
            return List.of();
        } else if (cost.fromPoints().isPresent()) {
            return cost.mayForbid() ? byPlace(cost.fromPoints().get(), scope).stream().toList() : List.of();
        } else if (!AllowedPairs.fit(cost)) {
            return List.of();
        }
        AllowedPairs[][] pairs = AllowedPairs.ofEachTwoAxes(cost, ceiling);
        return Arrays.stream(fixed).boxed().flatMap(a -> Arrays.stream(fixed).filter(b -> b > a).boxed()
                .flatMap(b -> byFlow(pairs[a][b], scope[a], scope[b], slacks).stream())).toList();
    }

    private Optional<Bottleneck> byFlow(AllowedPairs pairs, int k, int l, double[] slacks) {
        MaximumFlow flow = new MaximumFlow(pairs, instance.weights(k), instance.weights(l));
        Optional<HallViolator> worst = Optional.empty();
        for (double slack : slacks) {
            if (flow.sendsAllBut(slack, cancelled) || cancelled.getAsBoolean()) {
                break;
            }
            Optional<HallViolator> found = HallViolator.of(flow, slack);
            worst = found.isPresent() ? found : worst;
        }
        return worst.map(set -> new Bottleneck(group(prepared, set.ofRows() ? k : l, set.points()),
                group(prepared, set.ofRows() ? l : k, set.partners())));
    }

    /**
     * A singular cost forbids only points that coincide. Points at two places can reach every partner between them, so
     * Hall's condition can fail only at one place, and no flow is needed.
     */
    private Optional<Bottleneck> byPlace(PairCosts edge, int[] ends) {
        Map<List<Double>, Double> masses = new HashMap<>();
        for (int end = 0; end < 2; end++) {
            for (int j = 0; j < edge.shape()[end]; j++) {
                masses.merge(place(edge, end, j), instance.weights(ends[end])[j], Double::sum);
            }
        }
        return masses.entrySet().stream().max(Map.Entry.comparingByValue())
                .filter(heaviest -> heaviest.getValue() > instance.mass()).map(Map.Entry::getKey)
                .map(at -> new Bottleneck(
                        group(prepared, ends[0], IntStream.range(0, edge.shape()[0])
                                .filter(j -> place(edge, 0, j).equals(at)).toArray()),
                        group(prepared, ends[1], IntStream.range(0, edge.shape()[1])
                                .filter(j -> !place(edge, 1, j).equals(at)).toArray())));
    }

    /** Under a singular cost between all pairs, a tuple has at most one point at each place. */
    private void refuseCrowding(PairCosts cost, double tolerance) {
        int m = instance.marginals();
        if (m == 2 || !cost.mayForbid() || fixed(instance).length < m
                || IntStream.range(0, m).anyMatch(k -> IntStream.range(0, k).anyMatch(l -> cost.weight(k, l) == 0))) {
            return;
        }
        Map<List<Double>, Double> loads = new HashMap<>();
        for (int k = 0; k < m; k++) {
            for (int j = 0; j < cost.shape()[k]; j++) {
                loads.merge(place(cost, k, j), instance.weights(k)[j] / instance.mass(), Double::sum);
            }
        }
        Map.Entry<List<Double>, Double> fullest = Collections.max(loads.entrySet(), Map.Entry.comparingByValue());
        if (fullest.getValue() > 1 + m * Math.max(MaximumFlow.ROUNDING, tolerance)) {
            throw new InvalidProblemException(ErrorCode.INFEASIBLE, "infeasible: no plan with these marginals avoids"
                    + " the infinite costs. No two points of a tuple may coincide, but the weights at "
                    + fullest.getKey() + " add up to " + fullest.getValue().floatValue()
                    + " times the mass. Spread them over more points");
        }
    }

    /** Adding 0 turns −0 into 0. */
    private static List<Double> place(PairCosts cost, int k, int j) {
        return Arrays.stream(cost.coordinates(k)).map(axis -> axis[j] + 0.0).toList();
    }

    private static Bottleneck.Group group(PreparedProblem prepared, int k, int... points) {
        return new Bottleneck.Group(k, prepared.labels().get(k),
                Arrays.stream(points).map(j -> prepared.support()[k][j]).sorted().boxed().toList(),
                HallViolator.mass(points, prepared.instance().weights(k)));
    }

    private static double shortfall(Bottleneck bottleneck) {
        return bottleneck.points().mass() - bottleneck.partners().mass();
    }

    private static int[] fixed(Instance instance) {
        return IntStream.range(0, instance.marginals()).filter(instance::isFixed).toArray();
    }
}
