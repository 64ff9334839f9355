package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.flow.AllowedPairs;
import dev.greenkhorn.internal.geometry.flow.HallViolator;
import dev.greenkhorn.internal.geometry.flow.MaximumFlow;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * A plan of two marginals whose missing mass has been routed over allowed pairs by a maximum flow. It uses a tier of
 * stand-in costs only if no plan can do without it.
 *
 * <p>An augmenting path must take mass off some pairs. The heaviest entries of each row and column are handed to the
 * flow, which may move them. If that is not enough, each other entry gives up a <em>cut</em> θ·a_i·b_j, or all that it
 * has, and θ grows until the flow succeeds. That empties the pairs which a problem that is only just feasible must not
 * use, and stores none of them.
 */
public final class RoutedPlan {
    /** The entries of each row, and of each column, that the flow may move. */
    private static final int MOVABLE = 8;
    /** The factor by which θ grows. Each try reads the cost, and a θ that is too large loosens the bound. */
    private static final double GROWTH = 8;

    private final Instance instance;
    private final Cost plain;
    private final double eta;
    /** The logarithm of an entry is that of its row, plus that of its column, less C/η. */
    private final double[][] logScales;
    private final double ceiling;
    private final EntryList movable;
    private final Map<Pair, Double> routed = new HashMap<>();
    /** θ times the total mass, so that at most this share of the mass is cut. */
    private double cut;
    /** Just below 1 if rounding has left a point with more than its weight. */
    private double shrink = 1;
    private boolean keepsAny;
    private double cost;
    private double added;

    private record Pair(int row, int column) {}

    private RoutedPlan(PreparedProblem prepared, double[][] potentials, double ceiling, int threads) {
        instance = prepared.instance();
        plain = prepared.geometry().plain();
        eta = prepared.eta();
        this.ceiling = ceiling;
        logScales = new double[2][];
        double[][] inCostUnits = new double[2][];
        for (int k = 0; k < 2; k++) {
            double[] scales = potentials[k].clone();
            double[] logWeights = instance.logWeights(k);
            Arrays.setAll(scales, j -> scales[j] + logWeights[j]);
            logScales[k] = scales;
            inCostUnits[k] = Arrays.stream(scales).map(scale -> eta * scale).toArray();
        }
        movable = new CostScan(instance.cost(), threads).scan(new Scan(inCostUnits[0], inCostUnits[1], MOVABLE, MOVABLE,
                Double.POSITIVE_INFINITY, Ranking.Plain.ROUGH));
    }

    /**
     * Completes a plan, unless no plan has exactly the marginals or the allowed pairs do not fit in memory.
     *
     * @param potentials those of a plan whose marginals are at most the weights
     * @param standIns the least cost of each tier of stand-ins, in ascending order
     */
    public static Optional<RoutedPlan> of(PreparedProblem prepared, double[][] potentials, double[] standIns,
            int threads) {
        Instance instance = prepared.instance();
        if (!AllowedPairs.fit(instance.cost())) {
            return Optional.empty();
        }
        List<AllowedPairs> tiers = new ArrayList<>();
        for (double ceiling : DoubleStream.concat(Arrays.stream(standIns), DoubleStream.of(Double.POSITIVE_INFINITY))
                .toArray()) {
            AllowedPairs pairs = AllowedPairs.below(prepared.geometry().plain(), ceiling);
            tiers.add(pairs);
            if (completes(new MaximumFlow(pairs, instance.weights(0), instance.weights(1)),
                    MaximumFlow.ROUNDING * instance.mass())) {
                RoutedPlan plan = new RoutedPlan(prepared, potentials, ceiling, threads);
                while (!plan.route(tiers)) {
                    // Once everything is cut the flow is the one above, so only its rounding can lead here.
                    if (!plan.keepsAny) {
                        return Optional.empty();
                    }
                    plan.cut = Math.max(GROWTH * plan.cut, Math.max(MaximumFlow.ROUNDING,
                            plan.cut == 0 ? plan.added / instance.mass() : 0));
                }
                return Optional.of(plan);
            }
        }
        return Optional.empty();
    }

    /** One entry, by the engine's indices. */
    public double at(int row, int column) {
        int[] index = {row, column};
        boolean stays = plain.at(index) < ceiling && !isMovable(row, column);
        return (stays ? shrink * kept(row, column, instance.cost().at(index)) : 0)
                + routed.getOrDefault(new Pair(row, column), 0.0);
    }

