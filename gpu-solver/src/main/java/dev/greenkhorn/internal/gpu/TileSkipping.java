package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Decides when bounding the tiles of two clouds can repay its cost. The bounds themselves hold for any points. */
final class TileSkipping {
    /** Tiles are worth testing if the clouds are this many times wider than what matters to a row, squared. */
    private static final double WIDE = 2;
    private static final int FEWEST_TILES = 8;

    /** For each marginal, its weighted squared diameter, or 0 if its tiles are not compact. */
    private final double[] widths = new double[2];

    TileSkipping(Cost cost, CostPlacement placement) {
        cost.squaredDistances().filter(pairs -> placement.kernel() == Kernel.SUM_POINTS && pairs.dimension() <= 3)
                .ifPresent(pairs -> Arrays.setAll(widths, k -> pairs.weight(0, 1) * width(pairs.coordinates(k))));
    }

    /**
     * Whether to bound the tiles of marginal k, where entries {@code negligible} powers of two down may be left out.
     */
    boolean repays(int k, double slope, double negligible) {
        return slope * widths[k] > WIDE * negligible;
    }

    private static double width(double[][] cloud) {
        int tiles = cloud[0].length / BufferLayout.TILE;
        double whole = squaredDiagonal(cloud, 0, cloud[0].length);
        double typical = IntStream.range(0, tiles)
                .mapToDouble(t -> squaredDiagonal(cloud, t * BufferLayout.TILE, (t + 1) * BufferLayout.TILE))
                .average().orElse(whole);
        return tiles >= FEWEST_TILES && typical < whole / 3 ? whole : 0;
    }

    private static double squaredDiagonal(double[][] cloud, int from, int to) {
        return Arrays.stream(cloud).map(axis -> Arrays.stream(axis, from, to).summaryStatistics())
                .mapToDouble(range -> Math.pow(range.getMax() - range.getMin(), 2)).sum();
    }
}
