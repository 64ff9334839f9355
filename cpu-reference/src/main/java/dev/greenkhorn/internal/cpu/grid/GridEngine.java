package dev.greenkhorn.internal.cpu.grid;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Two marginals on {@link PointGrid}s. The kernel is applied one axis at a time, in the log domain, so a pass over two
 * images of side s takes O(s³) and not O(s⁴). Every marginal is computed afresh, in double precision.
 */
public final class GridEngine implements Engine {
    private final Instance instance;
    private final List<PointGrid> lattices;
    private final VectorOps lanes;
    private final int threads;
    private final double weight;
    /** By the marginal that they lead to, and axis. */
    private final AxisKernel[][] kernels = new AxisKernel[2][];
    /** Each marginal's log-ratios less its potentials, and the other's potentials that they were summed from. */
    private final double[][] sums = new double[2][];
    private final double[][] summedFrom = new double[2][];
    private double eta;

    public GridEngine(Instance instance, List<PointGrid> lattices, VectorOps lanes, int threads) {
        this.instance = instance;
        this.lattices = lattices;
        this.lanes = lanes;
        this.threads = threads;
        weight = instance.points().weight(0, 1);
    }

    @Override
    public String name() {
        return "cpu (" + lanes.name() + ", " + threads + (threads == 1 ? " thread" : " threads") + ", on a grid)";
    }

    @Override
    public void recompute(Iterate iterate) {
        for (int k = 0; k < 2; k++) {
            recompute(iterate, k, Tuples.range(instance.shape()[k]), instance.shape()[k]);
        }
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        if (iterate.eta != eta) {
            eta = iterate.eta;
            for (int to = 0; to < 2; to++) {
                int side = to;
                kernels[to] = IntStream.range(0, lattices.get(0).axes().length).mapToObj(d -> kernel(side, d, false))
                        .toArray(AxisKernel[]::new);
                summedFrom[to] = new double[0];
            }
        }
        if (!Arrays.equals(summedFrom[k], iterate.potentials[1 - k])) {
            summedFrom[k] = iterate.potentials[1 - k].clone();
            sums[k] = apply(k, kernels[k]);
        }
        for (int p = 0; p < count; p++) {
            int j = points[p];
            iterate.logRatios[k][j] = iterate.potentials[k][j] + sums[k][j];
            iterate.scores[k][j] = instance.weights(k)[j] * Iterate.score(iterate.logRatios[k][j]);
        }
    }

    @Override
    public void balance(Iterate iterate, int k) {
        relax(iterate, k, 1);
    }

    @Override
    public double relax(Iterate iterate, int k, double damping) {
        Engine.super.relax(iterate, k, damping);
        return 1;
    }

    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        for (int b = 0; b < count; b++) {
            iterate.potentials[k][batch[b]] -= iterate.logRatios[k][batch[b]];
        }
        recompute(iterate);
    }

    /** The cost is a sum over the axes too, so each axis in turn has its kernel weighed by its squared distances. */
    @Override
    public double evaluate(Iterate iterate) {
        recompute(iterate);
        double cost = 0;
        for (int d = 0; d < kernels[0].length; d++) {
            AxisKernel[] weighed = kernels[0].clone();
            weighed[d] = kernel(0, d, true);
            double[] logs = apply(0, weighed);
            for (int j = 0; j < logs.length; j++) {
                cost += weight * Math.exp(logs[j] + iterate.potentials[0][j] + instance.logWeights(0)[j]);
            }
        }
        return cost;
    }

    @Override
    public void close() {
        // Its threads are the common pool's.
    }

    private AxisKernel kernel(int to, int d, boolean weighed) {
        double[] from = lattices.get(1 - to).axes()[d];
        return new AxisKernel(Arrays.stream(lattices.get(to).axes()[d]).mapToObj(y -> Arrays.stream(from)
                .map(x -> (x - y) * (x - y)).map(square -> weight * square / eta - (weighed ? Math.log(square) : 0))
                .toArray()).toArray(double[][]::new), lanes);
    }

    private double[] apply(int to, AxisKernel[] axes) {
        PointGrid from = lattices.get(1 - to);
        double[] values = new double[from.size()];
        Arrays.fill(values, Double.NEGATIVE_INFINITY);
        for (int j = 0; j < from.cells().length; j++) {
            // A cell may hold several points.
            int cell = from.cells()[j];
            values[cell] = Logarithms.add(values[cell], summedFrom[to][j] + instance.logWeights(1 - to)[j]);
        }
        for (int d = axes.length - 1; d >= 0; d--) {
            values = axes[d].apply(values, threads);
        }
        double[] cells = values;
        return Arrays.stream(lattices.get(to).cells()).mapToDouble(cell -> cells[cell]).toArray();
    }
}
