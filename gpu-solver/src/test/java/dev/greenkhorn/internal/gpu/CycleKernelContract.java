package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.graph.GraphEngine;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the kernels of the contract primitive must do on every runtime. Expected values are the oracle's. */
abstract class CycleKernelContract extends LatentKernelContract {
    private static final Instance RING = Instances.ring(6, 5, 7, 4, 6);
    /** Triples, a triangle of pairs, and an edge that hangs from it. */
    private static final Instance WIDE = Instances.factors(new int[] {3, 4, 5, 3, 4, 6}, new int[] {0, 1, 2},
            new int[] {1, 2, 3}, new int[] {2, 4}, new int[] {3, 4}, new int[] {4, 5});

    /** The messages of a cycle, with launches {@code launchScale} times as long as usual. */
    static Engine onCycle(Accelerator device, Instance ring, double launchScale) {
        return new GraphEngine(ring, MessageTree.of(ring.cost()).orElseThrow(),
                edge -> new DeviceEngine("device:0", device, edge, 1, launchScale));
    }

    /** At the small η most products are redone, and the small scale cuts every kernel's work into many launches. */
    @ParameterizedTest
    @CsvSource({"0.1, 1, 128", "1e-4, 1, 128", "1e-3, 1e-9, 4"})
    void cyclesAgreeWithTheOracle(double eta, double launchScale, int group) {
        DisguisedDevice device = withDoubles();
        device.kernelGroup = group;
        Instance ring = Instances.ring(9, 10, 13, 9);
        try (Engine engine = onCycle(device, ring, launchScale)) {
            assertThat(engine.name()).endsWith("as matrix products");
            Comparison.compare(engine, ring, eta, false);
            assertThat(engine.traffic().orElseThrow().counts().launches()).isEqualTo(device.realLaunches())
                    .isGreaterThanOrEqualTo(device.launches);
        }
        assertThat(device.open).isZero();
    }

    /** Without doubles the CPU stands in, and the name says so. */
    @ParameterizedTest
    @CsvSource({"0.1, true", "1e-3, true", "0.1, false"})
    void widerGraphsAgreeWithTheOracle(double eta, boolean doubles) {
        DisguisedDevice device = withDoubles();
        device.doubles = doubles;
        try (Engine engine = onCycle(device, WIDE, 1)) {
            assertThat(engine.name()).startsWith("device:0").endsWith("as matrix products");
            assertThat(engine.name().contains("on the CPU")).isEqualTo(!doubles);
            Comparison.compare(engine, WIDE, eta, false);
        }
        assertThat(device.launches > 0).isEqualTo(doubles);
        assertThat(device.open).isZero();
    }

    @Test
    void widerGraphsThatDoNotFitAreRefused() {
        DisguisedDevice device = withDoubles();
        device.bufferBytes = 2 * Double.BYTES * 5700;
        Instance large = Instances.factors(new int[] {20, 20, 20, 20}, new int[] {0, 1, 2}, new int[] {1, 2, 3});
        assertThatThrownBy(() -> onCycle(device, large, 1)).isInstanceOf(DeviceUnavailableException.class)
                .hasMessageContaining("cannot hold the tables");
        assertThat(device.open).isZero();
    }

    /** There is room for 8 of the 30 rows, for no edge's costs, and for only some of a kernel's columns. */
    @Test
    void cyclesThatDoNotFitAreTakenInBlocksAndPanels() {
        DisguisedDevice device = withDoubles();
        device.bufferBytes = 2 * Double.BYTES * 5700;
        Instance ring = Instances.ring(30, 90, 70, 90);
        Iterate found = new Iterate(ring.shape(), 0.01);
        Iterate right = new Iterate(found);
        try (Engine engine = onCycle(device, ring, 1); Engine cpu = Engines.onCpu(ring, 1)) {
            assertThat(engine.name()).endsWith("as matrix products");
            assertThat(engine.evaluate(found)).isCloseTo(cpu.evaluate(right), within(1e-12));
        }
        assertThat(device.largestBuffer).isLessThanOrEqualTo(device.bufferBytes);
        for (int k = 0; k < ring.marginals(); k++) {
            assertThat(found.logRatios[k]).containsExactly(right.logRatios[k], within(1e-11));
        }
    }

    /** A factor has room for 16 lines: for two products of the first batch, and for a part of one of the second. */
    @ParameterizedTest
    @CsvSource({"7, 5, 7, 1, 1, 12", "2, 19, 18, 1e-4, 1e-9, 1"})
    void productsOfViewsThatDoNotFitAreTakenInBlocks(int batches, int rows, int columns, double eta,
            double launchScale, int rounds) {
        DisguisedDevice device = withDoubles();
        device.bufferBytes = 2 * Double.BYTES * 5700;
        new ViewComparison(batches, rows, columns, 60).compare(device, eta, launchScale, rounds);
        assertThat(device.largestBuffer).isLessThanOrEqualTo(device.bufferBytes);
        assertThat(device.open).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"SHIFT_LINES", "MULTIPLY_FACTORS", "FINISH_PRODUCT"})
    void cycleLaunchesThatSilentlyDidNothingAreFaults(Kernel kernel) {
        DisguisedDevice idle = withDoubles();
        idle.dropped = kernel;
        assertFault(idle, "dropped a launch");
    }

    @Test
    void productsThatFallShortAreCaught() {
        DisguisedDevice device = withDoubles();
        device.command = command -> {
            command[BufferLayout.LINE_LENGTH]--;
            return command;
        };
        assertFault(device, "for a message that is");
    }

    @Test
    void cyclesCarryOnOnTheCpuAfterAFault() {
        DisguisedDevice failing = withDoubles();
        Iterate found = new Iterate(RING.shape(), 0.1);
        Iterate right = new Iterate(found);
        List<String> notes = new ArrayList<>();
        Engines engines = new Engines(List.of(asGpu(failing), new CpuProvider()), 0);
        try (Engine engine = engines.open(Device.AUTO, RING, 1, notes::add);
                Engine oracle = new ReferenceProvider().open(0, RING, 1)) {
            for (int k = 0; k < 4; k++) {
                assertThat(engine.name()).startsWith(k < 3 ? "opencl:0" : "cpu").endsWith("as matrix products");
                failing.spoiltRead = k == 2 ? failing.reads + 3 : failing.spoiltRead;
                engine.balance(found, k);
                oracle.balance(right, k);
            }
            assertThat(engine.evaluate(found)).isCloseTo(oracle.evaluate(right), within(1e-11));
        }
        assertThat(notes).anyMatch(note -> note.contains("failed mid-solve"));
        assertThat(failing.open).isZero();
    }

    private static void assertFault(DisguisedDevice device, String message) {
        try (Engine engine = onCycle(device, RING, 1)) {
            assertThatThrownBy(() -> engine.recompute(new Iterate(RING.shape(), 1)))
                    .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining(message);
        }
        assertThat(device.open).isZero();
    }
}
