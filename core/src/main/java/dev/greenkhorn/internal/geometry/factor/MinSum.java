package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finds the least reduced cost C(j) − Σ_k f_k(j_k) of a sum of factors, by min-sum messages on its junction tree. A
 * sweep takes {@link JunctionTree#work} additions and comparisons. Make one for a cost, and use it for any potentials.
 */
public final class MinSum {
    private static final double INFINITY = Double.POSITIVE_INFINITY;
    /** An entry of a message takes 12 bytes on the way to the root, and 16 on the way back. */
    private static final double BYTES_PER_ENTRY = 28;

    private final FactorCost cost;
    private final JunctionTree tree;
    private final CliqueLines lines;
    private final int longest;

    /** Refuses a cost that does not {@link #fit}. */
    public MinSum(FactorCost cost) {
        this.cost = cost;
        tree = cost.tree();
        if (!fit(tree)) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE, "the graph of the cost has width " + tree.width()
                    + ", and its messages do not fit in memory");
        }
        lines = new CliqueLines(cost);
        longest = Arrays.stream(cost.shape()).max().orElseThrow();
    }

    /** Whether a tree's messages fit in half of the heap. */
    public static boolean fit(JunctionTree tree) {
        return tree.messageEntries() <= Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 2.0 / BYTES_PER_ENTRY);
    }

    /** Takes one sweep to the root, for potentials f in the cost's units. A potential of −∞ forbids its point. */
    public Minima reducedBy(double[][] potentials) {
        return new Minima(potentials, 1);
    }

    /** The largest entry, which is +∞ if a tuple is forbidden. */
    public double largest() {
        return -new Minima(Tuples.zeros(cost.shape()), -1).least();
    }

    /** The least reduced costs for one set of potentials. Where one is +∞, its tuple means nothing. */
    public final class Minima {
        private final double slope;
        private final double[][] own;
        /** By clique and position in its separator, the least sum over its subtree, and its own point in that sum. */
        private final double[][] below;
        private final int[][] choices;
        private @Nullable Beliefs beliefs;

        private Minima(double[][] potentials, double slope) {
            this.slope = slope;
            int[] order = tree.order();
            own = Tuples.zeros(cost.shape());
            below = new double[order.length][];
            choices = new int[order.length][];
            for (int at = order.length - 1; at >= 0; at--) {
                int k = order[at];
                Arrays.setAll(own[k], j -> slope * cost.unary(k)[j] - potentials[k][j]);
                eliminate(k);
            }
        }

        private void eliminate(int k) {
            int[] separator = tree.separator(k);
            below[k] = new double[(int) tree.tuples(separator)];
            choices[k] = new int[below[k].length];
            int[] tuple = new int[own.length];
            double[] line = new double[own[k].length];
            double[] scratch = new double[line.length];
            for (int s = 0; s < below[k].length; s++, tree.next(separator, tuple)) {
                checkNowAndThen(s);
                line(k, tuple, line, scratch);
                int best = 0;
                double least = line[0];
                for (int j = 1; j < line.length; j++) {
                    if (line[j] < least) {
                        least = line[j];
                        best = j;
                    }
                }
                below[k][s] = least;
                choices[k][s] = best;
            }
        }

        /** For each point of k, the least sum over the subtree of k, with its separator at this tuple. */
        public void line(int k, int[] tuple, double[] into, double[] scratch) {
            lines.read(k, tuple, own[k], slope, below, into, scratch);
        }

        /** The least reduced cost of all tuples. */
        public double least() {
            return below[tree.order()[0]][0];
        }

        /** A tuple that has the {@link #least} reduced cost. */
        public int[] tuple() {
            int[] tuple = new int[own.length];
            Arrays.fill(tuple, -1);
            return completed(tuple);
        }

        /** For each point of k, the least reduced cost through it. Beyond the root, that takes a sweep back. */
        public double[] leastThrough(int k) {
            if (k != tree.order()[0]) {
                return beliefs().points[k];
            }
            double[] least = new double[own[k].length];
            line(k, new int[own.length], least, new double[least.length]);
            return least;
        }

        /** A tuple that has the {@link #leastThrough} point j of marginal k. */
        public int[] tupleThrough(int k, int j) {
            Beliefs found = beliefs();
            int[] tuple = new int[own.length];
            Arrays.fill(tuple, -1);
            tuple[k] = j;
            tree.place(tree.separator(k), found.pointChoices[k][j], tuple);
            for (int c = k; tree.separator(c).length > 0; c = tree.parent(c)) {
                long position = found.parentChoices[c][(int) tree.position(tree.separator(c), tuple)];
                tree.place(tree.clique(tree.parent(c)), position, tuple);
            }
            return completed(tuple);
        }

        /** Gives each marginal at -1 its best point. A marginal that has a point has one for its separator too. */
        public int[] completed(int[] tuple) {
            for (int k : tree.order()) {
                if (tuple[k] < 0) {
                    tuple[k] = choices[k][(int) tree.position(tree.separator(k), tuple)];
                }
            }
            return tuple;
        }

        private synchronized Beliefs beliefs() {
            if (beliefs == null) {
                beliefs = new Beliefs(this);
            }
            return beliefs;
        }
    }

    private void checkNowAndThen(int line) {
        if (line % (1 + (1 << 20) / longest) == 0) {
            Cutoff.check();
        }
    }

    /** The least reduced cost of whole tuples through each point, and through each position of a separator. */
    private final class Beliefs {
        final double[][] points;
        /** The position in the clique's separator at which a point has its least. */
        final int[][] pointChoices;
        final double[][] separators;
        /** The position in the parent's clique at which a position in a separator has its least. */
        final long[][] parentChoices;

        Beliefs(Minima minima) {
            int m = tree.order().length;
            points = Tuples.zeros(cost.shape());
            pointChoices = new int[m][];
            separators = new double[m][];
            parentChoices = new long[m][];
            for (int k = 0; k < m; k++) {
                Arrays.fill(points[k], INFINITY);
                pointChoices[k] = new int[points[k].length];
                separators[k] = new double[minima.below[k].length];
                Arrays.fill(separators[k], tree.separator(k).length == 0 ? minima.least() : INFINITY);
                parentChoices[k] = new long[separators[k].length];
            }
            for (int k : tree.order()) {
                spread(k, minima);
            }
        }

        private void spread(int k, Minima minima) {
            int[] tuple = new int[points.length];
            double[] line = new double[points[k].length];
            double[] scratch = new double[line.length];
            for (int s = 0; s < separators[k].length; s++, tree.next(tree.separator(k), tuple)) {
                checkNowAndThen(s);
                if (separators[k][s] == INFINITY) {
                    continue;
                }
                minima.line(k, tuple, line, scratch);
                for (int j = 0; j < line.length; j++) {
                    line[j] = line[j] - minima.below[k][s] + separators[k][s];
                    if (line[j] < points[k][j]) {
                        points[k][j] = line[j];
                        pointChoices[k][j] = s;
                    }
                }
                for (int child : tree.children(k)) {
                    if (tree.separator(child).length > 0) {
                        lower(child, (int) tree.position(tree.separator(child), tuple), line, (long) s * line.length);
                    }
                }
            }
        }

        private void lower(int child, int first, double[] line, long position) {
            for (int j = 0; j < line.length; j++) {
                if (line[j] < separators[child][first + j]) {
                    separators[child][first + j] = line[j];
                    parentChoices[child][first + j] = position + j;
                }
            }
        }
    }
}
