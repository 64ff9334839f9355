package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.TablesLostException;
import dev.greenkhorn.internal.engine.graph.MessagePlan.Product;
import dev.greenkhorn.internal.engine.graph.Tables.Table;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Clique;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Link;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Separator;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Sum-product messages on a {@link MessageTree}. The message from a clique to a separator is, at each tuple of the
 * separator, the logarithm of the plan summed over everything on the clique's side. A marginal's potentials and weights
 * enter where it is summed out. Each message is one contraction, and is kept until a potential on its side changes.
 *
 * <p>If the tables cannot have a row for every held point, the points are taken in blocks, and no message is kept.
 */
public final class Messages implements AutoCloseable {
    private final Instance instance;
    private final MessageTree tree;
    private final MessagePlan plan;
    private final int held;
    private final EdgeEngines edges;
    private final List<Operation> queue = new ArrayList<>();
    private final Map<Integer, double[]> zeros = new HashMap<>();
    /** By marginal and point, v less the cost's own term over η. */
    private final double[][] terms;
    private final boolean[] fresh;
    private double eta;
    /** The first held point of the block that the tables are for, or −1. */
    private int first = -1;

    /** The opener gives the engine for a pair of marginals. */
    public Messages(Instance instance, MessageTree tree, Function<Instance, Engine> opener) {
        this.instance = instance;
        this.tree = tree;
        plan = new MessagePlan(tree);
        held = tree.held();
        terms = Tuples.zeros(instance.shape());
        fresh = new boolean[tree.links().size()];
        edges = new EdgeEngines(instance, plan, opener);
    }

    /**
     * For each marginal of a tree but the root, the potentials that stand for its parent's side of their edge, and
     * for its own.
     */
    public static double[][][] sides(Instance instance, MessageTree tree, double[][] potentials, double eta,
            Function<Instance, Engine> opener) {
        double[][][] sides = new double[potentials.length][][];
        try (Messages messages = new Messages(instance, tree, opener)) {
            messages.load(potentials, eta);
            messages.forEachBlock(block -> Arrays.stream(tree.order()).skip(1).forEach(k -> {
                int parent = tree.parent(k);
                sides[k] = new double[][] {messages.read(parent, k)[0], messages.read(k, parent)[0]};
                Arrays.stream(sides[k]).forEach(RowByRow::makeFinite);
            }));
        }
        return sides;
    }

    EdgeEngines edges() {
        return edges;
    }

    MessagePlan plan() {
        return plan;
    }

    /** Whether the tables hold every row at once, so that messages are kept. */
    boolean areKept() {
        return edges.contractor().rows() >= tree.cases();
    }

    /** Takes the potentials and η, and drops the messages that they change. */
    public void load(double[][] potentials, double givenEta) {
        if (givenEta != eta) {
            eta = givenEta;
            forget();
        }
        for (int k = 0; k < terms.length; k++) {
            double[] unary = tree.cost().unary(k);
            boolean changed = false;
            for (int j = 0; j < unary.length; j++) {
                double term = potentials[k][j] - unary[j] / eta;
                changed |= term != terms[k][j];
                terms[k][j] = term;
            }
            if (changed) {
                dropMessagesFrom(k);
            }
        }
    }

    /** Drops every table. */
    void forget() {
        first = -1;
        Arrays.fill(fresh, false);
    }

    private void dropMessagesFrom(int k) {
        Deque<Link> stale = new ArrayDeque<>(plan.summing.get(k));
        while (!stale.isEmpty()) {
            Link link = stale.remove();
            if (fresh[link.place()]) {
                fresh[link.place()] = false;
                for (Link next : others(plan.separator(link).links(), link)) {
                    stale.addAll(others(plan.clique(next).links(), next));
                }
            }
        }
    }

