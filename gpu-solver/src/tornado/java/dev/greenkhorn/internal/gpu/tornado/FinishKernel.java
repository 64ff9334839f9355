package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.internal.gpu.Layout;
import uk.ac.manchester.tornado.api.KernelContext;
import uk.ac.manchester.tornado.api.math.TornadoMath;
import uk.ac.manchester.tornado.api.types.arrays.DoubleArray;
import uk.ac.manchester.tornado.api.types.arrays.IntArray;

/** The kernel that turns partial sums into log-ratios, potentials and scores; {@link Layout} has the terms. */
final class FinishKernel {
    /** A fresh sum is 0 or at least 1. An increment that leaves less than this has cancelled all its digits. */
    private static final double LEAST_SUM = 1e-20;

    private FinishKernel() {}

    /** One work-item finishes one row. */
    static void finish(
            KernelContext context, IntArray plan, DoubleArray data, DoubleArray state, DoubleArray partials) {
        Plans.sign(context.globalIdx, Layout.FINISH_RECEIPT, plan, data, state);
        int job = Plans.job(plan, Layout.FIRST_ROW, context.globalIdx);
        int row = context.globalIdx - plan.get(job + Layout.FIRST_ROW);
        int rows = plan.get(job + Layout.ROWS);
        if (row < rows) {
            int splits = plan.get(job + Layout.SPLITS);
            int first = plan.get(job + Layout.PARTIALS) + row;
            double top = Layout.EMPTY;
            double sum = 0;
            for (int split = 0; split < splits; split++) {
                int at = first + 2 * split * rows;
                double part = partials.get(at);
                sum = SumKernel.merge(data, top, sum, part, partials.get(at + rows));
                top = TornadoMath.max(top, part);
            }

            int mode = plan.get(Layout.MODE);
            int total = plan.get(Layout.POINTS);
            int target = plan.get(job + Layout.TARGET);
            int point = Plans.axis(plan, target, Layout.START) + Plans.index(plan, target, row);
            double potential = state.get(Layout.POTENTIALS + point);
            double level = potential + top;
            double before = state.get(Layout.POTENTIALS + total + point);
            double kept = mode == Layout.INCREMENT ? before : 2 * Layout.EMPTY;
            double ratio = SumKernel.merge(data, kept, 1, level, sum);
            double found = TornadoMath.max(kept, level) + Arithmetic.log(data, TornadoMath.max(ratio, LEAST_SUM));
            double logRatio = ratio < LEAST_SUM ? Layout.EMPTY : found;

            double share = plan.get(job + Layout.SETTLES);
            double move = share * SumKernel.finite(logRatio);
            double left = logRatio - move;
            double score = data.get(Layout.WEIGHTS + point) * Arithmetic.score(data, left);
            state.set(Layout.POTENTIALS + point, potential - move);
            state.set(Layout.POTENTIALS + total + point, left);
            state.set(Layout.POTENTIALS + 2 * total + point, score);
            if (mode == Layout.TRANSPORT) {
                state.set(Layout.POTENTIALS + total + point, level);
                state.set(Layout.POTENTIALS + 2 * total + point, sum);
            }
        }
    }
}
