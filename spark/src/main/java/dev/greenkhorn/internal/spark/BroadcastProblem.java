package dev.greenkhorn.internal.spark;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A problem as it travels to the executors, once a solve.
 *
 * @param clouds by marginal, dimension and point; empty for a tensor
 * @param entries a tensor's, in row-major order; empty for clouds
 */
record BroadcastProblem(double[][] weights, double[][][] clouds, double[][] edges, GroundCost groundCost,
        double[] entries)
        implements Serializable {
    /** A tensor travels whole, and this many entries are 512 MB. */
    private static final double MOST_ENTRIES = 1 << 26;

    static BroadcastProblem of(Instance instance) {
        int m = instance.marginals();
        double[][] weights = IntStream.range(0, m).mapToObj(instance::weights).toArray(double[][]::new);
        return instance.cost().match(pairs -> ofPoints(weights, pairs), tensor -> ofTensor(weights, tensor));
    }

    private static BroadcastProblem ofPoints(double[][] weights, PairCosts pairs) {
        int m = weights.length;
        return new BroadcastProblem(weights,
                IntStream.range(0, m).mapToObj(pairs::coordinates).toArray(double[][][]::new),
                IntStream.range(0, m).mapToObj(k -> IntStream.range(0, m).mapToDouble(l -> pairs.weight(k, l))
                        .toArray()).toArray(double[][]::new), pairs.groundCost(), new double[0]);
    }

    private static BroadcastProblem ofTensor(double[][] weights, DenseCost tensor) {
        if (tensor.entries() > MOST_ENTRIES) {
            throw new DeviceUnavailableException("a cost tensor is sent whole to each executor, so it may have "
                    + (long) MOST_ENTRIES + " entries at most; give points, or use the CPU");
        }
        double[] entries = new double[(int) tensor.entries()];
        tensor.read(0, entries.length, entries, 0);
        return new BroadcastProblem(weights, new double[0][][], new double[0][], new SquaredEuclidean(), entries);
    }

    /** The part of the problem at some points of marginal k. */
    Instance block(int k, int[] points) {
        int[] shape = Arrays.stream(weights).mapToInt(marginal -> marginal.length).toArray();
        Cost cost = clouds.length > 0 ? new PairCosts(clouds, edges, groundCost) : DenseCost.of(CostTensor.view(shape,
                (from, count, into, at) -> System.arraycopy(entries, (int) from, into, at, count)), true);
        int[][] kept = Arrays.stream(shape).mapToObj(Tuples::range).toArray(int[][]::new);
        kept[k] = points;
        double[][] keptWeights = weights.clone();
        keptWeights[k] = Arrays.stream(points).mapToDouble(j -> weights[k][j]).toArray();
        // A block is summed once, so storing a matrix of it cannot pay. More marginals need their pair kernels.
        return new Instance(cost.restrictedTo(kept), keptWeights)
                .sharedBy(shape.length == 2 || clouds.length == 0 ? Integer.MAX_VALUE
                        : Runtime.getRuntime().availableProcessors());
    }
}
