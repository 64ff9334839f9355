package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A {@link JunctionTree} arranged for messages in both directions. Its cliques are maximal, and cliques that meet in
 * the same marginals share one separator. Every marginal is in some separator. So for a tree of edges, the cliques
 * are the edges and the separators are the marginals. Disconnected parts are joined by edges of zero cost.
 *
 * <p>One marginal may be <em>held</em>: it is then the first of every clique and separator (cutset conditioning). A
 * cycle becomes a tree for each held point, whose edges keep their kernels. Callers must not change what it returns.
 */
public final class MessageTree {
    /** A marginal is held unless that is this many times the work, as it is on a loop with a long tail. */
    private static final double MOST_HELD_WORK = 4;
    /** Messages take an exponential for each entry in both directions, while a dense pass only multiplies. */
    private static final double TREE_ENTRY_WORK = 2;
    private static final double LOOP_ENTRY_WORK = 8;
    /** What a row of a table may take beyond its entries, in entries: its padding, and its header. */
    private static final double ROW_OVERHEAD = 20;

    /** Some marginals, the factors that are added there, and its links to separators. */
    public record Clique(int[] scope, List<CostFactor> factors, List<Link> links) {}

    /** Some marginals, the factor over just those if there is one, and its links to cliques. */
    public record Separator(int[] scope, List<CostFactor> factors, List<Link> links) {}

    /** The way of a message, from a clique to a separator. Each is given by its place in the tree's lists. */
    public record Link(int place, int clique, int separator) {}

    private final FactorCost cost;
    private final int held;
    private final JunctionTree tree;
    private final int[] order;
    private final List<Clique> cliques = new ArrayList<>();
    private final List<Separator> separators = new ArrayList<>();
    private final List<Link> links = new ArrayList<>();
    private final int[] homes;

    private MessageTree(Cost given, FactorCost cost, int held) {
        this.cost = cost;
        this.held = held;
        tree = held < 0 ? cost.tree()
                : JunctionTree.of(cost.shape(), cost.factors().stream().map(factor -> unheld(factor.scope())).toList());
        order = unheld(tree.order());
        int[] owners = new int[cost.shape().length];
        cliques.add(new Clique(scope(order[0]), new ArrayList<>(), new ArrayList<>()));
        Arrays.stream(order).skip(1).forEach(k -> addClique(given, k, owners));
        homes = new int[owners.length];
        findHomes(owners);
        Map<List<Integer>, Separator> byScope = new HashMap<>();
        separators.forEach(separator -> byScope.putIfAbsent(sorted(separator.scope), separator));
        for (int k : order) {
            for (int f : tree.factors(k)) {
                CostFactor factor = cost.factors().get(f);
                Separator same = byScope.get(sorted(factor.scope()));
                (same == null ? cliques.get(owners[k]).factors : same.factors).add(factor);
            }
        }
    }

    /** The tree with the least work, if the cost is a sum of factors over three or more marginals. */
    public static Optional<MessageTree> of(Cost cost) {
        return cost.shape().length < 3 ? Optional.empty() : FactorCost.of(cost).map(sum -> {
            MessageTree free = new MessageTree(cost, sum, -1);
            return free.isOfEdges() ? free : IntStream.range(0, sum.shape().length).boxed()
                    .sorted(Comparator.comparingInt(k -> sum.shape()[k])).filter(k -> leavesForest(sum, k)).findFirst()
                    .map(k -> new MessageTree(cost, sum, k))
                    .filter(held -> held.work() <= MOST_HELD_WORK * free.work() || !free.fits()).orElse(free);
        });
    }

    /** The tree with this marginal held, or none if it is -1. The cost must be a sum of factors. */
    public static MessageTree holding(Cost cost, int held) {
        return new MessageTree(cost, FactorCost.of(cost).orElseThrow(), held);
    }

