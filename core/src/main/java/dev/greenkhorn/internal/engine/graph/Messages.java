package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.Traffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Sum-product messages on the tree of a {@link CostTree}. The message from k to l is, at each point of l, the logarithm
 * of the plan summed over everything on k's side. Each is one reduction by an engine for that pair of marginals, and
 * is kept until a potential on its side changes.
 */
public final class Messages implements AutoCloseable {
    /** Stands for −∞ among an engine's potentials. */
    private static final double NOTHING = -1e30;

    private final Instance instance;
    private final CostTree tree;
    private final Function<Instance, Engine> opener;
    private final List<List<Message>> incoming = new ArrayList<>();
    private final List<Edge> edges = new ArrayList<>();
    /** Each marginal's own term of the exponent, without its weights. */
    private final double[][] own;
    private double eta;

    Messages(Instance instance, CostTree tree, Function<Instance, Engine> opener) {
        this.instance = instance;
        this.tree = tree;
        this.opener = opener;
        own = Tuples.zeros(instance.shape());
        for (int k = 0; k < own.length; k++) {
            incoming.add(new ArrayList<>());
        }
        for (int at = 1; at < tree.order().length; at++) {
            int child = tree.order()[at];
            edges.add(new Edge(tree.parents()[child], child));
        }
    }

    /** For each marginal but the root, the potentials that stand for its parent's side of their edge, and its own. */
    public static double[][][] sides(Instance instance, CostTree tree, double[][] potentials, double eta,
            Function<Instance, Engine> opener) {
        try (Messages messages = new Messages(instance, tree, opener)) {
            Arrays.stream(tree.order()).forEach(k -> messages.load(k, potentials[k], eta));
            Arrays.stream(tree.order()).forEach(k -> messages.logRatios(k, new double[potentials[k].length]));
            double[][][] sides = new double[potentials.length][][];
            for (Edge edge : messages.edges) {
                edge.load(0);
                edge.load(1);
                sides[edge.ends[1]] = edge.iterate.potentials;
            }
            return sides;
        }
    }

    /** What the pairs run on. */
    String name() {
        return edges.stream().map(edge -> edge.engine().name()).distinct().collect(Collectors.joining(" and "));
    }

    /** The traffic of all the pairs' engines. */
    Optional<Traffic> traffic() {
        return edges.stream().flatMap(edge -> edge.opened.flatMap(Engine::traffic).stream()).reduce(Traffic::plus);
    }

    /** Takes the term of marginal k. */
    void load(int k, double[] term, double givenEta) {
        if (givenEta != eta) {
            eta = givenEta;
            incoming.forEach(messages -> messages.forEach(message -> message.fresh = false));
        }
        if (!Arrays.equals(term, own[k])) {
            System.arraycopy(term, 0, own[k], 0, term.length);
            Deque<Message> stale = new ArrayDeque<>();
            incoming.get(k).forEach(message -> stale.add(message.reverse()));
            while (!stale.isEmpty()) {
                Message message = stale.remove();
                if (message.fresh) {
                    message.fresh = false;
                    incoming.get(message.to()).stream().filter(other -> other.edge != message.edge)
                            .forEach(other -> stale.add(other.reverse()));
                }
            }
        }
    }

    /** Writes log(r/a) of marginal k. */
    void logRatios(int k, double[] into) {
        // Outwards from k, so that the reverse is an order in which each message has what it needs.
        List<Message> needed = new ArrayList<>();
        incoming.get(k).stream().filter(message -> !message.fresh).forEach(needed::add);
        for (int at = 0; at < needed.size(); at++) {
            Message message = needed.get(at);
            incoming.get(message.from()).stream().filter(other -> other.edge != message.edge && !other.fresh)
                    .forEach(needed::add);
        }
        for (int at = needed.size() - 1; at >= 0; at--) {
            needed.get(at).compute();
        }
        gather(k, null, into);
    }

    /** ⟨C,π⟩ over the tree's edges, once every marginal has been asked for. */
    double cost() {
        double cost = 0;
        for (Edge edge : edges) {
            if (tree.cost().weight(edge.ends[0], edge.ends[1]) != 0) {
                edge.load(0);
                edge.load(1);
                cost += edge.engine().evaluate(edge.iterate);
            }
        }
        return cost;
    }

    /** An entry is a product over the edges, and so is 1 plus its relative error. */
    double errorBound() {
        return Math.expm1(edges.stream().mapToDouble(edge -> Math.log1p(edge.engine().errorBound())).sum());
    }

    @Override
    public void close() {
        edges.forEach(edge -> edge.opened.ifPresent(Engine::close));
    }

    private void gather(int k, @Nullable Edge without, double[] into) {
        System.arraycopy(own[k], 0, into, 0, into.length);
        for (Message message : incoming.get(k)) {
            for (int j = 0; message.edge != without && j < into.length; j++) {
                into[j] += message.values[j];
            }
        }
    }

    private final class Edge {
        private final int[] ends;
        private final Iterate iterate;
        private final List<Message> towards;
        private Optional<Engine> opened = Optional.empty();

        Edge(int... ends) {
            this.ends = ends;
            iterate = new Iterate(new int[] {own[ends[0]].length, own[ends[1]].length}, 1);
            towards = List.of(new Message(this, 0, own[ends[0]].length), new Message(this, 1, own[ends[1]].length));
            incoming.get(ends[0]).add(towards.get(0));
            incoming.get(ends[1]).add(towards.get(1));
        }

        Engine engine() {
            Engine engine = opened.orElseGet(() -> opener.apply(instance.pair(ends[0], ends[1], edges.size())));
            opened = Optional.of(engine);
            return engine;
        }

        /** Gives one end the potentials that stand for its side of the tree. */
        void load(int side) {
            double[] potentials = iterate.potentials[side];
            gather(ends[side], this, potentials);
            Arrays.setAll(potentials, j -> Math.max(potentials[j], NOTHING));
            iterate.eta = eta;
        }
    }

    private static final class Message {
        private final Edge edge;
        private final int side;
        private final double[] values;
        private boolean fresh;

        Message(Edge edge, int side, int size) {
            this.edge = edge;
            this.side = side;
            values = new double[size];
        }

        int to() {
            return edge.ends[side];
        }

        int from() {
            return edge.ends[1 - side];
        }

        Message reverse() {
            return edge.towards.get(1 - side);
        }

        void compute() {
            Iterate iterate = edge.iterate;
            edge.load(1 - side);
            Arrays.fill(iterate.potentials[side], 0);
            edge.engine().recompute(iterate, side, Tuples.range(values.length), values.length);
            Arrays.setAll(values, j -> iterate.logRatios[side][j] > NOTHING / 2
                    ? iterate.logRatios[side][j] : Double.NEGATIVE_INFINITY);
            fresh = true;
        }
    }
}
