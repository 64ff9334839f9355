package dev.greenkhorn.internal.cpu.matrix;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.Euclidean;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The bound on tiles against the entries themselves, for points along a helix, which are in spatial order. */
class TileSkipperTest {
    private static final int SIZE = 1500;
    private static final double SLOPE = 3000;

    @ParameterizedTest
    @ValueSource(doubles = {MatrixSweep.NEGLIGIBLE, FloatSweep.NEGLIGIBLE})
    void skipsMostColumnsAndOnlyANegligibleShareOfEachRow(double precision) {
        Instance instance = helices(new SquaredEuclidean());
        TileSkipper tiles = Objects.requireNonNull(TileSkipper.of(instance, 0, VectorOps.best(), precision));
        double[] logScales = IntStream.range(0, SIZE).mapToDouble(j -> 40 * Math.sin(j / 90.0)).toArray();
        tiles.load(logScales, SLOPE);
        TileSkipper.Finder finder = tiles.new Finder();
        assertThat(finder.isActive()).isTrue();
        int[] runs = new int[SIZE];
        for (int row = 0; row < SIZE; row += 7) {
            int i = row;
            double[] entries = IntStream.range(0, SIZE).mapToDouble(
                    j -> Math.exp(logScales[j]) * Math.pow(2, -SLOPE * instance.points().pair(0, i, 1, j))).toArray();
            double total = Arrays.stream(entries).sum();
            int end = finder.find(new int[] {i}, 0, 1, new double[] {-Math.log(total) * VectorOps.LOG2_E}, 0, runs);
            int visited = 0;
            for (int run = 0; run < end; run += 2) {
                Arrays.fill(entries, runs[run], Math.min(SIZE, runs[run + 1]), 0);
                visited += runs[run + 1] - runs[run];
            }
            assertThat(visited).isLessThan(SIZE / 2);
            assertThat(Arrays.stream(entries).sum()).isLessThan(precision * total);
        }
    }

    @Test
    void isOffForAWideKernelOrAnotherCost() {
        assertThat(TileSkipper.of(helices(new Euclidean()), 0, VectorOps.best(), 1e-17)).isNull();
        TileSkipper tiles =
                Objects.requireNonNull(TileSkipper.of(helices(new SquaredEuclidean()), 0, VectorOps.best(), 1e-17));
        tiles.load(new double[SIZE], 1);
        assertThat(tiles.new Finder().isActive()).isFalse();
    }

    private static Instance helices(GroundCost groundCost) {
        double[][][] coordinates = new double[2][3][SIZE];
        double[][] weights = new double[2][SIZE];
        for (int k = 0; k < 2; k++) {
            Arrays.fill(weights[k], 1.0 / SIZE);
            for (int j = 0; j < SIZE; j++) {
                double angle = 5.0 * j / SIZE + 0.05 * k;
                coordinates[k][0][j] = Math.cos(angle);
                coordinates[k][1][j] = Math.sin(angle);
                coordinates[k][2][j] = angle / 3;
            }
        }
        return new Instance(new PairCosts(coordinates, new double[][] {{0, 1}, {1, 0}}, groundCost), weights);
    }
}
