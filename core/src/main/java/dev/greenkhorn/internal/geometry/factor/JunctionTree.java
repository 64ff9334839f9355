package dev.greenkhorn.internal.geometry.factor;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The junction tree of a variable elimination, also called a bucket tree. It has one clique for each marginal, and
 * cliques are numbered as their marginals are. Clique k holds k and its <em>separator</em>: the marginals that k is
 * joined to when it is summed out. So the message from k to its parent is a table over the separator, and sums over k
 * alone. A tree of edges is its own junction tree, with the root 0. Callers must not change the arrays.
 */
public final class JunctionTree {
    private final int[] shape;
    private final int[] order;
    private final int[] places;
    private final int[][] separators;
    private final int[][] cliques;
    private final int[] parents;
    private final int[][] children;
    private final int[][] factors;

    private JunctionTree(int[] shape, List<int[]> scopes, EliminationOrder elimination) {
        int m = shape.length;
        this.shape = shape;
        order = elimination.order;
        places = new int[m];
        for (int at = 0; at < m; at++) {
            places[order[at]] = at;
        }
        separators = new int[m][];
        cliques = new int[m][];
        parents = new int[m];
        for (int k = 0; k < m; k++) {
            int[] separator = inOrder(elimination.neighbours[k].stream().toArray());
            separators[k] = separator;
            cliques[k] = Arrays.copyOf(separator, separator.length + 1);
            cliques[k][separator.length] = k;
            parents[k] = k == order[0] ? -1 : separator.length == 0 ? order[0] : separator[separator.length - 1];
        }
        children = grouped(parents);
        factors = grouped(scopes.stream().mapToInt(scope -> inOrder(scope)[scope.length - 1]).toArray());
    }

    /** A tree with little work for factors over these scopes, each of one or more distinct marginals. */
    public static JunctionTree of(int[] shape, List<int[]> scopes) {
        return new JunctionTree(shape, scopes, EliminationOrder.of(shape, scopes));
    }

    /** For each marginal, the positions at which it is the owner. */
    private int[][] grouped(int[] owners) {
        return IntStream.range(0, shape.length)
                .mapToObj(k -> IntStream.range(0, owners.length).filter(i -> owners[i] == k).toArray())
                .toArray(int[][]::new);
    }

    /** The number of points of each marginal. */
    public int[] shape() {
        return shape;
    }

    /** The marginals from the root on, each after its whole separator. They are summed out in the reverse order. */
    public int[] order() {
        return order;
    }

    /** Some marginals, sorted as in {@link #order}. */
    public int[] inOrder(int[] marginals) {
        return Arrays.stream(marginals).boxed().sorted(Comparator.comparingInt(k -> places[k])).mapToInt(k -> k)
                .toArray();
    }

    /** The marginals that clique k shares with its parent, {@link #inOrder}. Empty at the first of a connected part. */
    public int[] separator(int k) {
        return separators[k];
    }

    /** The separator of k, and then k. */
    public int[] clique(int k) {
        return cliques[k];
    }

    /** The last marginal of the separator, or the root if that is empty. It is -1 for the root itself. */
    public int parent(int k) {
        return parents[k];
    }

    /** The cliques whose parent is k. */
    public int[] children(int k) {
        return children[k];
    }

    /** The numbers of the factors that clique k adds: those of whose scope k is the first to be summed out. */
    public int[] factors(int k) {
        return factors[k];
    }

    /** The size of the largest separator: 1 for a tree, and 2 for a cycle. It is at least the treewidth. */
    public int width() {
        return Arrays.stream(separators).mapToInt(separator -> separator.length).max().orElseThrow();
    }

    /** The tuples of all cliques, which one sweep of messages visits. */
    public double work() {
        return Arrays.stream(cliques).mapToDouble(this::tuples).sum();
    }

    /** The entries of all messages towards the root. */
    public double messageEntries() {
        return Arrays.stream(separators).mapToDouble(this::tuples).sum();
    }

    /** The number of tuples of some marginals. */
    public double tuples(int[] marginals) {
        double tuples = 1;
        for (int k : marginals) {
            tuples *= shape[k];
        }
        return tuples;
    }

    /** The position of a tuple's points in a row-major table over some marginals. */
    public long position(int[] marginals, int[] tuple) {
        long position = 0;
        for (int k : marginals) {
            position = position * shape[k] + tuple[k];
        }
        return position;
    }

    /** The inverse of {@link #position}: writes those marginals' points to the tuple. */
    public void place(int[] marginals, long position, int[] tuple) {
        long rest = position;
        for (int a = marginals.length - 1; a >= 0; a--) {
            tuple[marginals[a]] = (int) (rest % shape[marginals[a]]);
            rest /= shape[marginals[a]];
        }
    }

    /** Moves some marginals of a tuple to their next position. After the last it returns false, and they are 0. */
    public boolean next(int[] marginals, int[] tuple) {
        for (int a = marginals.length - 1; a >= 0; a--) {
            if (++tuple[marginals[a]] < shape[marginals[a]]) {
                return true;
            }
            tuple[marginals[a]] = 0;
        }
        return false;
    }
}
