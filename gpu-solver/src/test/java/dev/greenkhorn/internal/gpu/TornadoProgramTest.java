package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The transfers and the pool under TornadoVM's task graphs. */
class TornadoProgramTest {
    @BeforeEach
    void needsTheSdk() {
        assumeTrue(Boolean.getBoolean("greenkhorn.test.tornado"), "no TornadoVM SDK; run ./setup-tornado.sh");
    }

    @ParameterizedTest
    @EnumSource
    void overlappingWritesOfAnyLengthArriveInTheirOrder(Real real) {
        int size = 1_500_000;
        Random random = new Random(1);
        for (Buffer buffer : new Buffer[] {Buffer.STATE, Buffer.COSTS, Buffer.PARTIALS, Buffer.REPORT}) {
            try (Program program = load(real, new Sizes(size, size, size, size, size))) {
                double[] expected = new double[size];
                for (int count : new int[] {size, 1, 700, 0, 300_000, 33, 700, 5, 129}) {
                    int at = count == size ? 0 : random.nextInt(100);
                    double[] values = random.ints(count, 0, 1 << 20).asDoubleStream().toArray();
                    program.write(buffer, at, values, count);
                    program.write(at, new int[count], count);
                    System.arraycopy(values, 0, expected, at, count);
                }
                double[] found = new double[size - 3];
                program.read(buffer, 3, found, found.length);

                assertThat(Arrays.mismatch(found, Arrays.copyOfRange(expected, 3, size))).isEqualTo(-1);
            }
        }
    }

    @Test
    void aPlanRunsOnAfterAnotherIsClosedAndADistrustedOneIsNotReused() {
        Sizes small = new Sizes(1, 1, 1, 1, 1);
        try (Program lasting = load(Real.DOUBLE, small)) {
            echo(lasting, 1);
            useAndDistrust(small);
            long compiled = device().compilations();

            echo(lasting, 2);
            assertThat(device().compilations()).isEqualTo(compiled);
            useAndDistrust(small);
            assertThat(device().compilations()).isGreaterThan(compiled);
        }
    }

    /** On a device that is the CPU, a buffer that stayed on the device would stay in this process. */
    @Test
    @EnabledOnOs(OS.LINUX)
    void aWorkspaceThatLeavesThePoolFreesItsMemory() throws IOException {
        int elements = 8 << 20;
        double[] table = new double[1 << 16];
        long before = 0;
        for (int round = 0; round < 8; round++) {
            before = round == 2 ? residentBytes() : before;
            try (Program program = load(Real.DOUBLE, new Sizes(1, 1, elements, 1, 1))) {
                for (int at = 0; at < elements; at += table.length) {
                    program.write(Buffer.COSTS, at, table, table.length);
                }
                echo(program, round);
                program.distrust();
            }
        }
        assertThat(residentBytes() - before).as("growth over six tables").isLessThan(3L * elements * Double.BYTES);
    }

    private static void useAndDistrust(Sizes sizes) {
        try (Program program = load(Real.DOUBLE, sizes)) {
            echo(program, 7);
            program.distrust();
        }
    }

    private static void echo(Program program, double value) {
        double[] found = new double[1];
        program.write(Buffer.REPORT, 0, new double[] {value}, 1);
        program.read(Buffer.REPORT, 0, found, 1);
        assertThat(found).containsExactly(value);
    }

    /** Less the Java heap, which grows as it pleases. */
    private static long residentBytes() throws IOException {
        System.gc();
        return Files.readAllLines(Path.of("/proc/self/status")).stream().filter(line -> line.startsWith("VmRSS"))
                .mapToLong(line -> 1024 * Long.parseLong(line.replaceAll("\\D", ""))).sum()
                - Runtime.getRuntime().totalMemory();
    }

    private static Program load(Real real, Sizes sizes) {
        return device().load(new Variant(real, 0, false, false), sizes);
    }

    private static Accelerator device() {
        return TornadoProvider.accelerators().get(0);
    }
}
