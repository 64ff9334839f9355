package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Named.named;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.ground.Chebyshev;
import dev.greenkhorn.internal.geometry.ground.Cityblock;
import dev.greenkhorn.internal.geometry.ground.Coulomb;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.Haversine;
import dev.greenkhorn.internal.geometry.ground.Minkowski;
import dev.greenkhorn.internal.geometry.ground.Power;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What the kernels of sum and scan must do on every runtime. Expected values are the oracle's, or a closed form. */
abstract class QueryKernelContract extends SparseKernelContract {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    static Stream<Named<Instance>> queried() {
        return Stream.of(named("1 x 1", Instances.points(new SquaredEuclidean(), 1, 1, 1)),
                named("squares in 19-D", Instances.points(new SquaredEuclidean(), 19, 37, 150)),
                named("euclidean", onLattice(new Euclidean())),
                named("cityblock", onLattice(new Cityblock())),
                named("chebyshev", onLattice(new Chebyshev())),
                named("coulomb", onLattice(new Coulomb())),
                named("a root of a distance", onLattice(new Power(new Euclidean(), 0.5))),
                named("a power of minkowski", onLattice(new Power(new Minkowski(1.2), 2.5))),
                named("arcs", Instances.points(new Haversine(), 3, 70, 9)),
                named("a matrix", Instances.dense(70, 131)),
                named("a sum of factors", Instances.factors(new int[] {9, 21}, new int[] {0, 1})),
                named("ties, and a row without partners",
                        Instances.dense(e -> e < 90 || e % 7 == 0 ? INFINITY : e % 3 - 1, 40, 90)));
    }

    /** Points that coincide and coordinates that tie, where the slopes have kinks. */
    private static Instance onLattice(GroundCost cost) {
        Instance plain = Instances.points(cost, 3, 21, 75);
        double[][][] clouds = IntStream.range(0, 2).mapToObj(k -> Arrays.stream(plain.points().coordinates(k))
                .map(axis -> Arrays.stream(axis).map(x -> Math.rint(2 * x) / 2).toArray()).toArray(double[][]::new))
                .toArray(double[][][]::new);
        return plain.over(plain.points().over(clouds), new double[][] {plain.weights(0), plain.weights(1)});
    }

    /** Once in one block, and once in launches of a few hundred entries. */
    @ParameterizedTest
    @MethodSource("queried")
    void sumAndScanAgreeWithTheOracle(Instance instance) {
        DisguisedDevice device = withDoubles();
        device.units = 1;
        assertQueries(device, instance, 1, 1e-3);
        assertQueries(device, instance, 6e-5, 0.3);
    }

    @Test
    void aMatrixAndValuesThatDoNotFitAreSentInPieces() {
        DisguisedDevice device = withDoubles();
        device.bufferBytes = 80_000;
        Instance instance = Instances.dense(150, 170);
        try (Engine engine = new DeviceEngine("device:0", device, instance, 2)) {
            QueryComparison.assertSums(engine, instance, 0.1, 30);
            QueryComparison.assertScan(engine, instance, QueryComparison.scans(instance).get(2));
        }
        assertThat(device.largestBuffer).isLessThanOrEqualTo(device.bufferBytes);
    }

    @Test
    void neitherAHugeValueNorALightEntryIsLost() {
        Instance instance = Instances.dense(e -> e == 2 ? 400 : 0, 1, 3);
        double[] b = instance.weights(1);
        double[][] values = {{1.7e308, 1.7e308, 1.7e308}, {0, 0, 1e200}};
        try (Engine engine = new DeviceEngine("device:0", withDoubles(), instance, 1)) {
            double[] means = engine.sum(new Iterate(instance.shape(), 1), new Sum.Values(0, 1,
                    values)).orElseThrow()[0];
            assertThat(means[0]).isCloseTo(1.7e308, withinPercentage(1e-10));
            assertThat(means[1]).isCloseTo(1e200 * Math.exp(-400) * b[2] / (b[0] + b[1]), withinPercentage(1e-10));
        }
    }

    /** Without ties the host reads the shortlists and the rows that it checks, and the matrix is sent only once. */
    @Test
    void aSecondScanLeavesMostEntriesToTheDevice() {
        AtomicInteger reads = new AtomicInteger();
        int[] shape = {300, 300};
        Instance plain = Instances.dense(shape);
        Instance instance = plain.over(DenseCost.of(CostTensor.of(shape, index -> {
            reads.incrementAndGet();
            return plain.cost().at(index);
        }), false), new double[][] {plain.weights(0), plain.weights(1)});
        Scan scan = new Scan(new double[300], new double[300], 1, 1, INFINITY, Ranking.Plain.EXACT);
        try (Engine engine = new DeviceEngine("device:0", withDoubles(), instance, 1)) {
            QueryComparison.assertScan(engine, instance, scan);
            reads.set(0);
            assertThat(engine.scan(scan)).isPresent();
        }
        assertThat(reads.get()).isBetween(600, 9000);
    }

    @Test
    void aFaultyScanIsCaught() {
        Instance instance = Instances.dense(40, 90);
        DisguisedDevice dropping = withDoubles();
        dropping.dropped = Kernel.SCAN_ROWS;
        DisguisedDevice shortSighted = withDoubles();
        shortSighted.command = command -> {
            command[BufferLayout.AXES + BufferLayout.AXIS_FIELDS + BufferLayout.EXTENT] /= 2;
            return command;
        };
        for (DisguisedDevice device : new DisguisedDevice[] {dropping, shortSighted}) {
            try (Engine engine = new DeviceEngine("device:0", device, instance, 1)) {
                assertThatThrownBy(() -> engine.scan(QueryComparison.scans(instance).get(0)))
                        .isInstanceOf(DeviceUnavailableException.class)
                        .hasMessageContaining(device.dropped == null ? "wrong partners" : "dropped a launch");
            }
            assertThat(device.open).isZero();
        }
    }

    private static void assertQueries(DisguisedDevice device, Instance instance, double launchScale, double eta) {
        try (Engine engine = new DeviceEngine("device:0", device, instance, 2, launchScale)) {
            QueryComparison.assertSums(engine, instance, eta, 11);
            QueryComparison.scans(instance).forEach(scan -> QueryComparison.assertScan(engine, instance, scan));
        }
        assertThat(device.open).isZero();
    }
}
