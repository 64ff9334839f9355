package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Device;
import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Precision;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.internal.gpu.opencl.Driver;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The contract on Mesa's Rusticl with llvmpipe: a second compiler, and a real device without doubles. It needs a JVM in
 * which that is the only driver, so its name keeps it out of Maven's usual run, and test.sh runs it afterwards.
 */
class RusticlKernels extends KernelContract {
    @Override
    Accelerator device() {
        Accelerator device = Driver.devices().get(0);
        assertThat(device.traits().description()).contains("llvmpipe", "rusticl");
        return device;
    }

    /** Not a test here: it is large, and what it counts does not depend on the driver. */
    @Override
    void aGreedyStepAtBatchOneMovesAtMostSixteenKilobytes() {}

    /** Not a test here: it asks for the digits of double precision. */
    @Override
    void scoresAreAccurateFromTinyLogRatiosToTheCeiling() {}

    /** Not a test here: single precision leaves an empty row to double, which is the CPU engine's. */
    @Override
    void aPointWithNoPartnerAgreesWithTheOracle() {}

    /** Only the marker. In single precision a sum that is NaN is no fault, and the CPU repeats the call. */
    @Override
    @ParameterizedTest
    @ValueSource(ints = 1)
    void aFaultLeavesThePotentialsAndFreesTheMemory(int read) {
        super.aFaultLeavesThePotentialsAndFreesTheMemory(read);
    }

    /** Its loops are within llvmpipe's limit, so a fault of the device fails the test. */
    @Test
    void aSolveInManyDimensionsIsRight() {
        assertRight(Problem.of(cloud(110, 768), cloud(240, 768)).withEta(0.02 * 768));
    }

    /** Llvmpipe silently ends a work-item's loops after 65,535 turns, which a distance in 70,000 dimensions passes. */
    @Test
    void aSolveWithLongLoopsIsRightOrNamesTheFault() {
        try {
            assertRight(Problem.of(cloud(5, 70_000), cloud(7, 70_000)).withEta(0.02 * 70_000));
        } catch (DeviceUnavailableException e) {
            assertThat(e).hasMessageContainingAll("for a log-ratio that is", "use the CPU");
        }
    }

    private void assertRight(Problem problem) {
        device();
        Options options = Options.defaults().withPrecision(Precision.MIXED).withTolerance(1e-6).withMaxIterations(200);
        double right = Greenkhorn.solve(problem, options.withDevice(Device.CPU)).transportCost();
        Solution found = Greenkhorn.solve(problem, options.withDevice(Device.OPENCL));
        assertThat(found.traffic().orElseThrow().launches()).isPositive();
        assertThat(found.converged()).isTrue();
        assertThat(found.transportCost()).isCloseTo(right, within(1e-5 * right));
    }

    private static Measure cloud(int size, int dimension) {
        Random random = new Random(size);
        return Measure.uniform(
                Stream.generate(() -> random.doubles(dimension).toArray()).limit(size).toArray(double[][]::new));
    }
}
