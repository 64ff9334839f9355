package dev.greenkhorn.internal.engine.sparse;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The expected entries come from sorting them all. */
class LeastOverallTest {
    private static final int ROWS = 30;
    private static final int COLUMNS = 200;

    /** The costs take few values, so most tie. One row holds all the least, so its list must grow several times. */
    @Test
    void findsTheLeastEntriesAndBreaksTiesInRowMajorOrder() {
        double[] costs = new SplittableRandom(1).ints(ROWS * COLUMNS, 0, 4)
                .mapToDouble(level -> level == 3 ? Double.POSITIVE_INFINITY : level).toArray();
        Cost cost = DenseCost.of(CostTensor.of(new int[] {ROWS, COLUMNS}, costs), true);
        double[] f = new double[ROWS];
        f[17] = 2;
        for (int count : new int[] {1, 7, 90, 150, 3000, Integer.MAX_VALUE}) {
            List<Integer> found = new ArrayList<>();
            LeastOverall.visit(cost, f, new double[COLUMNS], count, part -> new CostScan(part, 2),
                    (i, j, entry) -> found.add(i * COLUMNS + j));
            assertEquals(IntStream.range(0, costs.length).filter(e -> Double.isFinite(costs[e])).boxed()
                    .sorted(Comparator.comparingDouble(e -> costs[e] - f[e / COLUMNS])).limit(count).sorted().toList(),
                    found, "the least " + count);
        }
    }
}
