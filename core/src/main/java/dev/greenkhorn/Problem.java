package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Minimise ⟨C,π⟩ + η Σ π(log π − 1) over the plans π that have the given marginals. Immutable.
 *
 * <p>The fixed marginals must have the same total, to within 1e-6 of it, and the plan has that mass.
 */
public final class Problem {
    /** The settings, which change only while a new problem is being made. */
    private static final class Settings {
        PointCost pointCost = PointCost.of(Metric.SQEUCLIDEAN);
        Graph graph = Graph.complete();
        OptionalDouble eta = OptionalDouble.empty();
        boolean normalized;
        double[] penalties = {Double.POSITIVE_INFINITY};
        Set<Integer> free = Set.of();
        OptionalDouble partialMass = OptionalDouble.empty();
        List<Factor> factors = List.of();
        boolean factorsAlone;

        Settings copy() {
            Settings copy = new Settings();
            copy.pointCost = pointCost;
            copy.graph = graph;
            copy.eta = eta;
            copy.normalized = normalized;
            copy.penalties = penalties;
            copy.free = free;
            copy.partialMass = partialMass;
            copy.factors = factors;
            copy.factorsAlone = factorsAlone;
            return copy;
        }
    }

    private final List<Measure> marginals;
    private final @Nullable CostTensor tensor;
    private final Settings settings;

    private Problem(List<Measure> marginals, @Nullable CostTensor tensor, Settings settings) {
        this.marginals = List.copyOf(marginals);
        this.tensor = tensor;
        this.settings = settings;
    }

    /**
     * Poses transport between point clouds. By default the cost is Σ ‖x_k − x_l‖² over every pair of marginals.
     *
     * @param marginals two or more point clouds of the same dimension
     * @return the problem
     * @throws InvalidProblemException if there are fewer than two marginals, one has no points, or their dimensions
     *     differ
     */
    public static Problem of(Measure... marginals) {
        return of(List.of(marginals));
    }

