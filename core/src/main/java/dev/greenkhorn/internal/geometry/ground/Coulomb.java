package dev.greenkhorn.internal.geometry.ground;

/** 1 / ‖x − y‖. Points that coincide are a forbidden pair. */
public record Coulomb() implements GroundCost {
    @Override
    public String name() {
        return "coulomb";
    }

    @Override
    public Formula formula() {
        return Formula.INVERSE_ROOT;
    }

    @Override
    public double finish(double sum) {
        return 1 / Math.sqrt(sum);
    }

    @Override
    public double finishSlope(double sum) {
        return -0.5 / (sum * Math.sqrt(sum));
    }

    @Override
    public boolean isSingular() {
        return true;
    }
}
