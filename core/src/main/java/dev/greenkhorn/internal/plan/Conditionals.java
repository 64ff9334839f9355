package dev.greenkhorn.internal.plan;

import dev.greenkhorn.Device;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.graph.Messages;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The distribution of one marginal's point under a plan, given points of others. Safe to share.
 *
 * <p>Along an edge of a tree, and so with two marginals, one costs O(n). Otherwise it is a pass over that slice.
 * Distributions are computed on the CPU. Their means come from passes on the device that solved, if one did.
 */
public final class Conditionals {
    /** Receives the distribution given point i. It is called from several threads, and the array is its to keep. */
    public interface Visitor {
        /** The shares total 1, or are all 0 if the point has no partner. {@link #points} says whose they are. */
        void visit(int i, double[] shares);
    }

    /**
     * An engine takes up to two passes for each function, and the host takes one for them all. So the host finds the
     * means of more functions than this.
     */
    private static final int MOST_DEVICE_FUNCTIONS = 16;

    private final Optional<Function<Instance, Engine>> device;
    private final Instance instance;
    private final double[][] potentials;
    private final double eta;
    private final Optional<CostTree> tree;
    private double @Nullable [][][] sides;

    /**
     * The plan exp(−C/η + ⊕v) ⊙ ⊗a. It keeps the arrays.
     *
     * @param instance with a goal if passes may use a latent grid, as {@link QueryWork#instance} gives it
     * @param device opens the device that solved
     */
    public Conditionals(Instance instance, double[][] potentials, double eta,
            Optional<Function<Instance, Engine>> device) {
        this.device = device;
        this.instance = instance;
        this.potentials = potentials;
        this.eta = eta;
        tree = CostTree.of(instance.cost()).filter(skeleton -> skeleton.held() < 0);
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
        Optional<double[]> side = side(k, l);
        IntStream.range(0, cost.shape()[k]).parallel().forEach(i -> {
            int[] given = new int[potentials.length];
            Arrays.fill(given, -1);
            given[k] = i;
            visitor.visit(i, side.isPresent() ? along(cost, k, i, l, side.get()) : given(cost, given, l));
        });
    }

    /**
     * The means of some functions of marginal l's point, given each point of marginal k.
     *
     * @param cost the plan's, or one that has other points in marginal k
     * @param values by function and point of l
     * @return by point of k and function; an empty row for a point that has no partner
     */
    public double[][] means(Cost cost, int k, int l, double[][] values) {
        Optional<double[]> side = side(k, l);
        boolean structured = instance.goal().isPresent() || (side.isEmpty() ? tree.isPresent()
                : cost.fromPoints().flatMap(pairs -> PointGrid.ifWorthwhile(pairs.among(k, l))).isPresent());
        boolean onDevice = meansAreOnDevice(values.length);
        if (!onDevice && !structured) {
            return meansOfShares(cost, k, l, values);
        }
        Function<Instance, Engine> opener = onDevice ? device.orElseThrow() : Engines::onCpu;
        double[] ones = new double[cost.shape()[k]];
        Arrays.fill(ones, 1.0 / ones.length);
        Optional<double[][]> means;
        if (side.isPresent() && cost.fromPoints().isPresent()) {
            Cost edge = cost.fromPoints().orElseThrow().among(k, l);
            means = ConditionalMeans.means(opener,
                    QueryWork.like(instance, edge, new double[][] {ones, instance.weights(l)}),
                    new double[][] {new double[ones.length], side.get()}, eta, 0, 1, values, !structured);
        } else {
            double[][] others = potentials.clone();
            others[k] = new double[ones.length];
            means = ConditionalMeans.means(opener, QueryWork.replacing(instance, cost, k), others, eta, k, l, values,
                    !structured);
        }
        return means.orElseGet(() -> meansOfShares(cost, k, l, values));
    }

    /** Whether {@link #means} of this many functions come from a device or a latent grid, and so beat a visit. */
    boolean meansAreFast(int functions) {
        return instance.goal().isPresent() || meansAreOnDevice(functions);
    }

    private boolean meansAreOnDevice(int functions) {
        return device.isPresent() && functions <= MOST_DEVICE_FUNCTIONS;
    }

