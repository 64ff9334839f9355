package dev.greenkhorn.internal.solver;

import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.Feasibility;
import dev.greenkhorn.internal.problem.InfeasibleException;

/**
 * Tells a solve that cannot end from one that is only slow. At small η the error can stand still for thousands of
 * passes while the potentials travel, so a flat error alone is no reason to stop. It stops when rounding explains the
 * error, when the potentials' path proves that no plan exists, or after a very long wait.
 */
final class StallDetector {
    /** The error is judged at the end of each window of passes. Windows start this long, and grow with the solve. */
    private static final double FIRST_WINDOW = 40;
    private static final double LONGEST_WAIT = 200_000;
    /** No solve moves its potentials far enough to use a tuple whose cost is this many η above them. */
    static final double OUT_OF_REACH = 1e8;

    private final Instance instance;
    private final Iterate iterate;
    private final double[][] earlier;
    private double best = Double.POSITIVE_INFINITY;
    private double bestAt;
    private double nextCheck = FIRST_WINDOW;
    private boolean flat;

    StallDetector(Instance instance, Iterate iterate) {
        this.instance = instance;
        this.iterate = iterate;
        earlier = Tuples.copy(iterate.potentials);
    }

    /** Whether a window of passes has ended without gain since this was last asked. */
    boolean wentFlat() {
        boolean was = flat;
        flat = false;
        return was;
    }

    /** Takes the error after a step, and says whether to give up. Throws if it can prove that no plan exists. */
    boolean isHopeless(double error, double passes) {
        if (error < 0.99 * best) {
            best = error;
            bestAt = passes;
        }
        if (passes < nextCheck) {
            return false;
        }
        double window = Math.max(FIRST_WINDOW, passes / 4);
        nextCheck = passes + window;
        flat = passes - bestAt >= window / 2;
        boolean hopeless = flat && !iterate.single && (best <= roundingFloor(instance, iterate.potentials)
                || passes - bestAt > Math.max(LONGEST_WAIT, bestAt) || diverges());
        Tuples.copy(iterate.potentials, earlier);
        return hopeless;
    }

    /** The error that rounding alone explains: a few ulps of an exponent's terms, averaged by the points' weights. */
    static double roundingFloor(Instance instance, double[][] potentials) {
        double size = 1;
        for (int k = 0; k < potentials.length; k++) {
            for (int j = 0; j < potentials[k].length; j++) {
                size += instance.weights(k)[j] / instance.mass()
                        * (Math.abs(potentials[k][j]) + Math.abs(instance.logWeights(k)[j]));
            }
        }
        return 16 * Math.ulp(size);
    }

    /**
     * Farkas' lemma: no plan exists if some d has Σ⟨a_k, d_k⟩ above ⊕d on every allowed tuple. The way that the
     * potentials have just moved tends to such a d when there is one. This finds what {@link Feasibility} leaves open,
     * and mass that must take a cost which is out of reach.
     */
    private boolean diverges() {
        if ((Feasibility.isDecided(instance) && !instance.cost().mayHaveStandIns())
                || instance.summation(Capabilities.HOST.without(Way.LATENT_GRID, Way.SORTED_TUPLES)).entries()
                        < instance.cost().entries() / 1e3) {
            return false;
        }
        int[] shape = instance.shape();
        int last = shape.length - 1;
        double[][] moves = Tuples.zeros(shape);
        double mean = 0;
        double size = 0;
        for (int k = 0; k <= last; k++) {
            for (int j = 0; j < shape[k]; j++) {
                moves[k][j] = instance.isFixed(k) ? iterate.potentials[k][j] - earlier[k][j] : 0;
                mean += instance.weights(k)[j] / instance.mass() * moves[k][j];
                size = Math.max(size, Math.abs(moves[k][j]));
            }
        }
        if (size == 0) {
            return false;
        }
        double limit = mean - 1e-11 * size;
        boolean proved = true;
        int[] index = new int[shape.length];
        CostLine line = new CostLine(instance.cost(), last);
        do {
            double move = 0;
            double potential = 0;
            for (int k = 0; k < last; k++) {
                move += moves[k][index[k]];
                potential += iterate.potentials[k][index[k]];
            }
            line.through(index);
            for (int e = 0; e < line.size(); e++) {
                int j = line.point(e);
                if (move + moves[last][j] >= limit && line.cost(e) != Double.POSITIVE_INFINITY) {
                    if (line.cost(e) / iterate.eta - potential - iterate.potentials[last][j] < OUT_OF_REACH) {
                        return false;
                    }
                    proved = false;
                }
            }
        } while (Tuples.next(index, shape, last, -1));
        if (proved) {
            throw new InfeasibleException(-1, -1);
        }
        return true;
    }
}
