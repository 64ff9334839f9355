package dev.greenkhorn.internal.spark;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A problem as it travels to the executors, once a solve. A tensor's entries travel in {@link TensorBlocks}.
 *
 * @param clouds by marginal, dimension and point; empty for a tensor
 */
record BroadcastProblem(double[][] weights, double[][][] clouds, double[][] edges, GroundCost groundCost)
        implements Serializable {
    static BroadcastProblem of(Instance instance) {
        int m = instance.marginals();
        double[][] weights = IntStream.range(0, m).mapToObj(instance::weights).toArray(double[][]::new);
        return instance.cost().match(pairs -> ofPoints(weights, pairs),
                tensor -> new BroadcastProblem(weights, new double[0][][], new double[0][], new SquaredEuclidean()),
                Capabilities.refusingSparse());
    }

    private static BroadcastProblem ofPoints(double[][] weights, PairCosts pairs) {
        int m = weights.length;
        return new BroadcastProblem(weights,
                IntStream.range(0, m).mapToObj(pairs::coordinates).toArray(double[][][]::new),
                IntStream.range(0, m).mapToObj(k -> IntStream.range(0, m).mapToDouble(l -> pairs.weight(k, l))
                        .toArray()).toArray(double[][]::new), pairs.groundCost());
    }

    /** The points of all the marginals but one. */
    static double pointsBeside(int[] shape, int axis) {
        return Arrays.stream(shape).asDoubleStream().sum() - shape[axis];
    }

    boolean isTensor() {
        return clouds.length == 0;
    }

    int[] shape() {
        return Arrays.stream(weights).mapToInt(marginal -> marginal.length).toArray();
    }

    /**
     * The part of the problem at some points of each marginal, all within one block.
     *
     * @param entries a tensor's, in row-major order, at the points index, index + count, and so on along the axis
     */
    Instance block(int[][] points, int axis, int index, int count, double[] entries) {
        double[][] keptWeights = new double[weights.length][];
        Arrays.setAll(keptWeights, k -> Arrays.stream(points[k]).mapToDouble(j -> weights[k][j]).toArray());
        Cost cost = isTensor() ? tensorAt(points, axis, index, count, entries)
                : new PairCosts(clouds, edges, groundCost).restrictedTo(points);
        // A block is summed once, so storing a matrix of it cannot pay. More marginals need their pair kernels.
        return new Instance(cost, keptWeights).sharedBy(weights.length == 2 || isTensor() ? Integer.MAX_VALUE
                : Runtime.getRuntime().availableProcessors());
    }

    private Cost tensorAt(int[][] points, int axis, int index, int count, double[] entries) {
        int[] shape = shape();
        shape[axis] = (shape[axis] - index + count - 1) / count;
        int[][] kept = points.clone();
        kept[axis] = Arrays.stream(points[axis]).map(j -> j / count).toArray();
        return DenseCost.of(CostTensor.view(shape,
                (from, length, into, at) -> System.arraycopy(entries, (int) from, into, at, length)), true)
                .restrictedTo(kept);
    }
}
