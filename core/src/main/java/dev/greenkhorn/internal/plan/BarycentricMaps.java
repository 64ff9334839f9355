package dev.greenkhorn.internal.plan;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Barycentric maps. They work in the user's own cost and potentials, since a new point has no place in an engine's. On
 * a latent grid they work in the engine's, whose smaller exponents keep their digits, and move new points to match.
 */
public final class BarycentricMaps {
    private final PreparedProblem prepared;
    private final QueryWork work;
    private final Conditionals slices;
    private final boolean inEngineUnits;

    /** Takes the potentials in an engine's indices and units. */
    public BarycentricMaps(PreparedProblem prepared, QueryWork work, double[][] enginePotentials,
            QueryEngines engines) {
        this.prepared = prepared;
        this.work = work;
        inEngineUnits = work.isOnGrid() && prepared.problem().factors().isEmpty();
        if (inEngineUnits) {
            slices = new Conditionals(work.instance(), enginePotentials, prepared.eta(), engines);
            return;
        }
        double[][] potentials = Tuples.copy(enginePotentials);
        for (int k = 0; k < potentials.length; k++) {
            for (int j = 0; j < potentials[k].length; j++) {
                potentials[k][j] = prepared.potential(enginePotentials, k, j);
            }
        }
        double[][] weights = new double[potentials.length][];
        Arrays.setAll(weights, prepared.instance()::weights);
        slices = new Conditionals(QueryWork.like(work.instance(), prepared.geometry().plain(), weights), potentials,
                prepared.eta(), engines);
    }

    /** Maps every point of marginal k to marginal l, under a cost tensor or factors. */
    public double[][] ofOwnPoints(int k, int l, double[][] targets) {
        int[][] points = prepared.support().clone();
        points[k] = Tuples.range(prepared.fullCost().shape()[k]);
        return means(prepared.fullCost().restrictedTo(points), k, l, targets);
    }

    /** Maps any points to marginal l, as if they were points of k with a vanishing weight. Not for a tensor. */
    public double[][] of(int k, int l, double[][] points, double[][] targets) {
        PairCosts cost = prepared.geometry().plain().fromPoints().orElseThrow();
        PairCosts read = inEngineUnits ? work.instance().points() : cost;
        double[][] given = embedded(prepared, k, points);
        double[][] moved = !inEngineUnits ? given : IntStream.range(0, given.length).mapToObj(d -> {
            double shift = read.coordinates(k)[d][0] - cost.coordinates(k)[d][0];
            return Arrays.stream(given[d]).map(x -> x + shift).toArray();
        }).toArray(double[][]::new);
        double[][][] clouds = new double[cost.shape().length][][];
        Arrays.setAll(clouds, h -> h == k ? moved : read.coordinates(h));
        return means(cost.over(clouds), k, l, targets);
    }

    /** Checks points that are to be mapped as if they were of marginal k, and returns them by dimension and point. */
    static double[][] embedded(PreparedProblem prepared, int k, double[][] points) {
        String label = "the points to map";
        Problem.of(prepared.problem().marginals().get(k), Measure.uniform(points).named(label));
        return prepared.fullCost().fromPoints().orElseThrow().groundCost().embedAll(points, label);
    }

    /** Some rows of a matrix, by column and row. */
    static double[][] byColumn(double[][] matrix, int[] rows) {
        double[][] columns = new double[matrix[0].length][];
        Arrays.setAll(columns, d -> Arrays.stream(rows).mapToDouble(j -> matrix[j][d]).toArray());
        return columns;
    }

    static InvalidProblemException noPartner(int point) {
        return new InvalidProblemException(ErrorCode.INVALID_VALUE, "point ", Message.index(point),
                " has no partner to be mapped to");
    }

    private double[][] means(Cost cost, int k, int l, double[][] targets) {
        double[][] columns = byColumn(targets, prepared.support()[l]);
        double[][] means = new double[cost.shape()[k]][];
        for (int[] part : work.parts(cost, k)) {
            double[][] found = slices.means(QueryWork.restricted(cost, k, part), k, l, columns);
            for (int p = 0; p < part.length; p++) {
                means[part[p]] = found[p];
            }
        }
        for (int i = 0; i < means.length; i++) {
            if (means[i].length == 0) {
                throw noPartner(i);
            }
        }
        return means;
    }
}
