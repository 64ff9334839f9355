package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.product.MatrixProduct;
import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.product.PackedMatrix;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import java.util.Arrays;

/** One thread's slices, summed by matrix products: u·K gives a sheet's right marginal, and K·w its left. */
final class ProductSlices {
    private static final double UNIT = 1 / (KernelFactors.TOP * KernelFactors.TOP * KernelFactors.TOP);

    private final KernelFactors factors;
    private final LineLayout layout;
    private final double entries;
    private final Half left;
    private final Half right;
    private final MatrixProduct product = new MatrixProduct();
    private final int[] index;
    private final double[] laneSums = new double[VectorOps.PAD];
    /** By slice: the base-2 logarithm of a bound on its entries, and its sums in units of that bound times UNIT. */
    private final double[] bounds = new double[Sweep.BLOCK];
    private final double[] totals = new double[Sweep.BLOCK];
    private final double[][][] outer = new double[Sweep.BLOCK][][];
    /** By slice: Σ mass·cost, in units of the bound. */
    private final double[] costs = new double[Sweep.BLOCK];
    private final double[][] outerSums;
    /** By sheet that awaits a product: its slice, its index, and the cost that all its entries share. */
    private final int[] owners = new int[MatrixProduct.TILE_ROWS];
    private final int[][] places;
    private final double[] constants = new double[MatrixProduct.TILE_ROWS];
    private int waiting;

    ProductSlices(KernelFactors factors) {
        this.factors = factors;
        layout = factors.split.left();
        entries = factors.split.sheets() * factors.left.size * factors.right.size;
        left = new Half(factors.left);
        right = new Half(factors.right);
        index = new int[layout.shape.length];
        places = new int[MatrixProduct.TILE_ROWS][index.length];
        Arrays.setAll(outer, r -> outerZeros());
        outerSums = outerZeros();
    }

    private double[][] outerZeros() {
        return Arrays.stream(layout.outer).mapToObj(l -> new double[layout.shape[l]]).toArray(double[][]::new);
    }

    /** Computes up to {@link Sweep#BLOCK} slices. */
    void compute(int[] points, int at, int count, boolean withCost) {
        for (int r = 0; r < count; r++) {
            index[layout.axis] = points[at + r];
            totals[r] = 0;
            costs[r] = 0;
            Arrays.fill(left.slices[r], 0);
            Arrays.fill(right.slices[r], 0);
            for (double[] axis : outer[r]) {
                Arrays.fill(axis, 0);
            }
            bounds[r] = Double.NEGATIVE_INFINITY;
            int moved = -1;
            do {
                bounds[r] = Math.max(bounds[r], read(moved));
                moved = layout.next(index);
            } while (moved >= 0);
            do {
                double bound = read(moved);
                if (Double.isFinite(bound)) {
                    enqueue(r, bound, withCost);
                }
                moved = layout.next(index);
            } while (moved >= 0);
        }
        if (waiting > 0) {
            multiply(withCost);
        }
    }

    /** A bound on slice r's relative error from the factors that were set to zero. It is +∞ or NaN if all were. */
    double relativeError(int r) {
        return Double.isFinite(bounds[r]) ? entries * KernelFactors.CUT / (totals[r] * UNIT) : Double.POSITIVE_INFINITY;
    }

    double logMass(int r) {
        return Math.log(totals[r] * UNIT) + bounds[r] / VectorOps.LOG2_E;
    }

    double meanCost(int r) {
        return costs[r] / (totals[r] * UNIT);
    }

    /** Adds slice r, scaled to this mass. */
    void add(int r, double mass) {
        addShares(left.slices[r], totals[r], mass, left.sums);
        addShares(right.slices[r], totals[r], mass, right.sums);
        for (int a = 0; a < outerSums.length; a++) {
            addShares(outer[r][a], totals[r], mass, outerSums[a]);
        }
    }

    /** As {@link Sweep.Worker#drain}. */
    void drain(double[][] into) {
        left.drain(into);
        right.drain(into);
        for (int a = 0; a < outerSums.length; a++) {
            for (int j = 0; j < outerSums[a].length; j++) {
                into[layout.outer[a]][j] += outerSums[a][j];
                outerSums[a][j] = 0;
            }
        }
    }

