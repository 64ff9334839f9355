package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Layout;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/**
 * The kernel that visits the tensor; {@link Layout} has the terms. A term is factor·exp(level), and a sum is held
 * relative to the highest level so far, so that it neither overflows nor underflows and may have either sign.
 *
 * <p>TornadoVM miscompiles a local array that is indexed in a called method, so the kernel indexes them all itself. It
 * has also miscompiled early returns, {@code &&} and {@code ||}, so kernels have none.
 */
final class SumKernel {
    private SumKernel() {}

    /** One work-group sums a block of rows over one split of the columns. */
    static void sum(KernelContext context, IntArray plan, DoubleArray data, DoubleArray state, DoubleArray partials) {
        // A tile: for each column, all that does not depend on the row.
        double[] levels = context.allocateDoubleLocalArray(Layout.MAX_GROUP);
        double[] factors = context.allocateDoubleLocalArray(Layout.MAX_GROUP);
        double[] costs = context.allocateDoubleLocalArray(Layout.MAX_GROUP);
        double[] coordinates = context.allocateDoubleLocalArray(Layout.TILE_COORDINATES);
        int[] points = context.allocateIntLocalArray(Layout.TILE_POINTS);

        Plans.sign(context.globalIdx, Layout.SUM_RECEIPT, plan, data, state);
        int item = context.localIdx;
        int job = Plans.job(plan, Layout.FIRST_GROUP, context.groupIdx);
        int target = plan.get(job + Layout.TARGET);
        int rows = plan.get(job + Layout.ROWS);
        int tiles = plan.get(job + Layout.TILES);
        int splits = plan.get(job + Layout.SPLITS);
        int lanes = plan.get(job + Layout.LANES);
        int laneStep = plan.get(job + Layout.LANE_STEP);
        int height = plan.get(Layout.GROUP) / lanes;
        int own = context.groupIdx - plan.get(job + Layout.FIRST_GROUP);
        int split = own % splits;
        int lane = item / laneStep % lanes;
        int row = own / splits * height + item / plan.get(job + Layout.ROW_STEP) % height;
        // An item past the last row has barriers to keep, and sums nothing.
        int firstColumn = row < rows ? lane : Layout.MAX_GROUP;
        int index = Plans.index(plan, target, TornadoMath.min(row, rows - 1));

        int slots = plan.get(Layout.MARGINALS) - 1;
        int total = plan.get(Layout.POINTS);
        int width = plan.get(Layout.WIDTH);
        int form = plan.get(Layout.FORM);
        int dimension = plan.get(Layout.DIMENSION);
        int staged = plan.get(Layout.STAGED);
        int mode = plan.get(Layout.MODE);
        int moving = mode == Layout.INCREMENT ? plan.get(Layout.LISTED) : -1;
        int cloud = plan.get(Layout.COORDINATES);
        int rowPoint = cloud + Plans.axis(plan, target, Layout.START) + index;
        int rowEntry = plan.get(Layout.COST) + index * Plans.axis(plan, target, Layout.STRIDE);
        int edges = plan.get(Layout.COST) + target * (slots + 1);
        int pairSlots = form == Layout.DENSE ? 0 : slots;
        double inverseEta = state.get(Layout.INVERSE_ETA);
        double limit = state.get(Layout.COST_LIMIT);

        double top = Layout.EMPTY;
        double sum = 0;
        for (int tile = split; tile < tiles; tile += splits) {
            int columns = tile == tiles - 1 ? plan.get(job + Layout.LAST_WIDTH) : width;
            if (item < columns) {
                long rest = (long) tile * width + item;
                int offset = 0;
                double level = 0;
                double factor = 1;
                double cost = 0;
                for (int slot = slots - 1; slot >= 0; slot--) {
                    int k = Plans.other(slot, target);
                    long extent = Plans.extent(plan, k);
                    long quotient = rest / extent;
                    int j = Plans.index(plan, k, (int) (rest - quotient * extent));
                    int point = Plans.axis(plan, k, Layout.START) + j;
                    rest = quotient;
                    offset += j * Plans.axis(plan, k, Layout.STRIDE);
                    double x = k == moving ? finite(state.get(Layout.POTENTIALS + total + point)) : 0;
                    factor *= k == moving ? increment(data, x) : 1;
                    level += state.get(Layout.POTENTIALS + point) - TornadoMath.min(x, 0.0)
                            + data.get(Layout.WEIGHTS + total + point);
                    points[slot * width + item] = point;
                    for (int d = 0; d < staged; d++) {
                        coordinates[(slot * staged + d) * width + item] = data.get(cloud + d * total + point);
                    }
                    for (int later = slot + 1; later < pairSlots; later++) {
                        cost = Costs.addEdge(
                                plan, data, cost, k, point, Plans.other(later, target), points[later * width + item]);
                    }
                }
                points[slots * width + item] = offset;
                levels[item] = level;
                factors[item] = factor;
                costs[item] = cost;
            }
            context.localBarrier();
            for (int column = firstColumn; column < columns; column += lanes) {
                double cost = pairSlots == 0 ? data.get(rowEntry + points[slots * width + column]) : costs[column];
                for (int slot = 0; slot < pairSlots; slot++) {
                    double weight = data.get(edges + Plans.other(slot, target));
                    if (weight != 0) {
                        double distance = 0;
                        for (int d = 0; d < staged; d++) {
                            double y = coordinates[(slot * staged + d) * width + column];
                            distance += Costs.term(form, data.get(rowPoint + d * total) - y);
                        }
                        int columnPoint = cloud + points[slot * width + column];
                        distance += Costs.distance(data, form, rowPoint, columnPoint, total, staged, dimension);
                        cost = Costs.addPair(form, cost, weight, distance);
                    }
                }
                double level = cost < limit ? levels[column] - cost * inverseEta : 2 * Layout.EMPTY;
                sum = merge(data, top, sum, level, mode == Layout.TRANSPORT ? cost : factors[column]);
                top = TornadoMath.max(top, level);
            }
            context.localBarrier();
        }

        // The lanes of a row fold in halves.
        levels[item] = top;
        factors[item] = sum;
        context.localBarrier();
        for (int half = lanes >> 1; half > 0; half >>= 1) {
            if (lane < half) {
                int partner = item + half * laneStep;
                factors[item] = merge(data, levels[item], factors[item], levels[partner], factors[partner]);
                levels[item] = TornadoMath.max(levels[item], levels[partner]);
            }
            context.localBarrier();
        }
        if (firstColumn == 0) {
            int at = plan.get(job + Layout.PARTIALS) + 2 * split * rows + row;
            partials.set(at, levels[item]);
            partials.set(at + rows, factors[item]);
        }
    }

    /** sum·exp(top) + factor·exp(level), relative to the higher of the two levels. It takes one exp. */
    static double merge(DoubleArray data, double top, double sum, double level, double factor) {
        double lesser = Arithmetic.decay(data, TornadoMath.abs(level - top));
        return level > top ? sum * lesser + factor : sum + factor * lesser;
    }

    /** The factor e⁻ˣ − 1 of (B.11). For x &lt; 0 it may overflow, so the level takes e⁻ˣ, and this is 1 − eˣ. */
    private static double increment(DoubleArray data, double x) {
        double size = Arithmetic.rise(data, TornadoMath.abs(x));
        return x < 0 ? size : 0 - size;
    }

    /** What a projection takes from a potential: the log-ratio, or nothing where that is −∞. */
    static double finite(double logRatio) {
        return logRatio < Layout.EMPTY / 2 ? 0 : logRatio;
    }
}
