package dev.greenkhorn.cost;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import java.io.Serializable;
import java.math.BigDecimal;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The cost of one pair of points: a {@link Metric} raised to a power. For example,
 * {@code PointCost.of(Metric.EUCLIDEAN).withPower(3)} is ‖x − y‖³, the cost of the Wasserstein distance W₃. Immutable.
 */
public final class PointCost implements Serializable {
    private static final long serialVersionUID = 1;

    /** The metric. */
    private final Metric metric;
    /** The order of the Minkowski metric. */
    private final double order;
    /** What the metric is raised to. */
    private final double power;

    private PointCost(Metric metric, double order, double power) {
        this.metric = Objects.requireNonNull(metric);
        this.order = order;
        this.power = power;
    }

    /**
     * Takes a metric as it is.
     *
     * @param metric the metric
     * @return the cost, with a power of 1
     */
    public static PointCost of(Metric metric) {
        return new PointCost(metric, 2, 1);
    }

    /**
     * Takes the Minkowski distance ‖x − y‖_p = (Σ |x_d − y_d|^p)^(1/p).
     *
     * @param p the order. At +∞ the distance is {@link Metric#CHEBYSHEV}'s.
     * @return the cost, with a power of 1
     * @throws InvalidProblemException if the order is less than 1, or NaN
     */
    public static PointCost minkowski(double p) {
        if (!(p >= 1)) {
            throw new InvalidProblemException(Setting.COST,
                    "the order of the minkowski cost must be 1 or more, not " + p);
        }
        return new PointCost(Metric.MINKOWSKI, p, 1);
    }

    /**
     * Sets the power that the metric is raised to, in place of any earlier one.
     *
     * @param q the power
     * @return a copy with this setting
     * @throws InvalidProblemException if the power is not positive and finite
     */
    public PointCost withPower(double q) {
        if (!(q > 0 && Double.isFinite(q))) {
            throw new InvalidProblemException(Setting.COST,
                    "the power of a cost must be positive and finite, not " + q);
        }
        return new PointCost(metric, order, q);
    }

    /** {@return the metric, before its power} */
    public Metric metric() {
        return metric;
    }

    /** {@return the order p of {@link Metric#MINKOWSKI}} Other metrics do not use it. */
    public double order() {
        return order;
    }

    /** {@return the power that the metric is raised to} */
    public double power() {
        return power;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PointCost cost && metric == cost.metric && order == cost.order && power == cost.power;
    }

    @Override
    public int hashCode() {
        return Objects.hash(metric, order, power);
    }

    /** {@return the cost in words, such as {@code cityblock} or {@code minkowski:3 to the power 1.5}} */
    @Override
    public String toString() {
        return metric.name().toLowerCase(Locale.ROOT) + (metric == Metric.MINKOWSKI ? ":" + figure(order) : "")
                + (power == 1 ? "" : " to the power " + figure(power));
    }

    private static String figure(double value) {
        return value < 1e6 ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString() : Double.toString(value);
    }
}
