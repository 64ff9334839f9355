package dev.greenkhorn.internal.cpu.query;

import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.ground.Cityblock;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.ground.Power;
import java.util.Arrays;

/**
 * Adds the cost's slope in each coordinate of the row's point, without the edge's weight. It takes the difference of
 * each pair of points, since x·Σw − Σw·y would lose the slope of a distance between points that nearly coincide.
 */
final class SlopeSummand implements Summand {
    /** A Minkowski distance's rounding is multiplied by its order, so above this the cost's own formula is used. */
    private static final double HIGHEST_ORDER = 1000;

    private final PointTiles tiles;
    private final GroundCost ground;
    private final VectorOps ops;
    private final RowLoops loops;
    private final double[][] terms;
    private final double[] first;
    private final double[] second;

    SlopeSummand(PointTiles tiles, VectorOps ops) {
        this.tiles = tiles;
        this.ops = ops;
        ground = tiles.loops.groundCost();
        loops = RowLoops.of(ops);
        terms = tiles.newTile();
        first = new double[tiles.padded(0)];
        second = new double[first.length];
    }

    @Override
    public void add(int firstRow, int count, int tile, double[][] masses, boolean[] live, double[][] sums) {
        double[][] y = tiles.others[tile];
        boolean general = tiles.loops.terms() == CostLoops.Terms.GENERAL || ground.base().order() > HIGHEST_ORDER;
        if (!general) {
            tiles.findTerms(firstRow, count, tile, terms);
        }
        for (int r = 0; r < count; r++) {
            if (live[r] && general) {
                addEach(firstRow + r, y, masses[r], sums[r]);
            } else if (live[r]) {
                weigh(masses[r], terms[r], y[0].length);
                addRow(firstRow + r, y, masses[r], terms[r], sums[r]);
            }
        }
    }

    private void addEach(int i, double[][] y, double[] masses, double[] sums) {
        for (int j = 0; j < y[0].length; j++) {
            if (masses[j] != 0) {
                ground.addSlope(tiles.own, i, y, j, masses[j], sums);
            }
        }
    }

    /** Multiplies each mass by the slope of the cost in the sum of its terms, or by 0 at a kink. */
    private void weigh(double[] masses, double[] sums, int length) {
        GroundCost base = ground.base();
        if (tiles.loops.finish() == CostLoops.Finish.POWER) {
            // The slope of bᵖ is p·bᵖ/b, which takes no scalar power.
            System.arraycopy(sums, 0, first, 0, length);
            System.arraycopy(sums, 0, second, 0, length);
            ops.finish(tiles.loops, first, 0, length);
            ops.finish(CostLoops.of(base), second, 0, length);
            for (int j = 0; j < length; j++) {
                masses[j] *= ground.power() * (first[j] / second[j]);
            }
        } else if (tiles.loops.finish() == CostLoops.Finish.ROOT) {
            // Where the points coincide the difference is 0, so any finite slope will do.
            for (int j = 0; j < length; j++) {
                masses[j] *= 0.5 / Math.sqrt(sums[j] + Double.MIN_VALUE);
            }
            return;
        } else if (tiles.loops.finish() == CostLoops.Finish.NONE) {
            return;
        }
        for (int j = 0; j < length; j++) {
            double weighted = masses[j] * base.finishSlope(sums[j]);
            masses[j] = Double.isFinite(weighted) ? weighted : 0;
        }
    }

    private void addRow(int i, double[][] y, double[] weights, double[] distances, double[] sums) {
        if (tiles.loops.terms() == CostLoops.Terms.LARGEST) {
            shareAmongTies(i, y, weights, distances);
        }
        for (int d = 0; d < sums.length; d++) {
            double x = tiles.own[d][i];
            sums[d] += switch (tiles.loops.terms()) {
                case SQUARES -> 2 * loops.gaps(weights, x, y[d]);
                case ABSOLUTE_VALUES -> loops.signs(weights, x, y[d]);
                case LARGEST -> loops.signs(whereLargest(x, y[d], weights, distances), x, y[d]);
                case NORM -> loops.signs(timesPower(x, y[d], weights, distances), x, y[d]);
                case GENERAL -> throw new IllegalStateException("a general cost adds its own slope");
            };
        }
    }

    /** Coordinates that tie for the largest difference share the slope equally. */
    private void shareAmongTies(int i, double[][] y, double[] weights, double[] distances) {
        Arrays.fill(second, 0);
        for (int d = 0; d < y.length; d++) {
            for (int j = 0; j < y[d].length; j++) {
                second[j] += 1 - Math.signum(distances[j] - Math.abs(tiles.own[d][i] - y[d][j]));
            }
        }
        for (int j = 0; j < y[0].length; j++) {
            weights[j] /= second[j];
        }
    }

    private double[] whereLargest(double x, double[] y, double[] weights, double[] distances) {
        for (int j = 0; j < y.length; j++) {
            first[j] = weights[j] * (1 - Math.signum(distances[j] - Math.abs(x - y[j])));
        }
        return first;
    }

    /** The weights times (|x − y| / distance)^(p − 1). */
    private double[] timesPower(double x, double[] y, double[] weights, double[] distances) {
        for (int j = 0; j < y.length; j++) {
            first[j] = Math.abs(x - y[j]) / (distances[j] + Double.MIN_VALUE);
        }
        ops.finish(CostLoops.of(new Power(new Cityblock(), ground.base().order() - 1)), first, 0, y.length);
        for (int j = 0; j < y.length; j++) {
            first[j] *= weights[j];
        }
        return first;
    }
}
