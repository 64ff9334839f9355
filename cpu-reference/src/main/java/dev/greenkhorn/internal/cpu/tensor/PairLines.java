package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.matrix.CostRows;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.AxisGroups;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Lines of a sum of pair costs. The sum is built up one axis at a time, so a new line costs one vector addition, and
 * nothing larger than a pair's matrix is stored.
 */
public final class PairLines implements CostLines {
    /** The most entries to tabulate for the axis that changes at every line. */
    private static final long TABLE_ENTRIES = 1 << 22;

    private final PairCosts pairs;
    private final VectorOps ops;
    private final LineLayout layout;
    /** The slices' axis, then the outer axes. */
    private final int[] levels;
    /** By level and fused axis. */
    private final CostRows[][] rows;
    /** The edges among the fused axes. */
    private final double[] innerCosts;
    /** For each point of the last level, its edges to the fused axes; empty if too large. */
    private final double[][] table;

    public PairLines(PairCosts pairs, int axis, VectorOps ops) {
        this(pairs, new LineLayout(pairs.shape(), axis, AxisGroups.others(pairs.shape(), axis)), true, ops);
    }

    /** The edges among a layout's axes; those between two fused axes only if {@code withInner}. */
    PairLines(PairCosts pairs, LineLayout layout, boolean withInner, VectorOps ops) {
        this.pairs = pairs;
        this.ops = ops;
        this.layout = layout;
        int[] shape = pairs.shape();
        levels = IntStream.concat(IntStream.of(layout.axis), Arrays.stream(layout.outer)).toArray();
        int[] inner = layout.inner;
        rows = new CostRows[levels.length][inner.length];
        for (int level = 0; level < levels.length; level++) {
            for (int a = 0; a < inner.length; a++) {
                rows[level][a] = CostRows.between(pairs, levels[level], inner[a], ops);
            }
        }
        innerCosts = new double[layout.length];
        for (int a = 0; withInner && a < inner.length; a++) {
            for (int b = 0; b < a; b++) {
                for (int e = 0; e < layout.size; e++) {
                    innerCosts[e] += pairs.pair(inner[a], layout.innerIndex[a][e], inner[b], layout.innerIndex[b][e]);
                }
            }
        }
        int last = levels.length - 1;
        boolean tabulate = last > 0 && (long) shape[levels[last]] * layout.length <= TABLE_ENTRIES;
        table = new double[tabulate ? shape[levels[last]] : 0][layout.length];
        PairReader reader = new PairReader();
        for (int i = 0; i < table.length; i++) {
            reader.addEdges(last, i, table[i], table[i]);
        }
    }

    @Override
    public LineLayout layout() {
        return layout;
    }

    @Override
    public Reader reader() {
        return new PairReader();
    }

    private final class PairReader implements Reader {
        /** The line, and its constant, with the edges of the levels up to each. */
        private final double[][] partial = new double[levels.length][layout.length];
        private final double[] constants = new double[levels.length];
        private final double[][] scratch = {new double[layout.length]};
        private final double[][] found = new double[1][];
        private final int[] point = new int[1];

        @Override
        public double[] line(int[] index, int moved) {
            int last = levels.length - 1;
            for (int level = moved + 1; level <= last; level++) {
                int i = index[levels[level]];
                double[] before = level == 0 ? innerCosts : partial[level - 1];
                if (level == last && table.length > 0) {
                    ops.add(before, 1, table[i], 0, layout.length, partial[level]);
                } else {
                    addEdges(level, i, before, partial[level]);
                }
                constants[level] = level == 0 ? 0 : constants[level - 1];
                for (int earlier = 0; earlier < level; earlier++) {
                    constants[level] += pairs.pair(levels[earlier], index[levels[earlier]], levels[level], i);
                }
            }
            return partial[last];
        }

        @Override
        public double constant() {
            return constants[levels.length - 1];
        }

        /** out = before + the edges from point i of a level to the fused axes. */
        void addEdges(int level, int i, double[] before, double[] out) {
            point[0] = i;
            for (int a = 0; a < layout.inner.length; a++) {
                CostRows edge = rows[level][a];
                edge.find(point, 0, 1, 0, VectorOps.padded(edge.size), scratch, found);
                double[] sum = a == 0 ? before : out;
                if (layout.inner.length == 1) {
                    ops.add(sum, edge.weight, found[0], 0, layout.length, out);
                } else {
                    int[] index = layout.innerIndex[a];
                    for (int e = 0; e < index.length; e++) {
                        out[e] = sum[e] + edge.weight * found[0][index[e]];
                    }
                }
            }
        }
    }
}
