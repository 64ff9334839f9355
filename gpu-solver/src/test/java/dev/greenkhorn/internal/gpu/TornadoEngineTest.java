package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;
import static org.junit.jupiter.api.Named.named;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Form;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The kernels on TornadoVM's first device. Expected values are the oracle's, or a closed form. */
class TornadoEngineTest {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    @BeforeEach
    void needsTheSdk() {
        assumeTrue(Boolean.getBoolean("greenkhorn.test.tornado"), "no TornadoVM SDK; run ./setup-tornado.sh");
    }

    static Stream<Arguments> problems() {
        return Stream.of(
                problem("1 x 1", Instances.points(Form.SQUARED, 1, 1, 1), 0.5),
                problem("1 x 1025", Instances.points(Form.SQUARED, 2, 1, 1025), 0.1),
                problem("1025 x 7, cityblock", Instances.points(Form.CITYBLOCK, 3, 1025, 7), 0.1),
                problem("63 x 65, euclidean", Instances.points(Form.ROOT, 3, 63, 65), 0.1),
                problem("64 x 64, small eta", Instances.points(Form.SQUARED, 3, 64, 64), 1e-4),
                problem("more dimensions than a tile holds", Instances.points(Form.SQUARED, 100, 65, 7), 0.1),
                problem("m = 3, arcs up to antipodes", Instances.points(Form.ARC, 3, 7, 9, 65), 0.1),
                problem("m = 4, coulomb", Instances.points(Form.INVERSE_ROOT, 2, 5, 1, 7, 6), 0.5),
                problem("m = 5, cityblock", Instances.points(Form.CITYBLOCK, 9, 3, 4, 5, 2, 3), 0.1),
                problem("m = 6", Instances.points(Form.SQUARED, 2, 3, 4, 2, 3, 1, 5), 0.2),
                problem("coincident charges", coincidentCharges(), 0.5),
                problem("dense 65 x 1025", Instances.dense(65, 1025), 0.1),
                problem("dense 63 x 1", Instances.dense(63, 1), 0.1),
                problem("dense, small eta", Instances.dense(7, 64), 1e-4),
                problem("dense, m = 4", Instances.dense(3, 7, 9, 5), 0.1),
                problem("forbidden and huge entries",
                        Instances.dense(i -> i % 5 == 0 ? INFINITY : i % 7 == 0 ? 1e12 : Math.sin(i), 9, 11, 13), 0.1),
                problem("a point with no partner", Instances.dense(i -> i < 9 ? INFINITY : Math.sin(i), 7, 9), 0.1));
    }

    @ParameterizedTest
    @MethodSource("problems")
    void everyOperationAgreesWithTheOracle(Instance instance, double eta) {
        try (Engine engine = new TornadoProvider().open(0, instance, 1)) {
            compare(engine, instance, eta);
        }
    }

    /** A GPU's plan has larger work-groups and many more splits, whatever device runs it. */
    @Test
    void aLargeGpusPlanAgreesWithTheOracle() {
        Accelerator real = TornadoProvider.accelerators().get(0);
        Traits traits = real.traits();
        Accelerator large = new Accelerator() {
            @Override
            public Traits traits() {
                return new Traits(traits.description(), true, true, traits.groupSize(), 128, traits.bufferBytes());
            }

            @Override
            public Program load(Sizes sizes) {
                return real.load(sizes);
            }
        };
        for (Instance instance : List.of(Instances.points(Form.ROOT, 5, 257, 3, 65), Instances.dense(33, 1025))) {
            try (Engine engine = new DeviceEngine("tornado:0", large, instance)) {
                compare(engine, instance, 0.1);
            }
        }
    }

