package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.EngineProvider.Hardware;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.device.Route;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.latent.DeviceGaussSums;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What the latent grid's kernels must do on every runtime. Expected values are the oracle's, or the CPU engine's. */
abstract class LatentKernelContract {
    private static final double ETA = 2;
    /** Far too many tuples for any other engine. */
    private static final Instance TEN_CLOUDS = Instances.latent(ETA, 2, 10, 300);

    abstract Accelerator device();

    /** The small values of η make several patches or boxes, and many cells. */
    @ParameterizedTest
    @CsvSource({"1, 1, 0.1, false, 1, 128", "1, 700, 1e-4, false, 128, 128", "2, 1300, 0.004, false, 4, 24",
        "3, 70, 0.015, false, 1, 128", "1, 2000, 0.05, true, 128, 128", "2, 9000, 0.08, true, 4, 24",
        "3, 20000, 0.2, true, 1, 128"})
    void latentSumsAreAsDefined(int dimension, int points, double eta, boolean rough, int units, int group) {
        DisguisedDevice device = withDoubles();
        device.units = units;
        device.kernelGroup = group;
        LatentComparison.compare(device, 1, LatentComparison.grid(dimension, points, eta), rough, 1, 2000);
        assertThat(device.precisions).containsExactly(rough);
        assertThat(device.largestGroup).isLessThanOrEqualTo(group);
        assertThat(device.open).isZero();
    }

    @Test
    void latentSumsLeaveSinglePrecisionForEmptyCellsOrLargeLogarithms() {
        DisguisedDevice few = withDoubles();
        LatentComparison.compare(few, 1, LatentComparison.grid(2, 50, 0.01), true, 1);
        assertThat(few.precisions).containsExactly(false);

        DisguisedDevice wide = withDoubles();
        LatentComparison.compare(wide, 1, LatentComparison.grid(1, 9000, 5e-4), true, 1e9);
        assertThat(wide.precisions).containsOnly(true, false);
    }

    /** Two sums, at two instructions for each point and node, and at most 10⁵ of them in a launch. */
    @Test
    void latentSumsAreCutIntoShortLaunches() {
        DisguisedDevice device = withDoubles();
        device.units = 1;
        LatentGrid grid = LatentComparison.grid(2, 1000, 0.1);
        LatentComparison.compare(device, 1e-4, grid, false, 1);
        assertThat(device.launches / 3).as("of each kernel").isGreaterThan(2 * 2 * 1000 * grid.size() / 100_000);
    }

    /** The rough grid's entries are within 3e-4, and the last pass keeps the finest grid's bound. */
    @Test
    void latentRoughPassesAreInSinglePrecisionAndTheLastIsNot() {
        DisguisedDevice device = withDoubles();
        Instance pair = Instances.latent(ETA, 1, 2, 2100);
        Iterate found = new Iterate(pair.shape(), ETA);
        Iterate right = new Iterate(found);
        found.single = true;
        try (Engine engine = Route.of(asGpu(device), 0, pair).open(2);
                Engine oracle = new ReferenceProvider().open(0, pair, 1)) {
            double cost = oracle.evaluate(right);
            engine.recompute(found);
            assertThat(device.precisions).containsExactly(true);
            assertThat(found.logRatios[0]).containsExactly(right.logRatios[0], within(LatentGridEngine.ROUGH_ERROR));
            assertThat(engine.evaluate(found)).isCloseTo(cost, within(1e-8));
            assertThat(found.logRatios[0]).containsExactly(right.logRatios[0], within(engine.errorBound()));
        }
    }

    /** The small η makes several patches and cells. */
    @ParameterizedTest
    @CsvSource({"1, 2, 40, 0.1", "1, 2, 40, 0.001", "2, 2, 33, 0.01", "3, 2, 21, 0.5", "2, 3, 9, 0.3", "3, 5, 4, 3"})
    void latentOperationsAgreeWithTheOracle(int dimension, int marginals, int points, double eta) {
        Instance instance = Instances.latent(eta, dimension, marginals, points);
        LatentGrid grid = LatentGrid.of(CentredClouds.of(instance.cost()).orElseThrow(), eta, LatentGrid.LEAST_ERROR)
                .orElseThrow();
        try (Engine engine = new LatentGridEngine(instance, grid,
                new DeviceGaussSums("device:0", withDoubles(), grid, 1, 1), 1)) {
            Comparison.compare(engine, instance, eta, false);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"WEIGH_PIECES", "SUM_MOMENTS", "SUM_POLYNOMIAL", "ADD_PARTS"})
    void latentLaunchesThatSilentlyDidNothingAreFaults(Kernel kernel) {
        DisguisedDevice idle = withDoubles();
        idle.dropped = kernel;
        assertFault(idle, "dropped a launch");
    }

