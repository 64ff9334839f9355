package dev.greenkhorn.internal.cpu.symmetric;

import dev.greenkhorn.internal.cpu.product.MatrixProduct;
import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.symmetric.SortedWalk;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Sums the last two points of sorted tuples with no exponential for each, under a cost that is a sum over pairs.
 *
 * <p>After a prefix, the points j and k have a mass proportional to s_j·K_jk·s_k, where K is the {@link PairKernel} and
 * s holds each point's scale times its kernels with the prefix. Those tuples are a <em>block</em>, and s ⊙ Ks is its
 * marginal. Several blocks make one matrix product. If underflow may have cost a block digits that matter, it is summed
 * again line by line.
 */
final class SortedProducts {
    /** The blocks of one product. */
    static final int BLOCKS = MatrixProduct.TILE_ROWS;
    /** What a block drops is negligible, if its bound is at most this far above the reference. */
    private static final double MOST_ABOVE = -Math.getExponent(PairKernel.LEAST_FACTOR) - SortedSums.NEGLIGIBLE;

    private final SortedSums sums;
    private final SortedWalk walk;
    /** The length of a block's prefix. */
    private final int length;
    private final MatrixProduct product = new MatrixProduct();
    private final Block[] blocks = new Block[BLOCKS];
    /** For each block: s, Ks, and the same with the kernel times the cost. */
    private final double[][] scales;
    private final double[][] images;
    private final double[][] costImages;

    /** What the walk knew of a block. */
    private static final class Block {
        final double[] line;
        int limit;
        int run;
        double within;
        /** The exponent of a tuple whose three factors are all 1. */
        double bound;

        Block(int padded) {
            line = new double[padded];
        }
    }

    SortedProducts(SymmetricCost cost, SortedSums sums) {
        this.sums = sums;
        walk = sums.walk;
        length = cost.marginals() - 2;
        int padded = VectorOps.padded(cost.points());
        Arrays.setAll(blocks, b -> new Block(padded));
        scales = new double[BLOCKS][padded];
        images = new double[BLOCKS][padded];
        costImages = new double[BLOCKS][padded];
    }

    /** Adds the blocks whose prefixes end in a point and those just below it, after the walk's present points. */
    void add(int highest, PairKernel kernel, @Nullable PairKernel timesCost) {
        int count = 0;
        for (int point = highest; point >= 0 && point > highest - BLOCKS; point--) {
            count += walk.choose(length - 1, point) && read(blocks[count], scales[count], kernel) ? 1 : 0;
        }
        if (count == 0) {
            return;
        }
        int size = blocks[0].limit + 1;
        for (int b = 1; b < count; b++) {
            Arrays.fill(scales[b], blocks[b].limit + 1, size, 0);
        }
        multiply(count, size, kernel, images);
        if (timesCost != null) {
            multiply(count, size, timesCost, costImages);
        }
        for (int b = 0; b < count; b++) {
            addBlock(b, timesCost != null);
        }
    }

    /** Takes the block at the walk's prefix, and says whether it can matter. */
    private boolean read(Block block, double[] own, PairKernel kernel) {
        double largest = sums.readLine(length, block.line);
        // The product visits each pair of points in both orders, so it counts half.
        block.bound = sums.exponent(length) + 2 * largest + kernel.exponent() - 1;
        if (!(block.bound > sums.reference - SortedSums.NEGLIGIBLE)) {
            return false;
        }
        block.limit = walk.limit(length);
        block.run = walk.run(length);
        block.within = walk.within(length);
        sums.exponentiate(block.line, -largest, block.limit + 1, own);
        for (int j = 0; j <= block.limit; j++) {
            own[j] = own[j] > PairKernel.LEAST_FACTOR ? own[j] : 0;
        }
        own[block.limit] /= block.run + 1;
        return true;
    }

    /** A tuple that repeats the limit twice more has 1/((run + 1)(run + 2)) of the orders, which a product misses. */
    private void multiply(int count, int size, PairKernel kernel, double[][] into) {
        product.multiply(MatrixView.of(scales, count, size), kernel.packed(),
                MatrixView.of(into, count, Math.min(kernel.diagonal().length, VectorOps.padded(size))));
        for (int b = 0; b < count; b++) {
            int limit = blocks[b].limit;
            into[b][limit] += kernel.diagonal()[limit] * scales[b][limit] * blocks[b].run / (blocks[b].run + 2);
        }
    }

    private void addBlock(int b, boolean withCost) {
        Block block = blocks[b];
        double[] own = scales[b];
        double[] image = images[b];
        double mass = 0;
        for (int j = 0; j <= block.limit; j++) {
            mass += own[j] * image[j];
        }
        if (mass >= Double.MIN_NORMAL) {
            sums.makeRoomFor(block.bound + Math.getExponent(mass));
        }
        if (block.bound > sums.reference + MOST_ABOVE) {
            walk.choose(length - 1, block.limit);
            for (int point = block.limit; point >= 0; point--) {
                if (walk.choose(length, point)) {
                    sums.addLine();
                }
            }
            return;
        }
        double factor = Math.exp((block.bound - sums.reference) / VectorOps.LOG2_E);
        double[] counts = sums.counts;
        for (int j = 0; j <= block.limit; j++) {
            counts[j] += 2 * factor * own[j] * image[j];
        }
        counts[block.limit] += factor * mass;
        sums.addToPrefix(length - 1, factor * mass, block.within);
        double cost = 0;
        for (int j = 0; withCost && j <= block.limit; j++) {
            cost += own[j] == 0 ? 0 : own[j] * (2 * block.line[j] * image[j] + costImages[b][j]);
        }
        sums.cost += factor * cost;
    }
}