    /**
     * Poses transport between a list of point clouds, as {@link #of(Measure...)} does.
     *
     * @param marginals two or more point clouds of the same dimension
     * @return the problem
     * @throws InvalidProblemException if there are fewer than two marginals, one has no points, or their dimensions
     *     differ
     */
    public static Problem of(List<Measure> marginals) {
        requireTwo(marginals);
        Measure first = marginals.get(0);
        for (int k = 0; k < marginals.size(); k++) {
            Measure measure = marginals.get(k);
            if (measure.dimension() == 0) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                        measure.label(k) + " has no points, so it needs a cost tensor");
            }
            if (measure.dimension() != first.dimension()) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                        "the points of " + measure.label(k) + " have " + measure.dimension()
                        + " coordinates, but those of " + first.label(0) + " have " + first.dimension()
                        + "; gromov compares spaces that share no coordinates");
            }
        }
        return new Problem(marginals, null, new Settings());
    }

    /**
     * Poses transport at a tabulated or computed cost.
     *
     * @param cost the cost of each tuple
     * @param marginals one measure for each axis, or none for uniform weights
     * @return the problem
     * @throws InvalidProblemException if the measures do not fit the shape of the cost
     */
    public static Problem of(CostTensor cost, Measure... marginals) {
        return of(cost, List.of(marginals));
    }

    /**
     * Poses transport at a tabulated or computed cost, with the measures in a list.
     *
     * @param cost the cost of each tuple
     * @param marginals one measure for each axis, or none for uniform weights
     * @return the problem
     * @throws InvalidProblemException if the measures do not fit the shape of the cost
     */
    public static Problem of(CostTensor cost, List<Measure> marginals) {
        int[] shape = cost.shape();
        if (marginals.isEmpty()) {
            return of(cost, Arrays.stream(shape).mapToObj(Measure::uniform).toList());
        }
        if (marginals.size() != shape.length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    cost.name() + " has " + shape.length + " axes, so it needs "
                    + shape.length + " sets of weights, not " + marginals.size());
        }
        for (int k = 0; k < shape.length; k++) {
            Measure measure = marginals.get(k);
            if (measure.size() != shape[k]) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                        measure.label(k) + " has " + measure.size() + " weights, but axis ", Message.index(k),
                        " of " + cost.name() + " has length " + shape[k]);
            }
        }
        return new Problem(marginals, cost, new Settings());
    }

    /**
     * Poses transport at a cost that is a sum of factors, and nothing else.
     *
     * @param factors the terms of the cost
     * @param marginals two or more measures, which need points only for a factor that has a ground cost. With none,
     *     the weights are uniform, and the factors' tables give the sizes.
     * @return the problem
     * @throws InvalidProblemException if there are fewer than two marginals, or a factor does not fit them
     */
    public static Problem ofFactors(List<Factor> factors, List<Measure> marginals) {
        List<Measure> measures = marginals.isEmpty() ? FactorShapes.uniform(factors) : marginals;
        requireTwo(measures);
        return new Problem(measures, null, new Settings()).with(s -> s.factorsAlone = true).withFactors(factors);
    }

    /**
     * Adds factors to the cost of the graph or the tensor, as {@link #withFactors(List)} does.
     *
     * @param factors further terms of the cost
     * @return a copy with these factors too
     * @throws InvalidProblemException if a factor does not fit the marginals
     */
    public Problem withFactors(Factor... factors) {
        return withFactors(List.of(factors));
    }

    /**
     * Adds factors to the cost of the graph or the tensor, and to any factors that it has already. The default graph
     * is complete, so for many marginals choose a thin one with {@link #withGraph}.
     *
     * @param factors further terms of the cost
     * @return a copy with these factors too
     * @throws InvalidProblemException if a factor does not fit the marginals
     */
    public Problem withFactors(List<Factor> factors) {
        factors.forEach(factor -> FactorShapes.check(factor, marginals));
        return with(s -> s.factors = Stream.concat(s.factors.stream(), factors.stream()).toList());
    }

    /**
     * Sets η. If it is not set, it follows the scale of the cost: see {@link Solution#eta()}.
     *
     * <p>At 0 a solve finds the exact, unregularised optimum, as POT's {@code emd} does for two marginals. No marginal
     * may then be unbalanced, and the method and batch must be on auto.
     *
     * @param eta the strength of the entropy term, in the cost's units
     * @return a copy with this setting
     * @throws InvalidProblemException if η is negative or not finite
     */
    public Problem withEta(double eta) {
        if (!(eta == 0 || (eta >= Double.MIN_NORMAL && Double.isFinite(eta)))) {
            throw new InvalidProblemException(Setting.ETA, "eta must be positive and finite, or 0, not " + eta);
        }
        return with(s -> s.eta = OptionalDouble.of(Math.abs(eta)));
    }

    /**
     * Sets the cost of a pair of points to a metric as it is, with a power of 1.
     *
     * @param metric the cost, which is {@link Metric#SQEUCLIDEAN} by default
     * @return a copy with this setting
     * @throws InvalidProblemException if the problem has a cost tensor
     */
    public Problem withMetric(Metric metric) {
        return withPointCost(PointCost.of(metric));
    }

    /**
     * Sets the cost of a pair of points to a metric with an order or a power.
     *
     * @param cost the cost, such as {@code PointCost.minkowski(3)}
     * @return a copy with this setting
     * @throws InvalidProblemException if the problem has a cost tensor
     */
    public Problem withPointCost(PointCost cost) {
        requirePoints(cost.power() == 1 ? "a metric" : "a power of a metric");
        return with(s -> s.pointCost = cost);
    }

    /**
     * Sets the pairs of marginals whose costs are summed.
     *
     * @param graph the pairs, which are {@link Graph#complete()} by default
     * @return a copy with this setting
     * @throws InvalidProblemException if the problem has a cost tensor, or the graph names a marginal that it lacks
     */
    public Problem withGraph(Graph graph) {
        requirePoints("a graph");
        graph.edges(marginals.size());
        return with(s -> s.graph = graph);
    }

    /**
     * Scales each marginal to total 1.
     *
     * @return a copy with this setting
     */
    public Problem normalized() {
        return with(s -> s.normalized = true);
    }

    /**
     * Replaces the constraints by penalties: minimise ⟨C,π⟩ + η·KL(π‖⊗a) + Σ ρ_k·KL(r_k‖a_k). Totals may then differ.
     *
     * @param rho the penalty ρ in the cost's units, for all marginals or for each. +∞ keeps a marginal fixed.
     * @return a copy with this setting
     * @throws InvalidProblemException if the number of values is wrong, or one is not positive
     */
    public Problem withUnbalanced(double... rho) {
        double[] copy = rho.clone();
        if (copy.length != 1 && copy.length != marginals.size()) {
            throw new InvalidProblemException(Setting.UNBALANCED,
                    "unbalanced takes one rho, or one for each of the " + marginals.size()
                    + " marginals, not " + copy.length);
        }
        for (double penalty : copy) {
            if (!(penalty >= Double.MIN_NORMAL)) {
                throw new InvalidProblemException(Setting.UNBALANCED,
                        "an unbalanced rho must be positive, not " + penalty);
            }
        }
        return with(s -> s.penalties = copy);
    }

    /**
     * Frees some marginals of any constraint. {@link Solution#marginal} then reads them off the plan. Their weights,
     * scaled to total 1, remain as the reference in KL(π‖⊗a).
     *
     * @param free the marginals to free, counted from 0
     * @return a copy with this setting
     * @throws InvalidProblemException if there is no such marginal, or all would be free
     */
    public Problem withFree(int... free) {
        Set<Integer> chosen = Arrays.stream(free).boxed().collect(Collectors.toUnmodifiableSet());
        for (int k : chosen) {
            if (k < 0 || k >= marginals.size()) {
                throw new InvalidProblemException(Setting.FREE,
                        "marginal " + (k + 1L) + " (counted from 1) cannot be free:"
                        + " there are " + marginals.size());
            }
        }
        if (chosen.size() == marginals.size()) {
            throw new InvalidProblemException(Setting.FREE, "at least one marginal must not be free");
        }
        return with(s -> s.free = chosen);
    }

    /**
     * Moves only some of the mass: minimise ⟨C,π⟩ + η Σ π(log π − 1) over the plans of this total whose marginals are
     * at most the weights. POT's {@code entropic_partial_wasserstein} solves the same, and at η = 0 its {@code
     * partial_wasserstein}. The totals of the weights may differ, and {@link Solution#marginal} says what is used.
     *
     * <p>It needs two marginals that are neither unbalanced nor free, and the method and batch on auto.
     *
     * @param mass the plan's total, in the weights' units. A solve refuses more than either marginal has.
     * @return a copy with this setting
     * @throws InvalidProblemException if the mass is not positive and finite
     */
    public Problem withPartial(double mass) {
        if (!(mass >= Double.MIN_NORMAL && Double.isFinite(mass))) {
            throw new InvalidProblemException(Setting.PARTIAL,
                    "the mass of partial transport must be positive and finite, not " + mass);
        }
        return with(s -> s.partialMass = OptionalDouble.of(mass));
    }

    /**
     * Matches the points of two marginals one to one, as SciPy's {@code linear_sum_assignment} does. Each point gets a
     * weight of 1, and as many pairs are made as the shorter side has points, or as {@link #withPartial} asks for. η is
     * 0 unless it is set. The transport cost is then the sum of the pairs' costs, and {@link Plan#bestPartners} lists
     * them, with −1 for a point that is left over.
     *
     * @return a copy with these weights and settings
     * @throws InvalidProblemException if there are more than two marginals, one has weights or is not fixed, or they
     *     are normalised
     */
    public Problem asAssignment() {
        if (marginals.size() != 2 || settings.normalized || !marginals.stream().allMatch(Measure::isUniform)
                || Double.isFinite(penalty(0)) || Double.isFinite(penalty(1))) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED, Setting.ASSIGNMENT, " gives each point a weight"
                    + " of 1, so it needs two marginals that have no weights, without ", Setting.NORMALIZED, ", ",
                    Setting.UNBALANCED, " or ", Setting.FREE);
        }
        Problem counted = new Problem(marginals.stream().map(Measure::withUnitWeights).toList(), tensor, settings)
                .withEta(settings.eta.orElse(0));
        int rows = marginals.get(0).size();
        int columns = marginals.get(1).size();
        return rows == columns || settings.partialMass.isPresent() ? counted
                : counted.withPartial(Math.min(rows, columns));
    }

    /** {@return the plan's total, if only that much is to move} */
    public OptionalDouble partialMass() {
        return settings.partialMass;
    }

    /**
     * Gives the penalty ρ_k of one marginal.
     *
     * @param k the marginal, counted from 0
     * @return ρ_k, which is +∞ if the marginal is fixed and 0 if it is free
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double penalty(int k) {
        Objects.checkIndex(k, marginals.size());
        return settings.free.contains(k) ? 0 : settings.penalties[k % settings.penalties.length];
    }

    /** {@return the marginals, as given} */
    public List<Measure> marginals() {
        return marginals;
    }

    /** {@return the number of points of each marginal} */
    public int[] sizes() {
        return marginals.stream().mapToInt(Measure::size).toArray();
    }

    /** {@return the factors that are added to the cost} */
    public List<Factor> factors() {
        return settings.factors;
    }

    /** {@return whether the cost has {@link #pointCost()} on each edge of the {@link #graph()}} */
    public boolean hasGraphCost() {
        return tensor == null && !settings.factorsAlone;
    }

    /** {@return the cost tensor, or empty if the cost comes from points or factors} */
    public Optional<CostTensor> tensor() {
        return Optional.ofNullable(tensor);
    }

    /** {@return the metric of {@link #pointCost()}, without its order and power} */
    public Metric metric() {
        return settings.pointCost.metric();
    }

    /** {@return the cost of a pair of points} A problem with a tensor does not use it. */
    public PointCost pointCost() {
        return settings.pointCost;
    }

    /** {@return the pairs of marginals whose costs are summed} A problem with a tensor does not use it. */
    public Graph graph() {
        return settings.graph;
    }

    /** {@return η, if it was set} */
    public OptionalDouble eta() {
        return settings.eta;
    }

    /** {@return whether each marginal is scaled to total 1} */
    public boolean isNormalized() {
        return settings.normalized;
    }

    /** {@return what messages call each marginal: its name, or its number from 1} */
    public List<String> labels() {
        return IntStream.range(0, marginals.size()).mapToObj(k -> marginals.get(k).label(k)).toList();
    }

    /** These settings over other data, which has as many marginals, and a tensor only if this has. */
    Problem over(@Nullable CostTensor cost, List<Measure> measures) {
        Problem checked = settings.factorsAlone ? ofFactors(List.of(), measures)
                : cost == null ? of(measures) : of(cost, measures);
        settings.factors.forEach(factor -> FactorShapes.check(factor, measures));
        return new Problem(checked.marginals, cost, settings);
    }

    private static void requireTwo(List<Measure> marginals) {
        if (marginals.size() < 2) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "transport needs two or more marginals, not " + marginals.size());
        }
    }

    private void requirePoints(String what) {
        if (!hasGraphCost()) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED,
                    what + " applies to points, but this problem has "
                    + (tensor == null ? "only factors" : "a cost tensor"));
        }
    }

    private Problem with(Consumer<Settings> change) {
        Settings changed = settings.copy();
        change.accept(changed);
        return new Problem(marginals, tensor, changed);
    }
}
