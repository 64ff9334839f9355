package dev.greenkhorn;

import java.util.Arrays;
import java.util.Random;

/** Finds where rounding may decide a greedy choice, by seeing whether a slight nudge changes the oracle's. */
final class NearTies {
    private static final double NUDGE = 1e-11;

    private NearTies() {}

    /** The number of steps before the first near tie. Both η and the start are nudged, so exact ties part too. */
    static int firstIn(Problem problem, Options options, int steps) {
        String[] plain = choices(problem, options, steps);
        int agreed = steps;
        for (int seed = 0; seed < 6; seed++) {
            Random random = new Random(seed);
            Problem nudged = problem.withEta(problem.eta().getAsDouble() * (1 + NUDGE * random.nextGaussian()));
            int first = Arrays.mismatch(plain,
                    choices(nudged, options.withWarmStart(nudged(nudged, options, random, NUDGE)), steps));
            agreed = first < 0 ? agreed : Math.min(agreed, first);
        }
        return agreed;
    }

    /** The potentials that these options start at, each moved at random by up to this much. */
    static Potentials nudged(Problem problem, Options options, Random random, double size) {
        double[][] start = new double[problem.marginals().size()][];
        Arrays.setAll(start, k -> Arrays.stream(options.warmStart().map(warm -> warm.get(k))
                .orElse(new double[problem.marginals().get(k).size()]))
                .map(v -> v + random.nextDouble(-size, size)).toArray());
        return Potentials.of(problem.eta().getAsDouble(), start);
    }

    private static String[] choices(Problem problem, Options options, int steps) {
        String[] choices = new String[steps];
        Subject.ORACLE.solve(problem, options.withMaxIterations(steps).withListener(
                p -> choices[(int) p.iterations() - 1] = p.marginal() + Arrays.toString(p.batch())));
        return choices;
    }
}
