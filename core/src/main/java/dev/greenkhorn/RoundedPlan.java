package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.StandIns;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricPlan;
import dev.greenkhorn.internal.plan.AllowedRemainder;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.plan.RoutedPlan;
import dev.greenkhorn.internal.plan.TopEntries;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A plan with exactly the problem's marginals, and the bounds that it gives on the unregularised optimum. Immutable.
 *
 * <p>By Altschuler, Weed and Rigollet (2017): each slice that carries too much is scaled down, and what is then missing
 * is added as a product. It moves at most 2·Σ‖r_k − a_k‖₁ of mass.
 *
 * <p>With two marginals, if that product would use a forbidden pair or the cost has huge stand-ins for one, a maximum
 * flow routes the missing mass over the allowed pairs instead. It uses a stand-in only if every plan must. Its paths
 * take mass off some pairs, so it may move more.
 *
 * <p>With more marginals, a search then puts the missing mass on a few allowed tuples. If it must, it first takes the
 * same small share off every entry.
 */
public final class RoundedPlan {
    private final PreparedProblem prepared;
    private final Plan scaled;
    /** What each point lacks, as a share of the total. */
    private final double[][] shares;
    private final double missing;
    private final Optional<RoutedPlan> routed;
    private final Optional<AllowedRemainder> remainder;
    private final double upperBound;
    private final double lowerBound;

    RoundedPlan(PreparedProblem prepared, QueryWork work, double[][] potentials, QueryEngines engines) {
        this.prepared = prepared;
        // A latent grid would leave its error in the marginals.
        Instance instance = work.exact();
        int m = instance.marginals();
        Job.ROUNDING.check(prepared.problem());
        work.requireScan("Plan.rounded");
        Iterate iterate = new Iterate(instance.shape(), prepared.eta());
        Tuples.copy(potentials, iterate.potentials);
        double cost;
        Optional<SymmetricCost> symmetric = work.symmetric(potentials);
        boolean sorted = symmetric.isPresent() && engines.device().isEmpty();
        try (Engine engine = engines.open(sorted ? prepared.instance() : instance)) {
            if (sorted) {
                // Scaling all the marginals at once keeps their potentials equal.
                engine.recompute(iterate);
            }
            for (int k = 0; k < m; k++) {
                double[] own = iterate.potentials[k];
                double[] logRatios = iterate.logRatios[k];
                if (!sorted) {
                    engine.recompute(iterate, k, Tuples.range(own.length), own.length);
                }
                Arrays.setAll(own, j -> own[j] - Math.max(0, logRatios[j]));
            }
            cost = engine.evaluate(iterate);
        }
        scaled = new Plan(prepared, work, iterate.potentials, iterate.logRatios, engines);
        shares = Tuples.zeros(instance.shape());
        double[][] lacks = Tuples.zeros(instance.shape());
        double least = Double.POSITIVE_INFINITY;
        for (int k = 0; k < m; k++) {
            double[] weights = instance.weights(k);
            double[] logRatios = iterate.logRatios[k];
            double[] lack = lacks[k];
            Arrays.setAll(lack, j -> weights[j] * Math.max(0, -Math.expm1(logRatios[j])));
            double total = Arrays.stream(lack).sum();
            Arrays.setAll(shares[k], j -> total > 0 ? lack[j] / total : 0);
            least = Math.min(least, total);
        }
        missing = least;
        double withProduct = prepared.offset() + cost + (missing > 0 ? missing * meanCost(instance.cost(), shares) : 0);
        double[] standIns = m == 2 || prepared.problem().tensor().isPresent()
                ? StandIns.tiers(prepared.geometry().plain(), prepared.eta()) : new double[0];
        boolean avoids = standIns.length > 0 || withProduct == Double.POSITIVE_INFINITY;
        routed = m == 2 && avoids
                ? RoutedPlan.of(prepared, iterate.potentials, standIns, engines.threads()) : Optional.empty();
        double[][] wanted = IntStream.range(0, m).mapToObj(instance::weights).toArray(double[][]::new);
        ToDoubleFunction<AllowedRemainder> costWith =
                found -> prepared.offset() + (1 - found.cut()) * cost + found.cost(instance.cost());
        remainder = m == 2 || !avoids ? Optional.empty()
                : DoubleStream.concat(Arrays.stream(standIns), DoubleStream.of(Double.POSITIVE_INFINITY)).boxed()
                        .flatMap(ceiling -> AllowedRemainder.of(prepared.geometry().plain(), ceiling, wanted, lacks)
                                .stream())
                        .findFirst().filter(found -> costWith.applyAsDouble(found) < withProduct);
        upperBound = routed.map(RoutedPlan::cost).or(() -> remainder.map(costWith::applyAsDouble)).orElse(withProduct);
        lowerBound = prepared.offset() + symmetric
                .map(same -> dualBound(same, instance.weights(0), potentials[0], prepared.eta(), engines.threads()))
                .orElseGet(() -> dualBound(instance, potentials, prepared.eta(), engines.threads()));
    }

    /** A plan at η = 0, which needs no rounding. */
    RoundedPlan(PreparedProblem prepared, Plan plan, double lowerBound, double upperBound) {
        this.prepared = prepared;
        scaled = plan;
        shares = Tuples.zeros(prepared.instance().shape());
        missing = 0;
        routed = Optional.empty();
        remainder = Optional.empty();
        this.lowerBound = lowerBound;
        this.upperBound = upperBound;
    }

