package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.Chebyshev;
import dev.greenkhorn.internal.geometry.ground.Cityblock;
import dev.greenkhorn.internal.geometry.ground.Coulomb;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.Haversine;
import dev.greenkhorn.internal.geometry.ground.Minkowski;
import dev.greenkhorn.internal.geometry.ground.Power;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What the kernels of every runtime must do. Expected values are the oracle's, or a closed form. */
abstract class KernelContract extends CostPowerContract {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    static Stream<Arguments> problems() {
        return Stream.of(
                problem("1 x 1", Instances.points(new SquaredEuclidean(), 1, 1, 1), 0.5),
                problem("1 x 1025", Instances.points(new SquaredEuclidean(), 2, 1, 1025), 0.1),
                problem("1025 x 7, cityblock", Instances.points(new Cityblock(), 3, 1025, 7), 0.1),
                problem("63 x 65, euclidean", Instances.points(new Euclidean(), 3, 63, 65), 0.1),
                problem("64 x 64, small eta", Instances.points(new SquaredEuclidean(), 3, 64, 64), 1e-4),
                problem("dimensions beyond the registers", Instances.points(new SquaredEuclidean(), 7, 65, 140), 0.1),
                problem("a table made on the device", Instances.points(new SquaredEuclidean(), 100, 65, 7), 0.1),
                problem("m = 3, arcs up to antipodes", Instances.points(new Haversine(), 3, 7, 9, 65), 0.1),
                problem("m = 4, coulomb", Instances.points(new Coulomb(), 2, 5, 1, 7, 6), 0.5),
                problem("m = 5, cityblock", Instances.points(new Cityblock(), 9, 3, 4, 5, 2, 3), 0.1),
                problem("65 x 33, chebyshev", Instances.points(new Chebyshev(), 5, 65, 33), 0.1),
                problem("65 x 33, minkowski", Instances.points(new Minkowski(2.5), 5, 65, 33), 0.1),
                problem("an order of 500", Instances.points(new Minkowski(500), 2, 9, 33), 0.1),
                problem("m = 3, a power", Instances.points(new Power(new Minkowski(3), 1.5), 2, 9, 33, 5), 0.1),
                problem("m = 6", Instances.points(new SquaredEuclidean(), 2, 3, 4, 2, 3, 1, 5), 0.2),
                problem("m = 3, products that underflow", Instances.points(new SquaredEuclidean(), 2, 9, 140, 21),
                1e-4),
                problem("m = 3, a negative edge", negativeEdge(), 0.1),
                problem("coincident charges", coincidentCharges(), 0.5),
                problem("dense 65 x 1025", Instances.dense(65, 1025), 0.1),
                problem("dense 63 x 1", Instances.dense(63, 1), 0.1),
                problem("dense, small eta", Instances.dense(7, 64), 1e-4),
                problem("dense, m = 4", Instances.dense(3, 7, 9, 5), 0.1),
                problem("forbidden and huge entries",
                        Instances.dense(i -> i % 5 == 0 ? INFINITY : i % 7 == 0 ? 1e12 : Math.sin(i), 9, 11, 13), 0.1));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void everyOperationAgreesWithTheOracle(Instance instance, double eta) {
        compare(new DisguisedDevice(device()), instance, eta, 1);
    }

    @Test
    void aPointWithNoPartnerAgreesWithTheOracle() {
        compare(new DisguisedDevice(device()), Instances.dense(i -> i < 9 ? INFINITY : Math.sin(i), 7, 9), 0.1, 1);
    }

    /** A GPU's plan has many more splits, whatever device runs it. */
    @Test
    void aLargeGpusPlanAgreesWithTheOracle() {
        DisguisedDevice large = new DisguisedDevice(device());
        large.units = 128;
        large.gpu = true;
        compare(large, Instances.points(new SquaredEuclidean(), 3, 33, 1025), 0.1, 1);
        compare(large, Instances.points(new Euclidean(), 5, 257, 3, 65), 0.1, 1);
        compare(large, Instances.dense(33, 1025), 0.1, 1);
    }

    @Test
    void aKernelsOwnLimitBoundsItsWorkGroups() {
        DisguisedDevice cramped = new DisguisedDevice(device());
        cramped.kernelGroup = 24;
        compare(cramped, Instances.points(new SquaredEuclidean(), 3, 70, 90), 0.1, 1);
        assertThat(cramped.largestGroup).isEqualTo(16);
    }