    /** One device reads the wrong levels, and the other leaves out the last plane of its polynomials. */
    @ParameterizedTest
    @CsvSource({"0, " + BufferLayout.INPUTS, "1, " + (BufferLayout.AXES + BufferLayout.SIZE)})
    void latentSumsThatFallShortAreCaught(int gathers, int field) {
        DisguisedDevice device = withDoubles();
        device.units = 1;
        device.command = command -> {
            command[field] -= command[BufferLayout.GATHERS] == gathers ? 1 : 0;
            return command;
        };
        assertFault(device, "sum over the latent grid");
    }

    @Test
    void latentSolvesCarryOnOnTheCpuAfterAFault() {
        DisguisedDevice failing = withDoubles();
        Iterate found = new Iterate(TEN_CLOUDS.shape(), ETA);
        Iterate right = new Iterate(found);
        List<String> notes = new ArrayList<>();
        Engines engines = new Engines(List.of(asGpu(failing), new CpuProvider()), 0);
        try (Engine engine = engines.open(Device.AUTO, TEN_CLOUDS, 1, notes::add);
                Engine cpu = Engines.onCpu(TEN_CLOUDS, 2)) {
            for (int k = 0; k < 4; k++) {
                assertThat(engine.name()).startsWith(k < 3 ? "opencl:0" : "cpu").contains("latent grid");
                failing.spoiltRead = k == 2 ? failing.reads + 5 : failing.spoiltRead;
                engine.balance(found, k);
                cpu.balance(right, k);
            }
            assertThat(engine.evaluate(found)).isCloseTo(cpu.evaluate(right), within(1e-9));
            assertThat(engine.traffic().orElseThrow().launches()).isPositive();
        }
        assertThat(notes).anyMatch(note -> note.contains("failed mid-solve"));
        assertThat(failing.open).isZero();
        for (int k = 0; k < found.potentials.length; k++) {
            assertThat(found.potentials[k]).containsExactly(right.potentials[k], within(1e-11));
        }
    }

    @Test
    void latentProblemsWithoutDoublesAreSummedDenselyOrDeclined() {
        DisguisedDevice plain = new DisguisedDevice(device());
        plain.doubles = false;
        Instance pair = Instances.latent(ETA, 1, 2, 2100);
        Iterate found = new Iterate(pair.shape(), ETA);
        Iterate right = new Iterate(found);
        found.single = true;
        try (Engine engine = Route.of(asGpu(plain), 0, pair).open(1);
                Engine cpu = Engines.onCpu(pair, 2)) {
            engine.recompute(found);
            cpu.recompute(right);
            assertThat(found.logRatios[0]).containsExactly(right.logRatios[0], within(Comparison.tolerance(found)));
            assertThat(engine.errorBound()).as("the CPU's grid takes the doubles").isPositive()
                    .isEqualTo(cpu.errorBound());
        }
        assertThat(plain.launched).contains(Kernel.SUM_POINTS).doesNotContain(Kernel.SUM_MOMENTS);

        assertThatThrownBy(() -> Route.of(asGpu(plain), 0, TEN_CLOUDS).open(1))
                .isInstanceOf(DeviceUnavailableException.class)
                .hasMessageContainingAll("a disguise has no double precision", "latent grid", "use the CPU");
    }

    DisguisedDevice withDoubles() {
        assumeTrue(device().traits().doubles(), "these kernels need a device with double precision");
        return new DisguisedDevice(device());
    }

    private static void assertFault(DisguisedDevice device, String message) {
        Instance instance = Instances.latent(10 * ETA, 3, 10, 20);
        Iterate iterate = new Iterate(instance.shape(), 10 * ETA);
        try (Engine engine = Route.of(asGpu(device), 0, instance).open(1)) {
            assertThatThrownBy(() -> engine.balance(iterate, 0)).isInstanceOf(DeviceUnavailableException.class)
                    .hasMessageContaining(message);
        }
        assertThat(Arrays.stream(iterate.potentials).flatMapToDouble(Arrays::stream)).containsOnly(0.0);
        assertThat(device.open).isZero();
    }

    static EngineProvider asGpu(Accelerator device) {
        return new AcceleratorProvider() {
            @Override
            public String kind() {
                return "opencl";
            }

            @Override
            public List<Hardware> devices() {
                return List.of(new Hardware("a disguise", true));
            }

            @Override
            protected List<Accelerator> listAccelerators() {
                return List.of(device);
            }
        };
    }
}
