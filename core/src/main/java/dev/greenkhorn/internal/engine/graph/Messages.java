package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.TablesLostException;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * Sum-product messages on the tree of a {@link CostTree}. The message from k to l is, at each point of l, the logarithm
 * of the plan summed over everything on k's side. It is a table with a row for each point of the held marginal, or one
 * row if none is held. Each is one contraction, and is kept until a potential on its side changes.
 *
 * <p>If the tables cannot have a row for every held point, the points are taken in blocks, and no message is kept.
 */
public final class Messages implements AutoCloseable {
    private final Instance instance;
    private final CostTree tree;
    private final int held;
    private final List<Message> all = new ArrayList<>();
    private final List<List<Message>> incoming = new ArrayList<>();
    /** By marginal, the table of −C/η on its edge to the held marginal, or −1 if there is no such edge. */
    private final int[] heldTables;
    private final EdgeEngines edges;
    private final List<Operation> queue = new ArrayList<>();
    private final double[][] potentials;
    private double[] zeros;
    private double eta;
    /** The first held point of the block that the tables are for, or −1. */
    private int first = -1;

    /** The opener gives the engine for a pair of marginals. */
    public Messages(Instance instance, CostTree tree, Function<Instance, Engine> opener) {
        this.instance = instance;
        this.tree = tree;
        held = tree.held();
        potentials = Tuples.zeros(instance.shape());
        Arrays.stream(potentials).forEach(marginal -> incoming.add(new ArrayList<>()));
        List<Instance> pairs = new ArrayList<>();
        List<Integer> columns = new ArrayList<>();
        for (int at = 1; at < tree.order().length; at++) {
            int[] ends = {tree.parents()[tree.order()[at]], tree.order()[at]};
            for (int side = 0; side < 2; side++) {
                Message message = new Message(pairs.size(), side, ends[1 - side], ends[side]);
                all.add(message);
                incoming.get(message.to).add(message);
                columns.add(potentials[message.to].length);
            }
            pairs.add(instance.pair(ends[0], ends[1], tree.order().length - 1));
        }
        heldTables = new int[potentials.length];
        for (int k = 0; k < potentials.length; k++) {
            heldTables[k] = held >= 0 && tree.cost().weight(held, k) != 0 ? columns.size() : -1;
            if (heldTables[k] >= 0) {
                columns.add(potentials[k].length);
            }
        }
        edges = new EdgeEngines(pairs, tree.cases(), columns.stream().mapToInt(Integer::intValue).toArray(), opener);
        zeros = new double[edges.contractor().rows()];
    }

    /** For each marginal but the root, the potentials that stand for its parent's side of their edge, and its own. */
    public static double[][][] sides(Instance instance, CostTree tree, double[][] potentials, double eta,
            Function<Instance, Engine> opener) {
        double[][][] sides = new double[potentials.length][][];
        try (Messages messages = new Messages(instance, tree, opener)) {
            messages.load(potentials, eta);
            messages.forEachBlock(block -> Arrays.stream(tree.order()).skip(1).forEach(k -> {
                int parent = tree.parents()[k];
                sides[k] = new double[][] {messages.read(parent, k)[0], messages.read(k, parent)[0]};
                Arrays.stream(sides[k]).forEach(RowByRow::makeFinite);
            }));
        }
        return sides;
    }

    EdgeEngines edges() {
        return edges;
    }

    /** Whether the tables hold every row at once, so that messages are kept. */
    boolean areKept() {
        return zeros.length == tree.cases();
    }

    /** Takes the potentials and η, and drops the messages that they change. */
    public void load(double[][] given, double givenEta) {
        if (givenEta != eta) {
            eta = givenEta;
            forget();
        }
        for (int k = 0; k < potentials.length; k++) {
            if (!Arrays.equals(given[k], potentials[k])) {
                System.arraycopy(given[k], 0, potentials[k], 0, given[k].length);
                dropMessagesFrom(k);
            }
        }
    }

    /** Drops every table. */
    void forget() {
        first = -1;
        all.forEach(message -> message.fresh = false);
    }

    private void dropMessagesFrom(int k) {
        Deque<Message> stale = new ArrayDeque<>();
        incoming.get(k).forEach(message -> stale.add(reverse(message)));
        while (!stale.isEmpty()) {
            Message message = stale.remove();
            if (message.fresh) {
                message.fresh = false;
                incoming.get(message.to).stream().filter(other -> other.edge != message.edge)
                        .forEach(other -> stale.add(reverse(other)));
            }
        }
    }

    /** Gives the work each block's first held point in turn. The methods below are about that block. */
    public void forEachBlock(IntConsumer work) {
        for (int point = 0; point < tree.cases(); point += zeros.length) {
            if (point != first) {
                forget();
                first = point;
                IntStream.range(0, heldTables.length).filter(k -> heldTables[k] >= 0).forEach(this::writeHeldEdge);
            }
            work.accept(point);
            flush();
        }
    }

    /** The rows of the block. */
    public int rows() {
        return Math.min(zeros.length, tree.cases() - first);
    }

