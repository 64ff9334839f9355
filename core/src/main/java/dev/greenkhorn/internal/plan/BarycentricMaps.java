package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/** Barycentric maps. They work in the user's own cost and potentials, since a new point has no place in an engine's. */
public final class BarycentricMaps {
    private final PreparedProblem prepared;
    private final Conditionals slices;

    /** Takes the potentials in an engine's indices and units, and what opens the device that solved, if one did. */
    public BarycentricMaps(PreparedProblem prepared, double[][] enginePotentials,
            Optional<Function<Instance, Engine>> device) {
        this.prepared = prepared;
        double[][] potentials = Tuples.copy(enginePotentials);
        for (int k = 0; k < potentials.length; k++) {
            for (int j = 0; j < potentials[k].length; j++) {
                potentials[k][j] = prepared.potential(enginePotentials, k, j);
            }
        }
        double[][] weights = new double[potentials.length][];
        Arrays.setAll(weights, prepared.instance()::weights);
        slices = new Conditionals(new Instance(prepared.geometry().plain(), weights), potentials, prepared.eta(),
                device);
    }

    /** Maps every point of marginal k to marginal l, under a cost tensor. */
    public double[][] ofOwnPoints(int k, int l) {
        int[][] points = prepared.support().clone();
        points[k] = Tuples.range(prepared.fullCost().shape()[k]);
        return means(prepared.fullCost().restrictedTo(points), k, l);
    }

    /** Maps any points to marginal l, as if they were points of k with a vanishing weight. Not for a tensor. */
    public double[][] of(int k, int l, double[][] points) {
        Problem problem = prepared.problem();
        PairCosts cost = prepared.geometry().plain().fromPoints().orElseThrow();
        String label = "the points to map";
        Problem.of(problem.marginals().get(k), Measure.uniform(points).named(label));
        double[][][] clouds = new double[cost.shape().length][][];
        Arrays.setAll(clouds, h -> h == k ? cost.groundCost().embedAll(points, label) : cost.coordinates(h));
        return means(cost.over(clouds), k, l);
    }

    private double[][] means(Cost cost, int k, int l) {
        Measure target = prepared.problem().marginals().get(l);
        if (target.dimension() == 0) {
            throw new InvalidProblemException("a barycentric map needs points, but " + prepared.labels().get(l)
                    + " has none");
        }
        double[][] points = target.points();
        int[] support = prepared.support()[l];
        double[][] columns = new double[target.dimension()][];
        Arrays.setAll(columns, d -> Arrays.stream(support).mapToDouble(j -> points[j][d]).toArray());
        double[][] means = slices.means(cost, k, l, columns);
        for (int i = 0; i < means.length; i++) {
            if (means[i].length == 0) {
                throw new InvalidProblemException("point " + (i + 1) + " has no partner to be mapped to");
            }
        }
        return means;
    }
}
