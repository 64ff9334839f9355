package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.tensor.CostLines;
import dev.greenkhorn.internal.cpu.tensor.DenseLines;
import dev.greenkhorn.internal.cpu.tensor.LineLayout;
import dev.greenkhorn.internal.cpu.tensor.PairLines;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.Arrays;

/**
 * The primitive <em>scan</em> of three or more marginals on the CPU. It reads the lines that a pass reads, and screens
 * them in vector loops: an entry matters only if it beats the best so far at one of its points.
 */
final class TensorScan implements TupleScanner {
    /** A tensor of up to this many entries is copied into lines once, and not at every scan. */
    private static final double MOST_STORED = 1 << 22;
    /** A thread gets at least this many tuples. */
    private static final double FEWEST_TUPLES = 1e5;
    private static final int LINES_BETWEEN_CHECKS = 256;

    private final int[] shape;
    private final CostLines lines;
    private final LineLayout layout;
    private final VectorOps ops;
    private final int threads;

    TensorScan(Cost cost, VectorOps ops, int threads) {
        shape = cost.shape();
        this.ops = ops;
        this.threads = (int) Math.max(1, Math.min(threads, cost.tuples() / FEWEST_TUPLES));
        lines = cost.fromPoints().<CostLines>map(pairs -> new PairLines(pairs, 0, ops))
                .orElseGet(() -> new DenseLines(cost, 0, cost.tuples() <= MOST_STORED));
        layout = lines.layout();
    }

    @Override
    public CheapestTuples scan(double[][] potentials) {
        double[] fused = new double[layout.size];
        for (int a = 0; a < layout.inner.length; a++) {
            for (int e = 0; e < fused.length; e++) {
                fused[e] += potentials[layout.inner[a]][layout.innerIndex[a][e]];
            }
        }
        CheapestTuples[] found = new CheapestTuples[threads];
        int shares = Shares.run(threads, 0, shape[0], 1,
                (share, from, to) -> found[share] = new Share(potentials, fused).scan(from, to));
        return Arrays.stream(found, 0, shares).reduce(CheapestTuples::merge).orElseThrow();
    }

    /** One thread's slices. */
    private final class Share {
        private final double[][] potentials;
        /** At each place of a line: the sum of its points' potentials, and a reduced cost above which none gains. */
        private final double[] fused;
        private final double[] placeBounds = new double[layout.size];
        private final CheapestTuples found = CheapestTuples.none(shape);
        private final RowLoops loops = RowLoops.of(ops);
        private final int[] index = new int[shape.length];

        Share(double[][] potentials, double[] fused) {
            this.potentials = potentials;
            this.fused = fused;
            Arrays.fill(placeBounds, Double.MAX_VALUE);
        }

        CheapestTuples scan(int from, int to) {
            CostLines.Reader reader = lines.reader();
            long count = 0;
            for (index[0] = from; index[0] < to; index[0]++) {
                int moved = -1;
                do {
                    if (count++ % LINES_BETWEEN_CHECKS == 0) {
                        Cutoff.check();
                    }
                    double[] values = reader.line(index, moved);
                    screen(values, reader.constant());
                    moved = layout.next(index);
                } while (moved >= 0);
            }
            return found;
        }

        private void screen(double[] values, double constant) {
            double f = potentials[0][index[0]] - constant;
            for (int k : layout.outer) {
                f += potentials[k][index[k]];
            }
            double lineBound = lineBound();
            for (int e = 0; e < layout.size; e++) {
                e = loops.nextWithin(values, 1, f, lineBound, fused, placeBounds, 0, e, layout.size);
                if (e < layout.size) {
                    offer(e, values[e] - f - fused[e]);
                    lineBound = lineBound();
                }
            }
        }

        private void offer(int place, double reduced) {
            for (int a = 0; a < layout.inner.length; a++) {
                index[layout.inner[a]] = layout.innerIndex[a][place];
            }
            found.offer(index, reduced);
            placeBounds[place] = Math.nextDown(worst(layout.inner));
        }

        private double lineBound() {
            return Math.nextDown(Math.max(found.reduced()[0][index[0]], worst(layout.outer)));
        }

        /** The highest of the least reduced costs so far at the index's points of these marginals. */
        private double worst(int[] axes) {
            double worst = Double.NEGATIVE_INFINITY;
            for (int k : axes) {
                worst = Math.max(worst, found.reduced()[k][index[k]]);
            }
            return worst;
        }
    }
}
