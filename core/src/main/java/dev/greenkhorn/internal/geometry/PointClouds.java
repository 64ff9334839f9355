package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Checks point clouds against their metric, and brings that metric to one of the {@link GroundCost}s. */
public final class PointClouds {
    /** The IUGG mean radius. */
    private static final double EARTH_KILOMETRES = 6371.0088;
    private static final int SORTED_DIMENSIONS = 3;
    private static final int SORTED_POINTS = 8 * SpatialOrder.LEAF;

    private final double[][][] coordinates;
    private final double[][] edgeWeights;
    private final GroundCost form;

    /**
     * Checks and maps the points.
     *
     * @param clouds for each marginal, one point a row
     * @param labels what to call each marginal in a message
     */
    public PointClouds(List<double[][]> clouds, IntFunction<String> labels, Metric metric, Graph graph) {
        int m = clouds.size();
        coordinates = new double[m][][];
        for (int k = 0; k < m; k++) {
            coordinates[k] = embed(clouds.get(k), metric, labels.apply(k));
        }
        form = switch (metric) {
            case SQEUCLIDEAN, COSINE -> GroundCost.SQUARED;
            case EUCLIDEAN -> GroundCost.ROOT;
            case CITYBLOCK -> GroundCost.CITYBLOCK;
            case COULOMB -> GroundCost.INVERSE_ROOT;
            case HAVERSINE -> GroundCost.ARC;
        };
        // Between unit vectors, 1 − cos = ‖x − y‖²/2, and the angle is twice the ARC form.
        double factor = metric == Metric.COSINE ? 0.5 : metric == Metric.HAVERSINE ? 2 * EARTH_KILOMETRES : 1;
        edgeWeights = new double[m][m];
        for (Graph.Edge edge : graph.edges(m)) {
            if (metric == Metric.COULOMB && edge.weight() < 0) {
                throw new InvalidProblemException("under the coulomb cost an edge's weight must not be negative, not "
                        + edge.weight());
            }
            edgeWeights[edge.from()][edge.to()] += factor * edge.weight();
            edgeWeights[edge.to()][edge.from()] += factor * edge.weight();
        }
    }

    /** Puts the points of two large clouds in an order in which an engine can skip the runs that add nothing. */
    public void sort(int[][] support) {
        if (form == GroundCost.SQUARED && support.length == 2 && coordinates[0].length <= SORTED_DIMENSIONS
                && Math.min(support[0].length, support[1].length) >= SORTED_POINTS) {
            SpatialOrder.sort(coordinates[0], support[0]);
            SpatialOrder.sort(coordinates[1], support[1]);
        }
    }

    /** With {@code offset} and a squared cost, each cloud moves to its own centre, which changes C by ⊕offsets. */
    public Geometry prepare(int[][] support, double[][] weights, boolean offset) {
        int m = coordinates.length;
        double[][][] kept = new double[m][][];
        double[][] centres = new double[m][];
        for (int k = 0; k < m; k++) {
            kept[k] = select(coordinates[k], support[k]);
            centres[k] = RobustMean.of(kept[k], weights[k]);
        }
        PairCosts full = new PairCosts(coordinates, edgeWeights, form);
        PairCosts plain = full.over(kept);
        double[][] offsets = Tuples.zeros(plain.shape());
        boolean apart = offset && form == GroundCost.SQUARED;
        double[][][] centred = new double[m][][];
        for (int k = 0; k < m; k++) {
            centred[k] = shifted(kept[k], centres[apart ? k : 0]);
            for (int l = 0; apart && l < m; l++) {
                // ‖x + μ − y − ν‖² = ‖x − y‖² + 2(μ − ν)·x + 2(ν − μ)·y + ‖μ − ν‖², and each end takes its half.
                for (int d = 0; d < centres[k].length && edgeWeights[k][l] != 0; d++) {
                    double gap = centres[k][d] - centres[l][d];
                    for (int j = 0; j < offsets[k].length; j++) {
                        offsets[k][j] += edgeWeights[k][l] * gap * (2 * centred[k][d][j] + gap / 2);
                    }
                }
            }
        }
        // Rounding must neither join nor part points whose cost is singular where they meet.
        PairCosts reduced = form == GroundCost.INVERSE_ROOT ? plain : full.over(centred);
        return new Geometry(full, plain, reduced, offsets, reach(kept));
    }

