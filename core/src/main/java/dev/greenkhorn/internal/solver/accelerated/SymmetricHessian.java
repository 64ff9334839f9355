package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.geometry.symmetric.SortedWalk;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.concave.Hessian;
import java.util.Arrays;

/**
 * Minus the Hessian of the {@link SymmetricDual}. With c counting how often a tuple holds each point, it is the mean of
 * c·cᵀ/m over the plan, plus the slack. That has n² entries, far fewer than there are tuples, so it is formed and
 * factored. A term of rank one is left out, since it only acts on constants.
 */
final class SymmetricHessian implements Hessian {
    /** Rough nanoseconds: for a line of sorted tuples, for a tuple, and for a multiply-add of the factorisation. */
    private static final double LINE_TIME = 40;
    private static final double TUPLE_TIME = 3;
    private static final double FACTOR_TIME = 1;
    /** The threads' matrices together have at most this many entries. */
    private static final int MOST_ENTRIES = 1 << 24;

    private final TransportState state;
    private final SymmetricCost cost;
    private final SymmetricDual.Point point;
    /** The lower triangle of the sum of mass·c·cᵀ, over the tuples above the floor. */
    private final double[][] moments;
    /** The marginal of those tuples. */
    private final double[] listed;
    private final EnvelopeCholesky matrix;

    /** Sums the tuples whose share of the mass has a logarithm above a floor. */
    SymmetricHessian(TransportState state, SymmetricCost cost, SymmetricDual.Point point, double logFloor) {
        this.state = state;
        this.cost = cost;
        this.point = point;
        int n = cost.points();
        int m = cost.marginals();
        double[][][] parts = new double[Math.max(1, Math.min(state.threads(), MOST_ENTRIES / n / n))][][];
        Shares.forEach(parts.length, parts.length, share -> parts[share] = sum(share, parts.length, logFloor));
        moments = parts[0];
        listed = new double[n];
        for (int i = 0; i < n; i++) {
            for (int j = 0; j <= i; j++) {
                for (int share = 1; share < parts.length; share++) {
                    moments[i][j] += parts[share][i][j];
                }
                listed[i] += moments[i][j] / m / m;
                listed[j] += j < i ? moments[i][j] / m / m : 0;
            }
        }
        matrix = new EnvelopeCholesky(new int[n]);
        state.worked(1);
    }

    /** As {@link ListedPlan#newtonPrice}. */
    static double newtonPrice(SortedTuples way) {
        SymmetricCost cost = way.cost();
        double step = LINE_TIME * cost.sortedTuples(cost.marginals() - 1) + TUPLE_TIME * way.entries()
                + FACTOR_TIME * Math.pow(cost.points(), 3) / 6;
        return ListedPlan.priceOfRun(0, step, way.work(), cost.points());
    }

    /** The moments of every so many lines. */
    private double[][] sum(int share, int shares, double logFloor) {
        double[] logScales = new double[cost.points()];
        Arrays.setAll(logScales,
                j -> point.potential[j] + state.instance().logWeights(0)[j] - point.logTotal / cost.marginals());
        double[][] sums = new double[cost.points()][];
        Arrays.setAll(sums, i -> new double[i + 1]);
        SortedWalk walk = new SortedWalk(cost);
        long[] turn = {0};
        walk.start(logScales);
        walk.visit(cost.marginals() - 1, () -> {
            if (turn[0]++ % shares == share) {
                addLine(walk, logScales, logFloor, sums);
            }
        });
        return sums;
    }

    private void addLine(SortedWalk walk, double[] logScales, double logFloor, double[][] sums) {
        int last = cost.marginals() - 1;
        int limit = walk.limit(last);
        int[] index = walk.index;
        double[] line = walk.line(last);
        double scale = 1 / state.eta();
        double outer = walk.exponent(last) - scale * walk.within(last);
        double total = 0;
        for (int j = 0; j <= limit; j++) {
            double logMass = outer + logScales[j] - scale * line[j];
            if (logMass > logFloor) {
                double mass = Math.exp(logMass) / (j == limit ? walk.run(last) + 1 : 1);
                total += mass;
                sums[j][j] += mass;
                for (int k = 0; k < last; k++) {
                    sums[index[k]][j] += index[k] == j ? 2 * mass : mass;
                }
            }
        }
        for (int k = 0; total > 0 && k < last; k++) {
            for (int l = k; l < last; l++) {
                sums[index[k]][index[l]] += l > k && index[k] == index[l] ? 2 * total : total;
            }
        }
    }

    @Override
    public double missing() {
        return 1 - Arrays.stream(listed).sum();
    }

    @Override
    public void factor(double[] ridge) {
        double slack = state.instance().slack(0, state.eta());
        for (int i = 0; i < moments.length; i++) {
            for (int j = 0; j <= i; j++) {
                matrix.add(i, j, moments[i][j] / cost.marginals());
            }
            matrix.add(i, i, point.diagonal(i, ridge[i], slack, listed[i]));
        }
        // After a limit no step is tried, so an unfinished factor does no harm.
        matrix.factor(state::isLimitMet);
    }

    @Override
    public void solve(double[] vector, double share) {
        matrix.solve(vector);
    }
}
