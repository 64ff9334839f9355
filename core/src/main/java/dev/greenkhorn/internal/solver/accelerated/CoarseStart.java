package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.MergedCloud;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.Subproblem;
import dev.greenkhorn.internal.solver.TransportState;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * Solves the early stages of ε-scaling between two large clouds with nearby points merged, since a large η blurs them
 * together anyway. See Schmitzer, "Stabilized Sparse Scaling Algorithms for Entropy Regularized Transport Problems",
 * 2019. It changes only where the solve starts.
 */
final class CoarseStart {
    /** The points that are merged into one. This and the next three were chosen on colours and on points in a plane. */
    private static final int GROUP = 8;
    /** The merged clouds serve down to an η of this many times the cost from a point to the mean of its group. */
    private static final double BLUR = 1;
    private static final double TOLERANCE = 0.01;
    /** A point's potential is found from this many merged points. */
    private static final int PARTNERS = 16;
    /** Fewer points are solved quickly as they are, and in more dimensions a group is nearly as wide as its cloud. */
    private static final int FEWEST_POINTS = 4000;
    private static final int MOST_DIMENSIONS = 4;

    private CoarseStart() {}

    /**
     * Moves the iterate to the η and the potentials of a later stage, if the problem suits that.
     *
     * @param method solves the merged problem
     * @return the schedule from that stage on
     */
    static Optional<EpsilonSchedule> run(TransportState state, EpsilonSchedule schedule,
            Function<Instance, Engine> opener, Function<TransportState, Stop> method) {
        Instance instance = state.instance();
        if (schedule.isEmpty() || !suits(instance)) {
            return Optional.empty();
        }
        PairCosts pairs = instance.points();
        MergedCloud rows = MergedCloud.of(pairs.coordinates(0), instance.weights(0), GROUP);
        MergedCloud columns = MergedCloud.of(pairs.coordinates(1), instance.weights(1), GROUP);
        double blur = BLUR * (rows.spread(pairs, 0) + columns.spread(pairs, 1)) / 2;
        EpsilonSchedule left = schedule.notAbove(EpsilonSchedule.FACTOR * blur);
        if (left.eta() == schedule.eta()) {
            return Optional.empty();
        }
        Instance coarse = instance.over(pairs.over(new double[][][] {rows.means(), columns.means()}),
                new double[][] {rows.weights(), columns.weights()});
        Iterate iterate = new Iterate(coarse.shape(), left.eta());
        // A checkpoint that is taken meanwhile must start the schedule from its top.
        state.enterStage(schedule, "the early stages are solved with nearby points merged");
        try (Engine engine = opener.apply(coarse)) {
            state.owe(new Subproblem(state, coarse, engine, iterate, TOLERANCE).solve(method));
        }
        state.enterStage(left, "the merged points have been solved down to this eta");
        extend(state, coarse, iterate, 0);
        extend(state, coarse, iterate, 1);
        return Optional.of(left);
    }

    private static boolean suits(Instance instance) {
        return instance.marginals() == 2 && instance.isFixed(0) && instance.isFixed(1)
                && Math.min(instance.shape()[0], instance.shape()[1]) >= FEWEST_POINTS && !instance.cost().mayForbid()
                && instance.cost().fromPoints()
                        .filter(pairs -> pairs.dimension() <= MOST_DIMENSIONS && pairs.weight(0, 1) > 0).isPresent()
                && instance.summation().entries() == instance.cost().entries();
    }

    /** Projects marginal k, with all its points, against the other marginal's merged points. */
    private static void extend(TransportState state, Instance coarse, Iterate solved, int k) {
        double eta = solved.eta;
        double[] own = state.iterate().potentials[k];
        double[] other = new double[coarse.shape()[1 - k]];
        Arrays.setAll(other, j -> eta * (solved.potentials[1 - k][j] + coarse.logWeights(1 - k)[j]));
        PairCosts mixed = coarse.points().over(
                new double[][][] {state.instance().points().coordinates(k), coarse.points().coordinates(1 - k)});
        EntryList nearest = new CostScan(mixed, state.threads())
                .least(new double[own.length], other, PARTNERS, 0, Double.POSITIVE_INFINITY);
        for (int i = 0; i < own.length; i++) {
            double logSum = Double.NEGATIVE_INFINITY;
            for (int e = nearest.starts()[i]; e < nearest.starts()[i + 1]; e++) {
                logSum = Logarithms.add(logSum, (other[nearest.columns()[e]] - nearest.costs()[e]) / eta);
            }
            own[i] = -logSum;
        }
        state.worked(mixed.entries() / state.instance().cost().entries());
    }
}
