package dev.greenkhorn.internal.geometry.latent;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CloudCellsTest {
    @ParameterizedTest
    @CsvSource({"3, 1, 1, 1", "1, 1e-4, 8, 200", "2, 1e-3, 8, 200", "3, 3e-3, 8, 200"})
    void eachPointIsInOneCellAndWithinReachOfItsCentre(int dimension, double eta, int fewest, int most) {
        double[][][] points = Clouds.cube(2, dimension, 200, 100);
        Arrays.stream(points[0]).forEach(axis -> Arrays.fill(axis, 0, 20, axis[0]));
        LatentGrid grid = Clouds.grid(Clouds.cost(points), eta, 1e-8);
        CloudCells cells = new CloudCells(grid, 0);
        assertThat(cells.order()).containsExactlyInAnyOrder(Tuples.range(200));
        assertThat(cells.all()).hasSizeBetween(fewest, most);
        int next = 0;
        for (CloudCells.Cell cell : cells.all()) {
            assertThat(cell.from()).isEqualTo(next).isLessThan(cell.to());
            next = cell.to();
            for (int p = cell.from(); p < cell.to(); p++) {
                double exponent = 0;
                for (int d = 0; d < dimension; d++) {
                    double x = cells.coordinates()[d][p];
                    assertThat(x).isEqualTo(grid.clouds().coordinate(0, d, cells.order()[p]));
                    exponent += 2 * grid.sharpness(0) * Math.abs(x - cell.centre()[d]) * grid.step()
                            * (grid.patches().get(0).runs().get(d).count() - 1);
                }
                assertThat(exponent).isLessThanOrEqualTo(CloudCells.REACH);
            }
        }
        assertThat(next).isEqualTo(200);
    }
}
