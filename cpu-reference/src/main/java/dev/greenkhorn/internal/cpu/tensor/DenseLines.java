package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.geometry.Cost;
import java.util.stream.IntStream;

/** Lines read from a tensor. */
public final class DenseLines implements CostLines {
    private final Cost cost;
    private final LineLayout layout;
    /** By slice and line; empty if nothing is stored. No two threads ask for one slice at once. */
    private final double[][][] table;

    /** With {@code store}, each line is kept once read, since reading across the tensor's rows is slow. */
    public DenseLines(Cost cost, int axis, boolean store) {
        this.cost = cost;
        int[] shape = cost.shape();
        layout = new LineLayout(shape, axis, IntStream.range(0, shape.length).filter(l -> l != axis).toArray());
        table = new double[store ? shape[axis] : 0][store ? (int) (cost.entries() / shape[axis] / layout.size) : 0][];
    }

    @Override
    public LineLayout layout() {
        return layout;
    }

    @Override
    public Reader reader() {
        return new Reader() {
            private final double[] scratch = new double[layout.length];
            private final double[] run = new double[layout.shape[layout.inner[layout.inner.length - 1]]];
            private int line;

            @Override
            public double[] line(int[] index, int moved) {
                line = moved < 0 ? 0 : line + 1;
                if (table.length == 0) {
                    return read(index, run, scratch);
                }
                double[][] slice = table[index[layout.axis]];
                if (slice[line] == null) {
                    slice[line] = read(index, run, new double[layout.length]);
                }
                return slice[line];
            }

            @Override
            public double constant() {
                return 0;
            }
        };
    }

    private double[] read(int[] index, double[] run, double[] into) {
        int last = layout.inner.length - 1;
        for (int at = 0; at < layout.size; at += run.length) {
            for (int a = 0; a < last; a++) {
                index[layout.inner[a]] = layout.innerIndex[a][at];
            }
            cost.line(index, layout.inner[last], run);
            System.arraycopy(run, 0, into, at, run.length);
        }
        return into;
    }
}
