package dev.greenkhorn.internal.geometry.ground;

/** Σ |x_d − y_d|. */
public record Cityblock() implements Norm {
    @Override
    public String name() {
        return "cityblock";
    }

    @Override
    public Formula formula() {
        return Formula.CITYBLOCK;
    }
}