    private static void addShares(double[] parts, double total, double mass, double[] into) {
        // The total is huge, so mass/total could underflow.
        double inverse = 1 / total;
        for (int e = 0; e < parts.length; e++) {
            into[e] += mass * (parts[e] * inverse);
        }
    }

    /** Reads the sheet at the index, and returns the base-2 logarithm of a bound on its entries. */
    private double read(int moved) {
        double bound = left.read(moved) + right.read(moved) - factors.scale * left.reader.constant();
        for (int l : layout.outer) {
            bound += factors.outerExponents[l][index[l]];
        }
        return bound;
    }

    private void enqueue(int r, double bound, boolean withCost) {
        left.enqueue(bound - bounds[r], withCost);
        right.enqueue(0, withCost);
        owners[waiting] = r;
        constants[waiting] = left.reader.constant();
        System.arraycopy(index, 0, places[waiting], 0, index.length);
        waiting++;
        if (waiting == MatrixProduct.TILE_ROWS) {
            multiply(withCost);
        }
    }

    private void multiply(boolean withCost) {
        left.multiply(factors.kernel, right);
        right.multiply(factors.transposed, left);
        for (int s = 0; s < waiting; s++) {
            int r = owners[s];
            left.collect(s, left.slices[r]);
            double total = right.collect(s, right.slices[r]);
            totals[r] += total;
            for (int a = 0; a < layout.outer.length; a++) {
                outer[r][a][places[s][layout.outer[a]]] += total;
            }
            if (withCost) {
                costs[r] += left.cost(s) + right.cost(s) + total * UNIT * constants[s];
            }
        }
        if (withCost) {
            left.multiply(factors.weighted(), right);
            double[] unused = new double[factors.right.size];
            for (int s = 0; s < waiting; s++) {
                costs[owners[s]] += right.collect(s, unused) * UNIT / factors.scale;
            }
        }
        waiting = 0;
    }

    /** The buffers of the left or the right side. */
    private final class Half {
        final KernelFactors.Side side;
        final CostLines.Reader reader;
        /** By waiting sheet: this side's factor, its costs, and the other side's factor times the kernel. */
        final double[][] rows;
        final double[][] lines;
        final double[][] products;
        /** The marginal along this side: of each slice of the current block, and of all that were added. */
        final double[][] slices;
        final double[] sums;
        private double[] line = {};
        private double largest;

        Half(KernelFactors.Side side) {
            this.side = side;
            reader = side.lines.reader();
            rows = new double[MatrixProduct.TILE_ROWS][side.least.length];
            lines = new double[MatrixProduct.TILE_ROWS][side.size];
            products = new double[MatrixProduct.TILE_ROWS][side.least.length];
            slices = new double[Sweep.BLOCK][side.size];
            sums = new double[side.size];
        }

        double read(int moved) {
            line = reader.line(index, moved);
            largest = factors.ops.largest(line, factors.scale, side.exponents, 0, line.length);
            return largest;
        }

        void enqueue(double shift, boolean withCost) {
            factors.factor(line, side.exponents, shift - largest, rows[waiting], laneSums);
            if (withCost) {
                System.arraycopy(line, 0, lines[waiting], 0, side.size);
            }
        }

        /** Writes the waiting factors times a kernel to the other side's products. */
        void multiply(PackedMatrix kernel, Half other) {
            product.multiply(MatrixView.of(rows, waiting, side.size), kernel,
                    MatrixView.of(other.products, waiting, kernel.columns()));
        }

        /** Adds sheet s's marginal to an array, and returns its mass. */
        double collect(int s, double[] into) {
            double[] row = rows[s];
            double[] summed = products[s];
            double total = 0;
            for (int e = 0; e < into.length; e++) {
                double mass = row[e] * summed[e];
                into[e] += mass;
                total += mass;
            }
            return total;
        }

        double cost(int s) {
            double cost = 0;
            for (int e = 0; e < side.size; e++) {
                double mass = rows[s][e] * products[s][e];
                cost += mass == 0 ? 0 : mass * UNIT * (lines[s][e] + side.least[e]);
            }
            return cost;
        }

        void drain(double[][] into) {
            side.lines.layout().spread(sums, into);
            Arrays.fill(sums, 0);
        }
    }
}
