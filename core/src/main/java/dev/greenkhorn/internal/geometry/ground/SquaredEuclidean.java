package dev.greenkhorn.internal.geometry.ground;

/** ‖x − y‖². */
public record SquaredEuclidean() implements GroundCost {
    @Override
    public String name() {
        return "sqeuclidean";
    }

    @Override
    public Formula formula() {
        return Formula.SQUARED;
    }

    @Override
    public double finish(double sum) {
        return sum;
    }

    @Override
    public double finishSlope(double sum) {
        return 1;
    }
}
