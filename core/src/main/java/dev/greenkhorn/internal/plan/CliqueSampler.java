package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.graph.Messages;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.JunctionTree;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Clique;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Link;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Separator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Draws tuples from a plan along its junction tree. One sweep of messages goes to the root. Then each clique draws its
 * new marginals, given its separator, from its factors and the messages that reach it. Tuples that agree on that
 * separator share a distribution.
 */
final class CliqueSampler {
    /** A tuple has its own random numbers, so that neither blocks nor threads change what is drawn. */
    private record Draw(int[] tuple, SplittableRandom random) {}

    /** What {@link Messages#read(Separator, Link)} gives. */
    private record Table(int[] rows, int column, double[][] values) {}

    private final Instance instance;
    private final MessageTree tree;
    private final JunctionTree positions;
    private final Messages messages;
    private final double eta;
    private final int threads;
    /** The first held point of the block that the messages are for. */
    private int first;

    /** The messages are loaded with the plan's potentials. */
    CliqueSampler(Instance instance, MessageTree tree, Messages messages, double eta, int threads) {
        this.instance = instance;
        this.tree = tree;
        this.messages = messages;
        this.eta = eta;
        this.threads = threads;
        positions = tree.cost().tree();
    }

    int[][] sample(int count, SplittableRandom random) {
        List<Draw> draws = Stream.generate(() -> new Draw(new int[instance.marginals()], random.split())).limit(count)
                .toList();
        int held = tree.held();
        if (held >= 0) {
            double[] logRatios = new double[tree.cases()];
            messages.forEachBlock(block -> messages.addLogRatios(held, logRatios));
            Arrays.setAll(logRatios, i -> logRatios[i] + instance.logWeights(held)[i]);
            GaussianDraws.accumulate(logRatios);
            draws.forEach(draw -> draw.tuple[held] = pick(logRatios, draw));
        }
        messages.forEachBlock(block -> {
            first = block;
            List<Draw> mine = draws.stream().filter(draw -> held < 0
                    || (draw.tuple[held] >= block && draw.tuple[held] < block + messages.rows())).toList();
            if (!mine.isEmpty()) {
                walk(mine);
            }
        });
        return draws.stream().map(Draw::tuple).toArray(int[][]::new);
    }

    private void walk(List<Draw> draws) {
        Separator root = tree.home(tree.order()[0]);
        draw(draws, tree.held() < 0 ? new int[0] : new int[] {tree.held()}, root.scope(), List.of(),
                List.of(read(root, null)));
        Deque<Link> ahead = new ArrayDeque<>(root.links());
        while (!ahead.isEmpty()) {
            Link entry = ahead.remove();
            Clique clique = tree.cliques().get(entry.clique());
            List<Table> tables = new ArrayList<>();
            for (Link exit : clique.links()) {
                if (!exit.equals(entry)) {
                    Separator beyond = tree.separators().get(exit.separator());
                    tables.add(read(beyond, exit));
                    beyond.links().stream().filter(link -> !link.equals(exit)).forEach(ahead::add);
                }
            }
            draw(draws, tree.separators().get(entry.separator()).scope(), clique.scope(), clique.factors(), tables);
        }
    }

    private Table read(Separator separator, @Nullable Link without) {
        int[] scope = separator.scope();
        return new Table(Arrays.copyOf(scope, scope.length - 1), scope[scope.length - 1],
                messages.read(separator, without));
    }

    /** Draws the marginals of a scope that are not known. */
    private void draw(List<Draw> draws, int[] known, int[] scope, List<CostFactor> factors, List<Table> tables) {
        int[] fresh = Arrays.stream(scope).filter(k -> Arrays.stream(known).noneMatch(l -> l == k)).toArray();
        if (fresh.length == 0) {
            return;
        }
        Node node = new Node(Arrays.copyOf(fresh, fresh.length - 1), fresh[fresh.length - 1], factors, tables);
        List<List<Draw>> groups = groups(draws, known);
        Shares.forEach(threads, groups.size(), g -> node.draw(groups.get(g)));
    }

    private List<List<Draw>> groups(List<Draw> draws, int[] marginals) {
        return List.copyOf(draws.stream()
                .collect(Collectors.groupingBy(draw -> positions.position(marginals, draw.tuple))).values());
    }

    private static int pick(double[] totals, Draw draw) {
        if (totals[totals.length - 1] == 0) {
            throw new InvalidProblemException("the plan has no mass to draw");
        }
        return GaussianDraws.pick(totals, draw.random.nextDouble());
    }

    /** The new marginals of a clique. The outer ones are drawn together, by the sums of their lines along the last. */
    private final class Node {
        private final int[] outer;
        private final int last;
        private final List<CostFactor> factors;
        private final List<Table> tables;
        private final double[] outerTerms;
        private final double[] lastTerms;

        Node(int[] outer, int last, List<CostFactor> factors, List<Table> tables) {
            this.outer = outer;
            this.last = last;
            this.factors = factors;
            this.tables = tables;
            outerTerms = messages.weighted(outer);
            lastTerms = messages.weighted(new int[] {last});
        }

        /** For tuples that agree on the rest of the clique. */
        void draw(List<Draw> group) {
            if (outer.length == 0) {
                drawLast(group);
                return;
            }
            int[] tuple = group.get(0).tuple.clone();
            double[] totals = outerTerms.clone();
            for (int at = 0; at < totals.length; at++, positions.next(outer, tuple)) {
                totals[at] += GaussianDraws.accumulate(line(tuple));
            }
            GaussianDraws.accumulate(totals);
            group.forEach(draw -> positions.place(outer, pick(totals, draw), draw.tuple));
            groups(group, outer).forEach(this::drawLast);
        }

        private void drawLast(List<Draw> group) {
            double[] totals = line(group.get(0).tuple.clone());
            GaussianDraws.accumulate(totals);
            group.forEach(draw -> draw.tuple[last] = pick(totals, draw));
        }

        /** The logarithm of the mass at each point of the last marginal, whose place in the tuple is 0. */
        private double[] line(int[] tuple) {
            Cutoff.check();
            double[] line = lastTerms.clone();
            double[] costs = new double[line.length];
            for (CostFactor factor : factors) {
                if (factor.axisOf(last) < 0) {
                    Arrays.fill(costs, factor.at(tuple));
                } else {
                    factor.line(tuple, last, costs);
                }
                for (int j = 0; j < line.length; j++) {
                    line[j] -= costs[j] / eta;
                }
            }
            for (Table table : tables) {
                int row = (int) positions.position(table.rows, tuple) - first;
                tuple[last] = 1;
                int down = (int) positions.position(table.rows, tuple) - first - row;
                int along = table.column == last ? 1 : 0;
                tuple[last] = 0;
                for (int j = 0; j < line.length; j++) {
                    line[j] += table.values[row + j * down][tuple[table.column] + j * along];
                }
            }
            return line;
        }
    }
}
