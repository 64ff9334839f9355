package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.problem.BarycenterMatrix;
import dev.greenkhorn.internal.problem.Job;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Asks for the weights q on a fixed support that minimise Σ w_k·OT(a_k, q), for measures a_k and coefficients w_k.
 * {@link Kind} says how the transport cost OT is regularised. {@link #withFreeSupport} asks for the points instead.
 * The measures are point clouds, or {@linkplain #of(CostTensor, List) histograms under a cost matrix}. Immutable.
 */
public final class BarycenterProblem {
    /** How the barycenter is regularised. */
    public enum Kind {
        /** Minimises Σ w_k·(⟨C,π_k⟩ + η Σ π_k(log π_k − 1)), as POT's {@code barycenter} does. It blurs by η. */
        ENTROPIC,
        /**
         * Minimises Σ w_k·divergence(a_k, q), which takes that blur out. Detail finer than √η barely moves the
         * marginals, so it settles last, and is less accurate than the tolerance: lower η to sharpen it.
         */
        DEBIASED,
        /** The free centre of a star with the edge weights w_k, under one entropy for the whole plan. */
        STAR
    }

    private final List<Measure> measures;
    private final @Nullable CostTensor matrix;
    private final @Nullable Measure support;
    /** Where the points that move begin, or null if the support is fixed. Without points it gives only their number. */
    private final @Nullable Measure start;
    private final double[] coefficients;
    private final Kind kind;
    /** Applies the settings that are shared with {@link Problem}. */
    private final UnaryOperator<Problem> settings;

    private BarycenterProblem(List<Measure> measures, @Nullable CostTensor matrix, @Nullable Measure support,
            @Nullable Measure start, double[] coefficients, Kind kind, UnaryOperator<Problem> settings) {
        this.measures = measures;
        this.matrix = matrix;
        if (matrix != null && (support != null || start != null)) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED,
                    support != null ? Setting.SUPPORT : Setting.FREE_SUPPORT,
                    " is not supported with a cost matrix, whose columns are the barycenter's bins");
        }
        if (start != null && (support != null || kind != Kind.ENTROPIC)) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED, Setting.FREE_SUPPORT, " is not supported with ",
                    support != null ? Message.of(Setting.SUPPORT, ", which fixes the points")
                            : "the " + kind.name().toLowerCase(Locale.ROOT) + " kind; at eta 0 it has no blur");
        }
        this.support = support;
        this.start = start;
        this.coefficients = coefficients;
        this.kind = kind;
        this.settings = settings;
    }

    /**
     * Poses the barycenter of some measures. By default their coefficients are equal, and the support is all their
     * points.
     *
     * @param measures one or more point clouds of the same dimension
     * @return the problem
     * @throws InvalidProblemException if there is no measure, one has no points, or their dimensions differ
     */
    public static BarycenterProblem of(Measure... measures) {
        return of(List.of(measures));
    }

    /**
     * Poses the barycenter of a list of measures, as {@link #of(Measure...)} does.
     *
     * @param measures one or more point clouds of the same dimension
     * @return the problem
     * @throws InvalidProblemException if there is no measure, one has no points, or their dimensions differ
     */
    public static BarycenterProblem of(List<Measure> measures) {
        BarycenterProblem problem = withDefaults(measures, null);
        Problem.of(measures.size() == 1 ? List.of(measures.get(0), measures.get(0)) : measures);
        return problem;
    }

    /**
     * Poses the barycenter of histograms under a cost matrix, as POT's {@code barycenter(A, M, reg)} does. The matrix
     * need not be square or symmetric, unless the kind is {@link Kind#DEBIASED}. It may be sparse, or forbid a pair by
     * +∞. A balanced barycenter then has no mass in a bin that some histogram cannot reach.
     *
     * @param cost a row for each bin of the histograms, and a column for each bin of the barycenter
     * @param histograms one or more, as from {@link Measure#ofWeights}. Weights may be 0, and points are ignored.
     * @return the problem, with equal coefficients
     * @throws InvalidProblemException if there is no histogram, the cost is not a matrix, or a histogram does not have
     *     a weight for each row
     */
    public static BarycenterProblem of(CostTensor cost, List<Measure> histograms) {
        int[] shape = cost.shape();
        if (shape.length != 2) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "a barycenter needs a matrix, but " + cost.name() + " has the shape " + Arrays.toString(shape));
        }
        for (int k = 0; k < histograms.size(); k++) {
            if (histograms.get(k).size() != shape[0]) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, histograms.get(k).label(k) + " has "
                        + histograms.get(k).size() + " weights, but " + cost.name() + " has " + shape[0] + " rows");
            }
        }
        return withDefaults(histograms, cost);
    }

    private static BarycenterProblem withDefaults(List<Measure> measures, @Nullable CostTensor matrix) {
        if (measures.isEmpty()) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "a barycenter needs at least one measure");
        }
        double[] equal = new double[measures.size()];
        Arrays.fill(equal, 1.0 / equal.length);
        return new BarycenterProblem(List.copyOf(measures), matrix, null, null, equal, Kind.ENTROPIC,
                problem -> problem);
    }

    /**
     * Sets the points that the barycenter may use.
     *
     * @param points the support, whose weights are ignored
     * @return a copy with this setting
     * @throws InvalidProblemException if the support has no points or another dimension than the measures, or if a
     *     free support or a cost matrix is set
     */
    public BarycenterProblem withSupport(Measure points) {
        BarycenterProblem problem = new BarycenterProblem(measures, matrix, points, start, coefficients, kind,
                settings);
        Problem.of(measures.get(0), points);
        return problem;
    }

    /**
     * Asks for points x_j of equal weight that minimise Σ w_k·OT(a_k, x), as POT's {@code free_support_barycenter}
     * does. The points move from a start that depends only on the input, and end at a local optimum. OT is exact
     * unless a positive η is set, which draws nearby points together. The cost must be {@link Metric#SQEUCLIDEAN}, and
     * the problem balanced.
     *
     * @param points the number of points
     * @return a copy with this setting
     * @throws InvalidProblemException if the number is not positive, a support or a cost matrix is set, or the kind is
     *     not {@link Kind#ENTROPIC}
     */
    public BarycenterProblem withFreeSupport(int points) {
        if (points < 1) {
            throw new InvalidProblemException(Setting.FREE_SUPPORT, Setting.FREE_SUPPORT,
                    " needs at least one point, not " + points);
        }
        return new BarycenterProblem(measures, matrix, support, Measure.uniform(points), coefficients, kind, settings);
    }

    /**
     * Asks for a free support, as {@link #withFreeSupport(int)} does, from a given start.
     *
     * @param first the points to start from, which are POT's {@code X_init}. They keep their weights, scaled to the
     *     measures' total.
     * @return a copy with this setting
     * @throws InvalidProblemException if a weight is 0, there are no points or they have another dimension than the
     *     measures, a support or a cost matrix is set, or the kind is not {@link Kind#ENTROPIC}
     */
    public BarycenterProblem withFreeSupport(Measure first) {
        BarycenterProblem problem = new BarycenterProblem(measures, matrix, support, first, coefficients, kind,
                settings);
        Problem.of(measures.get(0), first);
        if (Arrays.stream(first.weights()).anyMatch(weight -> weight == 0)) {
            throw new InvalidProblemException(Setting.FREE_SUPPORT, Setting.FREE_SUPPORT,
                    " has a point of weight 0, which has nowhere to move; leave it out");
        }
        return problem;
    }

    /**
     * Lets the plans create and destroy mass, as POT's {@code barycenter_unbalanced} does. The barycenter minimises
     * Σ w_k·(⟨C,π_k⟩ + η Σ π_k(log π_k − 1) + ρ·KL(r_k‖a_k) + ρ·KL(s_k‖q)), where r_k and s_k are the marginals of π_k.
     * The measures' totals may then differ. It needs {@link Kind#ENTROPIC} and a fixed support.
     *
     * @param rho the penalty ρ in the cost's units, which is POT's {@code reg_m}. At +∞ the problem is balanced.
     * @return a copy with this setting
     * @throws InvalidProblemException if ρ is not positive
     */
    public BarycenterProblem withUnbalanced(double rho) {
        return with(problem -> problem.withUnbalanced(rho));
    }

    /**
     * Sets the coefficients w_k, which are scaled to total 1.
     *
     * @param given one coefficient for each measure
     * @return a copy with this setting
     * @throws InvalidProblemException if their number is wrong, one is negative or not finite, or all are zero
     */
    public BarycenterProblem withCoefficients(double... given) {
        double total = Arrays.stream(given).sum();
        if (given.length != measures.size() || Arrays.stream(given).anyMatch(w -> w < 0)
                || !(total > 0 && Double.isFinite(total))) {
            throw new InvalidProblemException(Setting.COEFFICIENTS,
                    "a barycenter of " + measures.size() + " measures needs as many"
                    + " coefficients, finite, not negative and not all zero, but has " + Arrays.toString(given));
        }
        return new BarycenterProblem(measures, matrix, support, start,
                Arrays.stream(given).map(w -> w / total).toArray(), kind, settings);
    }

    /**
     * Sets how the barycenter is regularised.
     *
     * @param other the kind, which is {@link Kind#ENTROPIC} by default
     * @return a copy with this setting
     * @throws InvalidProblemException if a free support is set, and the kind is another
     */
    public BarycenterProblem withKind(Kind other) {
        return new BarycenterProblem(measures, matrix, support, start, coefficients, other, settings);
    }

    /**
     * Sets η. On a fixed support the default is the cost between neighbouring points, such as one cell of a grid, or
     * the default of a {@link Problem} if that is smaller. It is at least 10⁻⁵ of the latter, or 1% if the points are
     * unevenly spaced. On a free support it is 0.
     *
     * <p>At 0 a fixed support gets the exact optimum, as from POT's {@code lp.barycenter}. That needs the module
     * {@code ortools}, and a problem that is balanced and not debiased.
     *
     * @param eta the strength of the entropy term, in the cost's units
     * @return a copy with this setting
     * @throws InvalidProblemException if η is negative or not finite
     */
    public BarycenterProblem withEta(double eta) {
        return with(problem -> problem.withEta(eta));
    }

    /**
     * Sets the cost of a pair of points.
     *
     * @param metric the cost, which is {@link Metric#SQEUCLIDEAN} by default
     * @return a copy with this setting
     * @throws InvalidProblemException if the cost is singular, as the Coulomb cost is, or there is a cost matrix
     */
    public BarycenterProblem withMetric(Metric metric) {
        return withPointCost(PointCost.of(metric));
    }

    /**
     * Sets the cost of a pair of points to a metric with an order or a power.
     *
     * @param cost the cost, such as {@code PointCost.minkowski(3)}
     * @return a copy with this setting
     * @throws InvalidProblemException if the cost is singular, as the Coulomb cost is, or there is a cost matrix
     */
    public BarycenterProblem withPointCost(PointCost cost) {
        Job.BARYCENTER.check(plainPair().withPointCost(cost));
        return with(problem -> problem.withPointCost(cost));
    }

    /**
     * Scales each measure to total 1.
     *
     * @return a copy with this setting
     */
    public BarycenterProblem normalized() {
        return with(Problem::normalized);
    }

    Optional<Measure> start() {
        return Optional.ofNullable(start);
    }

    Kind kind() {
        return kind;
    }

    /** The coefficients that are positive. */
    double[] coefficients() {
        return Arrays.stream(coefficients).filter(w -> w > 0).toArray();
    }

    /** Transport between two marginals under this problem's cost and settings. */
    Problem pair() {
        return settings.apply(plainPair());
    }

    private Problem plainPair() {
        return matrix != null ? Problem.of(matrix) : Problem.of(measures.get(0), measures.get(0));
    }

    /** Whether the barycenter is the centre of one plan. At η = 0 the entropic kind is the same as the star. */
    boolean isOnePlan() {
        return kind == Kind.STAR || (start == null && pair().eta().orElse(1) == 0);
    }

    /** The support as the free centre of a star, with an edge to each measure that has a positive coefficient. */
    Problem star() {
        // A free support has no points yet, so any stand in.
        Measure centre = Measure.uniform(support != null ? support.points()
                : start != null ? measures.get(0).points() : allPoints());
        List<Measure> marginals = new ArrayList<>(List.of(centre.named("the support")));
        marginals.addAll(leaves());
        double[] rays = rays();
        return settings.apply(Problem.of(marginals).withGraph(Graph.of(IntStream.range(0, rays.length)
                .mapToObj(k -> new Graph.Edge(0, k + 1, rays[k])).toList())).withFree(0));
    }

    /** The same under the cost matrix, once it has been checked. */
    Problem star(BarycenterMatrix checked) {
        return settings.apply(checked.star(leaves(), rays(), Double.isInfinite(pair().penalty(0))).withFree(0));
    }

    private List<Measure> leaves() {
        return IntStream.range(0, coefficients.length).filter(k -> coefficients[k] > 0)
                .mapToObj(k -> measures.get(k).named(measures.get(k).label(k))).toList();
    }

    /** The weight of each edge of the star. */
    private double[] rays() {
        boolean weighted = isOnePlan();
        return Arrays.stream(coefficients()).map(w -> weighted ? w : 1).toArray();
    }

    /** The points that the measures share, or else each distinct point in order of appearance. */
    private double[][] allPoints() {
        double[][] first = measures.get(0).points();
        if (measures.stream().allMatch(measure -> Arrays.deepEquals(measure.points(), first))) {
            return first;
        }
        Set<double[]> seen = new TreeSet<>(Arrays::compare);
        return measures.stream().flatMap(measure -> Arrays.stream(measure.points())).filter(seen::add)
                .toArray(double[][]::new);
    }

    private BarycenterProblem with(UnaryOperator<Problem> change) {
        // So that a bad setting is refused where it is made.
        Objects.requireNonNull(change.apply(plainPair()));
        return new BarycenterProblem(measures, matrix, support, start, coefficients, kind,
                p -> change.apply(settings.apply(p)));
    }
}