    @Test
    void shortLaunchesAgreeWithTheOracle() {
        DisguisedDevice watched = new DisguisedDevice(device());
        watched.units = 2;
        // A launch in single precision may be ten times as long.
        compare(watched, Instances.points(new SquaredEuclidean(), 3, 300, 520), 0.1, watched.doubles ? 1e-4 : 1e-5);
        assertThat(watched.launches).isGreaterThan(500);
        compare(watched, Instances.points(new SquaredEuclidean(), 40, 30, 52), 0.1, 1e-6);
        compare(watched, Instances.points(new SquaredEuclidean(), 2, 9, 20, 7), 0.1, 1e-6);
    }

    @Test
    void aDenseCostLargerThanABufferIsStreamed() {
        DisguisedDevice small = new DisguisedDevice(device());
        small.bufferBytes = 40_000;
        compare(small, Instances.dense(70, 90), 0.1, 1);
        // Here a single slice is too large in double precision.
        compare(small, Instances.dense(3, 19, 90), 0.1, 1);
        // And here the tables of the edges are, so they are computed for each box.
        compare(small, Instances.points(new Euclidean(), 2, 40, 3, 60), 0.1, 1);
        // A cost that takes powers has a table even for two marginals.
        compare(small, Instances.points(new Minkowski(3), 2, 70, 90), 0.1, 1);
        assertThat(small.largestBuffer).isLessThanOrEqualTo(small.bufferBytes);
    }

    @Test
    void aDeviceWithoutDoublesLeavesThemToTheCpu() {
        DisguisedDevice plain = new DisguisedDevice(device());
        plain.doubles = false;
        Instance instance = Instances.points(new SquaredEuclidean(), 3, 70, 90);
        compare(plain, instance, 0.1, 1);
        try (Engine engine = new DeviceEngine("device:0", plain, instance, 1)) {
            assertThat(engine.name()).contains("double precision on the CPU");
            // The CPU takes over in the middle of a run of steps.
            Iterate iterate = new Iterate(instance.shape(), 0.1);
            iterate.single = true;
            engine.balance(iterate, 0);
            iterate.single = false;
            engine.project(iterate, 1, new int[] {4, 8}, 2);
            double[] running = iterate.logRatios[0].clone();
            new ReferenceProvider().open(0, instance, 1).recompute(iterate);
            assertThat(running).containsExactly(iterate.logRatios[0], within(1e-12));
        }
        assertThat(plain.precisions).containsOnly(true);
    }

    /** Adding a constant to one potential and taking it from the other leaves the plan as it is. */
    @Test
    void largePotentialsKeepTheirDigitsInSinglePrecision() {
        Instance instance = Instances.points(new SquaredEuclidean(), 3, 70, 20_000);
        Iterate right = new Iterate(instance.shape(), 0.5);
        new ReferenceProvider().open(0, instance, 1).recompute(right);
        Iterate found = new Iterate(instance.shape(), 0.5);
        found.single = true;
        Arrays.fill(found.potentials[0], 54_321.123);
        Arrays.fill(found.potentials[1], -54_321.123);
        DisguisedDevice watched = new DisguisedDevice(device());
        try (Engine engine = new DeviceEngine("device:0", watched, instance, 1)) {
            engine.recompute(found);
        }
        assertThat(watched.precisions).containsOnly(true);
        assertThat(found.logRatios[0]).containsExactly(right.logRatios[0], within(1e-6));
    }

    @Test
    void costsBeyondSinglePrecisionAreSummedInDouble() {
        Instance instance = Instances.dense(i -> i < 9 ? 1e40 : Math.sin(i), 7, 9);
        Iterate iterate = new Iterate(instance.shape(), 1);
        iterate.single = true;
        try (Engine engine = open(instance)) {
            engine.recompute(iterate);
        }
        assertThat(iterate.logRatios[0][0]).isCloseTo(-1e40, within(1e26));
    }

    /** One each of project, sumPoints, fold and selectBest. */
    int launchesInAStep() {
        return 4;
    }

