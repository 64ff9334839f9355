package dev.greenkhorn.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import java.util.List;
import org.junit.jupiter.api.Test;

class MarginalTotalsTest {
    private static final CostTensor COST = CostTensor.of(new double[2][2]);
    private static final Measure FOUR = Measure.ofWeights(1, 3);
    private static final Problem UNEQUAL = Problem.of(COST, FOUR, Measure.ofWeights(4, 4));

    private static double[][] weights(Problem problem) {
        return MarginalTotals.weights(problem, List.of("left", "right"));
    }

    @Test
    void aUniformMarginalFollowsTheWeightedOne() {
        assertThat(weights(Problem.of(COST, Measure.uniform(2), FOUR))).isDeepEqualTo(new double[][] {{2, 2}, {1, 3}});
    }

    @Test
    void unequalTotalsAreRefusedByName() {
        assertThatThrownBy(() -> weights(UNEQUAL)).isInstanceOf(InvalidProblemException.class)
                .hasMessageContainingAll("left total 4", "right total 8", "Problem.normalized()");
    }

    @Test
    void onlyADifferenceOfRoundingIsScaledAway() {
        assertThat(weights(Problem.of(COST, FOUR, Measure.ofWeights(2.000001, 2.000001)))[1]).containsExactly(2, 2);
        assertThatThrownBy(() -> weights(Problem.of(COST, FOUR, Measure.ofWeights(2.00001, 2.00001))))
                .hasMessageContaining("4.00002");
    }

    @Test
    void normalizedAndFreeMarginalsTotalOneAndUnbalancedOnesAreKept() {
        assertThat(weights(UNEQUAL.normalized())).isDeepEqualTo(new double[][] {{0.25, 0.75}, {0.5, 0.5}});
        assertThat(weights(UNEQUAL.withFree(1))).isDeepEqualTo(new double[][] {{1, 3}, {0.5, 0.5}});
        assertThat(weights(UNEQUAL.withUnbalanced(1))).isDeepEqualTo(new double[][] {{1, 3}, {4, 4}});
    }
}
