package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.product.DistanceProduct;
import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.PaddedCloud;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.PairCosts;
import java.util.Arrays;
import java.util.List;

/** Tiles that are computed from points, in many dimensions by a matrix product. */
final class PointTiles extends CostTiles {
    /** The rows that {@link VectorOps#squares} takes at once. */
    private static final int FOUR = 4;

    final CostLoops loops;
    /** The rows' points, by dimension and point. */
    final double[][] own;
    /** The columns' points, by tile, dimension and point. */
    final double[][][] others;
    private final VectorOps ops;
    private final Terms terms;

    /** Writes the sums of the coordinates' terms for some rows of a tile. */
    private interface Terms {
        void write(int[] points, int tile, double[][] out);
    }

    PointTiles(PairCosts pairs, int k, VectorOps ops) {
        super(pairs, k, pairs.weight(0, 1), HEIGHT);
        this.ops = ops;
        // With no edge the values do not count, but 0·∞ would.
        loops = weight == 0 ? CostLoops.SQUARED : CostLoops.of(pairs.groundCost());
        own = pairs.coordinates(k);
        others = new double[across][own.length][];
        for (int tile = 0; tile < across; tile++) {
            for (int d = 0; d < own.length; d++) {
                others[tile][d] = part(pairs.coordinates(1 - k)[d], tile);
            }
        }
        terms = ops.isVector() && loops.terms() == CostLoops.Terms.SQUARES
                && own.length >= DistanceProduct.MIN_DIMENSION ? byProduct() : byDifferences();
    }

    @Override
    void find(int first, int count, int tile, double[][] out) {
        findTerms(first, count, tile, out);
        for (int r = 0; r < count; r++) {
            ops.finish(loops, out[r], 0, padded(tile));
        }
    }

    /** As {@link #find}, before the ground cost's finish. */
    void findTerms(int first, int count, int tile, double[][] out) {
        int[] points = new int[count];
        Arrays.setAll(points, r -> first + r);
        terms.write(points, tile, out);
    }

    private Terms byProduct() {
        List<DistanceProduct> products = Arrays.stream(others).map(cloud -> new DistanceProduct(own, cloud)).toList();
        return (points, tile, out) -> products.get(tile).rows(points, out);
    }

    private Terms byDifferences() {
        PaddedCloud x = new PaddedCloud(own);
        List<PaddedCloud> clouds = Arrays.stream(others).map(PaddedCloud::new).toList();
        boolean inFours = x.dimension > PaddedCloud.MIN_DIMENSION && loops.terms() == CostLoops.Terms.SQUARES;
        return (points, tile, out) -> {
            int r = 0;
            for (; inFours && r + FOUR <= points.length; r += FOUR) {
                ops.squares(x, points, r, clouds.get(tile), 0, padded(tile), Arrays.copyOfRange(out, r, r + FOUR));
            }
            for (; r < points.length; r++) {
                ops.differences(loops, x, points[r], clouds.get(tile), 0, padded(tile), out[r]);
            }
        };
    }
}
