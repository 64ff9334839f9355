package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.geometry.ground.Cityblock;
import dev.greenkhorn.internal.geometry.ground.Coulomb;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.Haversine;
import dev.greenkhorn.internal.geometry.ground.Minkowski;
import dev.greenkhorn.internal.geometry.ground.Power;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import dev.greenkhorn.internal.gpu.opencl.Driver;
import dev.greenkhorn.internal.reference.ReferenceProvider;
import java.util.Arrays;

/**
 * The program that {@link OclgrindTest} runs on Oclgrind. It launches the kernels, compares their results with the
 * oracle's, and prints which it launched. Oclgrind interprets each instruction, so the problems are tiny.
 */
final class OclgrindWorkload {
    /** The ways in which a kernel can take its exponentials. */
    enum Arithmetic { DOUBLE, HARDWARE_EXP, SOFTWARE_EXP }

    /** Small work-groups, so that tiny problems take several of them. */
    private static final int SMALL_GROUP = 8;

    private final DisguisedDevice device = new DisguisedDevice(Driver.devices().get(0));
    private final boolean single;

    private OclgrindWorkload(Arithmetic arithmetic) {
        single = arithmetic != Arithmetic.DOUBLE;
        // Without doubles, no launch in double precision can pass for one in single.
        device.doubles = !single;
        device.gpu = arithmetic != Arithmetic.SOFTWARE_EXP;
        device.units = device.gpu ? 128 : 1;
        device.compiled = (Variant variant) -> {
            assertThat(variant.softwareExp()).isEqualTo(arithmetic == Arithmetic.SOFTWARE_EXP);
            return variant;
        };
    }

    /** Takes an {@link Arithmetic}, and then {@code all}, or {@code barriers} for only the kernels that have them. */
    public static void main(String[] args) {
        assertThat(Driver.devices().get(0).traits().description()).contains("Oclgrind");
        OclgrindWorkload workload = new OclgrindWorkload(Arithmetic.valueOf(args[0]));
        workload.device.kernelGroup = SMALL_GROUP;
        workload.step(Instances.points(new SquaredEuclidean(), 2, 11, 9, 10), 0.1);
        if (args[1].equals("all")) {
            workload.runTheRest();
        }
        assertThat(workload.device.precisions).containsOnly(workload.single);
        System.out.println("launched " + workload.device.launched);
    }

    private void runTheRest() {
        compare(Instances.points(new SquaredEuclidean(), 3, 19, 5), 0.1);
        compare(Instances.dense(3, 17), 0.1);
        sparse(SparseComparison.random(0.3, 5, 19));
        // Products that underflow are summed again.
        compare(Instances.points(new SquaredEuclidean(), 2, 2, 3, 2), 1e-4);
        sum(Instances.points(new Euclidean(), 5, 3, 18), 0.1);
        sum(Instances.points(new Cityblock(), 20, 5, 9), 0.1);
        sum(Instances.points(new Power(new Minkowski(2.5), 1.5), 4, 3, 5), 0.1);
        sum(Instances.points(new Haversine(), 3, 3, 4), 0.1);
        sum(Instances.points(new Coulomb(), 2, 2, 3, 2, 3), 0.5);
        sum(Instances.dense(3, 2, 5), 0.1);
        // Tiles are skipped from 1024 columns on, and a GPU splits each row among several work-groups.
        sumTwoRows(Instances.sorted(2, 1030), 1e-3);
        // Several blocks for each row, and then several parts.
        query(Instances.points(new Power(new Minkowski(2.5), 1.5), 2, 3, 9), 2e-8);
        query(Instances.points(new Euclidean(), 2, 2, 70), 1);
        query(Instances.dense(3, 9), 5e-9);
        // Several launches, of several pieces each.
        LatentComparison.compare(device, single ? 4e-8 : 4e-7, LatentComparison.grid(1, 150, 0.2), single, 1);
        // Products that underflow are redone.
        sumCycle(1e-4);

        // The work-groups that a GPU gets.
        device.kernelGroup = Integer.MAX_VALUE;
        LatentComparison.compare(device, 1, LatentComparison.grid(2, 40, 8), single, 1);
        step(Instances.points(new SquaredEuclidean(), 3, 140, 9), 0.1);
        sumTwoRows(Instances.points(new Euclidean(), 2, 2, 19, 18), 0.1);
        sumTwoRows(Instances.dense(2, 300), 0.1);
        assertThat(device.largestGroup).isGreaterThan(SMALL_GROUP);
    }

