package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minimise ⟨C,π⟩ + η Σ π(log π − 1) over the plans π that have the given marginals. Immutable.
 *
 * <p>The fixed marginals must have the same total, to within 1e-6 of it, and the plan has that mass.
 */
public final class Problem {
    /** The settings, which change only while a new problem is being made. */
    private static final class Settings {
        Metric metric = Metric.SQEUCLIDEAN;
        Graph graph = Graph.complete();
        OptionalDouble eta = OptionalDouble.empty();
        boolean normalized;
        double[] penalties = {Double.POSITIVE_INFINITY};
        Set<Integer> free = Set.of();

        Settings copy() {
            Settings copy = new Settings();
            copy.metric = metric;
            copy.graph = graph;
            copy.eta = eta;
            copy.normalized = normalized;
            copy.penalties = penalties;
            copy.free = free;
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

    /** Transport between point clouds, by default at the squared Euclidean cost summed over every pair of them. */
    public static Problem of(Measure... marginals) {
        return of(List.of(marginals));
    }

    /** Transport between point clouds, by default at the squared Euclidean cost summed over every pair of them. */
    public static Problem of(List<Measure> marginals) {
        if (marginals.size() < 2) {
            throw new InvalidProblemException("transport needs two or more marginals, not " + marginals.size());
        }
        Measure first = marginals.get(0);
        for (int k = 0; k < marginals.size(); k++) {
            Measure measure = marginals.get(k);
            if (measure.dimension() == 0) {
                throw new InvalidProblemException(measure.label(k) + " has no points, so it needs a cost tensor");
            }
            if (measure.dimension() != first.dimension()) {
                throw new InvalidProblemException("the points of " + measure.label(k) + " have " + measure.dimension()
                        + " coordinates, but those of " + first.label(0) + " have " + first.dimension());
            }
        }
        return new Problem(marginals, null, new Settings());
    }

    /** Transport at a tabulated or computed cost, with a measure for each axis, or with none for uniform weights. */
    public static Problem of(CostTensor cost, Measure... marginals) {
        return of(cost, List.of(marginals));
    }

    /** Transport at a tabulated or computed cost, with a measure for each axis, or with none for uniform weights. */
    public static Problem of(CostTensor cost, List<Measure> marginals) {
        int[] shape = cost.shape();
        if (marginals.isEmpty()) {
            return of(cost, Arrays.stream(shape).mapToObj(Measure::uniform).toList());
        }
        if (marginals.size() != shape.length) {
            throw new InvalidProblemException(cost.name() + " has " + shape.length + " axes, so it needs "
                    + shape.length + " sets of weights, not " + marginals.size());
        }
        for (int k = 0; k < shape.length; k++) {
            Measure measure = marginals.get(k);
            if (measure.size() != shape[k]) {
                throw new InvalidProblemException(measure.label(k) + " has " + measure.size() + " weights, but axis "
                        + (k + 1) + " of " + cost.name() + " has length " + shape[k]);
            }
        }
        return new Problem(marginals, cost, new Settings());
    }

    /** Sets η, in the cost's own units. Without it, η follows the cost's scale: see {@link Solution#eta()}. */
    public Problem withEta(double eta) {
        if (!(eta >= Double.MIN_NORMAL && Double.isFinite(eta))) {
            throw new InvalidProblemException("eta must be positive and finite, not " + eta);
        }
        return with(s -> s.eta = OptionalDouble.of(eta));
    }

    /** Sets the cost of a pair of points. */
    public Problem withMetric(Metric metric) {
        requirePoints("a metric");
        return with(s -> s.metric = metric);
    }

    /** Sets the pairs of marginals whose costs are summed. */
    public Problem withGraph(Graph graph) {
        requirePoints("a graph");
        graph.edges(marginals.size());
        return with(s -> s.graph = graph);
    }

    /** Scales each marginal to total 1. */
    public Problem normalized() {
        return with(s -> s.normalized = true);
    }

    /**
     * Replaces the constraints by penalties: minimise ⟨C,π⟩ + η·KL(π‖⊗a) + Σ ρ_k·KL(r_k‖a_k). Totals may then differ.
     *
     * @param rho in the cost's units: one for all marginals, or one for each. +∞ keeps a marginal fixed.
     */
    public Problem withUnbalanced(double... rho) {
        double[] copy = rho.clone();
        if (copy.length != 1 && copy.length != marginals.size()) {
            throw new InvalidProblemException("unbalanced takes one rho, or one for each of the " + marginals.size()
                    + " marginals, not " + copy.length);
        }
        for (double penalty : copy) {
            if (!(penalty >= Double.MIN_NORMAL)) {
                throw new InvalidProblemException("an unbalanced rho must be positive, not " + penalty);
            }
        }
        return with(s -> s.penalties = copy);
    }

    /**
     * Frees some marginals, counted from 0, of any constraint; {@link Solution#marginal} reads them off the plan. Their
     * weights, scaled to total 1, remain as the reference in KL(π‖⊗a).
     */
    public Problem withFree(int... free) {
        Set<Integer> chosen = Arrays.stream(free).boxed().collect(Collectors.toUnmodifiableSet());
        for (int k : chosen) {
            if (k < 0 || k >= marginals.size()) {
                throw new InvalidProblemException("marginal " + (k + 1L) + " (counted from 1) cannot be free:"
                        + " there are " + marginals.size());
            }
        }
        if (chosen.size() == marginals.size()) {
            throw new InvalidProblemException("at least one marginal must not be free");
        }
        return with(s -> s.free = chosen);
    }

    /** The penalty ρ of marginal k: +∞ if it is fixed, and 0 if it is free. */
    public double penalty(int k) {
        Objects.checkIndex(k, marginals.size());
        return settings.free.contains(k) ? 0 : settings.penalties[k % settings.penalties.length];
    }

    /** The marginals, as given. */
    public List<Measure> marginals() {
        return marginals;
    }

    /** The cost tensor; empty when the cost comes from the points. */
    public Optional<CostTensor> tensor() {
        return Optional.ofNullable(tensor);
    }

    /** The cost of a pair of points. A problem with a tensor does not use it. */
    public Metric metric() {
        return settings.metric;
    }

    /** The pairs of marginals whose costs are summed. A problem with a tensor does not use it. */
    public Graph graph() {
        return settings.graph;
    }

    /** η, if it was set. */
    public OptionalDouble eta() {
        return settings.eta;
    }

    /** Whether each marginal is scaled to total 1. */
    public boolean isNormalized() {
        return settings.normalized;
    }

    /** What messages call each marginal. */
    List<String> labels() {
        return IntStream.range(0, marginals.size()).mapToObj(k -> marginals.get(k).label(k)).toList();
    }

    /** As {@link PreparedProblem#of}. */
    PreparedProblem prepare(boolean anyIterates) {
        return PreparedProblem.of(this, labels(), anyIterates);
    }

    private void requirePoints(String what) {
        if (tensor != null) {
            throw new InvalidProblemException(what + " applies to points, but this problem has a cost tensor");
        }
    }

    private Problem with(Consumer<Settings> change) {
        Settings changed = settings.copy();
        change.accept(changed);
        return new Problem(marginals, tensor, changed);
    }
}
