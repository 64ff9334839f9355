package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the kernels for sparse costs must do on every runtime. */
abstract class SparseKernelContract extends CycleKernelContract {
    private static final double INFINITY = Double.POSITIVE_INFINITY;
    /** A launch of this length takes only a few lines. */
    private static final double SHORT_LAUNCHES = 1e-6;

    /** Short lines, long ones, one that is split for its length, a small η, and launches of a few lines. */
    @ParameterizedTest
    @CsvSource({"1, 1, 1, 0.5, 1", "0.05, 65, 130, 0.1, 1", "0.8, 33, 140, 0.1, 1", "0.001, 3, 9000, 0.1, 1",
        "0.3, 7, 64, 1e-4, 1", "0.3, 33, 70, 0.1, 1e-6"})
    void sparsePassesAgreeWithTheOracle(double share, int rows, int columns, double eta, double launchScale) {
        Instance instance = SparseComparison.random(share, rows, columns);
        for (boolean single : precisions()) {
            DisguisedDevice device = new DisguisedDevice(device());
            try (Engine engine = new DeviceEngine("device:0", device, instance, 1, launchScale)) {
                Comparison.compare(engine, instance, eta, single);
            }
            assertThat(device.precisions).contains(single);
        }
    }

    /** A batch is shorter than some lines and longer than others. */
    @ParameterizedTest
    @ValueSource(ints = {1, 12})
    void sparseStepsAgreeWithTheOracle(int batch) {
        Instance instance = SparseComparison.random(0.05, 150, 200);
        for (boolean single : precisions()) {
            try (Engine engine = open(instance, 1)) {
                Comparison.compareSteps(engine, instance, 0.5, 0, new int[] {batch, batch}, single);
            }
        }
    }

    @Test
    void aSparseLineWithNoEntryAgreesWithTheOracle() {
        needsDoubles();
        Instance instance = SparseComparison.of(i -> i < 9 || i % 9 == 4 ? INFINITY : Math.sin(i), 7, 9);
        try (Engine engine = open(instance, 1)) {
            Comparison.compare(engine, instance, 0.1, false);
            SparseComparison.compareMeans(engine, instance, 0.1, 1, 1);
        }
    }

    @ParameterizedTest
    @CsvSource({"0.1, 6, 1, 1", "1e-4, 1, 1, 1e-6", "10, 4, 1e308, 1"})
    void sparseMeansFollowTheirDefinition(double eta, int functions, double size, double launchScale) {
        needsDoubles();
        Instance instance = SparseComparison.random(0.2, 33, 140);
        try (Engine engine = open(instance, launchScale)) {
            SparseComparison.compareMeans(engine, instance, eta, functions, size);
        }
    }

    /** With whole numbers for costs and potentials, most keys tie. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aSparseScanListsTheLeastEntriesUnderEachRanking(boolean ties) {
        needsDoubles();
        Instance instance = ties ? SparseComparison.of(i -> i % 7 == 0 ? INFINITY : i * i % 5, 33, 70)
                : SparseComparison.random(0.3, 33, 70);
        Random random = new Random(1);
        double[] f = random.doubles(33).map(x -> ties ? Math.rint(x) : x).toArray();
        double[] g = random.doubles(70).map(x -> ties ? Math.rint(x) : x).toArray();
        f[5] = -INFINITY;
        try (Engine engine = open(instance, ties ? 1 : SHORT_LAUNCHES)) {
            for (Ranking ranking : List.of(Ranking.Plain.EXACT, Ranking.Plain.ROUGH, new Ranking.Shuffled(3))) {
                SparseComparison.compareScan(engine, instance, new Scan(f, g, 3, 2, INFINITY, ranking));
                SparseComparison.compareScan(engine, instance, new Scan(f, g, 0, 5, -1, ranking));
                SparseComparison.compareScan(engine, instance, new Scan(f, g, 1000, 0, 0, ranking));
            }
        }
    }

    @Test
    void aSparseLineTooLongForOneWorkItemIsLeftToTheCaller() {
        int columns = BufferLayout.LONGEST_LINE + 1;
        Instance instance = SparseComparison.random(0, 1, columns);
        try (Engine engine = open(instance, 1)) {
            assertThat(engine.sum(new Iterate(instance.shape(), 1), new Sum.Values(0, 1, new double[1][columns])))
                    .isEmpty();
            assertThat(engine.scan(new Scan(new double[1], new double[columns], 1, 0, INFINITY, Ranking.Plain.EXACT)))
                    .isEmpty();
        }
    }

    @Test
    void aSparseCostBeyondTheLargestBufferIsRefused() {
        DisguisedDevice small = new DisguisedDevice(device());
        small.bufferBytes = 100_000;
        assertThatThrownBy(() -> new DeviceEngine("device:0", small, SparseComparison.random(1, 150, 150), 1))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContainingAll("sparse cost", "use the CPU");
    }

    private Engine open(Instance instance, double launchScale) {
        return new DeviceEngine("device:0", device(), instance, 1, launchScale);
    }

    private List<Boolean> precisions() {
        return device().traits().doubles() ? List.of(false, true) : List.of(true);
    }

    private void needsDoubles() {
        assumeTrue(device().traits().doubles(), "the device has no double precision");
    }
}
