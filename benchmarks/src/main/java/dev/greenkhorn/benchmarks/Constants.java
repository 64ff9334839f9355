package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.IntFunction;

/** Listens to a greedy run, and measures the constants of Theorems 4.1 and 4.2 and the rate of its slowest step. */
final class Constants implements Consumer<Progress> {
    /** Below this, KL(π*, πᵗ) is too near rounding to divide by. */
    private static final double SMALLEST = 1e-10;

    private final Solution optimum;
    private final Potentials best;
    private double m1;
    private double m2;
    private double gap = 1;

    Constants(Solution optimum) {
        this.optimum = optimum;
        best = optimum.potentials();
        m1 = size(best::get);
        // The run starts at v = 0.
        m2 = m1;
    }

    @Override
    public void accept(Progress progress) {
        Potentials now = progress.potentials().orElseThrow();
        m1 = Math.max(m1, size(now::get));
        m2 = Math.max(m2, size(k -> {
            double[] difference = best.get(k);
            double[] own = now.get(k);
            Arrays.setAll(difference, j -> difference[j] - own[j]);
            return difference;
        }));
        double distance = (optimum.klObjective() - progress.dualObjective().orElseThrow()) / optimum.eta();
        double gain = progress.gain().orElseThrow();
        gap = distance > SMALLEST ? Math.min(gap, gain / (distance + gain)) : gap;
    }

    /** The largest ‖⊕v‖∞, of the optimum and the iterates. */
    double m1() {
        return m1;
    }

    /** The largest Σ‖v*_k − v_k‖∞, under the best split of constants among the marginals. That is ‖⊕(v* − v)‖∞. */
    double m2() {
        return m2;
    }

    /** The logarithm of the least share of KL(π*, πᵗ) that a step removed. */
    double logGap() {
        return Math.log(gap);
    }

    private double size(IntFunction<double[]> potentials) {
        double high = 0;
        double low = 0;
        for (int k = 0; k < best.marginals(); k++) {
            high += Arrays.stream(potentials.apply(k)).max().orElseThrow();
            low += Arrays.stream(potentials.apply(k)).min().orElseThrow();
        }
        return Math.max(high, -low);
    }
}
