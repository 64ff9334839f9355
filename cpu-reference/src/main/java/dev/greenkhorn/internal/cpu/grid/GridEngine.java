package dev.greenkhorn.internal.cpu.grid;

import dev.greenkhorn.internal.cpu.contract.CpuContractor;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Two marginals on {@link PointGrid}s. The kernel is applied one axis at a time, in the log domain, so a pass over two
 * images of side s takes O(s³) and not O(s⁴). Every marginal is computed afresh, in double precision.
 */
public final class GridEngine implements Engine {
    private final Instance instance;
    private final List<PointGrid> grids;
    private final VectorOps ops;
    private final int threads;
    private final double weight;
    /** Indexed by the marginal that the kernel gives, and then by axis. */
    private final AxisKernel[][] kernels = new AxisKernel[2][];
    /** A cache: each marginal's log-ratios minus its potentials, and the other marginal's potentials at the time. */
    private final double[][] sums = new double[2][];
    private final double[][] summedFrom = new double[2][];
    private double eta;

    public GridEngine(Instance instance, List<PointGrid> grids, VectorOps ops, int threads) {
        this.instance = instance;
        this.grids = grids;
        this.ops = ops;
        this.threads = threads;
        weight = instance.points().weight(0, 1);
    }

    @Override
    public String name() {
        return "cpu (" + ops.name() + ", " + threads + (threads == 1 ? " thread" : " threads") + ", on a grid)";
    }

    @Override
    public boolean hasSingle() {
        return false;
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
                kernels[to] = IntStream.range(0, grids.get(0).axes().length).mapToObj(d -> kernel(side, d, false))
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

    /** The cost is a sum over the axes, so each axis in turn has its kernel multiplied by its squared distances. */
    @Override
    public double evaluate(Iterate iterate) {
        recompute(iterate);
        double cost = 0;
        for (int d = 0; d < kernels[0].length; d++) {
            AxisKernel[] timesCost = kernels[0].clone();
            timesCost[d] = kernel(0, d, true);
            double[] logs = apply(0, timesCost);
            for (int j = 0; j < logs.length; j++) {
                cost += weight * Math.exp(logs[j] + iterate.potentials[0][j] + instance.logWeights(0)[j]);
            }
        }
        return cost;
    }

    @Override
    public Optional<Contractor> contractor(Layout layout) {
        return CpuContractor.ifFaster(layout, ops, threads, instance.isInColdJvm());
    }

    @Override
    public void close() {
        // There is nothing to free: the threads belong to the common fork-join pool.
    }

    private AxisKernel kernel(int to, int d, boolean timesCost) {
        double[] from = grids.get(1 - to).axes()[d];
        return new AxisKernel(Arrays.stream(grids.get(to).axes()[d]).mapToObj(y -> Arrays.stream(from)
                .map(x -> (x - y) * (x - y)).map(square -> weight * square / eta - (timesCost ? Math.log(square) : 0))
                .toArray()).toArray(double[][]::new), ops);
    }

    private double[] apply(int to, AxisKernel[] axes) {
        PointGrid from = grids.get(1 - to);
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
        return Arrays.stream(grids.get(to).cells()).mapToDouble(cell -> cells[cell]).toArray();
    }
}
