package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A checked problem, as engines see it: a cost, and weights that are all positive. Nobody changes its arrays. */
public final class Instance {
    /** How a solve uses the engine of an instance. The instances that are derived from it inherit this. */
    private record Use(int sharers, boolean edge, boolean coldJvm, @Nullable DecisionLog decisions) {
        static final Use ALONE = new Use(1, false, false, null);
    }

    private final Cost cost;
    private final double[][] weights;
    private final double[][] logWeights;
    private final double[] penalties;
    private final @Nullable Goal goal;
    private final SummationChoice summations;
    private final Use use;
    private final double mass;

    /** With every marginal fixed. Keeps the weights, without copying them. */
    public Instance(Cost cost, double[][] weights) {
        this(cost, weights, fixed(weights.length));
    }

    /** With a penalty ρ for each marginal: +∞ if it is fixed, and 0 if it is free. Not all are free. */
    public Instance(Cost cost, double[][] weights, double[] penalties) {
        this(cost, weights, penalties, null, null, Use.ALONE);
    }

    /** The summations are derived afresh unless they are given. */
    private Instance(Cost cost, double[][] weights, double[] penalties, @Nullable Goal goal,
            @Nullable SummationChoice summations, Use use) {
        this.cost = cost;
        this.weights = weights;
        this.penalties = penalties;
        this.goal = goal;
        this.use = use;
        logWeights = Tuples.zeros(cost.shape());
        int firmest = 0;
        for (int k = 0; k < weights.length; k++) {
            for (int j = 0; j < weights[k].length; j++) {
                logWeights[k][j] = Math.log(weights[k][j]);
            }
            firmest = penalties[k] > penalties[firmest] ? k : firmest;
        }
        mass = Arrays.stream(weights[firmest]).sum();
        this.summations = summations == null ? new SummationChoice(cost, goal, pivot()) : summations;
    }

    private Instance(Instance same, SummationChoice summations, Use use) {
        cost = same.cost;
        weights = same.weights;
        logWeights = same.logWeights;
        penalties = same.penalties;
        goal = same.goal;
        mass = same.mass;
        this.summations = summations;
        this.use = use;
    }

    /** The penalties of this many fixed marginals. */
    public static double[] fixed(int marginals) {
        double[] penalties = new double[marginals];
        Arrays.fill(penalties, Double.POSITIVE_INFINITY);
        return penalties;
    }

    /** The cost, which the caller knows to be computed from points. */
    public PairCosts points() {
        return cost.fromPoints().orElseThrow();
    }

    /** Some marginals of a cost from points or factors, in ascending order, with the terms among them. */
    public Instance part(int... marginals) {
        Cost among = cost instanceof FactorCost sum ? sum.among(marginals) : points().among(marginals);
        return new Instance(among,
                Arrays.stream(marginals).mapToObj(k -> weights[k]).toArray(double[][]::new),
                Arrays.stream(marginals).mapToDouble(k -> penalties[k]).toArray(), goal,
                marginals.length == 2 && among.fromPoints().isPresent() ? summations.edge(marginals, among) : null,
                use);
    }

    /** One edge of a cost from points, to sum over. It is one of {@code count} whose engines are open at once. */
    public Instance pair(int k, int l, int count) {
        return pair(new int[] {k, l}, points().among(k, l), count);
    }

    /** The same for any cost's factor between two marginals. */
    public Instance pair(int[] ends, Cost edge, int count) {
        return new Instance(edge, new double[][] {weights[ends[0]], weights[ends[1]]}, fixed(2), goal,
                summations.edge(ends, edge), new Use(count, use.edge, use.coldJvm, use.decisions));
    }

    /** The smallest problem, whose engine is opened only for the contract primitive of its device. */
    public Instance onePair() {
        return new Instance(MessageTree.zeroCost(1, 1), new double[][] {{1}, {1}}, fixed(2), null, null, use);
    }

    /** Another cost and weights, among as many sharers. */
    public Instance over(Cost otherCost, double[][] otherWeights) {
        return new Instance(otherCost, otherWeights, penalties, goal, null, use);
    }

    /** The same, as one of this many whose engines are open at once. */
    public Instance sharedBy(int count) {
        return new Instance(this, summations, new Use(count, use.edge, use.coldJvm, use.decisions));
    }

    /** The same, in a JVM that has compiled no engine yet and ends after this solve. */
    public Instance inColdJvm() {
        return new Instance(this, summations, new Use(use.sharers, use.edge, true, use.decisions));
    }

    /** The same, for an engine that records its decisions in this log. */
    public Instance reportingTo(DecisionLog decisions) {
        return new Instance(this, summations, new Use(use.sharers, use.edge, use.coldJvm, decisions));
    }