    @Test
    void aGreedyStepAtBatchOneMovesAtMostSixteenKilobytes() {
        Instance instance = Instances.points(new SquaredEuclidean(), 3, 12_000, 12_000);
        Iterate iterate = new Iterate(instance.shape(), 0.1);
        iterate.single = true;
        StepRequest request = new StepRequest(new int[] {1, 1}, Math.log(1e2), 1e6);
        try (DeviceEngine engine = open(instance)) {
            engine.recompute(iterate);
            // The first step sends the marginals.
            engine.step(iterate, 0, new int[] {0}, 1, request);
            for (int step = 0; step < 20; step++) {
                TimedTraffic before = engine.traffic().orElseThrow();
                engine.step(iterate, step % 2, iterate.summary.batches()[step % 2], 1, request);
                TimedTraffic after = engine.traffic().orElseThrow();

                assertThat(after.launches() - before.launches()).isEqualTo(launchesInAStep());
                assertThat(after.bytesToDevice() - before.bytesToDevice() + after.bytesFromDevice()
                        - before.bytesFromDevice()).isBetween(1L, 16_000L);
            }
        }
    }

    static Stream<Arguments> stepped() {
        Instance clouds = Instances.points(new SquaredEuclidean(), 3, 90, 70);
        return Stream.of(
                arguments(named("batch 1", Instances.points(new SquaredEuclidean(), 3, 2100, 90)), 0.1, 0, new int[] {1,
                1}),
                arguments(named("many buckets", Instances.points(new Euclidean(), 2, 900, 300)), 0.1, 0, new int[] {90,
                7}),
                arguments(named("a few ruined entries", clouds), 3e-3, 30, new int[] {8, 8}),
                arguments(named("many ruined entries", clouds), 0.1, 15, new int[] {2, 3}),
                arguments(named("a log-ratio too large to score", clouds), 0.1, 55, new int[] {2, 3}),
                arguments(named("m = 3", Instances.points(new SquaredEuclidean(), 2, 17, 25, 9)), 0.1, 0,
                        new int[] {2, 3, 1}),
                arguments(named("a tensor", Instances.dense(33, 41)), 0.3, 0, new int[] {4, 1}));
    }

    /** Each step projects a batch that the device chose, and the oracle then sums everything afresh. */
    @ParameterizedTest
    @MethodSource("stepped")
    void residentStepsSummariseWhatTheOracleSums(Instance instance, double eta, double spike, int[] sizes) {
        for (boolean single : precisions()) {
            try (Engine engine = open(instance)) {
                double recomputed = Comparison.compareSteps(engine, instance, eta, spike, sizes, single);
                assertThat(recomputed > 0 || spike == 0).as("projecting a spike ruins some entries")
                        .isTrue();
            }
        }
    }

    @Test
    void equalScoresGoToTheLowestIndices() {
        double[] weights = new double[3000];
        Arrays.fill(weights, 1.0 / weights.length);
        Instance instance = new Instance(Instances.dense(i -> 1, weights.length, 16).cost(),
                new double[][] {weights, DoubleStream.generate(() -> 1.0 / 16).limit(16).toArray()});
        Iterate iterate = onDevice(instance, 1);
        try (Engine engine = open(instance)) {
            engine.recompute(iterate);
            engine.step(iterate, 0, new int[] {1}, 1, new StepRequest(new int[] {5, 2}, 9, 1e6));
        }

        assertThat(iterate.summary.batches()).isDeepEqualTo(new int[][] {{0, 2, 3, 4, 5}, {0, 1}});
    }

    /** The control leaves out all below each row's largest entry, and its wrong answer shows that tiles are skipped. */
    @Test
    void skippedTilesChangeNothing() {
        Instance instance = Instances.sorted(1100, 1300);
        DisguisedDevice watched = new DisguisedDevice(device());
        compare(watched, instance, 1e-3, 1);
        assertThat(watched.launched).contains(Kernel.BOUND_TILES);

        Iterate iterate = new Iterate(instance.shape(), 1e-3);
        Box whole = Box.whole(instance.shape());
        try (DeviceSums sums =
                new DeviceSums(device(), instance, device().traits().doubles() ? Real.DOUBLE : Real.FLOAT, 1)) {
            sums.state.sendPotentials(iterate, -1);
            sums.sum(whole, new int[] {0}, BufferLayout.KEEP);
            double[] right = sums.state.readLogSums(whole, 0);
            sums.state.setScalar(BufferLayout.NEGLIGIBLE, 0);
            sums.sum(whole, new int[] {0}, BufferLayout.KEEP);
            double[] found = sums.state.readLogSums(whole, 0);

            assertThat(IntStream.range(0, right.length).filter(j -> found[j] < right[j] - 1e-3)).isNotEmpty();
        }
    }