    /** ⟨C,π⟩, in the user's units. */
    public double cost() {
        return cost;
    }

    /** The mass that the flow has added. */
    public double added() {
        return added;
    }

    /** Tries the present cut. Each tier of pairs takes as much as it can before the next, dearer one is opened. */
    private boolean route(List<AllowedPairs> tiers) {
        double[][] lacks = lacks();
        MaximumFlow flow = new MaximumFlow(tiers.get(0), lacks[0], lacks[1]);
        for (int i = 0; i < movable.rows(); i++) {
            for (int e = movable.starts()[i]; e < movable.starts()[i + 1]; e++) {
                int j = movable.columns()[e];
                if (plain.at(new int[] {i, j}) < ceiling) {
                    flow.preload(i, j, entry(i, j, movable.costs()[e]));
                }
            }
        }
        added = flow.unsent();
        for (AllowedPairs pairs : tiers.subList(1, tiers.size())) {
            flow.maximise();
            MaximumFlow wider = new MaximumFlow(pairs, lacks[0], lacks[1]);
            flow.forEach(wider::preload);
            flow = wider;
        }
        // Computing the lacks has rounded them once more than the weights.
        if (!completes(flow, 2 * MaximumFlow.ROUNDING * instance.mass())) {
            return false;
        }
        flow.maximise();
        flow.forEach((i, j, mass) -> {
            routed.put(new Pair(i, j), mass);
            cost += mass * plain.at(new int[] {i, j});
        });
        return true;
    }

    /** What each point lacks beyond the entries that stay. It also finds their cost. */
    private double[][] lacks() {
        int[] shape = instance.shape();
        double[][] sums = {new double[shape[0]], new double[shape[1]]};
        double[][] errors = {new double[shape[0]], new double[shape[1]]};
        CostLine reduced = new CostLine(instance.cost(), 1);
        CostLine given = new CostLine(plain, 1);
        cost = 0;
        for (int i = 0; i < shape[0]; i++) {
            reduced.of(i);
            given.of(i);
            int nextMovable = movable.starts()[i];
            double rowCost = 0;
            for (int e = 0; e < given.size(); e++) {
                int j = given.point(e);
                if (nextMovable < movable.starts()[i + 1] && movable.columns()[nextMovable] == j) {
                    nextMovable++;
                } else if (given.cost(e) < ceiling) {
                    double mass = kept(i, j, reduced.cost(e));
                    add(sums[0], errors[0], i, mass);
                    add(sums[1], errors[1], j, mass);
                    rowCost += mass * given.cost(e);
                }
            }
            cost += rowCost;
        }
        keepsAny = Arrays.stream(sums[0]).anyMatch(sum -> sum > 0);
        shrink = 1;
        for (int k = 0; k < 2; k++) {
            for (int j = 0; j < shape[k]; j++) {
                shrink = Math.min(shrink, instance.weights(k)[j] / sums[k][j]);
            }
        }
        cost *= shrink;
        for (int k = 0; k < 2; k++) {
            for (int j = 0; j < shape[k]; j++) {
                sums[k][j] = Math.max(0, instance.weights(k)[j] - shrink * sums[k][j]);
            }
        }
        return sums;
    }

    private double kept(int row, int column, double reducedCost) {
        double share = cut * (instance.weights(0)[row] / instance.mass());
        double mass = entry(row, column, reducedCost) - share * instance.weights(1)[column];
        return mass > 0 ? mass : 0;
    }

    /** Potentials that have lost their digits could give an entry more than its row has, or even overflow. */
    private double entry(int row, int column, double reducedCost) {
        return Math.min(instance.weights(0)[row],
                Math.exp(logScales[0][row] + logScales[1][column] - reducedCost / eta));
    }

    private boolean isMovable(int row, int column) {
        return movable.find(row, column) >= 0;
    }

    /** Only a violator proves a shortfall, because a flow through a point with very many partners gathers rounding. */
    private static boolean completes(MaximumFlow flow, double slack) {
        return flow.sendsAllBut(slack, () -> false) || HallViolator.of(flow, slack).isEmpty();
    }

    /** Kahan's compensated sum. */
    private static void add(double[] sums, double[] errors, int at, double term) {
        double corrected = term - errors[at];
        double sum = sums[at] + corrected;
        errors[at] = sum - sums[at] - corrected;
        sums[at] = sum;
    }
}
