package dev.greenkhorn.internal.engine.sparse;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The expected lists come from sorting every entry of the cost. */
class CostScanTest {
    private static final int ROWS = 500;
    private static final int COLUMNS = 600;

    private final SplittableRandom random = new SplittableRandom(1);
    private final double[] f = random.doubles(ROWS, 0, 0.1).toArray();
    private final double[] g = random.doubles(COLUMNS, 0, 0.1).toArray();

    @Test
    void keepsTheLeastOfEachRowAndColumnBelowTheCeiling() {
        for (Metric metric : new Metric[] {Metric.SQEUCLIDEAN, Metric.CITYBLOCK, Metric.EUCLIDEAN}) {
            Cost cost = new PairCosts(new double[][][] {cloud(ROWS), cloud(COLUMNS)}, new double[][] {{0, 2}, {2, 0}},
                    GroundCost.of(metric));
            double[] fifthOfRow = IntStream.range(0, ROWS).mapToDouble(i -> IntStream.range(0, COLUMNS)
                    .mapToDouble(j -> reduced(cost, i, j)).sorted().toArray()[4]).toArray();
            double[] thirdOfColumn = IntStream.range(0, COLUMNS).mapToDouble(j -> IntStream.range(0, ROWS)
                    .mapToDouble(i -> reduced(cost, i, j)).sorted().toArray()[2]).toArray();
            assertLists(cost, new CostScan(cost, 3).least(f, g, 5, 3, 0), (i, j) -> reduced(cost, i, j) < 0
                    && reduced(cost, i, j) <= Math.max(fifthOfRow[i], thirdOfColumn[j]));
        }
    }

    private static void assertLists(Cost cost, EntryList list, BiPredicate<Integer, Integer> wanted) {
        for (int i = 0; i < ROWS; i++) {
            int row = i;
            assertArrayEquals(IntStream.range(0, COLUMNS).filter(j -> wanted.test(row, j)).toArray(),
                    Arrays.copyOfRange(list.columns(), list.starts()[i], list.starts()[i + 1]));
            for (int e = list.starts()[i]; e < list.starts()[i + 1]; e++) {
                assertEquals(cost.at(new int[] {i, list.columns()[e]}), list.costs()[e]);
            }
        }
    }

    private double reduced(Cost cost, int i, int j) {
        return cost.at(new int[] {i, j}) - f[i] - g[j];
    }

    private double[][] cloud(int size) {
        return Stream.generate(() -> random.doubles(size).toArray()).limit(2).toArray(double[][]::new);
    }
}
