package dev.greenkhorn.internal.cpu.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.provider.Arguments;

/** The sizes, inputs and checks that the tests of the inner loops share. */
public final class Samples {
    /** What an output array holds before a call, so that a write outside the range shows. */
    static final double UNTOUCHED = -77;

    private Samples() {}

    /** Sizes on both sides of each vector width, of the padding and of a tile. */
    static IntStream sizes() {
        return IntStream.of(1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 511, 513, 1025);
    }

    /**
     * The vector loops. It skips the test on a processor that cannot run them. It fails if the lookup fell back to
     * scalar code for any other reason, which would leave them untested.
     */
    public static VectorOps vector() {
        assumeTrue(VectorOps.processorSuitsVectors(), "this processor has no vector unit with fused multiply-add");
        assertThat(VectorOps.best()).as("the loops that this JVM runs").isInstanceOf(DoubleVectorOps.class);
        return VectorOps.best();
    }

    /** Each implementation that this processor can run, at every size. */
    static Stream<Arguments> opsAndSizes() {
        List<VectorOps> all = VectorOps.processorSuitsVectors()
                ? List.of(new ScalarOps(), new AutoVectorOps(), vector())
                : List.of(new ScalarOps(), new AutoVectorOps());
        return all.stream()
                .flatMap(ops -> sizes().mapToObj(size -> Arguments.of(Named.of(ops.name(), ops), size)));
    }

    /** The same, for those that have loops in single precision. */
    static Stream<Arguments> opsWithFloatsAndSizes() {
        return opsAndSizes().filter(pair -> ((VectorOps) ((Named<?>) pair.get()[0]).getPayload()).floats().isPresent());
    }

    /** Where a range starts: past the first block, if there is more than one. */
    static int start(int size) {
        return size > VectorOps.PAD ? VectorOps.PAD : 0;
    }

    /** A padded array of uniform values. */
    static double[] uniform(Random random, int size, double low, double high) {
        return random.doubles(VectorOps.padded(size), low, high).toArray();
    }

    static double[] untouched(int size) {
        double[] out = new double[VectorOps.padded(size)];
        Arrays.fill(out, UNTOUCHED);
        return out;
    }

    /** Checks the values from an index on, each to a relative error, and that the earlier ones are untouched. */
    static void assertRange(double[] found, int from, IntToDoubleFunction expected, double error) {
        for (int j = 0; j < found.length; j++) {
            assertClose(found[j], j < from ? UNTOUCHED : expected.applyAsDouble(j), error);
        }
    }

    public static void assertClose(double found, double expected, double error) {
        if (found != expected && !(Double.isFinite(expected)
                && Math.abs(found - expected) <= error * Math.abs(expected))) {
            throw new AssertionError(found + " is not within a relative " + error + " of " + expected);
        }
    }
}
