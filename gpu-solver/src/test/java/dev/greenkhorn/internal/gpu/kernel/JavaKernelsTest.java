package dev.greenkhorn.internal.gpu.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    @ParameterizedTest
    @CsvSource(delimiter = '~', textBlock = """
            i = i > 0 && i < 9 ? 1 : 0;           ~ miscompiled &&
            if (i > 0) { return 1; }              ~ early returns
            if (i > 0) return 1;                  ~ early returns
            if (i > 0) { return; }                ~ early returns
            for (; i < 9; i++) { break; }         ~ `break` is not known
            if (i > 0) { for (; i < 9; i++) {} } else { for (; i < 0; i++) {} } ~ both branches
            while (i < 9) { i++; }                ~ `while` is not known
            long j = i;                           ~ `long` is not known
            real x = exp(1.0);                    ~ `exp` is not known
            i = get_global_id(0);                 ~ `get_global_id` is not known
            local real shared[ROWS];              ~ `local` is not known
            state[i] += 1;                        ~ a store is a statement
            state[i]++;                           ~ a store is a statement
            real x = state[i] = 1;                ~ a store is a statement
            i = f(state + 1, i);                  ~ only indexed or passed on
            i = f(&state[1], i);                  ~ no such syntax
            real x[ROWS]; x[i] = 0;               ~ a private array
            real x[ROWS] = {0, 0};                ~ no initial values
            real x = 1e-3;                        ~ write a real as
            real x = 0.5f;                        ~ write a real as
            i = 1; #pragma unroll 4               ~ the only directive
            """)
    void refusesWhatIsOutsideItsSubset(String statement, String reason) {
        String source = "static int f(global real *state, int i) {\n    " + statement + "\n    return i;\n}\n";

        assertThatThrownBy(() -> JavaKernels.translate(source, Real.DOUBLE)).hasMessageContaining(reason);
    }

    @Test
    void everyKernelIsInsideTheSubset() {
        String java = JavaKernels.wholeClass(Real.FLOAT);

        for (Kernel kernel : Kernel.values()) {
            assertThat(java).contains("static void " + kernel.function() + "(KernelContext");
        }
    }

    @Test
    void aSinglePrecisionProgramHoldsNoDouble() {
        for (Kernel kernel : Kernel.values()) {
            String code = kernel.openClSource(new Variant(Real.FLOAT, 0, true, false)).replaceAll("//.*", "");

            assertThat(code).doesNotContain("double").doesNotContainPattern("\\d\\.\\d+([eE]-?\\d+)?[^\\dfeE]");
        }
    }
}
