package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Unfinished;
import dev.greenkhorn.internal.solver.TransportState;
import java.util.SplittableRandom;

/**
 * Transports a measure to itself. Its plan is nearly diagonal at small η, which stalls projections, but both sides
 * have one potential. With it shared, the Jacobian of the log-ratios is I + P for a stochastic P, whose eigenvalues are
 * in [0, 1] if the kernel is positive definite. A step of 2/3 then divides the error by 3, at any η. Feydy and
 * others use the step of 1/2 in "Interpolating between Optimal Transport and MMD using Sinkhorn Divergences", 2019.
 */
final class SymmetricSinkhorn {
    private static final int SAMPLES = 64;
    /** A step that leaves more than this share of the error shows that the iteration does not suit the cost. */
    private static final double SLOW = 0.45;

    private SymmetricSinkhorn() {}

    /** Whether the problem looks symmetric, from a sample of the cost. A wrong yes only wastes a few passes. */
    static boolean applies(Instance instance) {
        if (instance.marginals() != 2 || !instance.hasIdenticalMarginals()) {
            return false;
        }
        SplittableRandom random = new SplittableRandom(1);
        int[] index = new int[2];
        for (int s = 0; s < SAMPLES; s++) {
            instance.cost().draw(random, index);
            int i = index[0];
            int j = index[1];
            double cost = instance.cost().at(index);
            if (cost != instance.cost().at(new int[] {j, i}) || cost < instance.cost().at(new int[] {i, i})) {
                return false;
            }
        }
        return instance.shape()[0] > 1;
    }

    /** Takes steps until the solve stops, or they gain so slowly that they are {@code STUCK}. */
    static SolveStatus run(TransportState state) {
        Iterate iterate = state.iterate();
        double[][] potentials = iterate.potentials;
        SelectedBatch whole = new SelectedBatch(state.instance().shape()).range(0, 0, potentials[0].length);
        state.sharePotentials();
        state.decide(Topic.METHOD, "symmetric Sinkhorn", "a measure is transported to itself");
        double before = Double.POSITIVE_INFINITY;
        for (int step = 0; !state.isLimitMet(); step++) {
            System.arraycopy(potentials[0], 0, potentials[1], 0, potentials[0].length);
            state.recompute();
            state.stepped(whole);
            double error = state.marginalError();
            if (error <= state.tolerance() && state.certify()) {
                return SolveStatus.CONVERGED;
            }
            if (step > 1 && !(error < SLOW * before)) {
                return Unfinished.STUCK;
            }
            if (error <= PrecisionPolicy.SYMMETRIC_FLOOR) {
                state.useDouble("the error is near the rounding of single precision");
            }
            // Half a step is exact for a diagonal plan, which shows as an error that falls faster than promised.
            double length = step == 0 || error < 0.1 * before ? 0.5 : 2.0 / 3;
            length = 1 / (1 / length + state.instance().slack(0, iterate.eta));
            before = error;
            for (int j = 0; j < potentials[0].length; j++) {
                potentials[0][j] -= length * state.targets().gap(0, j);
            }
            state.moved();
        }
        return state.limitStatus();
    }
}
