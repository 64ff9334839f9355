package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.graph.Messages;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricPlan;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The distribution of one marginal's point under a plan, given points of others. Safe to share.
 *
 * <p>Along an edge of a tree, and so with two marginals, one costs O(n), and the primitives <em>sum</em> and
 * <em>scan</em> find their means and their likeliest points. Otherwise they are found on the CPU: all at once by one
 * sweep of messages if the graph is thin, and else each by a pass over its slice.
 */
public final class Conditionals {
    /** A row of a symmetric plan's coupling with less mass than this may have lost digits to underflow. */
    private static final double LIGHTEST_ROW = 1e-280;

    /** Receives the distribution given point i. It is called from several threads, and the array is its to keep. */
    public interface Visitor {
        /** The shares total 1, or are all 0 if the point has no partner. {@link #points} says whose they are. */
        void visit(int i, double[] shares);
    }

    /** Adds to a point's means what one partner gives them. */
    private interface Term {
        void add(int i, int j, double share, double[] means);
    }

    /** The part of a cost that is between two marginals alone, and the axis of the one that is given. */
    private record Edge(Cost cost, int from) {
        static Edge of(Cost cost, int k, int l) {
            if (cost instanceof FactorCost sum) {
                return sum.between(k, l).map(factor -> new Edge(factor.cost(), factor.axisOf(k)))
                        .orElseGet(() -> new Edge(MessageTree.zeroCost(cost.shape()[k], cost.shape()[l]), 0));
            }
            return cost.fromPoints().map(pairs -> new Edge(pairs.among(k, l), 0)).orElse(new Edge(cost, k));
        }
    }

    private final QueryEngines engines;
    private final Instance instance;
    private final double[][] potentials;
    private final double eta;
    private final Optional<MessageTree> graph;
    private final Optional<MessageTree> tree;
    private final Optional<SymmetricPlan> symmetric;
    private final Optional<double[][]> levels;
    private double @Nullable [][][] sides;
    private double @Nullable [][] coupling;

    /**
     * The plan exp(−C/η + ⊕v) ⊙ ⊗a. It keeps the arrays.
     *
     * @param instance with a goal if passes may use a latent grid, as {@link QueryWork#instance} gives it
     */
    public Conditionals(Instance instance, double[][] potentials, double eta, QueryEngines engines) {
        this(instance, potentials, eta, engines, Optional.empty());
    }

    /** The same, with the plan as one of mass 1 over sorted tuples, if it is symmetric. */
    Conditionals(Instance instance, double[][] potentials, double eta, QueryEngines engines,
            Optional<SymmetricPlan> symmetric) {
        this(instance, potentials, eta, engines, symmetric, Optional.empty());
    }

    private Conditionals(Instance instance, double[][] potentials, double eta, QueryEngines engines,
            Optional<SymmetricPlan> symmetric, Optional<double[][]> levels) {
        this.levels = levels;
        this.symmetric = symmetric;
        this.engines = engines;
        this.instance = instance;
        this.potentials = potentials;
        this.eta = eta;
        graph = MessageTree.of(instance.cost()).filter(found -> serves(found, instance.cost()));
        tree = graph.filter(MessageTree::isTree);
    }

    /** The same plan of two marginals, whose {@link #means} and {@link #slopes} are {@link Sum.Weighted}. */
    public Conditionals weighted(double[][] newLevels) {
        return new Conditionals(instance, potentials, eta, engines, symmetric, Optional.of(newLevels));
    }

    /** Whether messages are faster than a pass over each slice. */
    private static boolean serves(MessageTree tree, Cost cost) {
        return tree.isOfEdges() || (tree.fits() && tree.work() < cost.entries());
    }

    /** The point of each share, given point i of marginal k. Under a sparse cost only the stored pairs have one. */
    static IntUnaryOperator points(Cost cost, int k, int i) {
        return cost.sparse().isPresent() ? new CostLine(cost, 1 - k).of(i)::point : IntUnaryOperator.identity();
    }

    /** Visits the distribution of marginal l given each point of marginal k. */
    public void visit(int k, int l, Visitor visitor) {
        visit(instance.cost(), k, l, visitor);
    }

    private void visit(Cost cost, int k, int l, Visitor visitor) {
        if (symmetric.isPresent() && cost.equals(instance.cost())) {
            visitSymmetric(symmetric.get(), visitor);
            return;
        }
        Optional<double[]> side = side(k, l);
        Optional<FactorCost> factors = FactorCost.of(cost);
        if (side.isPresent()) {
            visitEdge(Edge.of(cost, k, l), l, side.get(), visitor);
        } else if (factors.isEmpty() || !visitByMessages(cost, factors.get(), k, l, visitor)) {
            Shares.forEach(engines.threads(), cost.shape()[k], i -> {
                int[] given = new int[potentials.length];
                Arrays.fill(given, -1);
                given[k] = i;
                visitor.visit(i, given(cost, given, l));
            });
        }
    }

