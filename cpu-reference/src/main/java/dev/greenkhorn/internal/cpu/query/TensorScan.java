package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.tensor.CostLines;
import dev.greenkhorn.internal.cpu.tensor.LineLayout;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.sparse.CheapestTuples;
import dev.greenkhorn.internal.engine.sparse.TupleScanner;
import dev.greenkhorn.internal.geometry.Cost;
import java.util.Arrays;

/**
 * The primitive <em>scan</em> of three or more marginals on the CPU. An entry passes the screen of {@link ReducedLines}
 * only if it may beat the best so far at one of its points.
 */
final class TensorScan implements TupleScanner {
    /** A tensor of up to this many entries is copied into lines once, and not at every scan. */
    private static final double MOST_STORED = 1 << 22;
    /** A thread gets at least this many tuples. */
    private static final double FEWEST_TUPLES = 1e5;

    private final int[] shape;
    private final CostLines lines;
    private final LineLayout layout;
    private final VectorOps ops;
    private final int threads;

    TensorScan(Cost cost, VectorOps ops, int threads) {
        shape = cost.shape();
        this.ops = ops;
        this.threads = (int) Math.max(1, Math.min(threads, cost.tuples() / FEWEST_TUPLES));
        lines = ReducedLines.read(cost, 0, cost.tuples() <= MOST_STORED, ops);
        layout = lines.layout();
    }

    @Override
    public CheapestTuples scan(double[][] potentials) {
        ReducedLines reduced = new ReducedLines(lines, potentials, ops);
        CheapestTuples[] found = new CheapestTuples[threads];
        int shares = Shares.run(threads, 0, shape[0], 1, (share, from, to) -> {
            Share own = new Share();
            for (int point = from; point < to; point++) {
                reduced.screen(point, own.placeBounds, own);
            }
            found[share] = own.found;
        });
        return Arrays.stream(found, 0, shares).reduce(CheapestTuples::merge).orElseThrow();
    }

    /** What one thread has found. */
    private final class Share implements ReducedLines.Screen {
        /** At each place of a line, a reduced cost above which none of its points gains. */
        final double[] placeBounds = new double[layout.size];
        final CheapestTuples found = CheapestTuples.none(shape);

        Share() {
            Arrays.fill(placeBounds, Double.MAX_VALUE);
        }

        @Override
        public double lineBound(int[] tuple) {
            return Math.nextDown(Math.max(found.reduced()[0][tuple[0]], worst(tuple, layout.outer)));
        }

        @Override
        public void take(int[] tuple, int place, double cost, double reduced) {
            found.offer(tuple, reduced);
            placeBounds[place] = Math.nextDown(worst(tuple, layout.inner));
        }

        /** The highest of the least reduced costs so far at the tuple's points of these marginals. */
        private double worst(int[] tuple, int[] axes) {
            double worst = Double.NEGATIVE_INFINITY;
            for (int k : axes) {
                worst = Math.max(worst, found.reduced()[k][tuple[k]]);
            }
            return worst;
        }
    }
}
