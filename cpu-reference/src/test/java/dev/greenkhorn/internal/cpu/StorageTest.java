package dev.greenkhorn.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.ground.Cityblock;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** However much an engine may store, its passes agree with the oracle's. */
class StorageTest {
    private static final int ROWS = 403;
    private static final int COLUMNS = 45;
    /** Bytes for each entry: for nothing, windows of rows, floats, doubles, both, and both along both axes. */
    private static final double[] ROOM = {0, 3, 7.5, 9, 16, 40};

    static Stream<Named<Instance>> costs() {
        return Stream.of(Named.of("3-D", Instances.clouds(new SquaredEuclidean(), 3, ROWS, COLUMNS)),
                Named.of("9-D", Instances.clouds(new Euclidean(), 9, ROWS, COLUMNS)),
                Named.of("cityblock", Instances.clouds(new Cityblock(), 5, ROWS, COLUMNS)),
                Named.of("31-D", Instances.clouds(new Euclidean(), 31, ROWS, COLUMNS)),
                Named.of("matrix", matrix(new LongAdder())));
    }

    @ParameterizedTest
    @MethodSource("costs")
    void everyBudgetGivesTheOraclesMarginals(Instance instance) {
        Iterate expected = start(false);
        Engine oracle = new ReferenceProvider().open(0, instance, 1);
        double cost = steps(oracle, expected);
        for (VectorOps ops : List.of(VectorOps.best(), new AutoVectorOps())) {
            for (double room : ROOM) {
                for (boolean single : new boolean[] {false, true}) {
                    try (Engine engine = new CpuEngine(instance, ops, 2, room * ROWS * COLUMNS)) {
                        Iterate found = start(single);
                        double error = single ? 2e-5 : 1e-11;
                        String label = ops.name() + ", " + room + " bytes";
                        assertThat(steps(engine, found)).as(label).isCloseTo(cost, within(error * cost));
                        for (int k = 0; k < 2; k++) {
                            assertThat(found.potentials[k]).as(label).containsExactly(expected.potentials[k],
                                    within(error));
                            assertThat(found.logRatios[k]).as(label).containsExactly(expected.logRatios[k],
                                    within(error));
                        }
                    }
                }
            }
        }
    }

    @Test
    void aMatrixIsReadOnceForItsKernelAndCopiedOnlyAfterManyExactPasses() {
        LongAdder reads = new LongAdder();
        try (Engine engine = new CpuEngine(matrix(reads), VectorOps.best(), 1)) {
            Iterate iterate = start(true);
            passes(engine, iterate, 10);
            assertThat(reads.sum()).isEqualTo(ROWS * COLUMNS);
            iterate.single = false;
            passes(engine, iterate, 10);
            reads.reset();
            passes(engine, iterate, 1);
            assertThat(reads.sum()).isZero();
        }
    }

    private static void passes(Engine engine, Iterate iterate, int count) {
        for (int pass = 0; pass < count; pass++) {
            engine.balance(iterate, 0);
        }
    }

    private static Iterate start(boolean single) {
        Iterate iterate = new Iterate(new int[] {ROWS, COLUMNS}, 0.2);
        iterate.single = single;
        return iterate;
    }

    /** Passes along both axes, a change of η that outdates a kernel, a scattered batch, and the exact check. */
    private static double steps(Engine engine, Iterate iterate) {
        engine.balance(iterate, 0);
        engine.balance(iterate, 1);
        iterate.eta /= 2;
        engine.balance(iterate, 0);
        engine.project(iterate, 1, new int[] {2, 3, 20, 21, 30, 44}, 6);
        return engine.evaluate(iterate);
    }

    /** A matrix with some forbidden pairs, which counts the entries that are read. */
    private static Instance matrix(LongAdder reads) {
        double[] values = new Random(1).doubles(ROWS * COLUMNS).map(c -> c > 0.9 ? Double.POSITIVE_INFINITY : c)
                .toArray();
        CostTensor tensor = CostTensor.view(new int[] {ROWS, COLUMNS}, (from, count, into, at) -> {
            reads.add(count);
            System.arraycopy(values, (int) from, into, at, count);
        });
        Instance clouds = Instances.clouds(new SquaredEuclidean(), 1, ROWS, COLUMNS);
        return new Instance(DenseCost.of(tensor, true), new double[][] {clouds.weights(0), clouds.weights(1)});
    }
}
