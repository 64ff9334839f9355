package dev.greenkhorn.internal.cpu.product;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The entries are small whole numbers, so every order of summing gives the definition's value exactly. */
class MatrixProductTest {
    private static final List<VectorOps> LOOPS = List.of(VectorOps.best(), new AutoVectorOps(), new ScalarOps());

    private final Random random = new Random(1);

    @ParameterizedTest
    @CsvSource({"1,1,1", "3,0,5", "4,7,16", "5,3,17", "13,259,150", "9,5,530", "517,2,9"})
    void itMatchesTheDefinitionInEveryLayout(int rows, int terms, int columns) {
        double[][] a = wholeNumbers(rows, terms);
        double[][] b = wholeNumbers(terms, columns);
        double[][] expected = product(a, b, columns);
        for (VectorOps ops : LOOPS) {
            for (MatrixView left : layouts(a, terms)) {
                for (MatrixView right : layouts(b, columns)) {
                    double[][] c = wholeNumbers(rows, columns);
                    new MatrixProduct().multiply(left, PackedMatrix.of(right, ops), MatrixView.of(c, rows, columns));
                    assertThat(Arrays.deepEquals(c, expected)).as(ops.name()).isTrue();
                }
            }
        }
    }

    @Test
    void itAddsToABlockAndUsesOnlyTheCornerOfALargerFactor() {
        double[][] a = wholeNumbers(6, 5);
        double[][] b = wholeNumbers(9, 40);
        Arrays.fill(b[5], Double.NaN);
        double[][] product = product(a, b, 19);
        for (VectorOps ops : LOOPS) {
            PackedMatrix packed = new PackedMatrix(9, 40, ops);
            packed.set(0, 0, MatrixView.of(b, 9, 3));
            packed.set(0, 3, MatrixView.of(b, 9, 40).block(0, 3, 9, 37));
            double[] c = random.ints(8 * 30, -9, 9).asDoubleStream().toArray();
            double[] expected = c.clone();
            for (int e = 0; e < 6 * 19; e++) {
                expected[(1 + e / 19) * 30 + 2 + e % 19] += product[e / 19][e % 19];
            }
            new MatrixProduct().add(MatrixView.of(a, 6, 5), packed, MatrixView.of(c, 8, 30).block(1, 2, 6, 19));
            assertThat(c).containsExactly(expected);
        }
    }

    @Test
    void theThreadsDoNotChangeABit() {
        MatrixView a = MatrixView.of(random.doubles(211 * 300).toArray(), 211, 300);
        MatrixView b = MatrixView.of(random.doubles(300 * 110).toArray(), 300, 110);
        PackedMatrix packed = PackedMatrix.of(b, VectorOps.best());
        double[] one = new double[211 * 110];
        double[] three = new double[one.length];
        new MatrixProduct().multiply(a, packed, MatrixView.of(one, 211, 110));
        MatrixProduct.multiply(a, packed, MatrixView.of(three, 211, 110), 3);
        assertThat(Arrays.mismatch(one, three)).isEqualTo(-1);
    }

    @Test
    void sizesThatDoNotFitAreRefused() {
        MatrixView square = MatrixView.of(new double[9], 3, 3);
        assertThatIllegalArgumentException().isThrownBy(() -> new MatrixProduct().multiply(square,
                new PackedMatrix(2, 3, VectorOps.best()), square)).withMessageContaining("3 × 3 by 2 × 3");
    }

    private double[][] wholeNumbers(int rows, int columns) {
        double[][] values = new double[rows][];
        Arrays.setAll(values, i -> random.ints(columns, -9, 9).asDoubleStream().toArray());
        return values;
    }

    /** The matrix as rows, and as a block of a transposed flat array. */
    private static List<MatrixView> layouts(double[][] values, int columns) {
        int rows = values.length;
        double[] flat = new double[3 + (columns + 1) * (rows + 4)];
        for (int e = 0; e < rows * columns; e++) {
            flat[3 + (e % columns + 1) * (rows + 4) + e / columns + 2] = values[e / columns][e % columns];
        }
        return List.of(MatrixView.of(values, rows, columns),
                MatrixView.of(flat, 3, rows + 4, columns + 1, rows + 2).transposed().block(2, 1, rows, columns));
    }

    private static double[][] product(double[][] a, double[][] b, int columns) {
        double[][] c = new double[a.length][columns];
        for (int i = 0; i < a.length; i++) {
            for (int k = 0; k < a[i].length; k++) {
                for (int j = 0; j < columns; j++) {
                    c[i][j] += a[i][k] * b[k][j];
                }
            }
        }
        return c;
    }
}
