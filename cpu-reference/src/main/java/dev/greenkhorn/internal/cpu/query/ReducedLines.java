package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.tensor.CostLines;
import dev.greenkhorn.internal.cpu.tensor.DenseLines;
import dev.greenkhorn.internal.cpu.tensor.LineLayout;
import dev.greenkhorn.internal.cpu.tensor.PairLines;
import dev.greenkhorn.internal.engine.sparse.TupleSifter;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.Arrays;

/** Screens the reduced costs of three or more marginals in vector loops, along the lines that a pass reads. */
final class ReducedLines implements TupleSifter {
    /** Says which entries of a line matter, and takes them. */
    interface Screen {
        /** An entry of the line through this tuple passes if its reduced cost is at most this, or its place's bound. */
        double lineBound(int[] tuple);

        void take(int[] tuple, int place, double cost, double reduced);
    }

    private static final int LINES_BETWEEN_CHECKS = 256;

    private final CostLines lines;
    private final LineLayout layout;
    private final double[][] potentials;
    private final VectorOps ops;
    /** At each place of a line, the sum of its points' potentials. */
    private final double[] fused;

    ReducedLines(CostLines lines, double[][] potentials, VectorOps ops) {
        this.lines = lines;
        this.potentials = potentials;
        this.ops = ops;
        layout = lines.layout();
        fused = new double[layout.size];
        for (int a = 0; a < layout.inner.length; a++) {
            for (int e = 0; e < fused.length; e++) {
                fused[e] += potentials[layout.inner[a]][layout.innerIndex[a][e]];
            }
        }
    }

    /** The lines of the slices along marginal k. With {@code store}, a tensor's are kept once they have been read. */
    static CostLines read(Cost cost, int k, boolean store, VectorOps ops) {
        return cost.fromPoints().<CostLines>map(pairs -> new PairLines(pairs, k, ops))
                .orElseGet(() -> new DenseLines(cost, k, store));
    }

    @Override
    public void sift(int point, Sieve sieve, double ceiling) {
        double[] never = new double[layout.size];
        Arrays.fill(never, Double.NEGATIVE_INFINITY);
        screen(point, never, new Screen() {
            private double bound = Math.nextDown(ceiling);

            @Override
            public double lineBound(int[] tuple) {
                return bound;
            }

            @Override
            public void take(int[] tuple, int place, double cost, double reduced) {
                bound = Math.nextDown(sieve.take(tuple, cost, reduced));
            }
        });
    }

    /** Screens the slice of one point. The screen may lower the places' bounds as it goes. */
    void screen(int point, double[] placeBounds, Screen screen) {
        CostLines.Reader reader = lines.reader();
        RowLoops loops = RowLoops.of(ops);
        int[] tuple = new int[potentials.length];
        tuple[layout.axis] = point;
        int moved = -1;
        int count = 0;
        do {
            if (count++ % LINES_BETWEEN_CHECKS == 0) {
                Cutoff.check();
            }
            double[] values = reader.line(tuple, moved);
            double f = potentials[layout.axis][point] - reader.constant();
            for (int k : layout.outer) {
                f += potentials[k][tuple[k]];
            }
            for (int e = 0; e < layout.size; e++) {
                long run = loops.nextWithin(values, 1, f, screen.lineBound(tuple), fused, placeBounds, 0, e,
                        layout.size);
                e = run == 0 ? layout.size : RowLoops.firstOf(run);
                if (e < layout.size) {
                    for (int a = 0; a < layout.inner.length; a++) {
                        tuple[layout.inner[a]] = layout.innerIndex[a][e];
                    }
                    screen.take(tuple, e, values[e] + reader.constant(), values[e] - f - fused[e]);
                }
            }
            moved = layout.next(tuple);
        } while (moved >= 0);
    }
}
