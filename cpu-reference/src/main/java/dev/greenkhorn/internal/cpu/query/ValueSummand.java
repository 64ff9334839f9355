package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.product.MatrixProduct;
import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.product.PackedMatrix;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** Multiplies a tile of the plan by the values at its columns: by a matrix product, unless they are few. */
final class ValueSummand {
    /** For fewer functions a dot product for each is faster (benchmarks/run queries). */
    private static final int FEWEST_FOR_PRODUCT = 3;
    /** The same without the Vector API, where a product needs long rows. */
    private static final int FEWEST_FOR_PLAIN_PRODUCT = VectorOps.PAD;

    private ValueSummand() {}

    /** Cuts the values, which are by function and column, into tiles. It gives a summand for each thread. */
    static Supplier<Summand> of(CostTiles tiles, double[][] values, VectorOps ops) {
        double[][][] parts = new double[tiles.across][][];
        Arrays.setAll(parts, tile -> Arrays.stream(values).map(all -> tiles.part(all, tile)).toArray(double[][]::new));
        if (values.length < (ops.isVector() ? FEWEST_FOR_PRODUCT : FEWEST_FOR_PLAIN_PRODUCT)) {
            return () -> byDots(parts, ops);
        }
        List<PackedMatrix> packed = Arrays.stream(parts)
                .map(part -> PackedMatrix.of(MatrixView.of(part, part.length, part[0].length).transposed(), ops))
                .toList();
        return () -> byProduct(packed);
    }

    private static Summand byDots(double[][][] parts, VectorOps ops) {
        RowLoops loops = RowLoops.of(ops);
        return (first, count, tile, masses, live, sums) -> {
            for (int r = 0; r < count; r++) {
                for (int f = 0; live[r] && f < sums[r].length; f++) {
                    sums[r][f] -= loops.gaps(masses[r], 0, parts[tile][f]);
                }
            }
        };
    }

    private static Summand byProduct(List<PackedMatrix> packed) {
        MatrixProduct product = new MatrixProduct();
        double[][] liveMasses = new double[CostTiles.HEIGHT][];
        double[][] liveSums = new double[CostTiles.HEIGHT][];
        return (first, count, tile, masses, live, sums) -> {
            int rows = 0;
            for (int r = 0; r < count; r++) {
                if (live[r]) {
                    liveMasses[rows] = masses[r];
                    liveSums[rows++] = sums[r];
                }
            }
            PackedMatrix values = packed.get(tile);
            product.add(MatrixView.of(liveMasses, rows, values.rows()), values,
                    MatrixView.of(liveSums, rows, values.columns()));
        };
    }
}
