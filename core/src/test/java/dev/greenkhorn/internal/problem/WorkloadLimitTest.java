package dev.greenkhorn.internal.problem;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Instance;
import java.util.Collections;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class WorkloadLimitTest {
    private static Problem tensor(int... shape) {
        return Problem.of(CostTensor.of(shape, index -> {
            throw new AssertionError("an entry was read");
        }));
    }

    @Test
    void aTensorIsJudgedByItsShapeAlone() {
        assertThatCode(() -> WorkloadLimit.checkTensor(tensor(10_000, 10_000, 20_000))).doesNotThrowAnyException();
        assertThatThrownBy(() -> WorkloadLimit.checkTensor(tensor(10_000, 10_000, 20_001)))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("10000 x 10000 x 20001", "fewer points", "Options.allowingLarge()");
    }

    /** Seven clouds of 100 points have 100⁷ tuples, and a chain has 6 · 100² pairs. */
    @Test
    void aChainIsSmallExceptOnTheOracle() {
        Measure cloud = Measure.uniform(IntStream.range(0, 100).mapToObj(i -> new double[] {i})
                .toArray(double[][]::new));
        Problem chain = Problem.of(Collections.nCopies(7, cloud)).withGraph(Graph.chain()).withEta(1);
        Instance instance = PreparedProblem.of(chain, Collections.nCopies(7, "cloud"), false).instance();
        assertThatCode(() -> WorkloadLimit.check(instance, Capabilities.HOST)).doesNotThrowAnyException();
        assertThatThrownBy(() -> WorkloadLimit.check(instance, Capabilities.of(Role.ORACLE)))
                .hasMessageContainingAll("1.0e+14 entries", "Problem.withGraph(chain)", "6e+04");
    }
}
