package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.engine.Sum;

/** Multiplies each mass by its weight in a {@link Sum.Weighted}, and hands the tile to the plain sum. */
final class WeightedSummand implements Summand {
    private final CostTiles tiles;
    private final double[] own;
    private final double[] others;
    private final double scale;
    private final Summand plain;
    private final double[][] costs;

    WeightedSummand(CostTiles tiles, Sum.Weighted sum, double eta, Summand plain) {
        this.tiles = tiles;
        this.plain = plain;
        own = sum.levels()[sum.k()];
        others = sum.levels()[sum.l()];
        scale = tiles.weight / eta;
        costs = tiles.newTile();
    }

    @Override
    public void add(int first, int count, int tile, double[][] masses, boolean[] live, double[][] sums) {
        tiles.find(first, count, tile, costs);
        double[] levels = tiles.part(others, tile);
        for (int r = 0; r < count; r++) {
            if (live[r]) {
                weigh(masses[r], own[first + r], levels, costs[r]);
            }
        }
        plain.add(first, count, tile, masses, live, sums);
    }

    private void weigh(double[] masses, double level, double[] levels, double[] values) {
        for (int j = 0; j < levels.length; j++) {
            // A forbidden pair has no mass and an infinite cost.
            masses[j] = masses[j] == 0 ? 0 : masses[j] * (level + levels[j] - scale * values[j]);
        }
    }
}