    @Test
    void aSecondSolveOfTheSameKindCompilesNothing() {
        compare(new DisguisedDevice(device()), Instances.points(new SquaredEuclidean(), 3, 63, 65), 0.1, 1);
        long compiled = device().compilations();
        assertThat(compiled).isPositive();

        try (Engine another = open(Instances.points(new SquaredEuclidean(), 3, 5, 6))) {
            another.recompute(new Iterate(new int[] {5, 6}, 1));
            compare(new DisguisedDevice(device()), Instances.points(new SquaredEuclidean(), 2, 300, 11), 0.3, 1);
        }

        assertThat(device().compilations()).isEqualTo(compiled);
    }

    @Test
    void aLaunchThatSilentlyDidNothingIsAFault() {
        DisguisedDevice idle = new DisguisedDevice(device());
        idle.dropped = Kernel.FOLD;
        Instance instance = Instances.dense(3, 4);
        Iterate iterate = new Iterate(instance.shape(), 1);
        iterate.single = true;

        try (Engine engine = new DeviceEngine("device:0", idle, instance, 1)) {
            assertThatThrownBy(() -> engine.recompute(iterate)).hasMessageContaining("dropped a launch");
        }
    }

    /** It loses the last columns of each row, as a driver does that ends long loops early. */
    @Test
    void aDeviceThatGoesWrongAfterItsFirstPassIsCaughtOnAStall() {
        DisguisedDevice device = new DisguisedDevice(device());
        Instance instance = Instances.points(new SquaredEuclidean(), 3, 64, 64);
        Iterate iterate = new Iterate(instance.shape(), 0.5);
        iterate.single = true;
        try (Engine engine = new DeviceEngine("device:0", device, instance, 1)) {
            engine.recompute(iterate);
            engine.verify(iterate);
            device.command = command -> {
                int columns = BufferLayout.AXES + (1 - command[BufferLayout.TARGET]) * BufferLayout.AXIS_FIELDS;
                command[columns + BufferLayout.EXTENT] = 32;
                return command;
            };
            engine.recompute(iterate);

            assertThatThrownBy(() -> engine.verify(iterate)).hasMessageContaining("for a log-ratio that is");
        }
    }

    /** A balance reads its marker, and then two fields of each marginal. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5})
    void aFaultLeavesThePotentialsAndFreesTheMemory(int read) {
        DisguisedDevice failing = new DisguisedDevice(device());
        failing.spoiltRead = read;
        Instance instance = Instances.points(new SquaredEuclidean(), 3, 7, 9);
        Iterate iterate = onDevice(instance, 0.1);
        try (Engine engine = new DeviceEngine("device:0", failing, instance, 1)) {
            assertThatThrownBy(() -> engine.balance(iterate, 0)).isInstanceOf(DeviceUnavailableException.class);
        }
        assertThat(iterate.potentials).isDeepEqualTo(Tuples.zeros(instance.shape()));
        assertThat(failing.open).isZero();
    }

    @Test
    void aKernelCompiledForAnotherCostIsCaught() {
        DisguisedDevice wrong = new DisguisedDevice(device());
        wrong.compiled = v -> new Variant(v.real(), BufferLayout.CITYBLOCK, v.fewDimensions(), v.softwareExp());
        Instance instance = Instances.points(new SquaredEuclidean(), 3, 7, 9);
        try (Engine engine = new DeviceEngine("device:0", wrong, instance, 1)) {
            assertThatThrownBy(() -> engine.recompute(onDevice(instance, 0.1)))
                    .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining("for a log-ratio that is");
        }
    }

    /** With one column and no cost, a row's log-ratio is its potential, so this sweeps the score alone. */
    @Test
    void scoresAreAccurateFromTinyLogRatiosToTheCeiling() {
        double[] sizes = IntStream.range(0, 400).mapToDouble(i -> 1e-12 * Math.pow(1.095, i)).toArray();
        Instance instance = Instances.dense(i -> 0, 2 * sizes.length, 1);
        Iterate iterate = new Iterate(instance.shape(), 1);
        Arrays.setAll(iterate.potentials[0], j -> j % 2 == 0 ? sizes[j / 2] : -sizes[j / 2]);
        try (Engine engine = open(instance)) {
            engine.recompute(iterate);
        }
        assertThat(iterate.logRatios[0]).containsExactly(iterate.potentials[0]);
        for (int j = 0; j < 2 * sizes.length; j++) {
            double score = instance.weights(0)[j] * Iterate.score(iterate.potentials[0][j]);
            assertThat(iterate.scores[0][j]).isCloseTo(score, within(2e-12 * score));
        }
    }

