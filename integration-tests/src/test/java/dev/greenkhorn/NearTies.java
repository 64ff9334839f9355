package dev.greenkhorn;

import java.util.Arrays;
import java.util.Random;

/** Finds where rounding may decide a greedy choice, by seeing whether a slight nudge changes the oracle's. */
final class NearTies {
    private NearTies() {}

    /** The number of steps before the first near tie. Both η and the start are nudged, so exact ties part too. */
    static int firstIn(Problem problem, Options options, int steps) {
        String[] plain = choices(problem, options, steps);
        int agreed = steps;
        for (int seed = 0; seed < 6; seed++) {
            Random random = new Random(seed);
            double eta = problem.eta().getAsDouble() * (1 + 1e-11 * random.nextGaussian());
            double[][] start = problem.marginals().stream()
                    .map(measure -> random.doubles(measure.size(), -1e-11, 1e-11).toArray()).toArray(double[][]::new);
            int first = Arrays.mismatch(plain,
                    choices(problem.withEta(eta), options.withWarmStart(Potentials.of(eta, start)), steps));
            agreed = first < 0 ? agreed : Math.min(agreed, first);
        }
        return agreed;
    }

    private static String[] choices(Problem problem, Options options, int steps) {
        String[] choices = new String[steps];
        Subject.ORACLE.solve(problem, options.withMaxIterations(steps).withListener(
                p -> choices[(int) p.iterations() - 1] = p.marginal() + Arrays.toString(p.batch())));
        return choices;
    }
}