    /** Any two marginals have the same coupling. */
    private void visitSymmetric(SymmetricPlan plan, Visitor visitor) {
        double[][] lower = coupling(plan);
        Shares.forEach(engines.threads(), lower.length, i -> {
            double[] row = new double[lower.length];
            Arrays.setAll(row, j -> lower[Math.max(i, j)][Math.min(i, j)]);
            double total = Arrays.stream(row).sum();
            visitor.visit(i, total > LIGHTEST_ROW ? Arrays.stream(row).map(mass -> mass / total).toArray() : given(
                    instance.cost(), IntStream.range(0, potentials.length).map(k -> k == 0 ? i : -1).toArray(), 1));
        });
    }

    private synchronized double[][] coupling(SymmetricPlan plan) {
        if (coupling == null) {
            coupling = plan.coupling(Math.log(Double.MIN_NORMAL));
        }
        return coupling;
    }

    private void visitEdge(Edge edge, int l, double[] side, Visitor visitor) {
        Shares.forEach(engines.threads(), edge.cost.shape()[edge.from], i -> visitor.visit(i, along(edge, i, l, side)));
    }

    /** Holds marginal k and passes messages towards l, which gives a row for each point, unless that is too wide. */
    private boolean visitByMessages(Cost cost, FactorCost sum, int k, int l, Visitor visitor) {
        int[] kept = sum.beyond(k, l);
        if (kept.length == 2) {
            double[] side = potentials[l].clone();
            Arrays.setAll(side, j -> side[j] - sum.unary(l)[j] / eta);
            visitEdge(Edge.of(cost, k, l), l, side, visitor);
            return true;
        }
        Instance part = QueryWork.replacing(instance, cost, k).part(kept);
        MessageTree held = MessageTree.holding(part.cost(), Arrays.binarySearch(kept, k));
        if (!serves(held, part.cost())) {
            return false;
        }
        try (Messages messages = open(part, held, Arrays.stream(kept)
                .mapToObj(h -> h == k ? new double[cost.shape()[k]] : potentials[h]).toArray(double[][]::new))) {
            messages.forEachBlock(first -> {
                double[][] rows = messages.read(Arrays.binarySearch(kept, l), -1);
                Shares.forEach(engines.threads(), rows.length, i -> visitor.visit(first + i,
                        shares(rows[i], instance.logWeights(l), IntUnaryOperator.identity())));
            });
        }
        return true;
    }

    private Messages open(Instance part, MessageTree skeleton, double[][] terms) {
        Messages messages = new Messages(part, skeleton, edge -> Engines.onCpu(edge, engines.threads()));
        messages.load(terms, eta);
        return messages;
    }

    /**
     * The means of some functions of marginal l's point, given each point of marginal k.
     *
     * @param cost the plan's, or one that has other points in marginal k
     * @param values by function and point of l
     * @return by point of k and function; an empty row for a point that has no partner
     */
    public double[][] means(Cost cost, int k, int l, double[][] values) {
        return sum(cost, k, l, (from, to) -> new Sum.Values(from, to, values)).orElseGet(() -> bySlices(cost, k, l,
                values.length, (i, j, share, means) -> {
                    for (int f = 0; f < means.length; f++) {
                        means[f] += share * values[f][j];
                    }
                }));
    }

    /**
     * As {@link #means}, for the gradient of the cost between k and l in the point of k.
     *
     * @param cost the plan's, or the same with all points moved alike
     */
    double[][] slopes(PairCosts cost, int k, int l) {
        // Where far points have been absorbed, the potentials belong to a tensor.
        Cost read = instance.cost().fromPoints().isPresent() && symmetric.isEmpty() ? cost : instance.cost();
        return side(k, l).filter(edge -> read.fromPoints().isPresent())
                .flatMap(edge -> sum(cost, k, l, Sum.Slopes::new)).orElseGet(() -> bySlices(read, k, l,
                cost.dimension(), (i, j, share, means) -> cost.groundCost().addSlope(cost.coordinates(k), i,
                        cost.coordinates(l), j, cost.weight(k, l) * share, means)));
    }

