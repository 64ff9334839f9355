package dev.greenkhorn.internal.geometry.factor;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads a clique of a junction tree along its own marginal, with the separator held at one tuple. Small factors are
 * copied so that such a line is contiguous. It is safe to share.
 */
public final class CliqueLines {
    /** The most entries that are copied, which take 32 MB. */
    private static final double MOST_COPIED = 1 << 22;

    private final FactorCost cost;
    private final JunctionTree tree;
    /** By factor, its scope in the tree's order, and its entries in that order; none if it is not copied. */
    private final int[][] scopes;
    private final double[][] copies;

    /** For the cost's own tree. */
    public CliqueLines(FactorCost cost) {
        this.cost = cost;
        tree = cost.tree();
        List<CostFactor> factors = cost.factors();
        scopes = factors.stream().map(factor -> tree.inOrder(factor.scope())).toArray(int[][]::new);
        copies = new double[scopes.length][0];
        double room = MOST_COPIED;
        for (int f : IntStream.range(0, scopes.length).boxed()
                .sorted(Comparator.comparingDouble(f -> tree.tuples(scopes[f]))).toList()) {
            room -= tree.tuples(scopes[f]);
            if (room >= 0) {
                copies[f] = copy(factors.get(f), scopes[f]);
            }
        }
    }

    private double[] copy(CostFactor factor, int[] scope) {
        int last = scope[scope.length - 1];
        int[] others = Arrays.copyOf(scope, scope.length - 1);
        double[] values = new double[(int) tree.tuples(scope)];
        double[] line = new double[tree.shape()[last]];
        int[] tuple = new int[tree.shape().length];
        for (int at = 0; at < values.length; at += line.length) {
            factor.line(tuple, last, line);
            System.arraycopy(line, 0, values, at, line.length);
            tree.next(others, tuple);
        }
        return values;
    }

    /** The tree. */
    public JunctionTree tree() {
        return tree;
    }

    /**
     * For each point of k, writes its own term + slope·(the factors of clique k) + the messages of its children. The
     * cost's unary terms are not added.
     *
     * @param tuple has the points of the separator of k. Its point of k is set to 0.
     * @param messages by clique, a row-major table over its separator
     * @param scratch at least as long as the line
     */
    public void read(int k, int[] tuple, double[] own, double slope, double[][] messages, double[] into,
            double[] scratch) {
        int n = own.length;
        tuple[k] = 0;
        System.arraycopy(own, 0, into, 0, n);
        for (int f : tree.factors(k)) {
            if (copies[f].length == 0) {
                cost.factors().get(f).line(tuple, k, scratch);
            } else {
                System.arraycopy(copies[f], (int) tree.position(scopes[f], tuple), scratch, 0, n);
            }
            add(slope, scratch, into, n);
        }
        for (int child : tree.children(k)) {
            int[] separator = tree.separator(child);
            if (separator.length == 0) {
                Arrays.fill(scratch, 0, n, messages[child][0]);
            } else {
                System.arraycopy(messages[child], (int) tree.position(separator, tuple), scratch, 0, n);
            }
            add(1, scratch, into, n);
        }
    }

    /** The JIT compiler vectorises only a loop whose arrays share an index. */
    private static void add(double factor, double[] line, double[] sums, int n) {
        for (int j = 0; j < n; j++) {
            sums[j] += factor * line[j];
        }
    }
}
