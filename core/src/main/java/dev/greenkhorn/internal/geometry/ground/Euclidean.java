package dev.greenkhorn.internal.geometry.ground;

/** ‖x − y‖. */
public record Euclidean() implements GroundCost {
    @Override
    public String name() {
        return "euclidean";
    }

    @Override
    public Formula formula() {
        return Formula.ROOT;
    }

    @Override
    public double finish(double sum) {
        return Math.sqrt(sum);
    }

    @Override
    public double finishSlope(double sum) {
        return 0.5 / Math.sqrt(sum);
    }
}