    /** Gives the work each block's first held point in turn. The methods below are about that block. */
    public void forEachBlock(IntConsumer work) {
        try {
            for (int point = 0; point < tree.cases(); point += edges.contractor().rows()) {
                if (point != first) {
                    forget();
                    first = point;
                    plan.tabled.forEach(this::write);
                }
                work.accept(point);
                flush();
            }
        } catch (RuntimeException fault) {
            // A time limit or a device may have cut any table short.
            forget();
            queue.clear();
            if (fault instanceof TablesLostException) {
                edges.reopen();
            }
            throw fault;
        }
    }

    /** The held points of the block. */
    public int rows() {
        return Math.min(edges.contractor().rows(), tree.cases() - first);
    }

    /** Adds the block's part of r/a for marginal k to these logarithms, by the time that the block ends. */
    public void addLogRatios(int k, double[] into) {
        List<Table> tables = reaching(tree.home(k), null);
        int[] own = {k};
        int[] beside = plan.beside(k);
        if (k != held) {
            add(beside, new Operation.SumColumns(
                    plan.tables.operand(tables, beside, own, weighted(beside), terms[k]), into));
            return;
        }
        double[] sums = new double[rows()];
        add(own, new Operation.SumRows(plan.tables.operand(tables, own, beside,
                Arrays.copyOfRange(terms[k], first, first + rows()), weighted(beside)), sums));
        flush();
        System.arraycopy(sums, 0, into, first, sums.length);
    }

    /**
     * By held point and point of k, the logarithm of the plan summed over the other marginals, without k's weights and
     * the held point's weight and potential. The tree must hold a marginal, or be of edges.
     *
     * @param without in a tree of edges, a neighbour whose side is left out; or −1
     */
    public double[][] read(int k, int without) {
        return read(plan.beside(k), side(k, without, zeros(plan.beside(k))));
    }

    /**
     * The sum of a separator's factor and of the messages that reach it, but by one link. It has a column for each
     * point of the separator's last marginal, and a row for each of the block's tuples of the others.
     */
    public double[][] read(Separator separator, @Nullable Link without) {
        int[] rows = Arrays.copyOf(separator.scope(), separator.scope().length - 1);
        int[] columns = {separator.scope()[rows.length]};
        return read(rows,
                plan.tables.operand(reaching(separator, without), rows, columns, zeros(rows), zeros(columns)));
    }

    /** {@link #read(int, int)} as an operand, with some terms for the held points. */
    Operand side(int k, int without, double[] rowTerms) {
        Separator home = tree.home(k);
        Link left = home.links().stream().filter(link -> Tables.has(plan.clique(link).scope(), without)).findFirst()
                .orElse(null);
        return plan.tables.operand(reaching(home, left), plan.beside(k), new int[] {k}, rowTerms, terms[k]);
    }

    /** Copies an operand, whose rows are the tuples of these marginals, to the host. */
    double[][] read(int[] rows, Operand operand) {
        double[][] values = new double[size(rows)][operand.columns()];
        add(rows, new Operation.Read(operand, values));
        flush();
        return values;
    }

    @Override
    public void close() {
        edges.close();
    }

    private void write(CostFactor factor) {
        Table table = plan.table(factor);
        double[][] values = costs(factor);
        for (double[] row : values) {
            for (int j = 0; j < row.length; j++) {
                row[j] /= -eta;
            }
        }
        add(table.rows(), new Operation.Write(values, table.place()));
        flush();
    }

    /** The block's entries of a factor, as its table is laid out. */
    double[][] costs(CostFactor factor) {
        Table table = plan.table(factor);
        int[] shape = instance.shape();
        double[][] values = new double[size(table.rows())][size(table.columns())];
        int[] tuple = new int[shape.length];
        for (int i = 0; i < values.length; i++) {
            Cutoff.check();
            int rest = first + i;
            for (int a = table.rows().length - 1; a >= 0; a--) {
                tuple[table.rows()[a]] = rest % shape[table.rows()[a]];
                rest /= shape[table.rows()[a]];
            }
            factor.line(tuple, table.columns()[0], values[i]);
        }
        return values;
    }