    @Test
    void solvesOnSeveralThreadsGiveTheBitsOfSerialOnes() throws Exception {
        List<Callable<double[][]>> solves = IntStream.range(0, 3)
                .<Callable<double[][]>>mapToObj(i -> () -> sinkhorn(30 + i, 10 + 100 * i)).toList();
        ExecutorService threads = Executors.newFixedThreadPool(solves.size());
        try {
            List<Future<double[][]>> results = threads.invokeAll(solves);
            for (int i = 0; i < solves.size(); i++) {
                assertThat(results.get(i).get()).isDeepEqualTo(solves.get(i).call());
            }
        } finally {
            threads.shutdown();
        }
    }

    @Test
    void anInterruptIsLeftForTheLoopToSee() {
        Thread.currentThread().interrupt();
        try {
            assertThat(sinkhorn(5, 1)[0]).doesNotContain(0.0);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    /** For each precision that the device has, whether it is single. */
    private List<Boolean> precisions() {
        return device().traits().doubles() ? List.of(false, true) : List.of(true);
    }

    /** An iterate in the device's widest precision, so that the device sums it and not the CPU. */
    private Iterate onDevice(Instance instance, double eta) {
        Iterate iterate = new Iterate(instance.shape(), eta);
        iterate.single = !device().traits().doubles();
        return iterate;
    }

    void compare(DisguisedDevice device, Instance instance, double eta, double launchScale) {
        for (boolean single : precisions()) {
            try (Engine engine = new DeviceEngine("device:0", device, instance, 1, launchScale)) {
                Comparison.compare(engine, instance, eta, single);
            }
        }
        assertThat(device.precisions).contains(true);
        assertThat(device.open).isZero();
    }

    private DeviceEngine open(Instance instance) {
        return new DeviceEngine("device:0", device(), instance, 1);
    }

    private double[][] sinkhorn(int size, int steps) {
        Instance instance = Instances.points(new SquaredEuclidean(), 2, size, 70);
        Iterate iterate = onDevice(instance, 0.01);
        try (Engine engine = open(instance)) {
            for (int step = 0; step < steps; step++) {
                engine.balance(iterate, step % 2);
            }
        }
        return iterate.potentials;
    }

    /** Three copies of one cloud. Equal points are forbidden only where their marginals share an edge. */
    private static Instance coincidentCharges() {
        Instance apart = Instances.points(new Coulomb(), 2, 7, 7, 7);
        PairCosts cost = (PairCosts) apart.cost();
        double[][] cloud = cost.coordinates(0);
        return new Instance(cost.over(new double[][][] {cloud, cloud, cloud}),
                new double[][] {apart.weights(0), apart.weights(1), apart.weights(2)});
    }

    private static Instance negativeEdge() {
        Instance plain = Instances.points(new SquaredEuclidean(), 2, 6, 5, 7);
        double[][][] clouds = IntStream.range(0, 3).mapToObj(plain.points()::coordinates).toArray(double[][][]::new);
        return plain.over(new PairCosts(clouds, new double[][] {{0, 1, 2}, {1, 0, -0.7}, {2, -0.7, 0}},
                new SquaredEuclidean()), new double[][] {plain.weights(0), plain.weights(1), plain.weights(2)});
    }

    private static Arguments problem(String name, Instance instance, double eta) {
        return arguments(named(name, instance), eta);
    }
}
