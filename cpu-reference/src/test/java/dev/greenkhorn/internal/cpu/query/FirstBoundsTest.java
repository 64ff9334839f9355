package dev.greenkhorn.internal.cpu.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.Selection;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.EntryList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A scan whose bounds were lowered first lists what one that is offered every entry lists. */
class FirstBoundsTest {
    @ParameterizedTest
    @CsvSource({"3, 5, 4, 1", "20, 20, 5, 0", "33, 70, 12, 1", "70, 33, 24, 1e12", "150, 97, 12, 1e-300"})
    void losesNoEntryAmongTiesAndForbiddenPairs(int rows, int columns, int kept, double size) {
        Random random = new Random(rows);
        double[] values = random.ints(rows * (long) columns, 0, 9)
                .mapToDouble(level -> level == 8 ? Double.POSITIVE_INFINITY : level / 7.0).toArray();
        Cost cost = DenseCost.of(CostTensor.of(new int[] {rows, columns}, values), true);
        double[] f = random.ints(rows, -1, 2).mapToDouble(level -> level * size).toArray();
        double[] g = random.ints(columns, -1, 2).mapToDouble(level -> level * size).toArray();
        f[1] = Double.NEGATIVE_INFINITY;
        g[2] = Double.NEGATIVE_INFINITY;
        for (Ranking ranking : List.of(Ranking.Plain.EXACT, new Ranking.Shuffled(1))) {
            Scan scan = new Scan(f, g, kept, kept, Double.POSITIVE_INFINITY, ranking);
            EntryList expected = Selection.byLines(cost, scan, 1);
            for (VectorOps ops : List.of(new AutoVectorOps(), VectorOps.best())) {
                EntryList lowered = Selection.of(cost, scan, 1, (from, to, selection) -> {
                    FirstBounds.lower(cost, scan, from, to, RowLoops.of(ops), selection);
                    for (int e = from * columns; e < to * columns; e++) {
                        selection.offer(e / columns, e % columns, values[e]);
                    }
                });
                assertThat(lowered).usingRecursiveComparison().isEqualTo(expected);
                assertThat(new CpuScan(cost, ops, 1).scan(scan)).usingRecursiveComparison().isEqualTo(expected);
            }
        }
    }
}
