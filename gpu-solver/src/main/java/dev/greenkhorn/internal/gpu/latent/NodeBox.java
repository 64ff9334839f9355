package dev.greenkhorn.internal.gpu.latent;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;
import static dev.greenkhorn.internal.gpu.kernel.BufferLayout.TILE_LINES;
import static dev.greenkhorn.internal.gpu.kernel.BufferLayout.TILE_NODES;

import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A box of a latent grid's nodes, cut into the kernels' tiles. It has three axes, of which the cloud's are the last.
 *
 * @param first the number of its first node in the whole grid
 * @param strides by axis, how far apart the numbers of adjacent nodes are
 * @param corner the coordinates of its first node
 */
record NodeBox(int first, int[] sizes, int[] strides, double[] corner) {
    private static final int[] TILE = {1, TILE_LINES, TILE_NODES};

    /** Cuts a patch into boxes whose sides are at most {@code longest}, which is a multiple of a tile's. */
    static List<NodeBox> of(Patch patch, double step, int longest) {
        int missing = 3 - patch.runs().size();
        int[] counts = new int[3];
        int[] sides = new int[3];
        int[] cuts = new int[3];
        for (int d = 0; d < 3; d++) {
            counts[d] = d < missing ? 1 : patch.runs().get(d - missing).count();
            sides[d] = ceilDiv(ceilDiv(counts[d], ceilDiv(counts[d], longest)), TILE[d]) * TILE[d];
            cuts[d] = ceilDiv(counts[d], sides[d]);
        }
        int[] strides = {counts[1] * counts[2], counts[2], 1};
        List<NodeBox> boxes = new ArrayList<>();
        int[] at = new int[3];
        do {
            int first = patch.start();
            int[] sizes = new int[3];
            double[] corner = new double[3];
            for (int d = 0; d < 3; d++) {
                int from = at[d] * sides[d];
                first += from * strides[d];
                sizes[d] = Math.min(sides[d], counts[d] - from);
                corner[d] = d < missing ? 0 : patch.runs().get(d - missing).first() + from * step;
            }
            boxes.add(new NodeBox(first, sizes, strides, corner));
        } while (Tuples.next(at, cuts));
        return boxes;
    }

    int tiles() {
        return along(0) * along(1) * along(2);
    }

    /** The nodes of all the tiles, some of which lie past the box. */
    int paddedNodes() {
        return tiles() * TILE_LINES * TILE_NODES;
    }

    /** The coefficients that sumPolynomial reads, which fill whole tiles' lines. */
    int coefficients() {
        return sizes[0] * along(1) * TILE_LINES * sizes[2];
    }

    /** Makes this the box of the next launches. */
    void describe(LaunchQueue queue) {
        int powers = Arrays.stream(TILE).sum();
        for (int d = 0; d < sizes.length; d++) {
            queue.setAxis(d, BufferLayout.SIZE, sizes[d]).setAxis(d, BufferLayout.EXTENT, along(d))
                    .setAxis(d, BufferLayout.STRIDE, TILE[d]).setAxis(d, BufferLayout.START, powers)
                    .setAxis(d, BufferLayout.PLACES, strides[d]);
            powers += along(d);
        }
        // An odd number, so that the points' powers fall in different banks of local memory.
        queue.set(BufferLayout.POWERS, powers | 1).set(BufferLayout.FIRST_NODE, first);
    }

    private int along(int d) {
        return ceilDiv(sizes[d], TILE[d]);
    }
}
