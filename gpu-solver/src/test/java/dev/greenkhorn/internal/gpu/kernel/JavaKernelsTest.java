package dev.greenkhorn.internal.gpu.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

/** The translation itself. The TornadoVM suite runs what it makes of the real kernels. */
class JavaKernelsTest {
    @Test
    void turnsBuffersIntoCallsAndPrivateArraysIntoVariables() {
        String source = """
                static real half(global const real *state, int i) {
                    return state[i] * 0.5;
                }
                kernel void copy(global const int *restrict command, global real *restrict state) {
                    real x[ROWS];
                #pragma unroll
                    for (int r = 0; r < ROWS; r++) {
                        x[r] = half(state, command[r]);
                        state[command[get_global_id(0)] + r] = FEW_DIMENSIONS ? x[r] : 0;
                    }
                }
                """;

        assertThat(JavaKernels.translate(source, Real.FLOAT)).isEqualToIgnoringWhitespace("""
                static float half(FloatArray state, int i) {
                    return state.get(i) * 0.5f;
                }
                static void copy(KernelContext context, IntArray command, FloatArray state) {
                    float x_0, x_1;
                    {
                        x_0 = half(state, command.get(0));
                        state.set(command.get(context.globalIdx) + 0, ((variant & 8) != 0) ? x_0 : 0);
                    }
                    {
                        x_1 = half(state, command.get(1));
                        state.set(command.get(context.globalIdx) + 1, ((variant & 8) != 0) ? x_1 : 0);
                    }
                }
                """);
    }

    @Test
    void refusesWhatTornadoHasMiscompiled() {
        assertThatThrownBy(() -> JavaKernels.translate("static int f(int a) { return a > 0 && a < 9; }", Real.DOUBLE))
                .hasMessageContaining("&&");
    }

    @Test
    void aSinglePrecisionProgramHoldsNoDouble() {
        for (Kernel kernel : Kernel.values()) {
            String code = kernel.openClSource(new Variant(Real.FLOAT, 0, true, false)).replaceAll("//.*", "");

            assertThat(code).doesNotContain("double").doesNotContainPattern("\\d\\.\\d+([eE]-?\\d+)?[^\\dfeE]");
        }
    }
}
