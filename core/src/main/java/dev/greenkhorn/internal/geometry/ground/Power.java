package dev.greenkhorn.internal.geometry.ground;

import java.util.Optional;

/** Another cost, which is never negative, to a positive power. */
public record Power(GroundCost base, double power) implements GroundCost {
    /** Up to this exponent, multiplying takes less time than a logarithm and an exponential. */
    private static final int MOST_FACTORS = 8;

    /** The base to a power, as a simpler cost if it is one. */
    static GroundCost of(GroundCost base, double power) {
        if (base instanceof Euclidean && power == 2) {
            return new SquaredEuclidean();
        }
        if (base instanceof SquaredEuclidean && power == 0.5) {
            return new Euclidean();
        }
        return power == 1 ? base : new Power(base, power);
    }

    /** Whether a positive power is taken by a few multiplications and at most one square root. */
    public static boolean isProduct(double exponent) {
        return exponent <= MOST_FACTORS && 2 * exponent == Math.rint(2 * exponent);
    }

    /** x to a positive exponent, for x ≥ 0. */
    static double raise(double x, double exponent) {
        if (!isProduct(exponent)) {
            return Math.pow(x, exponent);
        }
        int factors = (int) exponent;
        double product = factors == exponent ? 1 : Math.sqrt(x);
        for (int k = 0; k < factors; k++) {
            product *= x;
        }
        return product;
    }

    @Override
    public String name() {
        return base.name();
    }

    @Override
    public Formula formula() {
        return base.formula() == Formula.GENERAL ? Formula.GENERAL : Formula.POWER;
    }

    @Override
    public double finish(double sum) {
        return raise(base.finish(sum), power);
    }

    @Override
    public double finishSlope(double sum) {
        return outerSlope(sum) * base.finishSlope(sum);
    }

    @Override
    public double term(double difference) {
        return base.term(difference);
    }

    @Override
    public double plusTerm(double sum, double difference) {
        return base.plusTerm(sum, difference);
    }

    @Override
    public double termSlope(double difference) {
        return base.termSlope(difference);
    }

    @Override
    public double scale() {
        return Math.pow(base.scale(), power);
    }

    @Override
    public boolean isSingular() {
        return base.isSingular();
    }

    @Override
    public Optional<String> whyNoMean() {
        return base.whyNoMean();
    }

    @Override
    public double[] embed(double[] point, int index, String label) {
        return base.embed(point, index, label);
    }

    @Override
    public double[] pullBack(double[] point, double[] gradient) {
        return base.pullBack(point, gradient);
    }

    @Override
    public double sum(double[][] x, int i, double[][] y, int j) {
        return base.sum(x, i, y, j);
    }

    @Override
    public void addSlope(double[][] x, int i, double[][] y, int j, double factor, double[] into) {
        double slope = outerSlope(sum(x, i, y, j));
        if (Double.isFinite(slope)) {
            base.addSlope(x, i, y, j, factor * slope, into);
        }
    }

    private double outerSlope(double sum) {
        return power * Math.pow(base.finish(sum), power - 1);
    }
}
