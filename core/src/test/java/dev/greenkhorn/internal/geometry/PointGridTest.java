package dev.greenkhorn.internal.geometry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PointGridTest {
    @Test
    void findsTheAxesAndEachPointsCellDespiteHolesAndRepeats() {
        int[] cells = new Random(1).ints(900, 0, 20 * 30).toArray();
        List<PointGrid> grids = grids(new SquaredEuclidean(), cloud(cells, 30), square(25)).orElseThrow();
        assertThat(grids.get(0).axes()[0]).containsExactly(IntStream.range(0, 20).asDoubleStream().toArray());
        assertThat(grids.get(0).axes()[1]).containsExactly(IntStream.range(0, 30).mapToDouble(c -> c * c).toArray());
        assertThat(grids.get(0).cells()).containsExactly(cells);
        assertThat(grids.get(0).size()).isEqualTo(600);
        assertThat(grids.get(1).cells()).containsExactly(Tuples.range(625));
    }

    @Test
    void takesBothZerosAsOneCoordinate() {
        double[][] cloud = square(25);
        cloud[0][3] = -0.0;
        assertThat(grids(new SquaredEuclidean(), cloud, square(25)).orElseThrow().get(0).cells())
                .containsExactly(Tuples.range(625));
    }

    @Test
    void declinesScatteredPointsSmallGridsAndOtherCosts() {
        Random random = new Random(1);
        double[][] scattered = {random.doubles(625).toArray(), random.doubles(625).toArray()};
        assertThat(grids(new SquaredEuclidean(), square(25), scattered)).isEmpty();
        assertThat(grids(new SquaredEuclidean(), square(11), square(11))).isEmpty();
        assertThat(grids(new Euclidean(), square(25), square(25))).isEmpty();
    }

    private static Optional<List<PointGrid>> grids(GroundCost groundCost, double[][] x, double[][] y) {
        return PointGrid.ifWorthwhile(
                new PairCosts(new double[][][] {x, y}, new double[][] {{0, 1}, {1, 0}}, groundCost));
    }

    private static double[][] square(int side) {
        return cloud(Tuples.range(side * side), side);
    }

    /** A point in each of these row-major cells. The columns are unevenly spaced. */
    private static double[][] cloud(int[] cells, int columns) {
        return new double[][] {IntStream.of(cells).mapToDouble(cell -> cell / columns).toArray(),
            IntStream.of(cells).mapToDouble(cell -> Math.pow(cell % columns, 2)).toArray()};
    }
}
