package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** On small sharp clouds a Newton step is cheap, so a solve that has lost its L-BFGS history soon takes one. */
class SharpResumeTest {
    @ParameterizedTest
    @CsvSource({"101, 2", "102, 3", "103, 3", "104, 1"})
    void resumingCostsLittleMoreThanNeverStopping(long seed, int dimension) {
        Problem problem = Problems.clouds(seed, dimension, 400, 400).withEta(1e-4);
        Options cpu = Options.defaults().withDevice(Device.CPU);
        long whole = Greenkhorn.solve(problem, cpu).iterations();

        assertThat(whole).isLessThan(250);
        for (long stop : new long[] {whole / 4, whole / 2, 3 * whole / 4}) {
            Solution first = Greenkhorn.solve(problem, cpu.withMaxIterations(stop));
            Solution resumed = Greenkhorn.solve(problem, cpu.withWarmStart(first.potentials(), first.iterations()));

            assertThat(resumed.converged()).isTrue();
            assertThat(resumed.iterations()).isLessThan(3 * whole / 2);
        }
    }
}
