package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.matrix.MatrixSweep;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/** Three or more marginals, in double precision, with one exp for each entry. */
public final class TensorSweep implements Sweep {
    private final CostLines lines;
    private final LineLayout layout;
    private final VectorOps ops;
    /** The log scales in base 2: along a line, and by outer axis. */
    private final double[] innerExponents;
    private final double[][] outerExponents;
    private double scale;

    public TensorSweep(CostLines lines, VectorOps ops) {
        this.lines = lines;
        this.ops = ops;
        layout = lines.layout();
        innerExponents = new double[layout.length];
        outerExponents = Tuples.zeros(layout.shape);
    }

    @Override
    public void load(double[][] logScales, double eta) {
        layout.exponents(logScales, innerExponents);
        for (int l : layout.outer) {
            for (int j = 0; j < layout.shape[l]; j++) {
                outerExponents[l][j] = logScales[l][j] * VectorOps.LOG2_E;
            }
        }
        scale = VectorOps.LOG2_E / eta;
    }

    @Override
    public double floor(double size) {
        return MatrixSweep.FLOOR * size;
    }

    @Override
    public Worker worker() {
        return new TensorWorker();
    }

    /** The marginals of one or more slices: along a line, and by outer axis. */
    private final class Sums {
        final double[] inner = new double[layout.length];
        final double[][] outer = Arrays.stream(layout.outer).mapToObj(l -> new double[layout.shape[l]])
                .toArray(double[][]::new);
        double total;
        double cost;

        void clear() {
            Arrays.fill(inner, 0);
            for (double[] axis : outer) {
                Arrays.fill(axis, 0);
            }
            total = 0;
            cost = 0;
        }
    }

    private final class TensorWorker implements Worker {
        private final CostLines.Reader reader = lines.reader();
        private final Sums[] slices = {new Sums(), new Sums(), new Sums(), new Sums()};
        private final Sums sums = new Sums();
        private final double[] masses = new double[layout.length];
        private final double[] laneSums = new double[VectorOps.PAD];
        private final int[] index = new int[layout.shape.length];

        @Override
        public void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
            for (int r = 0; r < count; r++) {
                Sums slice = slices[r];
                index[layout.axis] = points[at + r];
                double shift = -logMasses[r] * VectorOps.LOG2_E;
                sum(slice, shift, meanCosts.length > 0);
                if (!(slice.total < MatrixSweep.TOTAL_RANGE && slice.total > 1 / MatrixSweep.TOTAL_RANGE)) {
                    shift = -largest();
                    if (shift == Double.POSITIVE_INFINITY) {
                        slice.clear();
                        slice.total = 1;
                    } else {
                        sum(slice, shift, meanCosts.length > 0);
                    }
                }
                logMasses[r] = Math.log(slice.total) - shift / VectorOps.LOG2_E;
                if (meanCosts.length > 0) {
                    meanCosts[r] = slice.cost / slice.total;
                }
            }
        }

        private void sum(Sums slice, double shift, boolean withCost) {
            slice.clear();
            int moved = -1;
            do {
                double[] line = reader.line(index, moved);
                double exponent = lineExponent();
                if (exponent != Double.NEGATIVE_INFINITY) {
                    double total =
                            ops.exp(line, scale, innerExponents, exponent + shift, 0, line.length, masses, laneSums);
                    ops.add(slice.inner, 1, masses, 0, line.length, slice.inner);
                    for (int a = 0; a < layout.outer.length; a++) {
                        slice.outer[a][index[layout.outer[a]]] += total;
                    }
                    slice.total += total;
                    if (withCost && total > MatrixSweep.FLOOR) {
                        slice.cost += ops.massTimesCost(masses, line, 0, line.length, laneSums)
                                + total * reader.constant();
                    }
                }
                moved = layout.next(index);
            } while (moved >= 0);
        }

        private double largest() {
            double largest = Double.NEGATIVE_INFINITY;
            int moved = -1;
            do {
                double[] line = reader.line(index, moved);
                double inLine = ops.largest(line, scale, innerExponents, 0, line.length);
                largest = Math.max(largest, lineExponent() + inLine);
                moved = layout.next(index);
            } while (moved >= 0);
            return largest;
        }

        private double lineExponent() {
            double exponent = -scale * reader.constant();
            for (int l : layout.outer) {
                exponent += outerExponents[l][index[l]];
            }
            return exponent;
        }

        @Override
        public void add(double[] given, int count) {
            for (int r = 0; r < count; r++) {
                double factor = given[r] / slices[r].total;
                ops.add(sums.inner, factor, slices[r].inner, 0, layout.length, sums.inner);
                for (int a = 0; a < layout.outer.length; a++) {
                    for (int j = 0; j < sums.outer[a].length; j++) {
                        sums.outer[a][j] += factor * slices[r].outer[a][j];
                    }
                }
            }
        }

        @Override
        public void drain(double[][] into) {
            layout.spread(sums.inner, into);
            for (int a = 0; a < layout.outer.length; a++) {
                for (int j = 0; j < sums.outer[a].length; j++) {
                    into[layout.outer[a]][j] += sums.outer[a][j];
                }
            }
            sums.clear();
        }
    }
}
