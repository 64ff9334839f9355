package dev.greenkhorn.internal.solver.barycenter;

/**
 * Chooses where the next round of a convergent fixed-point map starts. {@link AndersonMixing} goes first, since
 * it is the faster wherever the map is nearly linear. Once it has stopped halving the error, {@link NesterovMomentum}
 * takes over.
 */
final class Extrapolation {
    /** The rounds that mixing may take to halve the error. */
    private static final int PATIENCE = 20;
    /** A step is undone if its error is this many times the least error since a step was last undone. */
    private static final double MIXING_SETBACK = 4;
    private static final double MOMENTUM_SETBACK = 100;

    private final double[] vector;
    /** The image of the last round that was kept. */
    private final double[] safe;
    private final AndersonMixing anderson = new AndersonMixing();
    private final NesterovMomentum momentum;
    private boolean mixing = true;
    private double recent = Double.POSITIVE_INFINITY;
    private double halved = Double.POSITIVE_INFINITY;
    private long sinceHalved;
    private long plainRounds = 1;
    private int setbacks;

    /** Keeps the vector, and moves it in place. */
    Extrapolation(double[] vector) {
        this.vector = vector;
        safe = vector.clone();
        momentum = new NesterovMomentum(vector.length);
    }

    /** Takes the result of a round at the vector: its image, the mass at each entry, and its error. */
    void step(double[] image, double[] masses, double error) {
        sinceHalved++;
        if (error < halved / 2) {
            halved = error;
            sinceHalved = 0;
            setbacks = 0;
        }
        if (plainRounds == 0 && !(error < (mixing ? MIXING_SETBACK : MOMENTUM_SETBACK) * recent)) {
            // Plain rounds converge, so they take over for longer at each setback in a row.
            System.arraycopy(safe, 0, vector, 0, safe.length);
            anderson.clear();
            momentum.clear();
            plainRounds = 1L << Math.min(setbacks++, 20);
            recent = Double.POSITIVE_INFINITY;
            return;
        }
        recent = Math.min(recent, error);
        System.arraycopy(image, 0, safe, 0, safe.length);
        mixing &= sinceHalved < PATIENCE;
        plainRounds = Math.max(0, plainRounds - 1);
        if (plainRounds > 0) {
            System.arraycopy(image, 0, vector, 0, image.length);
        } else if (mixing) {
            anderson.mix(vector, image, masses);
        } else {
            momentum.push(vector, image, masses);
        }
    }
}
