package dev.greenkhorn.internal.geometry.ground;

/** Σ |x_d − y_d|. */
public record Cityblock() implements GroundCost {
    @Override
    public String name() {
        return "cityblock";
    }

    @Override
    public Formula formula() {
        return Formula.CITYBLOCK;
    }

    @Override
    public double finish(double sum) {
        return sum;
    }

    @Override
    public double finishSlope(double sum) {
        return 1;
    }

    @Override
    public double term(double difference) {
        return Math.abs(difference);
    }

    @Override
    public double termSlope(double difference) {
        return Math.signum(difference);
    }
}
