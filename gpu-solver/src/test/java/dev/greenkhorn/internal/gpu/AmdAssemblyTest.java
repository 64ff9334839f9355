package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.greenkhorn.internal.gpu.AmdAssembly.Block;
import dev.greenkhorn.internal.gpu.Tools.Outcome;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Compiles the kernels for AMD's gfx1030 (the Radeon RX 6800), and checks the code. Nothing runs on a GPU. */
class AmdAssemblyTest {
    /** Another version writes other code, so the counts are those of this one. */
    private static final String CLANG = "clang-15";
    private static final Variant THREE_DIMENSIONS = new Variant(Real.FLOAT, BufferLayout.SQUARED, true, false);

    @TempDir
    Path folder;
    private Path clang;
    private Path libraries;

    @BeforeEach
    void needsTheCompiler() {
        clang = Tools.find(CLANG).orElseGet(() -> abort(CLANG + " is not installed"));
        libraries = Stream.of("x86_64", "aarch64").map(cpu -> Path.of("/usr/lib", cpu + "-linux-gnu/amdgcn/bitcode"))
                .filter(Files::isDirectory).findFirst()
                .orElseGet(() -> abort("ROCm's device libraries (Debian: rocm-device-libs) are not installed"));
    }

    /**
     * Counts every instruction of the loop, with its scalar ones, loads, waits and branches. The blocks that rescale a
     * row's sums are counted apart, since they run only when its largest exponent passes a whole number. They are the
     * blocks that round up. Each entry takes one exponential, which gives the number of entries in a turn.
     */
    @Test
    void theInnerLoopTakesAtMostSixteenInstructionsAnEntry() throws Exception {
        Map<Boolean, List<Block>> byRescaling = compile(Kernel.SUM_POINTS.openClSource(THREE_DIMENSIONS))
                .loopWithMost("v_exp_f32").stream()
                .collect(Collectors.partitioningBy(block -> block.count("v_ceil_f32") > 0));
        long entries = count(byRescaling.get(false), "v_exp_f32");
        long usual = count(byRescaling.get(false), "");
        System.out.printf("sumPoints on gfx1030: %d instructions for %d entries, and %d more if every row rescales%n",
                usual, entries, count(byRescaling.get(true), ""));

        assertThat(entries).isPositive();
        assertThat(byRescaling.get(true)).as("one block for each row, which holds no entry's exponential")
                .hasSize(Real.FLOAT.rows()).allMatch(block -> block.count("v_exp_f32") == 1);
        assertThat((double) usual / entries).isLessThanOrEqualTo(16);
    }

    /** Counts every instruction of the loop that has the most multiply-adds, for each of those. */
    @ParameterizedTest
    @EnumSource(names = {"SUM_MOMENTS", "SUM_POLYNOMIAL"})
    void theLatentGridsLoopsTakeAtMostTwoInstructionsAMultiplyAdd(Kernel kernel) throws Exception {
        List<Block> loop = compile(kernel.openClSource(new Variant(Real.DOUBLE, BufferLayout.SQUARED, false, false)))
                .innermostLoopWithMost("v_fma_f64");
        long multiplyAdds = count(loop, "v_fma_f64");
        System.out.printf("%s on gfx1030: %d instructions for %d multiply-adds%n", kernel.function(), count(loop, ""),
                multiplyAdds);

        assertThat(multiplyAdds).isGreaterThanOrEqualTo(BufferLayout.TILE_LINES * BufferLayout.ITEM_POINTS);
        assertThat(count(loop, "")).isLessThanOrEqualTo(2 * multiplyAdds);
    }

    /** Every program that a GPU can be given. */
    static Stream<Arguments> programs() {
        List<Variant> variants = Arrays.stream(Real.values())
                .flatMap(real -> IntStream.rangeClosed(BufferLayout.SQUARED, BufferLayout.MINKOWSKI).boxed()
                        .flatMap(formula -> Stream.of(true, false).map(few -> new Variant(real, formula, few, false))))
                .toList();
        return Arrays.stream(Kernel.values()).flatMap(kernel -> variants.stream().map(variant -> variant.of(kernel))
                .distinct().map(variant -> arguments(kernel, variant)));
    }

    @ParameterizedTest
    @MethodSource("programs")
    void noKernelSpillsToMemory(Kernel kernel, Variant variant) throws Exception {
        AmdAssembly code = compile(kernel.openClSource(variant));

        assertThat(code.metadata("vgpr_spill_count")).as("spilled vector registers").isZero();
        assertThat(code.metadata("private_segment_fixed_size")).as("bytes of scratch memory").isZero();
        if (kernel == Kernel.SUM_POINTS && variant.real() == Real.DOUBLE) {
            // Some variants keep a few scalars in the lanes of a vector register while the entries are summed.
            List<Block> loop = code.loopWithMost("v_fma_f64");
            assertThat(count(loop, "v_readlane") + count(loop, "v_writelane")).as("moves of spilled scalars").isZero();
        } else {
            assertThat(code.metadata("sgpr_spill_count")).as("spilled scalar registers").isZero();
        }
    }

    /** The control. */
    @Test
    void aKernelWithTooFewRegistersIsSeenToSpill() throws Exception {
        AmdAssembly code = compile(Kernel.SUM_POINTS.openClSource(THREE_DIMENSIONS)
                .replace("kernel void", "kernel __attribute__((amdgpu_num_vgpr(32))) void"));

        assertThat(code.metadata("vgpr_spill_count")).isPositive();
        assertThat(code.metadata("private_segment_fixed_size")).isPositive();
    }

    /** With no flag that relaxes the arithmetic, as the engine gives the driver none. */
    private AmdAssembly compile(String source) throws IOException, InterruptedException {
        Path file = Files.writeString(folder.resolve("kernel.cl"), source);
        Outcome outcome = Tools.run(new ProcessBuilder(clang.toString(), "-cl-std=CL1.2", "--target=amdgcn-amd-amdhsa",
                "-mcpu=gfx1030", "--rocm-device-lib-path=" + libraries, "-O3", "-w", "-S", "-o", "-", file.toString()),
                folder);
        assertThat(outcome.status()).as(outcome.output()).isZero();
        return new AmdAssembly(outcome.output());
    }

    private static long count(List<Block> blocks, String prefix) {
        return blocks.stream().mapToLong(block -> block.count(prefix)).sum();
    }
}
