package dev.greenkhorn.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class MergedCloudTest {
    @Test
    void mergesNeighboursAtTheirWeightedMean() {
        MergedCloud merged = MergedCloud.of(new double[][] {{10, 0, 20, 11, 1}}, new double[] {1, 3, 5, 1, 1}, 2);
        assertThat(merged.groups()).containsExactly(1, 0, 2, 1, 0);
        assertThat(merged.weights()).containsExactly(4, 2, 5);
        assertThat(merged.means()[0]).containsExactly(new double[] {0.25, 10.5, 20}, within(1e-15));
    }
}