    /** For each of the block's tuples of some marginals, the sum of their terms and the logarithms of their weights. */
    public double[] weighted(int[] marginals) {
        double[] sums = {0};
        for (int k : marginals) {
            int start = k == held ? first : 0;
            int count = k == held ? rows() : terms[k].length;
            double[] logWeights = instance.logWeights(k);
            double[] longer = new double[sums.length * count];
            for (int i = 0; i < sums.length; i++) {
                for (int j = 0; j < count; j++) {
                    longer[i * count + j] = sums[i] + terms[k][start + j] + logWeights[start + j];
                }
            }
            sums = longer;
        }
        return sums;
    }

    double[] zeros(int[] marginals) {
        return zeros.computeIfAbsent(size(marginals), double[]::new);
    }

    private int size(int[] marginals) {
        return plan.whole || !Tables.has(marginals, held) ? plan.tables.size(marginals) : rows();
    }

    /** A separator's factor, and the messages that reach it but by one link. It queues those that are stale. */
    List<Table> reaching(Separator separator, @Nullable Link without) {
        // Outwards from the separator, so that the reverse is an order in which each message has what it needs.
        List<Link> needed = new ArrayList<>();
        addStale(separator, without, needed);
        for (int at = 0; at < needed.size(); at++) {
            for (Link link : others(plan.clique(needed.get(at)).links(), needed.get(at))) {
                addStale(plan.separator(link), link, needed);
            }
        }
        for (int at = needed.size() - 1; at >= 0; at--) {
            Link link = needed.get(at);
            multiply(plan.messages.get(link.place()), reaching(plan.clique(link), link));
            fresh[link.place()] = true;
        }
        List<Table> tables = new ArrayList<>();
        separator.factors().forEach(factor -> tables.add(plan.table(factor)));
        others(separator.links(), without).forEach(link -> tables.add(plan.messages.get(link.place()).table()));
        return tables;
    }

    /** The same for a clique. The factor of an edge is left out, since it has no table. */
    List<Table> reaching(Clique clique, @Nullable Link without) {
        List<Table> tables = new ArrayList<>();
        others(clique.links(), without).forEach(link -> tables.addAll(reaching(plan.separator(link), link)));
        if (!tree.isEdge(clique)) {
            clique.factors().forEach(factor -> tables.add(plan.table(factor)));
        }
        return tables;
    }

    private void addStale(Separator separator, @Nullable Link without, List<Link> needed) {
        for (Link link : separator.links()) {
            if (!fresh[link.place()] && !link.equals(without)) {
                needed.add(link);
            }
        }
    }

    private static List<Link> others(List<Link> links, @Nullable Link without) {
        List<Link> others = new ArrayList<>(links);
        others.remove(without);
        return others;
    }

    /** Queues the product of a clique's tables. */
    void multiply(Product product, List<Table> tables) {
        Elimination way = product.way();
        int[] summed = way.summed();
        List<Table> onLeft = new ArrayList<>(tables);
        onLeft.removeIf(way::isRight);
        // An edge's kernel has the weights already.
        Operand left = plan.tables.operand(onLeft, way.rows(), summed, zeros(way.rows()),
                way.edge().isPresent() ? terms[summed[0]] : weighted(summed));
        if (way.edge().isPresent()) {
            add(way.rows(), new Operation.Contract(left, plan.edge(way.edge().get()),
                    way.edge().get().axisOf(way.columns()[0]), eta, product.table().place()));
            return;
        }
        int[] rightRows = way.rightRows();
        Operand right = new Operand(new int[0], tables.stream().filter(way::isRight)
                .map(table -> plan.tables.view(table, rightRows, summed)).toList(), zeros(rightRows), zeros(summed));
        add(way.rows(), new Operation.Multiply(left, right, size(way.rows()) / size(way.batch()),
                product.table().place()));
    }

    /** Queues an operation on the tuples of these marginals. In a whole layout it runs at once, as views require. */
    void add(int[] rows, Operation operation) {
        queue.add(operation);
        if (plan.whole) {
            run(size(rows));
        }
    }

    void flush() {
        if (!queue.isEmpty()) {
            run(rows());
        }
    }

    private void run(int rows) {
        edges.contractor().run(rows, queue);
        queue.clear();
    }
}
