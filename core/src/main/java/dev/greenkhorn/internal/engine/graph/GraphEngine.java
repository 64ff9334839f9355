package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.contract.TablesLostException;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The junction-tree engine, for a cost that is a sum of factors (Haasler et al., 2021; Fan et al., 2022). All marginals
 * of a graph of width w take O(m·n^(w+1)): that is O(m·n²) for a tree and O(m·n³) for a cycle. Every marginal is
 * computed afresh, so none drifts.
 */
public final class GraphEngine implements Engine {
    private final Instance instance;
    private final MessageTree tree;
    private final Messages messages;
    /** The held marginal comes last, when every message that it needs is there. */
    private final int[] all;
    private final double[][] sums;

    /** The opener gives the engine for a pair of marginals. */
    public GraphEngine(Instance instance, MessageTree tree, Function<Instance, Engine> opener) {
        this.instance = instance;
        this.tree = tree;
        messages = new Messages(instance, tree, opener);
        all = IntStream.concat(Arrays.stream(tree.order()), IntStream.of(tree.held()).filter(k -> k >= 0)).toArray();
        sums = Tuples.zeros(instance.shape());
    }

    @Override
    public String name() {
        EdgeEngines edges = messages.edges();
        return edges.contractor().name() + ", by " + tree.describe() + (tree.isTree() ? ""
                : edges.multiplies() ? ", as matrix products"
                : tree.isOfEdges() ? ", a row at a time" : ", with its tables multiplied on the host");
    }

    @Override
    public void recompute(Iterate iterate) {
        measure(iterate, false);
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        sum(iterate, new int[] {k}, false);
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
        // The messages towards k are not computed twice, if there is room to keep them.
        return messages.areKept() ? 1 : 1.5;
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
    public void verify(Iterate iterate) {
        String before = name();
        messages.edges().verify();
        if (!name().equals(before)) {
            // Another device has taken over an edge, so the faulty one's messages must go.
            messages.forget();
            recompute(iterate);
        }
    }

    @Override
    public Optional<TimedTraffic> traffic() {
        return messages.edges().traffic();
    }

    @Override
    public double errorBound() {
        return messages.edges().errorBound();
    }

    @Override
    public void close() {
        messages.close();
    }

    private double measure(Iterate iterate, boolean withCost) {
        double cost = sum(iterate, all, withCost);
        for (int k = 0; k < sums.length; k++) {
            for (int j = 0; j < sums[k].length; j++) {
                publish(iterate, k, j);
                double unary = withCost ? tree.cost().unary(k)[j] : 0;
                double mass = unary == 0 ? 0 : instance.weights(k)[j] * Math.exp(sums[k][j]);
                cost += mass == 0 ? 0 : mass * unary;
            }
        }
        return cost;
    }

    private void publish(Iterate iterate, int k, int j) {
        iterate.logRatios[k][j] = sums[k][j];
        iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(sums[k][j]);
    }

    /** Leaves the log-ratios of these marginals in the sums. It starts again if another device takes over. */
    private double sum(Iterate iterate, int[] wanted, boolean withCost) {
        try {
            return passMessages(iterate, wanted, withCost);
        } catch (TablesLostException e) {
            return sum(iterate, wanted, withCost);
        }
    }

    private double passMessages(Iterate iterate, int[] wanted, boolean withCost) {
        messages.load(iterate.potentials, iterate.eta);
        Arrays.stream(wanted).forEach(k -> Arrays.fill(sums[k], Double.NEGATIVE_INFINITY));
        double[] cost = {0};
        messages.forEachBlock(first -> {
            Arrays.stream(wanted).forEach(k -> messages.addLogRatios(k, sums[k]));
            cost[0] += withCost ? new FactorCosts(messages, iterate.eta).total() : 0;
        });
        return cost[0];
    }
}
