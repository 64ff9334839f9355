package dev.greenkhorn.internal.geometry.ground;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import java.io.Serializable;
import java.util.Optional;

/**
 * The cost of a pair of points. The user's points are first {@link #embed embedded}. The cost is then
 * {@link #scale} · {@link #finish}(Σ_d {@link #term}(x_d − y_d)), where {@link #plusTerm} may join the terms in another
 * way than by adding them. docs/adding-a-cost.md shows how to add one.
 */
public interface GroundCost extends Serializable {
    /** The ground cost that a metric names. */
    static GroundCost of(Metric metric) {
        return of(PointCost.of(metric));
    }

    /** The ground cost that the user described, in the form that engines compute fastest. */
    static GroundCost of(PointCost cost) {
        GroundCost base = switch (cost.metric()) {
            case SQEUCLIDEAN -> new SquaredEuclidean();
            case EUCLIDEAN -> new Euclidean();
            case CITYBLOCK -> new Cityblock();
            case COSINE -> new Cosine();
            case COULOMB -> new Coulomb();
            case HAVERSINE -> new Haversine();
            case CHEBYSHEV -> new Chebyshev();
            case MINKOWSKI -> Minkowski.of(cost.order());
        };
        return Power.of(base, cost.power());
    }

    /** The name that messages use. */
    String name();

    /**
     * The cost before its scale, from the sum of the terms. Unless the cost {@link #isSingular is singular}, it must be
     * finite, and its size must not fall as the sum grows.
     */
    double finish(double sum);

    /** The derivative of {@link #finish}. It may be infinite or NaN at a kink. */
    double finishSlope(double sum);

    /**
     * One coordinate's part of the sum. It must be the same for a difference and its negative, since engines subtract
     * in either order, and it must not fall as the difference grows in size.
     */
    default double term(double difference) {
        return difference * difference;
    }

    /** The sum with one more coordinate's term. It starts at 0. A cost that overrides it overrides the slope too. */
    default double plusTerm(double sum, double difference) {
        return sum + term(difference);
    }

    /** The derivative of {@link #term}. */
    default double termSlope(double difference) {
        return 2 * difference;
    }

    /** The tuned formula that equals {@link #term} and {@link #finish}, if engines have one. */
    default Formula formula() {
        return Formula.GENERAL;
    }

    /** The cost that {@link Formula#POWER} raises. Any other cost is its own base. */
    default GroundCost base() {
        return this;
    }

    /** What the base is raised to. */
    default double power() {
        return 1;
    }

    /** The p of {@link Formula#MINKOWSKI}. */
    default double order() {
        return 2;
    }

    /** A constant factor of the cost. It is kept in the edge weights, so that engines need not know it. */
    default double scale() {
        return 1;
    }

    /** Whether the cost is +∞ between points that coincide. Such a cost has no divergence and no barycenter. */
    default boolean isSingular() {
        return false;
    }

    /** Why a mean of the user's coordinates has no meaning under this cost; empty if it has one. */
    default Optional<String> whyNoMean() {
        return Optional.empty();
    }

    /**
     * Checks one of the user's points, and returns the coordinates that the cost is computed from.
     *
     * @param index the point's place in its marginal, counted from 0
     * @param label what to call that marginal in a message
     */
    default double[] embed(double[] point, int index, String label) {
        return point;
    }

    /** Turns a gradient in a point's embedded coordinates into one in its own. */
    default double[] pullBack(double[] point, double[] gradient) {
        return gradient;
    }

    /** Embeds a cloud that has one point a row, and returns it by dimension and point. */
    default double[][] embedAll(double[][] points, String label) {
        double[][] columns = new double[embed(points[0], 0, label).length][points.length];
        // Several points are moved at a time, so that each cache line of a column is written once.
        double[][] block = new double[32][];
        for (int first = 0; first < points.length; first += block.length) {
            int count = Math.min(block.length, points.length - first);
            for (int p = 0; p < count; p++) {
                block[p] = embed(points[first + p], first + p, label);
            }
            for (int d = 0; d < columns.length; d++) {
                for (int p = 0; p < count; p++) {
                    columns[d][first + p] = block[p][d];
                }
            }
        }
        return columns;
    }

    /** The sum of the terms between point i of x and point j of y. The clouds are by dimension and point. */
    default double sum(double[][] x, int i, double[][] y, int j) {
        double sum = 0;
        for (int d = 0; d < x.length; d++) {
            sum = plusTerm(sum, x[d][i] - y[d][j]);
        }
        return sum;
    }

    /** Adds a factor times the gradient in x of the cost before its scale. At a kink it adds 0. */
    default void addSlope(double[][] x, int i, double[][] y, int j, double factor, double[] into) {
        double slope = finishSlope(sum(x, i, y, j));
        for (int d = 0; d < x.length && Double.isFinite(slope); d++) {
            into[d] += factor * slope * termSlope(x[d][i] - y[d][j]);
        }
    }
}
