package dev.greenkhorn.internal.gpu;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;
import static dev.greenkhorn.internal.gpu.kernel.BufferLayout.TILE_LINES;
import static dev.greenkhorn.internal.gpu.kernel.BufferLayout.TILE_NODES;

import dev.greenkhorn.internal.gpu.kernel.BufferLayout;

/** A box of a latent grid's nodes, cut into the kernels' tiles, and the orders in which the kernels hold its nodes. */
record NodeTiles(int planes, int lines, int length) {
    /** Takes the nodes along each of the three axes. */
    static NodeTiles of(int[] box) {
        return new NodeTiles(box[0], box[1], box[2]);
    }

    int nodes() {
        return planes * lines * length;
    }

    int count() {
        return planes * down() * across();
    }

    /** The nodes of all the tiles, some of which lie past the box. */
    int paddedNodes() {
        return count() * TILE_LINES * TILE_NODES;
    }

    /** Makes this the box of the next launches. */
    void describe(LaunchQueue queue) {
        int[] sizes = {planes, lines, length};
        int[] sides = {1, TILE_LINES, TILE_NODES};
        int powers = 1 + TILE_LINES + TILE_NODES;
        for (int d = 0; d < sizes.length; d++) {
            int tiles = ceilDiv(sizes[d], sides[d]);
            queue.setAxis(d, BufferLayout.SIZE, sizes[d]).setAxis(d, BufferLayout.EXTENT, tiles)
                    .setAxis(d, BufferLayout.STRIDE, sides[d]).setAxis(d, BufferLayout.START, powers);
            powers += tiles;
        }
        if (powers >= BufferLayout.PANEL) {
            throw new IllegalArgumentException("the powers of one point over " + this + " exceed local memory");
        }
        // An odd number, so that the points' powers fall in different banks of local memory.
        queue.set(BufferLayout.POWERS, powers | 1);
    }

    /** Coefficients as sumPolynomial reads them: from the highest powers down, with a tile's lines side by side. */
    double[] inHornersOrder(double[] coefficients) {
        double[] ordered = new double[planes * down() * TILE_LINES * length];
        for (int line = 0; line < planes * lines; line++) {
            int b = line % lines;
            int start = (line / lines * down() + b / TILE_LINES) * length * TILE_LINES + b % TILE_LINES;
            for (int c = 0; c < length; c++) {
                ordered[ordered.length - 1 - start - c * TILE_LINES] = coefficients[line * length + c];
            }
        }
        return ordered;
    }

    /** Copies the moments out of a report, which has the first node of every tile, then the second, and so on. */
    void readMoments(double[] report, double[] moments) {
        int tiles = count();
        for (int line = 0; line < planes * lines; line++) {
            int b = line % lines;
            int start = BufferLayout.RESULTS + b % TILE_LINES * TILE_NODES * tiles
                    + (line / lines * down() + b / TILE_LINES) * across();
            for (int c = 0; c < length; c++) {
                moments[line * length + c] = report[start + c % TILE_NODES * tiles + c / TILE_NODES];
            }
        }
    }

    private int down() {
        return ceilDiv(lines, TILE_LINES);
    }

    private int across() {
        return ceilDiv(length, TILE_NODES);
    }
}