    /** The tree, if its messages fit in memory and are faster than visiting every tuple. */
    public static Optional<MessageTree> ifWorthwhile(Cost cost) {
        int m = cost.shape().length;
        boolean complete = cost.fromPoints().filter(pairs -> IntStream.range(0, m)
                .allMatch(k -> IntStream.range(0, k).allMatch(l -> pairs.weight(k, l) != 0))).isPresent();
        return complete ? Optional.empty() : of(cost).filter(found -> found.fits()
                && (found.isTree() ? TREE_ENTRY_WORK : LOOP_ENTRY_WORK) * found.work() < cost.entries());
    }

    /** Whether the factors are edges, and form no loop without one marginal, or without none if it is -1. */
    public static boolean leavesForest(FactorCost cost, int held) {
        int[] parts = Tuples.range(cost.shape().length);
        for (CostFactor factor : cost.factors()) {
            int[] ends = factor.scope().clone();
            if (ends.length > 2) {
                return false;
            } else if (factor.axisOf(held) < 0) {
                for (int side = 0; side < 2; side++) {
                    while (parts[ends[side]] != ends[side]) {
                        parts[ends[side]] = parts[parts[ends[side]]];
                        ends[side] = parts[ends[side]];
                    }
                }
                if (ends[0] == ends[1]) {
                    return false;
                }
                parts[ends[1]] = ends[0];
            }
        }
        return true;
    }

    /** Adds marginal k to its parent's clique if it is joined to all of that, and otherwise gives it a new one. */
    private void addClique(Cost given, int k, int[] owners) {
        boolean apart = tree.separator(k).length == 0;
        int[] shared = apart ? scope(order[0]) : scope(tree.separator(k));
        int[] whole = scope(IntStream.concat(Arrays.stream(unheld(shared)), IntStream.of(k)).toArray());
        int above = owners[parent(k)];
        Clique parent = cliques.get(above);
        if (parent.scope.length == shared.length) {
            owners[k] = above;
            cliques.set(above, new Clique(whole, parent.factors, parent.links));
        } else {
            int separator = parent.links.stream().map(Link::separator)
                    .filter(s -> Arrays.equals(separators.get(s).scope, shared)).findFirst()
                    .orElseGet(() -> addSeparator(above, shared));
            owners[k] = cliques.size();
            cliques.add(new Clique(whole, new ArrayList<>(), new ArrayList<>()));
            link(owners[k], separator);
        }
        if (apart) {
            int[] ends = {Math.min(order[0], k), Math.max(order[0], k)};
            cliques.get(owners[k]).factors.add(new CostFactor(ends, given.fromPoints().map(pairs -> pairs.among(ends))
                    .orElseGet(() -> zeroCost(cost.shape()[ends[0]], cost.shape()[ends[1]]))));
        }
    }

    /** A cost of 0 between two marginals of these sizes. */
    public static PairCosts zeroCost(int rows, int columns) {
        return new PairCosts(new double[][][] {new double[1][rows], new double[1][columns]}, new double[2][2],
                new SquaredEuclidean());
    }

    private void findHomes(int[] owners) {
        Arrays.fill(homes, -1);
        for (int s = 0; s < separators.size(); s++) {
            int[] scope = separators.get(s).scope;
            for (int k : held < 0 || scope.length == 2 ? scope : new int[0]) {
                homes[k] = homes[k] < 0 || tree.tuples(scope) < tree.tuples(home(k).scope) ? s : homes[k];
            }
        }
        Arrays.stream(order).filter(k -> homes[k] < 0).forEach(k -> homes[k] = addSeparator(owners[k], scope(k)));
        if (held >= 0) {
            homes[held] = homes[order[0]];
        }
    }

    private int addSeparator(int clique, int[] scope) {
        separators.add(new Separator(scope, new ArrayList<>(), new ArrayList<>()));
        link(clique, separators.size() - 1);
        return separators.size() - 1;
    }