    /** With one column and no cost, a row's log-ratio is its potential, so this sweeps the score alone. */
    @Test
    void scoresAreAccurateFromTinyLogRatiosToTheCeiling() {
        double[] sizes = IntStream.range(0, 400).mapToDouble(i -> 1e-12 * Math.pow(1.095, i)).toArray();
        Instance instance = Instances.dense(i -> 0, 2 * sizes.length, 1);
        Iterate iterate = new Iterate(instance.shape(), 1);
        Arrays.setAll(iterate.potentials[0], j -> j % 2 == 0 ? sizes[j / 2] : -sizes[j / 2]);
        try (Engine engine = new TornadoProvider().open(0, instance, 1)) {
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

    /** The OpenCL loader is pointed at an empty folder of drivers, in a JVM of its own. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void aMissingDriverIsNamedAndStandardOutputStaysEmpty(@TempDir Path folder) throws Exception {
        assumeTrue(TornadoProvider.accelerators().stream().allMatch(d -> d.traits().description().contains("OPENCL")),
                "the SDK has a back end other than OpenCL");
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Probe.class.getName()));
        ProcessBuilder child = new ProcessBuilder(command)
                .redirectOutput(folder.resolve("out").toFile()).redirectError(folder.resolve("err").toFile());
        child.environment().put("OCL_ICD_VENDORS", Files.createDirectory(folder.resolve("drivers")).toString());
        child.environment().remove("OCL_ICD_FILENAMES");
        assertThat(child.start().waitFor()).isEqualTo(1);
        assertThat(folder.resolve("out")).isEmptyFile();
        assertThat(folder.resolve("err")).content().contains("found no OpenCL driver", "pocl-opencl-icd");
    }

    /** Lists the devices, and lets a refusal end the JVM. */
    static final class Probe {
        public static void main(String[] arguments) {
            new TornadoProvider().devices();
        }
    }

    private static double[][] sinkhorn(int size, int steps) {
        Instance instance = Instances.points(Form.SQUARED, 2, size, 70);
        Iterate iterate = new Iterate(instance.shape(), 0.01);
        try (Engine engine = new TornadoProvider().open(0, instance, 1)) {
            for (int step = 0; step < steps; step++) {
                engine.balance(iterate, step % 2);
            }
        }
        return iterate.potentials;
    }

    private static void compare(Engine engine, Instance instance, double eta) {
        int[] shape = instance.shape();
        Engine oracle = new ReferenceProvider().open(0, instance, 1);
        Iterate found = new Iterate(shape, eta);
        Iterate right = new Iterate(shape, eta);
        engine.recompute(found);
        oracle.recompute(right);
        assertSame(found, right);

        for (int k = 0; k < shape.length; k++) {
            int[] batch = IntStream.range(0, shape[k]).filter(j -> j % 3 == 0).toArray();
            double[][] before = Tuples.copy(right.logRatios);
            engine.project(found, k, batch, batch.length);
            oracle.project(right, k, batch, batch.length);
            // As in the loop, an entry that fell far has lost digits by right, and is recomputed.
            for (int l = 0; l < shape.length; l++) {
                double[] was = before[l];
                double[] is = right.logRatios[l];
                int[] fallen = IntStream.range(0, l == k ? 0 : shape[l]).filter(j -> is[j] < was[j] - 4).toArray();
                engine.recompute(found, l, fallen, fallen.length);
            }
            assertSame(found, right);

            engine.balance(found, (k + 1) % shape.length);
            oracle.balance(right, (k + 1) % shape.length);
            assertSame(found, right);
        }

        // Loading calls must see a new η and new potentials, and a partial one must leave the other entries alone.
        for (Iterate iterate : List.of(found, right)) {
            iterate.eta *= 1.5;
            iterate.potentials[0][0] += 0.25;
        }
        int[] last = {shape[1] - 1, -1};
        engine.recompute(found, 1, last, 1);
        oracle.recompute(right, 1, last, 1);
        assertSame(found, right);

        engine.balance(found, 0);
        oracle.balance(right, 0);
        double cost = oracle.evaluate(right);
        assertThat(engine.evaluate(found)).isCloseTo(cost, within(tolerance(right) * (1 + Math.abs(cost))));
        assertSame(found, right);
    }

    /** An exponent is rounded at the size of C/η, and a fall of e⁴ magnifies that. */
    private static double tolerance(Iterate iterate) {
        return 1e-13 * (10 + 1 / iterate.eta);
    }

    private static void assertSame(Iterate found, Iterate right) {
        double tolerance = tolerance(right);
        for (int k = 0; k < right.potentials.length; k++) {
            assertThat(found.potentials[k]).containsExactly(right.potentials[k], within(tolerance));
            for (int j = 0; j < right.potentials[k].length; j++) {
                double score = right.scores[k][j];
                if (right.logRatios[k][j] == Double.NEGATIVE_INFINITY) {
                    assertThat(found.logRatios[k][j]).isEqualTo(Double.NEGATIVE_INFINITY);
                    assertThat(found.scores[k][j]).isEqualTo(score);
                } else {
                    assertThat(found.logRatios[k][j]).isCloseTo(right.logRatios[k][j], within(tolerance));
                    assertThat(found.scores[k][j]).isCloseTo(score, within(tolerance * (1 + score)));
                }
            }
        }
    }

    /** Three copies of one cloud. Equal points are forbidden only where their marginals share an edge. */
    private static Instance coincidentCharges() {
        Instance apart = Instances.points(Form.INVERSE_ROOT, 2, 7, 7, 7);
        PairCosts cost = (PairCosts) apart.cost();
        double[][] cloud = cost.coordinates(0);
        return new Instance(cost.over(new double[][][] {cloud, cloud, cloud}),
                new double[][] {apart.weights(0), apart.weights(1), apart.weights(2)});
    }

    private static Arguments problem(String name, Instance instance, double eta) {
        return arguments(named(name, instance), eta);
    }
}
