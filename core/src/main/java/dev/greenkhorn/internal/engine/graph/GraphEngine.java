package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.Traffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * The engine for a cost with a {@link CostTree}. All marginals of a tree take O(m·n²). A cycle is a tree for each point
 * of its held marginal, and takes O(m·n³). Every marginal is computed afresh, so none drifts.
 */
public final class GraphEngine implements Engine {
    private final Instance instance;
    private final CostTree tree;
    private final Messages messages;
    private final int held;
    private final int root;
    private final double[][] terms;
    private final double[][] sums;

    /** The opener gives the engine for a pair of marginals. */
    public GraphEngine(Instance instance, CostTree tree, Function<Instance, Engine> opener) {
        this.instance = instance;
        this.tree = tree;
        messages = new Messages(instance, tree, opener);
        held = tree.held();
        root = tree.order()[0];
        terms = Tuples.zeros(instance.shape());
        sums = Tuples.zeros(instance.shape());
    }

    @Override
    public String name() {
        return messages.name() + (held < 0 ? ", by messages on a tree" : ", by messages round a cycle");
    }

    @Override
    public void recompute(Iterate iterate) {
        measure(iterate, false);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        sum(iterate, new int[] {k == held ? root : k}, false);
        for (int p = 0; p < count; p++) {
            publish(iterate, k, points[p]);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        Engine.super.relax(iterate, k, damping);
        // The messages towards k are not computed twice, unless each tree of a cycle has to be loaded again.
        return held < 0 ? 1 : 1.5;
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        for (int b = 0; b < count; b++) {
            double logRatio = iterate.logRatios[k][batch[b]];
            iterate.potentials[k][batch[b]] -= logRatio == Double.NEGATIVE_INFINITY ? 0 : logRatio;
        }
        recompute(iterate);
    }

    @Override
    public double evaluate(Iterate iterate) {
        return measure(iterate, true);
    }

    @Override
    public Optional<Traffic> traffic() {
        return messages.traffic();
    }

    @Override
    public double errorBound() {
        return messages.errorBound();
    }

    @Override
    public void close() {
        messages.close();
    }

    private double measure(Iterate iterate, boolean withCost) {
        double cost = sum(iterate, tree.order(), withCost);
        for (int k = 0; k < sums.length; k++) {
            for (int j = 0; j < sums[k].length; j++) {
                publish(iterate, k, j);
            }
        }
        return cost;
    }

    private void publish(Iterate iterate, int k, int j) {
        iterate.logRatios[k][j] = sums[k][j];
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(sums[k][j]);
    }

    /** Leaves the log-ratios of these marginals in the sums, and the held one's if the root is among them. */
    private double sum(Iterate iterate, int[] wanted, boolean withCost) {
        if (held < 0) {
            for (int k : tree.order()) {
                messages.load(k, iterate.potentials[k], iterate.eta);
            }
            for (int k : wanted) {
                messages.logRatios(k, sums[k]);
            }
            return withCost ? messages.cost() : 0;
        }
        for (double[] sum : sums) {
            Arrays.fill(sum, Double.NEGATIVE_INFINITY);
        }
        double cost = 0;
        for (int point = 0; point < sums[held].length; point++) {
            hold(iterate, point);
            for (int k : wanted) {
                messages.logRatios(k, terms[k]);
                cost += add(k, point, withCost);
            }
            cost += withCost ? messages.cost() : 0;
        }
        return cost;
    }

    /** Loads the tree that is the plan's slice at one point of the held marginal. */
    private void hold(Iterate iterate, int point) {
        for (int k : tree.order()) {
            double scale = k == root ? iterate.potentials[held][point] + instance.logWeights(held)[point] : 0;
            for (int j = 0; j < terms[k].length; j++) {
                terms[k][j] = iterate.potentials[k][j] + scale - tree.cost().pair(held, point, k, j) / iterate.eta;
            }
            messages.load(k, terms[k], iterate.eta);
        }
    }

    /** Adds a slice's marginal k, and returns the cost of the edge from k to the held point, if asked. */
    private double add(int k, int point, boolean withCost) {
        double cost = 0;
        for (int j = 0; j < terms[k].length; j++) {
            sums[k][j] = Logarithms.add(sums[k][j], terms[k][j]);
            double logMass = terms[k][j] + instance.logWeights(k)[j];
            if (k == root) {
                sums[held][point] = Logarithms.add(sums[held][point], logMass - instance.logWeights(held)[point]);
            }
            if (withCost && logMass > Double.NEGATIVE_INFINITY) {
                cost += Math.exp(logMass) * tree.cost().pair(held, point, k, j);
            }
        }
        return cost;
    }
}
