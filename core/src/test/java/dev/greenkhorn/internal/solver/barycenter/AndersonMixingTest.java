package dev.greenkhorn.internal.solver.barycenter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class AndersonMixingTest {
    /** On a linear map in n dimensions, Anderson mixing is GMRES, and so is exact after n + 1 rounds. */
    @Test
    void findsTheFixedPointOfALinearMapInOneRoundMoreThanItsDimension() {
        double[] rates = {0.9, 0.5, -0.6};
        double[] fixedPoint = {1, -0.5, 0.25};
        double[] x = new double[3];
        AndersonMixing anderson = new AndersonMixing();
        for (int round = 0; round < 4; round++) {
            double[] image = new double[3];
            Arrays.setAll(image, e -> fixedPoint[e] + rates[e] * (x[e] - fixedPoint[e]));
            anderson.mix(x, image, new double[] {1, 2, 3});
        }
        assertThat(x).containsExactly(fixedPoint, within(1e-6));
    }

    /** The residuals are (1, 0) and (0, 1). Under weights 1 and 3, t² + 3(1 − t)² is least at t = 3/4. */
    @Test
    void fitsUnderTheWeights() {
        double[] weights = {1, 3};
        double[] x = new double[2];
        AndersonMixing anderson = new AndersonMixing();
        anderson.mix(x, new double[] {1, 0}, weights);
        anderson.mix(x, new double[] {1, 1}, weights);
        assertThat(x).containsExactly(new double[] {1, 0.25}, within(1e-9));
    }

    @Test
    void goesAtMostThreeBeyondThePlainStep() {
        assertThat(afterImages(1, 1.999)).as("the fixed point is 1000").isCloseTo(4.999, within(1e-12));
    }

    @Test
    void takesThePlainStepIfTheResidualsAreEqual() {
        assertThat(afterImages(1, 2)).isEqualTo(2);
    }

    private static double afterImages(double... images) {
        double[] x = {0};
        AndersonMixing anderson = new AndersonMixing();
        Arrays.stream(images).forEach(image -> anderson.mix(x, new double[] {image}, new double[] {1}));
        return x[0];
    }
}
