package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.plan.QueryEngines;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Compares an engine's sum and scan with the oracle's, at random potentials. */
final class Primitives {
    private static final int THREADS = 3;

    private Primitives() {}

    private static Engine open(Subject subject, Instance instance) {
        return subject.engines().open(subject.device(), instance, THREADS, note -> { });
    }

    /** Sums in both directions between the first marginal and the last. */
    static void assertSums(List<Subject> subjects, Instance instance, double eta, int functions) {
        Random random = new Random(functions);
        Iterate iterate = new Iterate(instance.shape(), eta);
        Arrays.stream(iterate.potentials).forEach(all -> Arrays.setAll(all, j -> 3 * random.nextGaussian()));
        int last = instance.marginals() - 1;
        try (Engine oracle = open(Subject.ORACLE, instance)) {
            for (int k : new int[] {0, last}) {
                double[][] values = Stream.generate(() -> random.doubles(instance.shape()[last - k], -1, 2).toArray())
                        .limit(functions).toArray(double[][]::new);
                List<Sum> sums = new ArrayList<>(List.of(new Sum.Values(k, last - k, values)));
                if (last == 1 && instance.cost().fromPoints().isPresent()) {
                    sums.add(new Sum.Slopes(k, last - k));
                }
                if (last == 1 && instance.summation() instanceof Summation.Dense) {
                    List.copyOf(sums).forEach(plain -> sums.add(new Sum.Weighted(plain, iterate.potentials)));
                }
                for (Sum sum : sums) {
                    double[][] expected = oracle.sum(iterate, sum).orElseThrow();
                    subjects.forEach(subject -> assertClose(sum(subject, instance, iterate, sum), expected));
                }
            }
        }
    }

    /** By the engine's own loop, or as a query does without one. */
    private static double[][] sum(Subject subject, Instance instance, Iterate iterate, Sum sum) {
        QueryEngines queries = new QueryEngines(Optional.of(each -> open(subject, each)), THREADS, false);
        try (Engine engine = open(subject, instance)) {
            return engine.sum(iterate, sum).or(() -> queries.sum(instance, iterate, sum)).orElseThrow();
        }
    }

    private static void assertClose(double[][] found, double[][] expected) {
        assertThat(found.length).isEqualTo(expected.length);
        for (int i = 0; i < expected.length; i++) {
            double size = Arrays.stream(expected[i]).map(Math::abs).max().orElse(0);
            assertThat(found[i]).as("point %d", i).containsExactly(expected[i], within(1e-10 * (1 + size)));
        }
    }

    /** Scans under every ranking, with potentials of about this size. */
    static void assertScans(List<Subject> subjects, Instance instance, double size) {
        Random random = new Random(1);
        int[] shape = instance.shape();
        double[] f = random.doubles(shape[0]).map(x -> size * x).toArray();
        double[] g = random.doubles(shape[1]).map(x -> size * x).toArray();
        double[] high = IntStream.range(0, f.length + g.length)
                .mapToDouble(node -> node < f.length ? f[node] : -g[node - f.length]).toArray();
        double[] zeros = new double[high.length];
        double[] without = f.clone();
        without[0] = Double.NEGATIVE_INFINITY;
        assertScans(subjects, instance, List.of(
                new Scan(f, g, 1, 0, Double.POSITIVE_INFINITY, Ranking.Plain.EXACT),
                new Scan(f, g, 0, 3, Double.POSITIVE_INFINITY, Ranking.Plain.EXACT),
                new Scan(f, g, 5, 12, size, Ranking.Plain.ROUGH),
                new Scan(without, g, 4, 2, Double.POSITIVE_INFINITY, new Ranking.Shuffled(1)),
                new Scan(f, g, 2, 2, 0, new Ranking.Precise(high, zeros, zeros, 2))));
    }

    static void assertScans(List<Subject> subjects, Instance instance, List<Scan> scans) {
        try (Engine oracle = open(Subject.ORACLE, instance)) {
            for (Scan scan : scans) {
                EntryList expected = oracle.scan(scan).orElseThrow();
                for (Subject subject : subjects) {
                    EntryList found = scan(subject, instance, scan);
                    assertThat(found.starts()).as("%s", scan.ranking()).isEqualTo(expected.starts());
                    assertThat(found.columns()).as("%s", scan.ranking()).isEqualTo(expected.columns());
                    assertOwnCosts(found, instance.cost(), scan.ranking() == Ranking.Plain.ROUGH ? 1e-12 : 0);
                }
            }
        }
    }

    private static EntryList scan(Subject subject, Instance instance, Scan scan) {
        try (Engine engine = open(subject, instance)) {
            // A pass may make the engine store the costs, which a scan then reads.
            engine.recompute(new Iterate(instance.shape(), 1));
            return engine.scan(scan).orElseGet(() -> new CostScan(instance.cost(), THREADS).scan(scan));
        }
    }

    private static void assertOwnCosts(EntryList found, Cost cost, double share) {
        for (int i = 0; i < found.rows(); i++) {
            for (int e = found.starts()[i]; e < found.starts()[i + 1]; e++) {
                double own = cost.at(new int[] {i, found.columns()[e]});
                assertThat(found.costs()[e]).isCloseTo(own, within(share * Math.abs(own)));
            }
        }
    }
}
