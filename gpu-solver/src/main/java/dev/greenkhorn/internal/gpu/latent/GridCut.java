package dev.greenkhorn.internal.gpu.latent;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.latent.CloudCells;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.List;

/**
 * A grid cut into boxes, and its clouds into cells, so small that no product leaves the range of one precision.
 *
 * @param cells by marginal
 */
record GridCut(LatentGrid grid, Real real, List<CloudCells> cells) {
    /** Three times this, the digits of a float, and the terms of a sum fit within the 175 nats of a float's range. */
    private static final double FLOAT_REACH = 48;
    /** The longest side of a box in single precision. A longer one needs smaller cells, and a shorter more exps. */
    private static final int FLOAT_SIDE = 16;
    /** In double precision a box is a whole patch. */
    private static final int DOUBLE_SIDE = 1 << 16;
    /** With fewer points in a cell, the exps of its nodes outweigh its multiply-adds. */
    private static final int LEAST_POINTS_A_CELL = 32;

    static GridCut of(LatentGrid grid, Real real, int threads) {
        int[] sides = new int[grid.clouds().dimension()];
        List<NodeBox> boxes = boxes(grid, real, grid.patches());
        Arrays.setAll(sides, d -> boxes.stream().mapToInt(box -> box.sizes()[3 - sides.length + d]).max().orElse(1));
        CloudCells[] cells = new CloudCells[grid.clouds().shape().length];
        Shares.forEach(threads, cells.length,
                k -> cells[k] = new CloudCells(grid, k, sides, real == Real.FLOAT ? FLOAT_REACH : CloudCells.REACH));
        return new GridCut(grid, real, List.of(cells));
    }

    /** The boxes of some patches. */
    List<NodeBox> boxes(List<Patch> patches) {
        return boxes(grid, real, patches);
    }

    private static List<NodeBox> boxes(LatentGrid grid, Real real, List<Patch> patches) {
        int longest = real == Real.FLOAT ? FLOAT_SIDE : DOUBLE_SIDE;
        return patches.stream().flatMap(patch -> NodeBox.of(patch, grid.step(), longest).stream()).toList();
    }

    /** Whether the cells hold enough points for this precision to be worth its smaller range. */
    boolean isDense() {
        return cells.stream().mapToLong(cloud -> cloud.order().length - (long) LEAST_POINTS_A_CELL * cloud.all().size())
                .sum() >= 0;
    }
}
