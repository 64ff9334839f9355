package dev.greenkhorn.cli.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import dev.greenkhorn.cost.CostTensor;
import org.junit.jupiter.api.Test;

/** From one point, the plan is the other weights b, and at η = 1 their potentials are the costs plus a constant. */
class DeviceDifferencesTest {
    private static Solution solve(double firstWeight, double firstCost, double secondCost) {
        return Greenkhorn.solve(Problem.of(CostTensor.of(new double[][] {{firstCost, secondCost}}),
                Measure.ofWeights(new double[] {1}), Measure.ofWeights(new double[] {firstWeight, 1 - firstWeight}))
                .withEta(1));
    }

    @Test
    void aConstantIsNoDifferenceOfPotentials() {
        DeviceDifferences found = DeviceDifferences.between(solve(0.5, 1, 3), solve(0.5, 3, 5));
        assertThat(found.potentials()).isCloseTo(0, within(1e-12));
        assertThat(found.transportCost()).isCloseTo(0.5, within(1e-12));
        assertThat(found.objective()).isCloseTo(2 / (3 - Math.log(2)), within(1e-12));
    }

    @Test
    void otherCostsAndWeightsShow() {
        assertThat(DeviceDifferences.between(solve(0.5, 1, 3), solve(0.5, 1, 4)).potentials())
                .isCloseTo(0.5, within(1e-12));
        assertThat(DeviceDifferences.between(solve(0.5, 1, 3), solve(0.25, 1, 3)).marginals())
                .isCloseTo(0.5, within(1e-12));
    }
}