    private double[][] meansOfShares(Cost cost, int k, int l, double[][] values) {
        double[][] means = new double[cost.shape()[k]][];
        visit(cost, k, l, (i, shares) -> {
            means[i] = new double[Arrays.stream(shares).anyMatch(share -> share > 0) ? values.length : 0];
            IntUnaryOperator points = points(cost, k, i);
            for (int f = 0; f < means[i].length; f++) {
                for (int j = 0; j < shares.length; j++) {
                    means[i][f] += shares[j] * values[f][points.applyAsInt(j)];
                }
            }
        });
        return means;
    }

    /** Draws tuples, one marginal after another. Tuples that agree so far share a distribution. */
    public int[][] sample(int count, long seed) {
        SplittableRandom random = new SplittableRandom(seed);
        if (instance.latent().isPresent()) {
            return LatentCentres.sample(instance, instance.latent().get(), potentials, count, random);
        }
        int[][] tuples = new int[count][potentials.length];
        Arrays.stream(tuples).forEach(tuple -> Arrays.fill(tuple, -1));
        for (int l : tree.map(CostTree::order).orElse(Tuples.range(potentials.length))) {
            int parent = tree.map(skeleton -> skeleton.parents()[l]).orElse(potentials.length == 2 ? l - 1 : -1);
            if (parent >= 0 && instance.goal().isPresent() && instance.points().weight(parent, l) >= 0) {
                drawNear(parent, l, tuples, random);
                continue;
            }
            double[] draws = random.doubles(count).toArray();
            Map<List<Integer>, List<Integer>> groups = IntStream.range(0, count).boxed().collect(Collectors.groupingBy(
                    s -> parent < 0 ? Arrays.stream(tuples[s]).boxed().toList() : List.of(tuples[s][parent])));
            groups.values().parallelStream().forEach(group -> {
                int[] first = tuples[group.get(0)];
                double[] shares = parent < 0 ? given(instance.cost(), first, l)
                        : along(instance.cost(), parent, first[parent], l, side(parent, l).orElseThrow());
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
    private void drawNear(int k, int l, int[][] tuples, SplittableRandom random) {
        PairCosts cost = instance.points();
        double[] levels = side(k, l).orElseThrow().clone();
        Arrays.setAll(levels, j -> levels[j] + instance.logWeights(l)[j]);
        int[] drawn = new GaussianDraws(cost.coordinates(l), levels, cost.weight(k, l) / eta)
                .drawEach(cost.coordinates(k), Arrays.stream(tuples).mapToInt(tuple -> tuple[k]).toArray(), random);
        for (int s = 0; s < tuples.length; s++) {
            tuples[s][l] = drawn[s];
        }
    }

    /** The logarithm of the plan summed over l's side of an edge from k, without l's weights, if there is that edge. */
    private Optional<double[]> side(int k, int l) {
        if (potentials.length == 2) {
            return Optional.of(potentials[l]);
        }
        return tree.filter(skeleton -> skeleton.parents()[k] == l || skeleton.parents()[l] == k)
                .map(skeleton -> skeleton.parents()[l] == k ? sides(skeleton)[l][1] : sides(skeleton)[k][0]);
    }

    private synchronized double[][][] sides(CostTree skeleton) {
        if (sides == null) {
            sides = Messages.sides(instance, skeleton, potentials, eta, device.orElse(Engines::onCpu));
        }
        return sides;
    }

    private double[] along(Cost cost, int k, int i, int l, double[] side) {
        if (cost.sparse().isPresent()) {
            CostLine stored = new CostLine(cost, l).of(i);
            double[] exponents = new double[stored.size()];
            Arrays.setAll(exponents, e -> side[stored.point(e)] - stored.cost(e) / eta);
            return shares(exponents, l, stored::point);
        }
        double[] line = new double[side.length];
        cost.edgeLine(k, i, l, line);
        Arrays.setAll(line, j -> side[j] - line[j] / eta);
        return shares(line, l, IntUnaryOperator.identity());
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
        try (Engine engine = Engines.installed().open(Device.CPU, slice, 1, note -> { })) {
            engine.recompute(iterate, l, points[l], points[l].length);
        }
        return shares(iterate.logRatios[l], l, IntUnaryOperator.identity());
    }

    private double[] shares(double[] logRatios, int l, IntUnaryOperator points) {
        double largest = -Double.MAX_VALUE;
        for (int j = 0; j < logRatios.length; j++) {
            logRatios[j] += instance.logWeights(l)[points.applyAsInt(j)];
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
