package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class VectorEngineTest extends EngineContract {
    @Override
    Subject subject() {
        return Subject.vector();
    }

    /** Without the Vector API the engine falls back to scalar code, which would pass every other test here. */
    @BeforeEach
    void runsOnTheVectorApi() {
        assumeTrue(VectorOps.processorSuitsVectors(), "this processor has no vector unit with fused multiply-add");
        assertThat(Subject.vector().solve(Problems.clouds(1, 2, 5, 4), Options.defaults()).engine())
                .containsPattern("\\d+-bit vectors");
    }

    /** The first solve runs partly interpreted and the later ones compiled, and these run side by side. */
    @Test
    void givesTheSameBitsForTheSameThreadCount() {
        for (Problem problem : List.of(Problems.clouds(1, 3, 700, 600), Problems.clouds(2, 2, 60, 70, 80))) {
            Options options = Options.defaults().withThreads(3).withTolerance(1e-8);
            Solution first = subject().solve(problem, options);
            IntStream.range(0, 4).parallel().mapToObj(i -> subject().solve(problem, options)).forEach(again -> {
                assertThat(again.potentials().get(1)).isEqualTo(first.potentials().get(1));
                assertThat(again.transportCost()).isEqualTo(first.transportCost());
            });
            assertThat(Subject.scalar().solve(problem, options.withThreads(1)).transportCost())
                    .isCloseTo(first.transportCost(), within(1e-7));
        }
    }
}
