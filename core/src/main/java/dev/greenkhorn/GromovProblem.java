package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Gromov-Wasserstein transport between two spaces that share no coordinates. Immutable.
 *
 * <p>With C1 and C2 the costs within the spaces, a plan's distortion is E(π) = Σ (C1_ik − C2_jl)²·π_ij·π_kl. The plain
 * problem minimises E(π) + η Σ π(log π − 1). The fused one has a cost M between the spaces too, and minimises
 * (1 − α)·⟨M,π⟩ + α·E(π) + η Σ π(log π − 1). Neither is convex, so a solve finds a local optimum. η is POT's
 * {@code epsilon}, and twice OTT-JAX's.
 */
public final class GromovProblem {
    /** The settings, which change only while a new problem is being made. */
    private static final class Settings {
        List<PointCost> pointCosts = List.of(PointCost.of(Metric.SQEUCLIDEAN), PointCost.of(Metric.SQEUCLIDEAN));
        @Nullable Problem across;
        OptionalDouble alpha = OptionalDouble.empty();
        @Nullable CostTensor startPlan;
        @Nullable GromovState startState;
        int restarts;
        long seed;

        Settings copy() {
            Settings copy = new Settings();
            copy.pointCosts = pointCosts;
            copy.across = across;
            copy.alpha = alpha;
            copy.startPlan = startPlan;
            copy.startState = startState;
            copy.restarts = restarts;
            copy.seed = seed;
            return copy;
        }
    }

    private static final double DEFAULT_ALPHA = 0.5;

    private final Problem constraints;
    private final List<CostTensor> matrices;
    private final Settings settings;

    private GromovProblem(Problem constraints, List<CostTensor> matrices, Settings settings) {
        this.constraints = constraints;
        this.matrices = matrices;
        this.settings = settings;
    }

