package dev.greenkhorn.internal.cpu.matrix;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.WorkerPool;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SparseSweepTest {
    /** With this many columns a whole pass goes through {@link ColumnBins}, and the rows make two panels. */
    @Test
    void aBinnedPassGivesThePlainSums() {
        int columns = ColumnBins.FEWEST_COLUMNS + 5;
        int rows = 1003;
        int length = 500;
        SplittableRandom random = new SplittableRandom(1);
        EntryList entries = new EntryList(IntStream.rangeClosed(0, rows).map(i -> i * length).toArray(),
                IntStream.range(0, rows * length).map(e -> e % length * 524 + random.nextInt(524) + 149).toArray(),
                random.doubles(rows * length).toArray());
        WorkerPool pool = new WorkerPool(new SparseSweep(new SparseCost(entries, columns), 0, VectorOps.best(), 6),
                2, length, columns);
        for (double eta : new double[] {0.5, 0.1}) {
            double[] logScales = random.doubles(columns).toArray();
            double[] logMasses = new double[rows];
            double[][] found = {{}, new double[columns]};
            pool.sweep().load(new double[][] {{}, logScales}, eta);
            pool.visit(Tuples.range(rows), rows, logMasses, (i, logMass) -> Math.exp(logMass), false);
            pool.drain(found);

            double[] ofRows = new double[rows];
            double[] ofColumns = new double[columns];
            for (int e = 0; e < entries.size(); e++) {
                double mass = Math.exp(logScales[entries.columns()[e]] - entries.costs()[e] / eta);
                ofRows[e / length] += mass;
                ofColumns[entries.columns()[e]] += mass;
            }
            assertThat(logMasses).containsExactly(Arrays.stream(ofRows).map(Math::log).toArray(), within(1e-13));
            assertThat(IntStream.range(0, columns).mapToDouble(j -> Math.abs(found[1][j] - ofColumns[j])).max()
                    .orElseThrow()).isLessThan(1e-13);
        }
    }
}
