package dev.greenkhorn.internal.gpu;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.internal.gpu.isolated.Isolation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The kernels on an OpenCL device. */
class OpenClKernelsTest extends KernelContract {
    private static final String NO_DOUBLES = "the device has no double precision";

    @Override
    Accelerator device() {
        return TestedDevice.of("opencl", Isolation::devices);
    }

    @Override
    @Test
    void scoresAreAccurateFromTinyLogRatiosToTheCeiling() {
        assumeTrue(device().traits().doubles(), NO_DOUBLES);
        super.scoresAreAccurateFromTinyLogRatiosToTheCeiling();
    }

    @Override
    @Test
    void aPointWithNoPartnerAgreesWithTheOracle() {
        assumeTrue(device().traits().doubles(), NO_DOUBLES);
        super.aPointWithNoPartnerAgreesWithTheOracle();
    }

    @Override
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 5})
    void aFaultLeavesThePotentialsAndFreesTheMemory(int read) {
        assumeTrue(read == 1 || device().traits().doubles(), NO_DOUBLES);
        super.aFaultLeavesThePotentialsAndFreesTheMemory(read);
    }
}