    /** Asks an engine for a sum between two of its marginals, over their edge alone if they have one. */
    private Optional<double[][]> sum(Cost cost, int k, int l, BiFunction<Integer, Integer, Sum> between) {
        Optional<double[]> side = side(k, l).filter(found -> potentials.length > 2);
        Instance whole = QueryWork.replacing(instance, cost, k);
        Edge edge = Edge.of(cost, k, l);
        Instance asked = side.isEmpty() ? whole : QueryWork.like(instance, edge.cost,
                new double[][] {whole.weights(edge.from == 0 ? k : l), whole.weights(edge.from == 0 ? l : k)});
        Sum sum = side.isEmpty() ? between.apply(k, l) : between.apply(edge.from, 1 - edge.from);
        Iterate iterate = new Iterate(asked.shape(), eta);
        Arrays.setAll(iterate.potentials, h -> h == sum.k() ? iterate.potentials[h] : side.orElse(potentials[h]));
        return engines.sum(asked, iterate, levels.isEmpty() ? sum : new Sum.Weighted(sum, levels.get()));
    }

    /** Means for which no engine has a loop, such as those between marginals that no edge joins. */
    private double[][] bySlices(Cost cost, int k, int l, int size, Term term) {
        double[][] means = new double[cost.shape()[k]][];
        visit(cost, k, l, (i, shares) -> {
            means[i] = new double[Arrays.stream(shares).anyMatch(share -> share > 0) ? size : 0];
            IntUnaryOperator points = points(cost, k, i);
            for (int e = 0; e < shares.length; e++) {
                if (shares[e] > 0) {
                    int j = points.applyAsInt(e);
                    term.add(i, j, shares[e] * (k == 0 ? weight(cost, i, j) : weight(cost, j, i)), means[i]);
                }
            }
        });
        return means;
    }

    private double weight(Cost cost, int i, int j) {
        return levels.isEmpty() ? 1 : levels.get()[0][i] + levels.get()[1][j] - cost.at(new int[] {i, j}) / eta;
    }

    /** Whether the mean of 1 may differ from 1. */
    boolean isWeighted() {
        return levels.isPresent();
    }

    /**
     * For each point of k, the likeliest point of l, or -1 if it has no partner.
     *
     * @param order the points of l. Of those that tie, the first here is taken. Only a cloud's may be out of order.
     */
    int[] likeliest(int k, int l, int[] order) {
        int[] best = new int[instance.shape()[k]];
        Arrays.fill(best, -1);
        Optional<double[]> side = side(k, l);
        if (side.isEmpty()) {
            visit(k, l, (i, shares) -> {
                for (int j : order) {
                    best[i] = shares[j] > (best[i] < 0 ? 0 : shares[best[i]]) ? j : best[i];
                }
            });
            return best;
        }
        double[] g = Arrays.stream(order).mapToDouble(j -> eta * (side.get()[j] + instance.logWeights(l)[j])).toArray();
        Edge edge = Edge.of(instance.cost(), k, l);
        EntryList found = engines.scan(QueryWork.restricted(edge.cost, 1 - edge.from, order))
                .cheapest(edge.from, best.length, g);
        Arrays.setAll(best,
                i -> found.starts()[i] == found.starts()[i + 1] ? -1 : order[found.columns()[found.starts()[i]]]);
        return best;
    }

    /** Draws tuples, one marginal after another. Tuples that agree so far share a distribution. */
    public int[][] sample(int count, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        if (instance.latent().isPresent()) {
            return LatentCentres.sample(instance, instance.latent().get(), potentials, count, random,
                    engines.threads());
        } else if (symmetric.isPresent()) {
            return symmetric.get().sample(count, random);
        }
        if (graph.isPresent() && tree.isEmpty()) {
            try (Messages messages = open(instance, graph.get(), potentials)) {
                return new CliqueSampler(instance, graph.get(), messages, eta, engines.threads()).sample(count, random);
            }
        }
        int[][] tuples = new int[count][potentials.length];
        Arrays.stream(tuples).forEach(tuple -> Arrays.fill(tuple, -1));
        for (int l : tree.map(MessageTree::order).orElse(Tuples.range(potentials.length))) {
            int parent = tree.map(skeleton -> skeleton.parent(l)).orElse(potentials.length == 2 ? l - 1 : -1);
            Optional<Edge> edge = parent < 0 ? Optional.empty() : Optional.of(Edge.of(instance.cost(), parent, l));
            if (instance.goal().isPresent() && edge.flatMap(found -> found.cost.squaredDistances())
                    .filter(pairs -> pairs.weight(0, 1) >= 0).isPresent()) {
                drawNear(edge.get(), parent, l, tuples, random);
                continue;
            }
            double[] draws = random.doubles(count).toArray();
            Map<List<Integer>, List<Integer>> groups = IntStream.range(0, count).boxed().collect(Collectors.groupingBy(
                    s -> parent < 0 ? Arrays.stream(tuples[s]).boxed().toList() : List.of(tuples[s][parent])));
            List<List<Integer>> listed = List.copyOf(groups.values());
            Shares.forEach(engines.threads(), listed.size(), g -> {
                List<Integer> group = listed.get(g);
                int[] first = tuples[group.get(0)];
                double[] shares = parent < 0 ? given(instance.cost(), first, l)
                        : along(edge.orElseThrow(), first[parent], l, side(parent, l).orElseThrow());
                for (int j = 1; j < shares.length; j++) {
                    shares[j] += shares[j - 1];
                }
                IntUnaryOperator points = parent < 0 ? IntUnaryOperator.identity()
                        : points(instance.cost(), parent, first[parent]);
                if (shares.length == 0) {
                    throw new InvalidProblemException("the plan has no mass to draw");
                }
                group.forEach(s -> tuples[s][l] = points.applyAsInt(GaussianDraws.pick(shares, draws[s])));
            });
        }
        return tuples;
    }