    /**
     * Compares two point clouds. By default the cost within each is the squared distance, and no matrix is stored.
     *
     * @param first a cloud
     * @param second a cloud of any dimension
     * @return the problem
     * @throws InvalidProblemException if a measure has no points
     */
    public static GromovProblem of(Measure first, Measure second) {
        List<Measure> clouds = List.of(first, second);
        for (int k = 0; k < 2; k++) {
            if (clouds.get(k).dimension() == 0) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                        clouds.get(k).label(k) + " has no points, so it needs a matrix of the costs within it");
            }
        }
        return new GromovProblem(between(clouds), List.of(), new Settings());
    }

    /**
     * Compares two spaces that are given by the costs within them.
     *
     * @param first a square matrix, symmetric or not
     * @param second another, of any size
     * @param marginals a measure for each matrix, or none for uniform weights. Their points serve only for maps.
     * @return the problem
     * @throws InvalidProblemException if a matrix is not square, or the measures do not fit the matrices
     */
    public static GromovProblem of(CostTensor first, CostTensor second, Measure... marginals) {
        List<CostTensor> matrices = List.of(first, second);
        if (marginals.length != 0 && marginals.length != 2) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "two spaces need two sets of weights, not " + marginals.length);
        }
        Measure[] measures = new Measure[2];
        for (int k = 0; k < 2; k++) {
            int[] shape = matrices.get(k).shape();
            if (shape.length != 2 || shape[0] != shape[1]) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "the costs within a space must be a square"
                        + " matrix, but " + matrices.get(k).name() + " has the shape " + Arrays.toString(shape));
            }
            measures[k] = marginals.length == 0 ? Measure.uniform(shape[0]) : marginals[k];
            if (measures[k].size() != shape[0]) {
                throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, measures[k].label(k) + " has "
                        + measures[k].size() + " weights, but " + matrices.get(k).name() + " has " + shape[0]
                        + " rows");
            }
        }
        return new GromovProblem(between(List.of(measures)), matrices, new Settings());
    }

    /** An ordinary problem between two measures, at a cost of 0. */
    static Problem between(List<Measure> measures) {
        return Problem.of(CostTensor.of(measures.stream().mapToInt(Measure::size).toArray(), index -> 0), measures);
    }

    /**
     * Sets the cost within both clouds. Any but the squared distance is stored as two matrices.
     *
     * @param cost the cost of a pair of points
     * @return a copy with this setting
     * @throws InvalidProblemException if the spaces are matrices
     */
    public GromovProblem withPointCost(PointCost cost) {
        return withPointCosts(cost, cost);
    }

    /**
     * Sets the cost within each cloud.
     *
     * @param first the cost of a pair of points of the first cloud
     * @param second that of the second
     * @return a copy with this setting
     * @throws InvalidProblemException if the spaces are matrices
     */
    public GromovProblem withPointCosts(PointCost first, PointCost second) {
        if (!matrices.isEmpty()) {
            throw new InvalidProblemException(ErrorCode.UNSUPPORTED,
                    "a metric applies to points, but this problem has two cost matrices").about(Setting.COST);
        }
        return with(s -> s.pointCosts = List.of(first, second));
    }

    /**
     * Fuses the problem with features that both spaces have. M is their squared distance. It replaces any earlier M.
     *
     * @param first a row of features for each point of the first space
     * @param second a row of the same features for each point of the second
     * @return a copy with this setting
     * @throws InvalidProblemException if the rows do not fit the spaces or each other, or a value is not finite
     */
    public GromovProblem withFeatures(double[][] first, double[][] second) {
        requireSizes("the features", new int[] {first.length, second.length});
        if (first[0].length != second[0].length) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "both spaces need the same features, but the"
                    + " first has " + first[0].length + " and the second " + second[0].length);
        }
        return with(s -> s.across = Problem.of(Measure.uniform(first), Measure.uniform(second)));
    }

    /**
     * Fuses the problem with a cost M between the spaces. It replaces any earlier M.
     *
     * @param cost a row for each point of the first space, and a column for each point of the second
     * @return a copy with this setting
     * @throws InvalidProblemException if it has another shape
     */
    public GromovProblem withCrossCost(CostTensor cost) {
        requireSizes("the cross cost", cost.shape());
        return with(s -> s.across = Problem.of(cost));
    }

    /**
     * Sets the share α of the distortion in a fused problem. A solve refuses it without features or a cross cost.
     *
     * @param alpha from 0 to 1. It is 0.5 by default.
     * @return a copy with this setting
     * @throws InvalidProblemException if it is outside that range
     */
    public GromovProblem withAlpha(double alpha) {
        if (!(alpha >= 0 && alpha <= 1)) {
            throw new InvalidProblemException("alpha must be from 0 to 1, not " + alpha);
        }
        return with(s -> s.alpha = OptionalDouble.of(alpha));
    }

    /**
     * Sets η. If it is not set, it follows the scale of the data. At 0 the plan is a short list of entries.
     *
     * @param eta the strength of the entropy term, in the units of a cost squared
     * @return a copy with this setting
     * @throws InvalidProblemException if η is negative or not finite
     */
    public GromovProblem withEta(double eta) {
        return constrained(problem -> problem.withEta(eta));
    }

    /**
     * Replaces the constraints by the penalties of Séjourné, Vialard and Peyré (2021). With m the plan's mass, r_k its
     * marginals and KL²(p‖q) = KL(p⊗p‖q⊗q)/2, the objective is then
     * (1 − α)·m·⟨M,π⟩ + α·E(π) + η·KL²(π‖a_1⊗a_2) + Σ ρ_k·KL²(r_k‖a_k). OTT-JAX's τ is ρ/(ρ + η).
     *
     * @param rho the penalty ρ, for both marginals or for each. +∞ keeps a marginal fixed.
     * @return a copy with this setting
     * @throws InvalidProblemException if the number of values is wrong, or one is not positive
     */
    public GromovProblem withUnbalanced(double... rho) {
        return constrained(problem -> problem.withUnbalanced(rho));
    }

    /**
     * Scales each marginal to total 1.
     *
     * @return a copy with this setting
     */
    public GromovProblem normalized() {
        return constrained(Problem::normalized);
    }

    /**
     * Starts from a plan, in place of a⊗b. It is scaled to the problem's mass, and need not have the marginals.
     *
     * @param plan a row for each point of the first space, and a column for each point of the second. It may be sparse,
     *     and the entries that it leaves out are then 0. A solve refuses an entry that is negative or not finite.
     * @return a copy with this start
     * @throws InvalidProblemException if it has another shape
     */
    public GromovProblem withStart(CostTensor plan) {
        requireSizes("the start", plan.shape());
        return with(s -> {
            s.startPlan = plan;
            s.startState = null;
        });
    }

    /**
     * Starts where an earlier solve between the same spaces stood, at any η. The steps count on from its steps.
     *
     * @param state that of a {@link GromovSolution}, of a {@link Progress}, or of a checkpoint
     * @return a copy with this start
     */
    public GromovProblem withStart(GromovState state) {
        return with(s -> {
            s.startPlan = null;
            s.startState = state;
        });
    }

    /**
     * Solves again from further starts, and keeps the lowest objective. For clouds under squared distances the first of
     * them match the principal axes, under each reflection in turn. The others are random.
     *
     * @param count the number of starts after the first. It is 0 by default.
     * @param seed the random seed. The same seed gives the same starts.
     * @return a copy with this setting
     * @throws InvalidProblemException if the count is negative
     */
    public GromovProblem withRestarts(int count, long seed) {
        if (count < 0) {
            throw new InvalidProblemException("the number of restarts must not be negative, not " + count);
        }
        return with(s -> {
            s.restarts = count;
            s.seed = seed;
        });
    }

    /** {@return the two measures, as given} */
    public List<Measure> marginals() {
        return constraints.marginals();
    }

    /** {@return the number of points of each space} */
    public int[] sizes() {
        return constraints.sizes();
    }

    /** {@return the costs within the two spaces, or no matrix if they come from points} */
    public List<CostTensor> matrices() {
        return matrices;
    }

    /** {@return the cost within each cloud} A problem with matrices does not use them. */
    public List<PointCost> pointCosts() {
        return settings.pointCosts;
    }

    /** {@return the ordinary problem whose cost is M, if this one is fused} It has the features, or the cross cost. */
    public Optional<Problem> across() {
        return Optional.ofNullable(settings.across);
    }

    /**
     * {@return an ordinary problem with these marginals, η, penalties and scaling, at a cost of 0} Each step solves it
     * at another cost.
     */
    public Problem constraints() {
        return constraints;
    }

    /** {@return the share α of the distortion} By default it is 0.5 if the problem is fused, and otherwise 1. */
    public double alpha() {
        return settings.alpha.orElse(settings.across == null ? 1 : DEFAULT_ALPHA);
    }

    /** {@return η, if it was set} */
    public OptionalDouble eta() {
        return constraints.eta();
    }

    /** {@return the plan to start from, if one was given} */
    public Optional<CostTensor> startPlan() {
        return Optional.ofNullable(settings.startPlan);
    }

    /** {@return the state to start from, if one was given} */
    public Optional<GromovState> startState() {
        return Optional.ofNullable(settings.startState);
    }

    /** {@return the number of starts after the first} */
    public int restarts() {
        return settings.restarts;
    }

    /** {@return the seed of the restarts} */
    public long seed() {
        return settings.seed;
    }

    /** The ordinary problem from one space to itself. */
    Problem within(int k) {
        return matrices.isEmpty()
                ? Problem.of(marginals().get(k), marginals().get(k)).withPointCost(pointCosts().get(k))
                : Problem.of(matrices.get(k));
    }

    private void requireSizes(String what, int[] shape) {
        if (!Arrays.equals(shape, sizes())) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE, "the spaces have " + Arrays.toString(sizes())
                    + " points, which does not fit " + what + ", for " + Arrays.toString(shape));
        }
    }

    private GromovProblem constrained(UnaryOperator<Problem> change) {
        return new GromovProblem(change.apply(constraints), matrices, settings);
    }

    private GromovProblem with(Consumer<Settings> change) {
        Settings changed = settings.copy();
        change.accept(changed);
        return new GromovProblem(constraints, matrices, changed);
    }
}
