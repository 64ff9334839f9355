package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** Of the tuples that a {@link CentreSearch} meets, the one of least reduced cost through each point. */
final class BestTuples {
    /** Each point is tried in at most this many tuples, so that the work stays linear in the points. */
    private static final int MOST_HOSTS = 2000;

    private final double[][][] points;
    private final double[] stiffness;
    private final double totalStiffness;
    private final double[][] potentials;
    private final int[][][] tuples;
    private final double[][] values;
    private final double[] mean;
    private double least = Double.POSITIVE_INFINITY;

    /** The arguments are those of the search. */
    BestTuples(double[][][] points, double[] stiffness, double[][] potentials) {
        this.points = points;
        this.stiffness = stiffness;
        totalStiffness = Arrays.stream(stiffness).sum();
        this.potentials = potentials;
        tuples = Arrays.stream(points).map(cloud -> new int[cloud.length][]).toArray(int[][][]::new);
        values = Arrays.stream(points).map(cloud -> new double[cloud.length]).toArray(double[][]::new);
        Arrays.stream(values).forEach(side -> Arrays.fill(side, Double.POSITIVE_INFINITY));
        mean = new double[points[0][0].length];
    }

    static double squaredDistance(double[] x, double[] y) {
        double sum = 0;
        for (int d = 0; d < x.length; d++) {
            sum += (x[d] - y[d]) * (x[d] - y[d]);
        }
        return sum;
    }

    /** The least reduced cost of the tuples that were offered. */
    double least() {
        return least;
    }

    /** Keeps a copy of a tuple for each of its points that has no better one. */
    void offer(int[] tuple) {
        double value = reduced(tuple);
        least = Math.min(least, value);
        int[] copy = null;
        for (int k = 0; k < tuple.length; k++) {
            if (value < values[k][tuple[k]]) {
                copy = copy == null ? tuple.clone() : copy;
                values[k][tuple[k]] = value;
                tuples[k][tuple[k]] = copy;
            }
        }
    }

    /** A tuple's reduced cost. It leaves the tuple's centre in {@link #mean}. */
    private double reduced(int[] tuple) {
        double[] first = points[0][tuple[0]];
        for (int d = 0; d < mean.length; d++) {
            double sum = 0;
            for (int k = 1; k < tuple.length; k++) {
                sum += stiffness[k] * (points[k][tuple[k]][d] - first[d]);
            }
            mean[d] = first[d] + sum / totalStiffness;
        }
        double value = 0;
        for (int k = 0; k < tuple.length; k++) {
            value += term(k, tuple[k], stiffness[k], mean);
        }
        return value;
    }

    private double term(int k, int j, double factor, double[] centre) {
        return factor * squaredDistance(points[k][j], centre) - potentials[k][j];
    }

    /** The tuples that were kept, and for each point the best that comes of putting it into one of them. */
    List<int[]> throughEveryPoint() {
        List<int[]> kept = Arrays.stream(tuples).flatMap(Arrays::stream).filter(Objects::nonNull).distinct().toList();
        List<int[]> all = new ArrayList<>(kept);
        int stride = 1 + kept.size() / MOST_HOSTS;
        List<int[]> hosts = IntStream.iterate(0, t -> t < kept.size(), t -> t + stride).mapToObj(kept::get).toList();
        for (int k = 0; k < points.length; k++) {
            all.addAll(exchanged(k, hosts));
        }
        return all;
    }

    /** For each point of a marginal, the best of the tuples that get it in exchange for another of that marginal. */
    private List<int[]> exchanged(int k, List<int[]> kept) {
        double others = totalStiffness - stiffness[k];
        double factor = stiffness[k] * others / totalStiffness;
        double[] bestValues = new double[points[k].length];
        Arrays.fill(bestValues, Double.POSITIVE_INFINITY);
        int[] hosts = new int[points[k].length];
        for (int t = 0; t < kept.size(); t++) {
            Cutoff.check();
            int own = kept.get(t)[k];
            double rest = reduced(kept.get(t));
            // With the centre of the other points, the reduced cost is a constant plus one term of this marginal.
            Arrays.setAll(mean, d -> mean[d] + stiffness[k] / others * (mean[d] - points[k][own][d]));
            rest -= term(k, own, factor, mean);
            for (int j = 0; j < hosts.length; j++) {
                double value = rest + term(k, j, factor, mean);
                if (value < bestValues[j] && j != own) {
                    bestValues[j] = value;
                    hosts[j] = t;
                }
            }
        }
        List<int[]> exchanged = new ArrayList<>();
        for (int j = 0; j < hosts.length; j++) {
            exchanged.add(kept.get(hosts[j]).clone());
            exchanged.get(j)[k] = j;
        }
        return exchanged;
    }
}