    /** Draws each tuple's point of l, given its point of k, along an edge of squared distances. */
    private void drawNear(Edge edge, int k, int l, int[][] tuples, SplittableRandom random) {
        PairCosts cost = edge.cost.fromPoints().orElseThrow();
        double[] levels = side(k, l).orElseThrow().clone();
        Arrays.setAll(levels, j -> levels[j] + instance.logWeights(l)[j]);
        int[] given = Arrays.stream(tuples).mapToInt(tuple -> tuple[k]).toArray();
        int[] drawn = new GaussianDraws(cost.coordinates(1 - edge.from), levels, cost.weight(0, 1) / eta)
                .drawEach(cost.coordinates(edge.from), given, random, engines.threads());
        for (int s = 0; s < tuples.length; s++) {
            tuples[s][l] = drawn[s];
        }
    }

    /** The logarithm of the plan summed over l's side of an edge from k, without l's weights, if there is that edge. */
    private Optional<double[]> side(int k, int l) {
        if (potentials.length == 2) {
            return Optional.of(potentials[l]);
        }
        return tree.filter(skeleton -> skeleton.parent(k) == l || skeleton.parent(l) == k)
                .map(skeleton -> skeleton.parent(l) == k ? sides(skeleton)[l][1] : sides(skeleton)[k][0]);
    }

    private synchronized double[][][] sides(MessageTree skeleton) {
        if (sides == null) {
            sides = Messages.sides(instance, skeleton, potentials, eta, engines::open);
        }
        return sides;
    }

    private double[] along(Edge edge, int i, int l, double[] side) {
        if (instance.cost().sparse().isPresent()) {
            CostLine stored = new CostLine(edge.cost, l).of(i);
            double[] exponents = new double[stored.size()];
            Arrays.setAll(exponents, e -> side[stored.point(e)] - stored.cost(e) / eta);
            return shares(exponents, instance.logWeights(l), stored::point);
        }
        double[] line = new double[side.length];
        edge.cost.edgeLine(edge.from, i, 1 - edge.from, line);
        Arrays.setAll(line, j -> side[j] - line[j] / eta);
        return shares(line, instance.logWeights(l), IntUnaryOperator.identity());
    }

    /** Given the point of each marginal that is not -1. */
    private double[] given(Cost cost, int[] given, int l) {
        int[][] points = new int[given.length][];
        Arrays.setAll(points, k -> given[k] < 0 ? Tuples.range(cost.shape()[k]) : new int[] {given[k]});
        double[][] weights = new double[given.length][];
        Arrays.setAll(weights, k -> given[k] < 0 ? instance.weights(k) : new double[] {1});
        Instance slice = QueryWork.like(instance, cost.restrictedTo(points), weights);
        Iterate iterate = new Iterate(slice.shape(), eta);
        Arrays.setAll(iterate.potentials, k -> given[k] < 0 ? potentials[k] : new double[1]);
        try (Engine engine = Engines.onCpu(slice, 1)) {
            engine.recompute(iterate, l, points[l], points[l].length);
        }
        return shares(iterate.logRatios[l], instance.logWeights(l), IntUnaryOperator.identity());
    }

    /** Turns log(r/a) into shares of the total, in place. */
    private static double[] shares(double[] logRatios, double[] logWeights, IntUnaryOperator points) {
        double largest = -Double.MAX_VALUE;
        for (int j = 0; j < logRatios.length; j++) {
            logRatios[j] += logWeights[points.applyAsInt(j)];
            largest = logRatios[j] > largest ? logRatios[j] : largest;
        }
        double total = 0;
        for (int j = 0; j < logRatios.length; j++) {
            logRatios[j] = Math.exp(logRatios[j] - largest);
            total += logRatios[j];
        }
        for (int j = 0; total > 0 && j < logRatios.length; j++) {
            logRatios[j] /= total;
        }
        return logRatios;
    }
}
