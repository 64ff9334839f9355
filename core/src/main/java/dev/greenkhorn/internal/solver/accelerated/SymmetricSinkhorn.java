package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.solver.SelectedBatch;
import dev.greenkhorn.internal.solver.SolveState;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Transports a measure to itself. Its plan is nearly diagonal at small η, which stalls projections, but both sides
 * have one potential. With it shared, the Jacobian of the log-ratios is I + P for a stochastic P, whose eigenvalues are
 * in [0, 1] if the kernel is positive definite. A step of 2/3 then divides the error by 3, at any η.
 */
final class SymmetricSinkhorn {
    private static final int SAMPLES = 64;
    private static final double SINGLE_FLOOR = 1e-5;

    private SymmetricSinkhorn() {}

    /** Judged from a sample of the cost. A wrong yes costs a few passes, and nothing else. */
    static boolean applies(Instance instance) {
        if (instance.marginals() != 2 || instance.penalty(0) != instance.penalty(1)
                || !Arrays.equals(instance.weights(0), instance.weights(1))) {
            return false;
        }
        SplittableRandom random = new SplittableRandom(1);
        int size = instance.shape()[0];
        for (int s = 0; s < SAMPLES; s++) {
            int i = random.nextInt(size);
            int j = random.nextInt(size);
            double cost = instance.cost().at(new int[] {i, j});
            if (cost != instance.cost().at(new int[] {j, i}) || cost < instance.cost().at(new int[] {i, i})) {
                return false;
            }
        }
        return size > 1;
    }

    /** Null once the steps have stopped gaining. */
    static @Nullable Stop run(SolveState run) {
        Iterate iterate = run.iterate();
        double[][] potentials = iterate.potentials;
        SelectedBatch whole = new SelectedBatch(run.instance().shape()).range(0, 0, potentials[0].length);
        Arrays.setAll(potentials[0], j -> (potentials[0][j] + potentials[1][j]) / 2);
        double before = Double.POSITIVE_INFINITY;
        for (int step = 0; run.limit() == null; step++) {
            System.arraycopy(potentials[0], 0, potentials[1], 0, potentials[0].length);
            run.recompute();
            run.stepped(whole);
            double error = run.marginalError();
            if (error <= run.tolerance() && run.certify()) {
                return Stop.CONVERGED;
            }
            if (step > 1 && !(error < 0.45 * before)) {
                return null;
            }
            iterate.single &= error > SINGLE_FLOOR;
            // Half a step is exact for a diagonal plan, which shows as an error that falls faster than promised.
            double length = step == 0 || error < 0.1 * before ? 0.5 : 2.0 / 3;
            length = 1 / (1 / length + run.instance().slack(0, iterate.eta));
            before = error;
            for (int j = 0; j < potentials[0].length; j++) {
                potentials[0][j] -= length * run.targets().gap(0, j);
            }
            run.moved();
        }
        return run.limit();
    }
}
