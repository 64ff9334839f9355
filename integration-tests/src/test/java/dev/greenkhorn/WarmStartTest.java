package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WarmStartTest {
    @Test
    void aWarmStartWithNoStepsIsMeasuredAsItIs() {
        Problem problem = Problems.clouds(7, 2, 20, 30).withEta(0.1);
        Potentials found = Greenkhorn.solve(problem, Options.defaults().withTolerance(1e-12)).potentials();
        Potentials doubled = Potentials.of(0.1,
                new double[][] {Arrays.stream(found.get(0)).map(v -> v + Math.log(2)).toArray(), found.get(1)});

        assertThat(Greenkhorn.solve(problem, Options.defaults().withWarmStart(doubled).withMaxIterations(0)).mass())
                .isCloseTo(2 * Arrays.stream(problem.marginals().get(0).weights()).sum(), within(1e-10));
    }

    /** On small sharp clouds a Newton step is cheap, so a solve that has lost its L-BFGS history soon takes one. */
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
