package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.graph.Messages;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A plan's distributions given each point of a tree's held marginal. One sweep of messages gives them all at once, as
 * the rows of a table. It runs on the CPU.
 */
final class HeldConditionals {
    private final Instance instance;
    private final CostTree tree;
    private final double[][] potentials;
    private final double eta;
    private final int threads;

    HeldConditionals(Instance instance, CostTree tree, double[][] potentials, double eta, int threads) {
        this.instance = instance;
        this.tree = tree;
        this.potentials = potentials;
        this.eta = eta;
        this.threads = threads;
    }

    /** Visits the distribution of marginal l given each held point. */
    void visit(int l, Conditionals.Visitor visitor) {
        try (Messages messages = open()) {
            messages.forEachBlock(first -> {
                double[][] rows = messages.read(l, -1);
                Shares.forEach(threads, rows.length, i -> visitor.visit(first + i, shares(rows[i], l)));
            });
        }
    }

    /** Draws each tuple's held point from its marginal, and then the others from the root of the tree outwards. */
    int[][] sample(int count, SplittableRandom random) {
        int held = tree.held();
        int[][] tuples = new int[count][potentials.length];
        // Each tuple has its own random numbers, so that neither blocks nor threads change what is drawn.
        SplittableRandom[] randoms = Stream.generate(random::split).limit(count).toArray(SplittableRandom[]::new);
        try (Messages messages = open()) {
            double[] logRatios = new double[tree.cases()];
            messages.forEachBlock(first -> messages.addLogRatios(held, logRatios));
            double[] totals = runningTotals(logRatios, held);
            for (int s = 0; s < count; s++) {
                tuples[s][held] = GaussianDraws.pick(totals, randoms[s].nextDouble());
            }
            messages.forEachBlock(first -> {
                int[] mine = IntStream.range(0, count)
                        .filter(s -> tuples[s][held] >= first && tuples[s][held] < first + messages.rows()).toArray();
                for (int at = 0; mine.length > 0 && at < tree.order().length; at++) {
                    int k = tree.order()[at];
                    double[][] below = messages.read(k, tree.parents()[k]);
                    Shares.forEach(threads, mine.length, i -> draw(tuples[mine[i]], k,
                            below[tuples[mine[i]][held] - first], randoms[mine[i]].nextDouble()));
                }
            });
        }
        return tuples;
    }

    /** Draws a tuple's point of k, given its parent's, and the logarithm of the plan summed over k's subtree. */
    private void draw(int[] tuple, int k, double[] below, double share) {
        int parent = tree.parents()[k];
        double[] line = new double[below.length];
        if (parent >= 0) {
            tree.cost().edgeLine(parent, tuple[parent], k, line);
        }
        Arrays.setAll(line, j -> below[j] - line[j] / eta);
        tuple[k] = GaussianDraws.pick(runningTotals(line, k), share);
    }

    private double[] runningTotals(double[] logRatios, int k) {
        double[] totals = shares(logRatios, k);
        for (int j = 1; j < totals.length; j++) {
            totals[j] += totals[j - 1];
        }
        if (totals[totals.length - 1] == 0) {
            throw new InvalidProblemException("the plan has no mass to draw");
        }
        return totals;
    }

    private double[] shares(double[] logRatios, int k) {
        return Conditionals.shares(logRatios, instance.logWeights(k), IntUnaryOperator.identity());
    }

    private Messages open() {
        Messages messages = new Messages(instance, MessageTree.holding(instance.cost(), tree.held()),
                edge -> Engines.onCpu(edge, threads));
        messages.load(potentials, eta);
        return messages;
    }
}