    private void link(int clique, int separator) {
        Link link = new Link(links.size(), clique, separator);
        links.add(link);
        cliques.get(clique).links.add(link);
        separators.get(separator).links.add(link);
    }

    /** The held marginal, and then these in ascending order. */
    private int[] scope(int... marginals) {
        return IntStream.concat(IntStream.of(held).filter(k -> k >= 0), Arrays.stream(marginals).sorted()).toArray();
    }

    private int[] unheld(int[] marginals) {
        return Arrays.stream(marginals).filter(k -> k != held).toArray();
    }

    private static List<Integer> sorted(int[] marginals) {
        return Arrays.stream(marginals).sorted().boxed().toList();
    }

    /** The cost, as its factors. */
    public FactorCost cost() {
        return cost;
    }

    /** The held marginal, or -1. */
    public int held() {
        return held;
    }

    /** The points of the held marginal, or 1 if none is held. */
    public int cases() {
        return held < 0 ? 1 : cost.shape()[held];
    }

    /** The marginals that are not held, each after its parent. */
    public int[] order() {
        return order;
    }

    /** The neighbour of k towards the root, in a tree {@link #isOfEdges of edges}. It is -1 for the root. */
    public int parent(int k) {
        return k == order[0] ? -1 : tree.separator(k).length == 0 ? order[0] : tree.parent(k);
    }

    /** The cliques. */
    public List<Clique> cliques() {
        return cliques;
    }

    /** The separators. */
    public List<Separator> separators() {
        return separators;
    }

    /** The links. */
    public List<Link> links() {
        return links;
    }

    /** The smallest separator that has marginal k. If another marginal is held, it has only those two. */
    public Separator home(int k) {
        return separators.get(homes[k]);
    }

    /** Whether a clique is two marginals and the one factor between them, apart from the held marginal. */
    public boolean isEdge(Clique clique) {
        return clique.scope.length == (held < 0 ? 2 : 3) && clique.factors.size() == 1
                && clique.factors.get(0).axisOf(held) < 0;
    }

    /** Whether every clique is an edge, as in a tree or a cycle. Two-marginal engines can then pass its messages. */
    public boolean isOfEdges() {
        return cliques.stream().allMatch(this::isEdge);
    }

    /** Whether it is of edges, and holds no marginal. */
    public boolean isTree() {
        return held < 0 && isOfEdges();
    }

    /** What is passed, in a few words. */
    public String describe() {
        return "messages " + (isTree() ? "on a tree" : isOfEdges() ? "round a cycle"
                : "on a junction tree of width " + tree.width());
    }

    /** The number of tuples of some marginals. */
    public double tuples(int[] marginals) {
        return tree.tuples(marginals);
    }

    /** The tuples of all cliques, which the messages of one direction visit. */
    public double work() {
        return cliques.stream().mapToDouble(clique -> tuples(clique.scope)).sum();
    }

    /** Whether the tables fit in half of the heap. Those of edges always do, since they can be taken in blocks. */
    public boolean fits() {
        double messages = links.stream().mapToDouble(link -> entries(separators.get(link.separator).scope)).sum();
        double factors = Stream.concat(separators.stream().map(Separator::factors),
                cliques.stream().filter(clique -> !isEdge(clique)).map(Clique::factors)).flatMap(List::stream)
                .mapToDouble(factor -> entries(factor.scope())).sum();
        // An operand lacks at least one marginal of its clique.
        double operand = cliques.stream().mapToDouble(clique -> entries(clique.scope) / fewest(clique.scope)).max()
                .orElseThrow();
        return isOfEdges() || messages + 2 * factors + 2 * operand
                <= Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 2.0 / Double.BYTES);
    }

    private double entries(int[] scope) {
        return tuples(scope) * (1 + ROW_OVERHEAD / fewest(scope));
    }

    private int fewest(int[] scope) {
        return Arrays.stream(scope).map(k -> cost.shape()[k]).min().orElseThrow();
    }
}