    /**
     * Computes one entry.
     *
     * @param index one point of each marginal, counted from 0
     * @return the mass at that tuple
     * @throws IndexOutOfBoundsException if the index is not in the plan
     */
    public double at(int... index) {
        double entry = scaled.at(index);
        if (routed.isPresent()) {
            int row = prepared.places()[0][index[0]];
            int column = prepared.places()[1][index[1]];
            return row < 0 || column < 0 ? 0 : routed.get().at(row, column);
        }
        int[] places = IntStream.range(0, index.length).map(k -> prepared.places()[k][index[k]]).toArray();
        if (remainder.isPresent()) {
            return (1 - remainder.get().cut()) * entry + remainder.get().at(places);
        }
        double product = missing;
        for (int k = 0; k < index.length; k++) {
            product *= places[k] < 0 ? 0 : shares[k][places[k]];
        }
        return entry + product;
    }

    /**
     * Computes the whole plan.
     *
     * @return the entries in row-major order
     * @throws IllegalStateException if no array can hold them
     */
    public double[] toArray() {
        double[] plan = scaled.toArray();
        int[] shape = scaled.shape();
        int[] index = new int[shape.length];
        for (int e = 0; e < plan.length; e++) {
            plan[e] = at(index);
            Tuples.next(index, shape);
        }
        return plan;
    }

    /** {@return the mass that is added, as a product, by the flow or by the search} */
    public double missingMass() {
        return routed.map(RoutedPlan::added).or(() -> remainder.map(AllowedRemainder::total)).orElse(missing);
    }

    /**
     * {@return this plan's cost ⟨C,π⟩, which the unregularised optimum cannot exceed} It is +∞ if the added product
     * puts mass on a forbidden tuple. That happens only if no plan has exactly the marginals, if the search among
     * three or more marginals finds none, or if with two the heap cannot spare two bits for each entry.
     */
    public double upperBound() {
        return upperBound;
    }

    /** {@return the value of a feasible point of the unregularised dual, which the optimum cannot be below} */
    public double lowerBound() {
        return lowerBound;
    }

    /** Each c-transform makes ⊕v ≤ C/η hold with equality somewhere in every slice, and only raises the bound. */
    private static double dualBound(Instance instance, double[][] given, double eta, int threads) {
        double[][] potentials = Tuples.copy(given);
        TopEntries peaks = new TopEntries(instance.cost(), potentials, eta, cost -> new CostScan(cost, threads));
        for (int k : peaks.axes()) {
            double[] own = potentials[k];
            double[] excess = peaks.through(k);
            Arrays.setAll(own, j -> own[j] - excess[j]);
        }
        return eta * IntStream.range(0, given.length).mapToDouble(k -> dot(instance.weights(k), potentials[k])).sum();
    }

    /** The same for one potential. Each round shares a tuple's excess among its points, and so leaves none. */
    private static double dualBound(SymmetricCost cost, double[] weights, double[] given, double eta, int threads) {
        double[] potential = given.clone();
        for (int round = 0; round < cost.marginals(); round++) {
            double[] excess = new SymmetricPlan(cost, potential, eta, threads).peaks();
            Arrays.setAll(potential, j -> potential[j] - excess[j] / cost.marginals());
        }
        return eta * cost.marginals() * dot(weights, potential);
    }

    /** The cost under a product of distributions. */
    private static double meanCost(Cost cost, double[][] shares) {
        double total = 0;
        Optional<FactorCost> sum = shares.length > 2 ? FactorCost.of(cost) : Optional.empty();
        if (sum.isPresent()) {
            for (CostFactor factor : sum.get().factors()) {
                total += meanCost(factor.cost(),
                        Arrays.stream(factor.scope()).mapToObj(k -> shares[k]).toArray(double[][]::new));
            }
            return total + IntStream.range(0, shares.length).mapToDouble(k -> dot(shares[k], sum.get().unary(k))).sum();
        }
        int last = shares.length - 1;
        int[] index = new int[shares.length];
        CostLine line = new CostLine(cost, last);
        long receivers = Arrays.stream(shares[last]).filter(share -> share > 0).count();
        do {
            double outer = 1;
            for (int k = 0; k < last; k++) {
                outer *= shares[k][index[k]];
            }
            if (outer > 0) {
                total += outer * meanCost(line.through(index), shares[last], receivers);
            }
        } while (Tuples.next(index, cost.shape(), last, -1));
        return total;
    }

    /** The cost of a line under a distribution with this many positive shares; +∞ if one has no entry. */
    private static double meanCost(CostLine line, double[] shares, long positive) {
        double sum = 0;
        long found = 0;
        for (int e = 0; e < line.size(); e++) {
            if (shares[line.point(e)] > 0) {
                sum += shares[line.point(e)] * line.cost(e);
                found++;
            }
        }
        return found < positive ? Double.POSITIVE_INFINITY : sum;
    }

    /** A value at a weight of zero does not count, even if it is infinite. */
    private static double dot(double[] weights, double[] values) {
        double sum = 0;
        for (int j = 0; j < weights.length; j++) {
            sum += weights[j] > 0 ? weights[j] * values[j] : 0;
        }
        return sum;
    }
}
