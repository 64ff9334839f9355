package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Holds a device's own sum and scan to the oracle's. An engine that declines fails. */
final class QueryComparison {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    private QueryComparison() {}

    /** Values, and the slopes of a cost from points, in both directions. */
    static void assertSums(Engine engine, Instance instance, double eta, int functions) {
        Random random = new Random(functions);
        Iterate iterate = new Iterate(instance.shape(), eta);
        for (int k = 0; k < 2; k++) {
            int l = 1 - k;
            Arrays.setAll(iterate.potentials[l], j -> 2 * random.nextGaussian());
            assertSum(engine, instance, iterate, new Sum.Values(k, l, Stream.generate(
                    () -> random.doubles(instance.shape()[l], -2, 1).toArray()).limit(functions)
                    .toArray(double[][]::new)));
            if (instance.cost().fromPoints().isPresent()) {
                assertSum(engine, instance, iterate, new Sum.Slopes(k, l));
            }
        }
    }

    private static void assertSum(Engine engine, Instance instance, Iterate iterate, Sum sum) {
        double[][] right = oracle(instance).sum(iterate, sum).orElseThrow();
        double[][] found = engine.sum(iterate, sum).orElseThrow();
        assertThat(found).hasNumberOfRows(right.length);
        for (int i = 0; i < right.length; i++) {
            double size = 1 + Arrays.stream(right[i]).map(Math::abs).max().orElse(0);
            assertThat(found[i]).as("%s at %d", sum, i).containsExactly(right[i], within(1e-11 * size));
        }
    }

    /** A scan under each ranking. Their potentials are in quarters, so that whole costs tie. */
    static List<Scan> scans(Instance instance) {
        Random random = new Random(3);
        double[] f = random.ints(instance.shape()[0], -1, 3).mapToDouble(v -> v / 4.0).toArray();
        double[] g = random.ints(instance.shape()[1], 0, 3).mapToDouble(v -> v / 4.0).toArray();
        double[] high = DoubleStream.concat(Arrays.stream(f), Arrays.stream(g).map(v -> -v)).toArray();
        double[] none = new double[high.length];
        double[] lessOne = g.clone();
        lessOne[0] = Double.NEGATIVE_INFINITY;
        return List.of(new Scan(f, g, 2, 1, INFINITY, Ranking.Plain.EXACT),
                new Scan(f, g, 0, 1000, 0.75, Ranking.Plain.ROUGH),
                new Scan(f, lessOne, 12, 3, INFINITY, new Ranking.Shuffled(5)),
                new Scan(f, g, 4, 4, 0, new Ranking.Precise(high, none, none, 6)));
    }

    static void assertScan(Engine engine, Instance instance, Scan scan) {
        EntryList right = oracle(instance).scan(scan).orElseThrow();
        assertThat(engine.scan(scan).orElseThrow()).as("%s", scan.ranking()).usingRecursiveComparison()
                .isEqualTo(right);
    }

    private static Engine oracle(Instance instance) {
        return new ReferenceProvider().open(0, instance, 1);
    }
}