    /** Where an engine records what it chooses. Outside a solve, that is only logged. */
    public DecisionLog decisions() {
        return use.decisions == null ? new DecisionLog() : use.decisions;
    }

    /** The same, as an edge of a {@link Summation.Graph}, which speaks for it in the decisions. */
    public Instance asEdge() {
        return new Instance(this, summations, new Use(use.sharers, true, use.coldJvm, use.decisions));
    }

    /** Whether this is {@link #asEdge}. */
    public boolean isEdge() {
        return use.edge;
    }

    /** Whether this is {@link #inColdJvm}. */
    public boolean isInColdJvm() {
        return use.coldJvm;
    }

    /** The same, for a solve that aims at a goal. Without one, every engine is exact. */
    public Instance aimingAt(Goal otherGoal) {
        return new Instance(cost, weights, penalties, otherGoal, null, use);
    }

    /** The same, summed over this grid whether or not that is the least work. */
    public Instance summedOver(LatentChoice choice) {
        return new Instance(this, summations.imposing(choice), use);
    }

    /** The same over a symmetric form of its cost, for a method that can keep to one potential. */
    public Instance offering(SymmetricCost symmetric) {
        Instance same = over(symmetric.cost(), weights);
        return new Instance(same, same.summations.offering(new SortedTuples(symmetric)), use);
    }

    /** Whether all the marginals have the same weights and penalty. */
    public boolean hasIdenticalMarginals() {
        return Tuples.areEqual(weights) && Arrays.stream(penalties).allMatch(penalty -> penalty == penalties[0]);
    }

    /** The sorted tuples, if the CPU sums over them. The marginals then share one potential on any device. */
    public Optional<SortedTuples> sorted() {
        return summation() instanceof SortedTuples sorted ? Optional.of(sorted) : Optional.empty();
    }

    /** What the solve aims at, if that is known. */
    public Optional<Goal> goal() {
        return Optional.ofNullable(goal);
    }

    /** The summation with the least work on a device. It is exact unless the goal allows an error. */
    public Summation summation(Capabilities device) {
        return summations.on(device);
    }

    /** An exact way where {@link #summation(Capabilities)} is a latent grid, and the reverse, if both are possible. */
    public Optional<Summation> rivalSummation(Capabilities device) {
        return summations.rival(device);
    }

    /** The summation on the CPU. */
    public Summation summation() {
        return summation(Capabilities.HOST);
    }

    /** The grid of latent centres over which the CPU sums the whole cost, if it does. */
    public Optional<LatentChoice> latent() {
        return summation() instanceof LatentChoice grid ? Optional.of(grid) : Optional.empty();
    }

    /** The cost. */
    public Cost cost() {
        return cost;
    }

    /** The number of marginals, m. */
    public int marginals() {
        return weights.length;
    }

    /** The number of points of each marginal. */
    public int[] shape() {
        return cost.shape();
    }

    /** The axis that whole passes run along: the first that is not free, unless another is much longer. */
    public int pivot() {
        int pivot = 0;
        for (int k = 1; k < weights.length; k++) {
            pivot = !isFree(k) && (isFree(pivot) || weights[k].length > 2L * weights[pivot].length) ? k : pivot;
        }
        return pivot;
    }

    /** The weights a_k. */
    public double[] weights(int k) {
        return weights[k];
    }

    /** The weights of every marginal. */
    public double[][] weights() {
        return weights;
    }

    /** The logarithms of the weights a_k. */
    public double[] logWeights(int k) {
        return logWeights[k];
    }

    /** The total of the fixed marginals, which errors are measured against. */
    public double mass() {
        return mass;
    }

    /** The factor ρ on KL(r_k‖a_k). */
    public double penalty(int k) {
        return penalties[k];
    }

    /** Whether marginal k must equal its weights. */
    public boolean isFixed(int k) {
        return penalties[k] == Double.POSITIVE_INFINITY;
    }

    /** Whether marginal k carries no constraint, so that its potentials stay 0. */
    public boolean isFree(int k) {
        return penalties[k] == 0;
    }

    /** Whether marginal k is drawn to its weights by a penalty. */
    public boolean isSoft(int k) {
        return !isFixed(k) && !isFree(k);
    }

    /** Whether no marginal is soft, so that the plan's mass is known. */
    public boolean isBalanced() {
        return IntStream.range(0, weights.length).noneMatch(this::isSoft);
    }

    /** η/ρ: at the optimum, a marginal that is not free is a·exp(−slack·v). */
    public double slack(int k, double eta) {
        return eta / penalties[k];
    }

    /** How many engines share the memory that one alone could use for storing. */
    public int sharers() {
        return use.sharers;
    }
}
