package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.MarginalSpotCheck;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Sums a few rows again on the host, the first time that a program sums a whole marginal. A driver can be right on a
 * small problem and wrong on a large one: llvmpipe, for one, silently ends a loop after 65,535 turns.
 */
final class FirstPassCheck {
    /** The allowed error of a row's logarithm: a constant, and a share of the size of its exponents' terms. */
    private static final double FLOAT_TOLERANCE = 3e-3;
    private static final double FLOAT_ROUNDING = 1e-5;
    /** An arc between antipodes has only half the digits. */
    private static final double DOUBLE_TOLERANCE = 1e-6;
    private static final double DOUBLE_ROUNDING = 1e-8;

    private final Instance instance;
    private final Real real;
    private final boolean[] checked;

    FirstPassCheck(Instance instance, Real real) {
        this.instance = instance;
        this.real = real;
        checked = new boolean[instance.marginals()];
    }

    /** Makes the next whole sum of each marginal be checked too. */
    void renew() {
        Arrays.fill(checked, false);
    }

    /** Takes the logarithms of the sums of a box's rows. Throws if they are due for a check, and fail it. */
    void offer(Iterate iterate, Box box, int k, double[] logSums) {
        if (checked[k] || logSums.length < instance.shape()[k]) {
            return;
        }
        Instance held = real == Real.FLOAT ? withFloatPoints() : instance;
        for (int i : MarginalSpotCheck.rows(instance, k)) {
            int j = box.index(k, i);
            MarginalSpotCheck.expect(held, iterate, k, j, iterate.potentials[k][j] + logSums[i],
                    real == Real.FLOAT ? FLOAT_TOLERANCE : DOUBLE_TOLERANCE,
                    real == Real.FLOAT ? FLOAT_ROUNDING : DOUBLE_ROUNDING);
        }
        checked[k] = true;
    }

    /** The problem as the device holds it, so that the rounding of the points is not taken for a fault. */
    private Instance withFloatPoints() {
        return instance.cost().fromPoints().map(pairs -> {
            double[][][] points = new double[instance.marginals()][][];
            Arrays.setAll(points, k -> Arrays.stream(pairs.coordinates(k))
                    .map(axis -> Arrays.stream(axis).map(x -> (float) x).toArray()).toArray(double[][]::new));
            return instance.over(pairs.over(points),
                    IntStream.range(0, points.length).mapToObj(instance::weights).toArray(double[][]::new));
        }).orElse(instance);
    }
}
