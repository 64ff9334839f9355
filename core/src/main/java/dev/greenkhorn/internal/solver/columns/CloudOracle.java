package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Prices a complete graph of squared distances in up to three dimensions, whose edge weights are products λ_k·λ_l. With
 * Λ = Σ λ_k, a tuple's cost is the least over centres s of Σ Λ·λ_k·‖x_k − s‖². So a {@link CentreSearch} over s takes
 * the place of a search over tuples, however many those are.
 */
public final class CloudOracle implements PricingOracle {
    private final Cost cost;
    private final CentredClouds clouds;
    /** By marginal, point and dimension. */
    private final double[][][] points;
    /** Λ·λ_k. */
    private final double[] stiffness;

    private CloudOracle(Cost cost, CentredClouds clouds) {
        this.cost = cost;
        this.clouds = clouds;
        int[] shape = cost.shape();
        points = new double[shape.length][][];
        Arrays.setAll(points, k -> IntStream.range(0, shape[k]).mapToObj(j -> IntStream.range(0, clouds.dimension())
                .mapToDouble(d -> clouds.coordinate(k, d, j)).toArray()).toArray(double[][]::new));
        stiffness = IntStream.range(0, shape.length).mapToDouble(k -> clouds.totalLambda() * clouds.lambda(k))
                .toArray();
    }

    /** The oracle, if the cost has that form. */
    public static Optional<PricingOracle> of(Cost cost) {
        return CentredClouds.of(cost).map(clouds -> new CloudOracle(cost, clouds));
    }

    @Override
    public double cost(int[] tuple) {
        return cost.at(tuple);
    }

    /** The cost round the centre s = 0, which is at least the least. */
    @Override
    public double largestCost() {
        return IntStream.range(0, points.length).mapToDouble(k -> IntStream.range(0, points[k].length).mapToDouble(
                j -> stiffness[k] * Arrays.stream(points[k][j]).map(x -> x * x).sum() + clouds.offset(k, j))
                .max().orElseThrow()).sum();
    }

    @Override
    public Prices price(double[][] potentials) {
        double[][] centred = new double[points.length][];
        Arrays.setAll(centred, k -> IntStream.range(0, points[k].length)
                .mapToDouble(j -> potentials[k][j] - clouds.offset(k, j)).toArray());
        BestTuples best = new BestTuples(points, stiffness, centred);
        double least = new CentreSearch(points, stiffness, centred, best).least();
        return Prices.of(least, points[0].length, best.throughEveryPoint());
    }
}