    private double reach(double[][][] clouds) {
        double sum = 0;
        for (int d = 0; d < clouds[0].length; d++) {
            double low = Double.POSITIVE_INFINITY;
            double high = Double.NEGATIVE_INFINITY;
            for (double[][] cloud : clouds) {
                for (double x : cloud[d]) {
                    low = x < low ? x : low;
                    high = x > high ? x : high;
                }
            }
            sum += form.term(high - low);
        }
        double total = Arrays.stream(edgeWeights).flatMapToDouble(Arrays::stream).map(Math::abs).sum() / 2;
        return form == GroundCost.INVERSE_ROOT && Double.isFinite(sum) ? 0
                : total * (sum > 1e300 ? sum : form.finish(sum));
    }

    /** The points by dimension; on the unit sphere for the metrics that measure angles. */
    public static double[][] embed(double[][] points, Metric metric, String label) {
        if (metric == Metric.HAVERSINE && points[0].length != 2) {
            throw new InvalidProblemException("the haversine cost needs two coordinates, latitude and longitude in"
                    + " degrees, but " + label + " has " + points[0].length);
        }
        double[][] columns = new double[metric == Metric.HAVERSINE ? 3 : points[0].length][points.length];
        for (int j = 0; j < points.length; j++) {
            double[] point = switch (metric) {
                case COSINE -> direction(points[j], j, label);
                case HAVERSINE -> onGlobe(points[j], j, label);
                default -> points[j];
            };
            for (int d = 0; d < point.length; d++) {
                columns[d][j] = point[d];
            }
        }
        return columns;
    }

    /** Turns a gradient in a point's {@link #embed embedded} coordinates into one in its own. */
    public static double[] pullBack(Metric metric, double[] point, double[] gradient) {
        if (metric == Metric.COSINE) {
            double[] unit = direction(point, 0, "");
            double length = IntStream.range(0, unit.length).mapToDouble(d -> unit[d] * point[d]).sum();
            double along = IntStream.range(0, unit.length).mapToDouble(d -> unit[d] * gradient[d]).sum();
            return IntStream.range(0, unit.length).mapToDouble(d -> (gradient[d] - along * unit[d]) / length).toArray();
        } else if (metric == Metric.HAVERSINE) {
            double latitude = Math.toRadians(point[0]);
            double sine = Math.sin(Math.toRadians(point[1]));
            double cosine = Math.cos(Math.toRadians(point[1]));
            double outwards = gradient[0] * cosine + gradient[1] * sine;
            return new double[] {Math.toRadians(gradient[2] * Math.cos(latitude) - outwards * Math.sin(latitude)),
                Math.toRadians(Math.cos(latitude) * (gradient[1] * cosine - gradient[0] * sine))};
        }
        return gradient;
    }

    private static double[] direction(double[] point, int j, String label) {
        double largest = Arrays.stream(point).map(Math::abs).max().orElse(0);
        if (largest == 0) {
            throw new InvalidProblemException(
                    "point " + (j + 1) + " of " + label + " is the origin, which has no cosine with any other");
        }
        double norm = Math.sqrt(Arrays.stream(point).map(x -> (x / largest) * (x / largest)).sum());
        return Arrays.stream(point).map(x -> x / largest / norm).toArray();
    }

    private static double[] onGlobe(double[] point, int j, String label) {
        if (Math.abs(point[0]) > 90 || Math.abs(point[1]) > 360) {
            throw new InvalidProblemException("point " + (j + 1) + " of " + label + " has latitude " + point[0]
                    + " and longitude " + point[1] + "; the haversine cost takes degrees, latitude first");
        }
        double latitude = Math.toRadians(point[0]);
        double longitude = Math.toRadians(point[1]);
        return new double[] {
            Math.cos(latitude) * Math.cos(longitude), Math.cos(latitude) * Math.sin(longitude), Math.sin(latitude)};
    }

    static double[][] select(double[][] cloud, int[] points) {
        if (Arrays.equals(points, Tuples.range(cloud[0].length))) {
            return cloud;
        }
        return Arrays.stream(cloud).map(axis -> Arrays.stream(points).mapToDouble(j -> axis[j]).toArray())
                .toArray(double[][]::new);
    }

    private static double[][] shifted(double[][] cloud, double[] centre) {
        double[][] moved = new double[cloud.length][cloud[0].length];
        for (int d = 0; d < cloud.length; d++) {
            for (int j = 0; j < moved[d].length; j++) {
                moved[d][j] = cloud[d][j] - centre[d];
            }
        }
        return moved;
    }
}
