package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.BufferLayout;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/**
 * The kernels of {@link BufferLayout} in double precision. TornadoVM compiles their int arguments in as constants. Java
 * has no generic arithmetic, so each precision has a copy, and {@code KernelTwinsTest} keeps the two the same.
 *
 * <p>TornadoVM miscompiles a local array that is indexed in a called method, so a kernel indexes them all itself. It
 * has also miscompiled early returns, {@code &&} and {@code ||}, so kernels have none.
 */
final class DoubleKernels {
    private DoubleKernels() {}

    /** One work-group sums a block of rows over one split of the columns. */
    static void sum(KernelContext context, IntArray plan, DoubleArray data, DoubleArray input, DoubleArray partials,
            int launch, int form, int slots, int dimension, int staged) {
        // A tile: for each column, all that does not depend on the row.
        double[] levels = context.allocateDoubleLocalArray(BufferLayout.MAX_GROUP);
        double[] factors = context.allocateDoubleLocalArray(BufferLayout.MAX_GROUP);
        double[] costs = context.allocateDoubleLocalArray(BufferLayout.MAX_GROUP);
        double[] coordinates = context.allocateDoubleLocalArray(BufferLayout.TILE_COORDINATES);
        int[] points = context.allocateIntLocalArray(BufferLayout.TILE_POINTS);
        sign(context.globalIdx, launch, plan, data, input, partials);
        int item = context.localIdx;
        int job = Plans.job(plan, BufferLayout.FIRST_GROUP, context.groupIdx);
        int target = plan.get(job + BufferLayout.TARGET);
        int rows = Plans.axis(plan, target, BufferLayout.EXTENT);
        int splits = plan.get(job + BufferLayout.SPLITS);
        int lanes = plan.get(job + BufferLayout.LANES);
        int own = launch * plan.get(job + BufferLayout.SHARE)
                + context.groupIdx - plan.get(job + BufferLayout.FIRST_GROUP);
        int lane = item / plan.get(job + BufferLayout.LANE_STEP) % lanes;
        int row = Plans.row(plan, job, own, item);
        // A work-group past the last row has nothing to do. An item past it still has barriers to keep.
        int length = Plans.row(plan, job, own, 0) < rows ? plan.get(job + BufferLayout.COLUMNS) : 0;
        int firstColumn = row < rows ? lane : BufferLayout.MAX_GROUP;

        int total = plan.get(BufferLayout.POINTS);
        int width = plan.get(BufferLayout.WIDTH);
        int weighed = plan.get(BufferLayout.WEIGHED);
        int pairSlots = form == BufferLayout.DENSE ? 0 : slots;
        int cloud = BufferLayout.COST + (slots + 1) * (slots + 1);
        int edges = target * (slots + 1);
        int rowPoint = cloud + Plans.point(plan, target, TornadoMath.min(row, rows - 1));
        int rowEntry = BufferLayout.COST + Plans.offset(plan, target, TornadoMath.min(row, rows - 1));
        double inverseEta = input.get(BufferLayout.INVERSE_ETA);
        double limit = input.get(BufferLayout.COST_LIMIT);
        double[] x = new double[BufferLayout.MAX_STAGED];
        for (int d = 0; d < staged; d++) {
            x[d] = data.get(rowPoint + d * total);
        }

        double top = BufferLayout.EMPTY;
        double sum = 0;
        double lost = 0;
        for (int first = own % splits * width; first < length; first += splits * width) {
            int columns = TornadoMath.min(width, length - first);
            if (item < columns) {
                int rest = first + item;
                int offset = 0;
                double level = 0;
                double factor = 1;
                double cost = 0;
                for (int slot = slots - 1; slot >= 0; slot--) {
                    int k = Plans.other(slot, target);
                    int i = rest % Plans.axis(plan, k, BufferLayout.EXTENT);
                    int at = BufferLayout.LEVELS + Plans.axis(plan, k, BufferLayout.START) + i;
                    int point = cloud + Plans.point(plan, k, i);
                    rest /= Plans.axis(plan, k, BufferLayout.EXTENT);
                    offset += Plans.offset(plan, k, i);
                    level += input.get(at);
                    factor *= input.get(at + total);
                    points[slot * width + item] = point;
                    for (int d = 0; d < staged; d++) {
                        coordinates[(item * slots + slot) * staged + d] = data.get(point + d * total);
                    }
                    for (int later = slot + 1; later < pairSlots; later++) {
                        cost = DoubleCosts.addEdge(data, form, cost, k * (slots + 1) + Plans.other(later, target),
                                point, points[later * width + item], total, dimension);
                    }
                }
                points[slots * width + item] = offset;
                levels[item] = level;
                factors[item] = factor;
                costs[item] = cost;
            }
            context.localBarrier();
            double peak = top;
            double part = 0;
            for (int column = firstColumn; column < columns; column += lanes) {
                double cost = pairSlots == 0 ? data.get(rowEntry + points[slots * width + column]) : costs[column];
                for (int slot = 0; slot < pairSlots; slot++) {
                    double distance = DoubleCosts.distance(
                            data, form, rowPoint, points[slot * width + column], total, staged, dimension);
                    for (int d = 0; d < staged; d++) {
                        distance += DoubleCosts.term(form, x[d] - coordinates[(column * slots + slot) * staged + d]);
                    }
                    cost = DoubleCosts.addPair(data, form, cost, edges + Plans.other(slot, target), distance);
                }
                if (cost < limit) {
                    double level = levels[column] - cost * inverseEta;
                    if (level > peak) {
                        // A whole number is seldom passed again, so the sum is seldom scaled and rounded.
                        part *= Arithmetic.decay(data, ceil(level) - peak);
                        peak = ceil(level);
                    }
                    part += (weighed == 1 ? cost : factors[column]) * Arithmetic.decay(data, peak - level);
                }
            }
            // Kahan's sum of the tiles.
            double scale = Arithmetic.decay(data, peak - top);
            double kept = sum * scale;
            double added = part - lost * scale;
            sum = kept + added;
            lost = sum - kept - added;
            top = peak;
            context.localBarrier();
        }

        // The lanes of a row fold in halves.
        levels[item] = top;
        factors[item] = sum;
        context.localBarrier();
        for (int span = lanes >> 1; span > 0; span >>= 1) {
            if (lane < span) {
                int partner = item + span * plan.get(job + BufferLayout.LANE_STEP);
                factors[item] = merge(data, levels[item], factors[item], levels[partner], factors[partner]);
                levels[item] = TornadoMath.max(levels[item], levels[partner]);
            }
            context.localBarrier();
        }
        if (firstColumn == 0) {
            store(partials, Plans.partial(plan, job, own % splits, rows) + row, rows, levels[item], factors[item]);
        }
    }

