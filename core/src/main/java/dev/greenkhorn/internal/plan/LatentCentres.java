package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A plan read through its latent centre, which is a node of a grid. Given the node, the marginals are independent. */
public final class LatentCentres {
    private LatentCentres() {}

    /** The logarithm of the plan's mass at each node. */
    public static double[] logMasses(Instance instance, LatentChoice choice, double[][] potentials, int threads) {
        Iterate iterate = new Iterate(instance.shape(), choice.grid().eta());
        Tuples.copy(potentials, iterate.potentials);
        try (Engine engine = Engines.onCpu(instance.summedOver(choice), threads)) {
            return ((LatentGridEngine) engine).logMasses(iterate);
        }
    }

    /** Draws tuples: a node, and then each marginal's point given that node. */
    static int[][] sample(Instance instance, LatentChoice choice, double[][] potentials, int count,
            SplittableRandom random, int threads) {
        LatentGrid grid = choice.grid();
        CentredClouds clouds = grid.clouds();
        double[] totals = logMasses(instance, choice, potentials, threads);
        GaussianDraws.accumulate(totals);
        int[] nodes = random.doubles(count).mapToInt(share -> GaussianDraws.pick(totals, share)).toArray();
        double[][] centres = IntStream.range(0, clouds.dimension()).mapToObj(grid::coordinates)
                .toArray(double[][]::new);
        int[][] tuples = new int[count][potentials.length];
        for (int marginal = 0; marginal < potentials.length; marginal++) {
            int k = marginal;
            double[] levels = new double[potentials[k].length];
            Arrays.setAll(levels, j -> potentials[k][j] + instance.logWeights(k)[j] - clouds.offset(k, j) / grid.eta());
            double[][] points = IntStream.range(0, centres.length).mapToObj(d -> clouds.coordinates(k, d))
                    .toArray(double[][]::new);
            int[] drawn = new GaussianDraws(points, levels, grid.sharpness(k))
                    .drawEach(centres, nodes, random, threads);
            for (int s = 0; s < count; s++) {
                tuples[s][k] = drawn[s];
            }
        }
        return tuples;
    }
}
