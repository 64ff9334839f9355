package dev.greenkhorn.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class MatrixScanTest {
    private static final double INF = Double.POSITIVE_INFINITY;

    @Test
    void findsTheMinimaOfRowsAndThenOfColumns() {
        MatrixScan scan = MatrixScan.of(CostTensor.of(new double[][] {{INF, 5, 3}, {INF, INF, INF}, {INF, 7, -2}}), 1)
                .orElseThrow();
        assertThat(scan.offsets()).isDeepEqualTo(new double[][] {{3, 0, -2}, {0, 2, 0}});
        assertThat(scan.least()).isEqualTo(-2);
        assertThat(scan.forbids()).isTrue();
    }

    @Test
    void joinsTheBandsOfALargeMatrix() {
        // Row i has its only 1 in column i, so each column's minimum is in one band alone.
        int n = 2100;
        double[] values = new double[n * n];
        Arrays.setAll(values, e -> e / n == e % n ? 1 : 4);
        MatrixScan scan = MatrixScan.of(CostTensor.of(new int[] {n, n}, values), 3).orElseThrow();
        assertThat(scan.offsets()[0]).containsOnly(1);
        assertThat(scan.offsets()[1]).containsOnly(0);
        assertThat(scan.forbids()).isFalse();
        for (double bad : new double[] {Double.NaN, -INF}) {
            values[n * n - 7] = bad;
            assertThat(MatrixScan.of(CostTensor.of(new int[] {n, n}, values), 3)).isEmpty();
        }
    }
}
