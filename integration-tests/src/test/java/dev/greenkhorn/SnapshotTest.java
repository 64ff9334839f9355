package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Python package's tests of pickling cover each kind of problem. */
class SnapshotTest {
    private static final Problem PROBLEM = Problem.of(CostTensor.of(new int[] {3, 4}, i -> Math.abs(i[0] - i[1] * 0.7)),
            Measure.ofWeights(0.25, 0, 0.75), Measure.uniform(4));

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.3})
    void aRestoredSolutionHasTheSameFiguresAndPlan(double eta) {
        Solution solved = Greenkhorn.solve(PROBLEM.withEta(eta));
        Solution restored = Snapshot.restore(Snapshot.save(solved));
        assertThat(restored).hasToString(solved.toString());
        assertThat(restored.klObjective()).isEqualTo(solved.klObjective());
        assertThat(restored.lowerBound()).isEqualTo(solved.lowerBound());
        assertThat(restored.plan().toArray()).isEqualTo(solved.plan().toArray());
        assertThat(restored.potentials().get(0)).isEqualTo(solved.potentials().get(0));
    }

    @Test
    void bytesThatAreCutOffAreRefused() {
        byte[] whole = Snapshot.save(Greenkhorn.solve(PROBLEM));
        assertThatThrownBy(() -> Snapshot.restore(Arrays.copyOf(whole, whole.length - 9)))
                .isInstanceOf(InvalidProblemException.class).hasMessageContaining("not a whole snapshot");
    }
}
