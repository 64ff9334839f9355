package dev.greenkhorn.internal.solver.barycenter;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class SamplingTest {
    private static final double[] WEIGHTS = {0, 1, 0, 3, 0};

    @Test
    void aSystematicSampleFollowsTheWeights() {
        assertThat(Sampling.systematic(WEIGHTS, 4)).containsExactly(1, 3, 3, 3);
    }

    @Test
    void aQuantileSkipsWhatWeighsNothing() {
        assertThat(Sampling.quantile(WEIGHTS, 0)).isEqualTo(1);
        assertThat(Sampling.quantile(WEIGHTS, 0.25)).isEqualTo(3);
        assertThat(Sampling.quantile(WEIGHTS, Math.nextDown(1.0))).isEqualTo(3);
    }
}
