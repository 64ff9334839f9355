package dev.greenkhorn.internal.engine;

/** Arithmetic on numbers that are held as their logarithms. */
public final class Logarithms {
    private Logarithms() {}

    /** log(eᵃ + eᵇ). Either may be −∞. */
    public static double add(double a, double b) {
        double larger = Math.max(a, b);
        double gap = Math.abs(a - b);
        return gap < 40 ? larger + Math.log1p(Math.exp(-gap)) : larger;
    }
}