    private void compare(Instance instance, double eta) {
        try (Engine engine = open(instance)) {
            Comparison.compare(engine, instance, eta, single);
        }
    }

    /** The kernels of contract run in double precision only. */
    private void sumCycle(double eta) {
        Instance ring = Instances.ring(4, 5, 9);
        if (!single) {
            try (Engine engine = CycleKernelContract.onCycle(device, ring, 1)) {
                Iterate found = new Iterate(ring.shape(), eta);
                double cost = oracle(ring).evaluate(new Iterate(found));
                assertThat(engine.evaluate(found)).isCloseTo(cost, within(1e-10 * cost));
            }
            new ViewComparison(3, 3, 5, 17).compare(device, eta, 1, 1);
        }
    }

    /** So do those of sum and scan. */
    private void query(Instance instance, double launchScale) {
        if (!single) {
            try (Engine engine = new DeviceEngine("oclgrind:0", device, instance, 1, launchScale)) {
                QueryComparison.assertSums(engine, instance, 0.1, 2);
                QueryComparison.assertScan(engine, instance, QueryComparison.scans(instance).get(0));
            }
        }
    }

    private void sparse(Instance instance) {
        compare(instance, 0.1);
        if (!single) {
            try (Engine engine = open(instance)) {
                SparseComparison.compareMeans(engine, instance, 0.1, 2, 1);
                SparseComparison.compareScan(engine, instance, new Scan(new double[instance.shape()[0]],
                        new double[instance.shape()[1]], 2, 1, 0.5, Ranking.Plain.EXACT));
            }
        }
    }

    private void sum(Instance instance, double eta) {
        Iterate found = start(instance, eta);
        Iterate right = new Iterate(instance.shape(), eta);
        try (Engine engine = open(instance)) {
            engine.recompute(found);
        }
        oracle(instance).recompute(right);
        for (int k = 0; k < instance.marginals(); k++) {
            assertThat(found.logRatios[k]).containsExactly(right.logRatios[k], within(Comparison.tolerance(found)));
        }
    }

    private void sumTwoRows(Instance instance, double eta) {
        Iterate found = start(instance, eta);
        Iterate right = new Iterate(instance.shape(), eta);
        int[] rows = {0, 1};
        try (Engine engine = open(instance)) {
            engine.recompute(found, 0, rows, rows.length);
        }
        oracle(instance).recompute(right, 0, rows, rows.length);
        assertThat(found.logRatios[0]).containsExactly(right.logRatios[0], within(Comparison.tolerance(found)));
    }

    /** One greedy step on the device, which must then name the best point of each marginal. */
    private void step(Instance instance, double eta) {
        Iterate found = start(instance, eta);
        Iterate right = new Iterate(instance.shape(), eta);
        int[] sizes = new int[instance.marginals()];
        Arrays.fill(sizes, 1);
        int[] batch = {1};
        try (Engine engine = open(instance)) {
            engine.recompute(found);
            engine.step(found, 0, batch, 1, new StepRequest(sizes, 4, 1e6));
        }
        Engine oracle = oracle(instance);
        oracle.recompute(right);
        oracle.project(right, 0, batch, 1);
        Comparison.assertSummarises(found.summary, instance, right, sizes, Comparison.tolerance(found));
    }

    private Iterate start(Instance instance, double eta) {
        Iterate iterate = new Iterate(instance.shape(), eta);
        iterate.single = single;
        return iterate;
    }

    private Engine open(Instance instance) {
        return new DeviceEngine("oclgrind:0", device, instance, 1);
    }

    private static Engine oracle(Instance instance) {
        return new ReferenceProvider().open(0, instance, 1);
    }
}