    /** The first work-item shows the host that its launch ran, on this run's buffers. */
    private static void sign(int item, int launch, IntArray plan, DoubleArray data, DoubleArray input, DoubleArray to) {
        if (item == 0) {
            to.set(launch, data.get(BufferLayout.DATA_STAMP) + input.get(BufferLayout.INPUT_STAMP)
                    + plan.get(BufferLayout.PLAN_STAMP));
        }
    }

    /** Two sums together, relative to the higher of their levels. */
    private static double merge(DoubleArray data, double level, double sum, double otherLevel, double otherSum) {
        double peak = TornadoMath.max(level, otherLevel);
        return sum * Arithmetic.decay(data, peak - level) + otherSum * Arithmetic.decay(data, peak - otherLevel);
    }

    private static double ceil(double x) {
        return 0 - TornadoMath.floor(0 - x);
    }

    private static void store(DoubleArray into, int at, int apart, double level, double sum) {
        into.set(at, level);
        into.set(at + apart, sum);
    }

    /** One work-item merges the splits of one row. */
    static void fold(KernelContext context, IntArray plan, DoubleArray data, DoubleArray partials, DoubleArray output) {
        if (context.globalIdx == 0) {
            int launches = plan.get(BufferLayout.LAUNCHES);
            double receipts = 0;
            for (int launch = 0; launch < launches; launch++) {
                receipts += partials.get(launch);
            }
            output.set(BufferLayout.RECEIPT, receipts);
        }
        int job = Plans.job(plan, BufferLayout.FIRST_ROW, context.globalIdx);
        int target = plan.get(job + BufferLayout.TARGET);
        int row = context.globalIdx - plan.get(job + BufferLayout.FIRST_ROW);
        int rows = Plans.axis(plan, target, BufferLayout.EXTENT);
        if (row < rows) {
            int splits = plan.get(job + BufferLayout.SPLITS);
            double top = BufferLayout.EMPTY;
            for (int split = 0; split < splits; split++) {
                top = TornadoMath.max(top, partials.get(Plans.partial(plan, job, split, rows) + row));
            }
            double sum = 0;
            double lost = 0;
            for (int split = 0; split < splits; split++) {
                int at = Plans.partial(plan, job, split, rows) + row;
                double added = partials.get(at + rows) * Arithmetic.decay(data, top - partials.get(at)) - lost;
                double next = sum + added;
                lost = next - sum - added;
                sum = next;
            }
            store(output, BufferLayout.RESULTS + Plans.axis(plan, target, BufferLayout.START) + row,
                    plan.get(BufferLayout.POINTS), top,
                    sum);
        }
    }
}
