package dev.greenkhorn.internal.cpu.simd;

import static dev.greenkhorn.internal.cpu.simd.Samples.assertClose;
import static dev.greenkhorn.internal.cpu.simd.Samples.uniform;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Products by panels against the three nested loops of the definition. */
class PanelMatrixTest {
    @ParameterizedTest
    @MethodSource("dev.greenkhorn.internal.cpu.simd.Samples#opsAndSizes")
    void multipliesWhetherFilledByRowsOrByColumns(VectorOps ops, int columns) {
        Random random = new Random(columns);
        for (int height : new int[] {1, 5, 33}) {
            double[][] matrix = new double[height][];
            Arrays.setAll(matrix, i -> uniform(random, columns, 0, 1));
            PanelMatrix byRows = new PanelMatrix(height, columns, ops);
            PanelMatrix byColumns = new PanelMatrix(height, columns, ops);
            for (int i = 0; i < height; i++) {
                byRows.setRow(i, matrix[i]);
            }
            for (int c = 0; c < columns; c++) {
                int column = c;
                byColumns.setColumn(c, Arrays.stream(matrix).mapToDouble(row -> row[column]).toArray());
            }
            double[][] rows = new double[PanelMatrix.ROWS][];
            Arrays.setAll(rows, r -> uniform(random, height, 0, 1));
            for (PanelMatrix panels : List.of(byRows, byColumns)) {
                assertProduct(panels, matrix, columns, rows, 1);
                assertProduct(panels, matrix, columns, rows, PanelMatrix.ROWS);
            }
        }
    }

    private static void assertProduct(PanelMatrix panels, double[][] matrix, int columns, double[][] rows, int count) {
        double[][] out = new double[PanelMatrix.ROWS][];
        Arrays.setAll(out, r -> Samples.untouched(columns));
        panels.multiply(rows, count, out);
        for (int r = 0; r < count; r++) {
            for (int c = 0; c < columns; c++) {
                double expected = 0;
                for (int i = 0; i < matrix.length; i++) {
                    expected += rows[r][i] * matrix[i][c];
                }
                assertClose(out[r][c], expected, 4e-15);
            }
        }
    }
}