    /** Adds the block's part of r/a for marginal k to these logarithms, by the time that the block ends. */
    public void addLogRatios(int k, double[] into) {
        if (k != held) {
            queue.add(new Operation.SumColumns(operand(k, -1, heldLogScales(), potentials[k]), into));
            return;
        }
        int root = tree.order()[0];
        double[] terms = new double[potentials[root].length];
        Arrays.setAll(terms, j -> potentials[root][j] + instance.logWeights(root)[j]);
        double[] sums = new double[rows()];
        queue.add(new Operation.SumRows(
                operand(root, -1, Arrays.copyOfRange(potentials[held], first, first + rows()), terms), sums));
        flush();
        System.arraycopy(sums, 0, into, first, sums.length);
    }

    /** The block's part of ⟨C,π⟩. */
    double cost() {
        double[] byRow = new double[rows()];
        double[] logScales = heldLogScales();
        for (Message message : all) {
            if (message.side == 1 && tree.cost().weight(message.from, message.to) != 0) {
                queue.add(new Operation.SumCosts(operand(message.from, message.to, logScales, potentials[message.from]),
                        operand(message.to, message.from, zeros, potentials[message.to]), message.edge, eta, byRow));
            }
        }
        flush();
        return Arrays.stream(byRow).sum() + IntStream.range(0, heldTables.length).filter(k -> heldTables[k] >= 0)
                .mapToDouble(k -> costOfHeldEdge(k, logScales)).sum();
    }

    /**
     * By row and point of k, the logarithm of the plan summed over the other marginals, without k's weights and the
     * held point's weight and potential.
     *
     * @param without a neighbour whose side of the tree is left out, or −1
     */
    public double[][] read(int k, int without) {
        double[][] values = new double[rows()][potentials[k].length];
        queue.add(new Operation.Read(operand(k, without, zeros, potentials[k]), values));
        flush();
        return values;
    }

    @Override
    public void close() {
        edges.close();
    }

    private void writeHeldEdge(int k) {
        double[][] values = new double[rows()][potentials[k].length];
        for (int i = 0; i < values.length; i++) {
            tree.cost().edgeLine(held, first + i, k, values[i]);
            for (int j = 0; j < values[i].length; j++) {
                values[i][j] /= -eta;
            }
        }
        queue.add(new Operation.Write(values, heldTables[k]));
        flush();
    }

    private double costOfHeldEdge(int k, double[] logScales) {
        double[][] logs = read(k, -1);
        double cost = 0;
        for (int i = 0; i < logs.length; i++) {
            for (int j = 0; j < logs[i].length; j++) {
                double mass = Math.exp(logs[i][j] + logScales[i] + instance.logWeights(k)[j]);
                cost += mass == 0 ? 0 : mass * tree.cost().pair(held, first + i, k, j);
            }
        }
        return cost;
    }

    /** The held marginal's term of the exponent in each row. No message has it, so its potentials change none. */
    private double[] heldLogScales() {
        return held < 0 ? zeros : IntStream.range(first, first + rows())
                .mapToDouble(i -> potentials[held][i] + instance.logWeights(held)[i]).toArray();
    }

    /** The sum of some terms and all that reaches k, but from one neighbour. It queues the messages that are stale. */
    private Operand operand(int k, int without, double[] rowTerms, double[] columnTerms) {
        // Outwards from k, so that the reverse is an order in which each message has what it needs.
        List<Message> needed = new ArrayList<>();
        addStale(k, without, needed);
        for (int at = 0; at < needed.size(); at++) {
            addStale(needed.get(at).from, needed.get(at).to, needed);
        }
        for (int at = needed.size() - 1; at >= 0; at--) {
            Message message = needed.get(at);
            Operand left = new Operand(tables(message.from, message.to), zeros, potentials[message.from]);
            queue.add(new Operation.Contract(left, message.edge, message.side, eta, message.table()));
            message.fresh = true;
        }
        return new Operand(tables(k, without), rowTerms, columnTerms);
    }

    private void addStale(int k, int without, List<Message> needed) {
        incoming.get(k).stream().filter(message -> message.from != without && !message.fresh).forEach(needed::add);
    }

    private int[] tables(int k, int without) {
        return IntStream.concat(IntStream.of(heldTables[k]).filter(table -> table >= 0),
                incoming.get(k).stream().filter(message -> message.from != without).mapToInt(Message::table)).toArray();
    }

    private Message reverse(Message message) {
        return all.get(message.table() ^ 1);
    }

    private void flush() {
        try {
            if (!queue.isEmpty()) {
                edges.contractor().run(rows(), queue);
            }
        } catch (RuntimeException fault) {
            forget();
            if (fault instanceof TablesLostException) {
                edges.reopen();
                zeros = new double[edges.contractor().rows()];
            }
            throw fault;
        } finally {
            queue.clear();
        }
    }

    private static final class Message {
        private final int edge;
        private final int side;
        private final int from;
        private final int to;
        private boolean fresh;

        Message(int edge, int side, int from, int to) {
            this.edge = edge;
            this.side = side;
            this.from = from;
            this.to = to;
        }

        int table() {
            return 2 * edge + side;
        }
    }
}
