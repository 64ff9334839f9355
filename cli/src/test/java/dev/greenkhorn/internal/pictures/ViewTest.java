package dev.greenkhorn.internal.pictures;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Metric;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ViewTest {
    private static final double[] LONG_AXIS = {0, 0, 0.6, 0.8, 0};
    private static final double[] SHORT_AXIS = {0, 0, -0.8, 0.6, 0};

    @ParameterizedTest
    @ValueSource(doubles = {1e-170, 1, 1e150})
    void anEllipseInManyDimensionsIsSeenAlongItsOwnAxes(double scale) {
        List<double[]> ellipse = IntStream.range(0, 60).mapToObj(i -> IntStream.range(0, 5)
                .mapToDouble(c -> scale * (7 + 3 * Math.cos(i * Math.PI / 30) * LONG_AXIS[c]
                        + Math.sin(i * Math.PI / 30) * SHORT_AXIS[c])).toArray()).toList();
        View view = View.of(ellipse, Metric.SQEUCLIDEAN);
        assertThat(Math.abs(view.across().of(LONG_AXIS))).isCloseTo(1, within(1e-9));
        assertThat(Math.abs(view.up().of(SHORT_AXIS))).isCloseTo(1, within(1e-9));
        // The variances are as the squares of the half-axes, 9 to 1.
        assertThat(view.across().label()).contains("90%");
        assertThat(view.up().label()).contains("10%");
    }

    @Test
    void pointsThatAllCoincideAreSeenInTheirCoordinates() {
        double[] point = {1, 2, 3, 4, 5};
        View view = View.of(List.of(point, point, point), Metric.SQEUCLIDEAN);
        assertThat(view.across().of(point)).isEqualTo(1);
        assertThat(view.up().of(point)).isEqualTo(2);
    }

    @Test
    void latitudeIsUp() {
        double[] place = {52, 13};
        assertThat(View.of(List.of(place), Metric.HAVERSINE).up().of(place)).isEqualTo(52);
    }
}
