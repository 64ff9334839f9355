package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.SolveStatus;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.concave.Optimiser;
import dev.greenkhorn.internal.solver.greedy.BatchGreenkhorn;
import dev.greenkhorn.internal.solver.greedy.GreedyRule;
import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;

/**
 * The default method for balanced and unbalanced transport. It chooses where to start, and gives the {@link SemiDual}
 * or the {@link SymmetricDual} to the {@link Optimiser}. If that fails, greedy steps take over, for twice as many
 * passes each time. From then on the dual objective only rises, so the proof that greedy steps converge covers the
 * whole method.
 */
public final class AutoMethod {
    /** ε-scaling is skipped if fast Sinkhorn steps bring the error down to this. */
    private static final double NEAR_OPTIMUM = 0.1;

    private AutoMethod() {}

    /**
     * Solves a problem, piece by piece if its cost is a tree that splits.
     *
     * @param opener gives an engine for a piece
     * @param warmEta how far the schedule had come when the iterate's potentials were found, if it is warm
     */
    public static Stop solve(TransportState state, Function<Instance, Engine> opener, OptionalDouble warmEta) {
        Optional<TreeDecomposition> pieces =
                TreeDecomposition.of(state, opener, piece -> solveWhole(piece, opener, OptionalDouble.empty()));
        if (pieces.isEmpty()) {
            return solveWhole(state, opener, warmEta);
        }
        if (warmEta.isPresent() && state.certify()) {
            return Stop.CONVERGED;
        }
        return pieces.get().solve(warmEta.isPresent()) instanceof Stopped stopped
                ? stopped.reason() : solveWhole(state, opener, OptionalDouble.of(state.iterate().eta));
    }

    private static Stop solveWhole(TransportState state, Function<Instance, Engine> opener, OptionalDouble warmEta) {
        Optional<SortedTuples> sorted = state.instance().sorted();
        Optimiser<?> optimiser = sorted.isPresent() ? new Optimiser<>(new SymmetricDual(state, sorted.get()))
                : new Optimiser<>(new SemiDual(state));
        if (accelerate(state, optimiser, opener, warmEta) instanceof Stopped stopped) {
            return stopped.reason();
        }
        return sorted.filter(way -> !way.affordsUnequalPotentials()).isPresent() ? optimiser.alternateWithProjections()
                : optimiser.alternateWith("greedy", passes -> greedySteps(state, passes));
    }

    /** Chooses where to start, and goes on until the solve stops or is {@code STUCK} at the target η. */
    private static SolveStatus accelerate(TransportState state, Optimiser<?> optimiser,
            Function<Instance, Engine> opener, OptionalDouble warmEta) {
        EpsilonSchedule whole = EpsilonSchedule.forCost(CostScale.of(state.instance().cost()), state.targetEta());
        EpsilonSchedule schedule = whole.notAbove(warmEta.orElse(Double.POSITIVE_INFINITY));
        boolean symmetric = SymmetricSinkhorn.applies(state.instance());
        state.owe(symmetric ? 0 : schedule.eta());
        if (state.limitStatus() instanceof Stopped limit) {
            return limit;
        }
        Optional<EpsilonSchedule> later = symmetric ? Optional.empty()
                : CoarseStart.run(state, schedule, opener, coarse -> solveWhole(coarse, opener,
                        OptionalDouble.empty()));
        if (later.isPresent()) {
            return state.limitStatus() instanceof Stopped limit ? limit : optimiser.follow(later.get());
        }
        if (!symmetric && !schedule.isEmpty() && schedule.stages() < whole.stages()) {
            // Steps at the target would spoil the potentials of a schedule that is under way.
            return optimiser.follow(schedule);
        }
        optimiser.startAtTarget();
        if (symmetric && !optimiser.trySinkhornSteps(state.tolerance())) {
            return SymmetricSinkhorn.run(state) instanceof Stopped stopped ? stopped
                    : optimiser.follow(EpsilonSchedule.none(state.targetEta()));
        }
        if (schedule.isEmpty() || optimiser.trySinkhornSteps(Math.max(NEAR_OPTIMUM, state.tolerance()))) {
            state.owe(0);
            return optimiser.finish();
        }
        return optimiser.follow(schedule);
    }

    private static SolveStatus greedySteps(TransportState state, double passes) {
        Instance instance = state.instance();
        int[] batch = Arrays.stream(instance.shape()).map(n -> instance.isBalanced() ? (n + 3) / 4 : n).toArray();
        return BatchGreenkhorn.run(state, new GreedyRule(instance, batch), passes);
    }
}
