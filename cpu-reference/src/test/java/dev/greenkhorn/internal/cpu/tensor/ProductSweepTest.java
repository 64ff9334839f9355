package dev.greenkhorn.internal.cpu.tensor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.internal.cpu.CpuEngine;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.cpu.sweep.WorkerPool;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.Coulomb;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Products of kernels against the oracle, from where they serve every slice to where they serve none. */
class ProductSweepTest {
    private static final List<VectorOps> ALL_OPS = List.of(new ScalarOps(), VectorOps.best());

    static Stream<Named<Instance>> instances() {
        return Stream.of(
                named("odd sizes", instance(new SquaredEuclidean(), false, 7, 33, 17)),
                named("fused sides", instance(new Euclidean(), false, 5, 4, 3, 6, 5)),
                named("negative and missing edges", instance(new SquaredEuclidean(), true, 5, 7, 6, 9)),
                named("infinite costs", instance(new Coulomb(), false, 6, 5, 9, 7)));
    }

    @ParameterizedTest
    @MethodSource("instances")
    void takesTheOraclesStepsAcrossTheEdgeOfUnderflow(Instance instance) {
        for (VectorOps ops : ALL_OPS) {
            Engine engine = new CpuEngine(instance, ops, 2);
            for (double eta = 1; eta > 1e-6; eta /= 2) {
                compare(instance, engine, eta);
                compare(instance, new CpuEngine(instance, ops, 2), eta);
            }
        }
    }

    @Test
    void sumsSlicesOfManySheets() {
        Instance instance = instance(new Coulomb(), false, 2, 3, 2, 211, 317);
        assertThat(AxisSplit.of(instance.shape(), 0).sheets()).isEqualTo(6);
        for (VectorOps ops : ALL_OPS) {
            assertThat(fallbacks(instance, ops, 1, 1)).isZero();
        }
        compare(instance, new CpuEngine(instance, VectorOps.best(), 2), 0.5);
    }

    @ParameterizedTest
    @MethodSource("instances")
    void servesEverySliceAtAModerateEta(Instance instance) {
        for (VectorOps ops : ALL_OPS) {
            assertThat(AxisSplit.of(instance.shape(), 0).isWorthwhile()).isTrue();
            assertThat(fallbacks(instance, ops, 0.2, 2)).isZero();
        }
    }

    @Test
    void fallsBackSliceBySliceAndThenWhole() {
        Instance instance = instance(new SquaredEuclidean(), false, 23, 61, 67);
        for (VectorOps ops : ALL_OPS) {
            assertThat(Stream.iterate(1e-2, eta -> eta / 1.1).limit(40).map(eta -> fallbacks(instance, ops, eta, 1)))
                    .contains(0).anyMatch(count -> count > 0 && count < 23);
            double edge = Stream.iterate(1e-2, eta -> eta / 1.01).limit(400)
                    .filter(eta -> fallbacks(instance, ops, eta, 1) > 11).findFirst().orElseThrow();
            assertThat(fallbacks(instance, ops, edge, 1)).isLessThan(23);
            assertThat(fallbacks(instance, ops, edge, 2)).isEqualTo(23);
            assertThat(fallbacks(instance, ops, edge, 4)).as("after a rest").isLessThan(23);
        }
    }

    private static void compare(Instance instance, Engine engine, double eta) {
        Iterate expected = new Iterate(instance.shape(), eta);
        Iterate found = new Iterate(instance.shape(), eta);
        Engine oracle = new ReferenceProvider().open(0, instance, 1);
        for (int k = 0; k < 3; k++) {
            oracle.balance(expected, k);
            engine.balance(found, k);
            assertSame(found, expected);
        }
        double cost = oracle.evaluate(expected);
        assertThat(engine.evaluate(found)).isCloseTo(cost, within(1e-12 / eta * (1 + Math.abs(cost))));
        assertSame(found, expected);
        // Only slices that gain mass, since the update of the others may cancel.
        int[] batch = Arrays.stream(Tuples.range(instance.shape()[1]))
                .filter(i -> expected.logRatios[1][i] < 0).toArray();
        oracle.project(expected, 1, batch, batch.length);
        engine.project(found, 1, batch, batch.length);
        assertSame(found, expected);
    }

    /** The exponents, and so their rounding, grow as 1/η. */
    private static void assertSame(Iterate found, Iterate expected) {
        for (int k = 0; k < found.potentials.length; k++) {
            assertThat(found.potentials[k]).containsExactly(expected.potentials[k], within(1e-12 / found.eta));
            assertThat(found.logRatios[k]).containsExactly(expected.logRatios[k], within(1e-12 / found.eta));
        }
    }

    /** The slices along the first axis that the last of some visits leaves to the exp sweep. */
    private static int fallbacks(Instance instance, VectorOps ops, double eta, int visits) {
        PairCosts pairs = (PairCosts) instance.cost();
        int[] shape = pairs.shape();
        // Potentials that favour far-apart points, where the kernel is least.
        double[][] logScales = Tuples.zeros(shape);
        for (int k = 1; k < shape.length; k++) {
            double slope = (k % 2 == 0 ? 2 : -2) / eta;
            logScales[k] = Arrays.stream(pairs.coordinates(k)[0]).map(x -> slope * x).toArray();
        }
        Tally tally = new Tally();
        WorkerPool pool =
                new WorkerPool(new ProductSweep(new KernelFactors(pairs, AxisSplit.of(shape, 0), ops), tally), 1, 1);
        for (int visit = 0; visit < visits; visit++) {
            pool.sweep().load(logScales, eta);
            pool.visit(Tuples.range(shape[0]), shape[0], new double[shape[0]], (i, logMass) -> 0, false);
        }
        return tally.slices;
    }

    /** All clouds share their first point, so Coulomb costs are infinite there. */
    private static Instance instance(GroundCost groundCost, boolean oddEdges, int... shape) {
        Random random = new Random(shape[1]);
        int m = shape.length;
        double[][][] coordinates = new double[m][2][];
        double[][] weights = new double[m][];
        double[][] edges = new double[m][m];
        for (int k = 0; k < m; k++) {
            for (int d = 0; d < 2; d++) {
                coordinates[k][d] = random.doubles(shape[k]).toArray();
                coordinates[k][d][0] = 0;
            }
            double[] raw = random.doubles(shape[k], 0.1, 1).toArray();
            double sum = Arrays.stream(raw).sum();
            weights[k] = Arrays.stream(raw).map(w -> w / sum).toArray();
            for (int l = 0; l < k; l++) {
                edges[k][l] = oddEdges ? new double[] {0, 1.5, -0.7}[(k + l) % 3] : 1;
                edges[l][k] = edges[k][l];
            }
        }
        return new Instance(new PairCosts(coordinates, edges, groundCost), weights);
    }

    /** Counts the slices of a visit that it is asked for. */
    private static final class Tally implements Sweep, Sweep.Worker {
        private int slices;

        @Override
        public void load(double[][] logScales, double eta) {
            slices = 0;
        }

        @Override
        public double floor(double size) {
            return 0;
        }

        @Override
        public Worker worker() {
            return this;
        }

        @Override
        public void compute(int[] points, int at, int count, double[] logMasses, double[] meanCosts) {
            slices += count;
        }

        @Override
        public void add(double[] masses, int count) {
            // Only the count matters.
        }

        @Override
        public void drain(double[][] sums) {
            // Nothing was added.
        }
    }
}
