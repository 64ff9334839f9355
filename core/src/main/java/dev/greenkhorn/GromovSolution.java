package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.solver.gromov.Descent;
import dev.greenkhorn.internal.solver.gromov.Step;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/**
 * The result of a Gromov-Wasserstein solve. Immutable. Its figures describe its {@link #plan()}, converged or not.
 *
 * <p>The problem is not convex. So {@link #converged()} means that the marginals hold and that one more step would not
 * move the plan. Another start may find a lower objective: see {@link GromovProblem#withRestarts}.
 */
public final class GromovSolution implements Result {
    private final GromovProblem problem;
    private final Optional<Descent<OrdinarySolves.Solved>> descent;
    private final Stop stop;
    private final double eta;
    private final long iterations;
    private final double passes;
    private final double seconds;
    private final Optional<TimedTraffic> traffic;
    private final List<Decision> decisions;
    private final List<Message> messages;

    GromovSolution(GromovProblem problem, Optional<Descent<OrdinarySolves.Solved>> descent, Stop stop, long iterations,
            OrdinarySolves solves, Run run, List<Message> messages) {
        this.problem = problem;
        this.descent = descent;
        this.stop = stop;
        this.eta = run.eta(problem.constraints());
        this.iterations = iterations;
        this.passes = solves.passes();
        this.seconds = run.seconds();
        this.traffic = solves.traffic();
        this.decisions = run.decisions().decisions();
        this.messages = List.copyOf(messages);
    }

    /**
     * {@return false if the time limit or cancellation left no time for one step} The figures are then +∞, and there is
     * no plan and no state.
     */
    public boolean isMeasured() {
        return descent.isPresent();
    }

    /** {@return the distortion E(π) = Σ (C1_ik − C2_jl)²·π_ij·π_kl, with no factor ½ or α, as in POT} */
    public double gromovCost() {
        return figure(Step::gromovCost);
    }

    /** {@return ⟨M,π⟩, with no factor 1 − α, or empty if the problem is not fused} */
    public OptionalDouble transportCost() {
        return problem.across().isPresent() ? OptionalDouble.of(figure(Step::transportCost)) : OptionalDouble.empty();
    }

    /** {@return the objective that {@link GromovProblem} states, or {@link GromovProblem#withUnbalanced} does} */
    public double objective() {
        return figure(Step::objective);
    }

    /** {@return the total of the plan} */
    public double mass() {
        return figure(step -> step.plan().solution().mass());
    }

    /**
     * Gives a marginal of the plan.
     *
     * @param k the space, 0 or 1
     * @return the mass at each point
     * @throws IllegalStateException if the solve is not {@link #isMeasured() measured}
     * @throws IndexOutOfBoundsException if there is no such space
     */
    public double[] marginal(int k) {
        return measured().last().plan().marginal(k);
    }

    /**
     * {@return the plan, which is computed on demand} Its barycentric maps are into the points of the problem's
     * measures. It cannot map new points, be rounded, or give a barycenter.
     *
     * @throws IllegalStateException if the solve is not {@link #isMeasured() measured}
     */
    public Plan plan() {
        return lastSolve().plan().between(problem.constraints(), problem.pointCosts());
    }

    /**
     * {@return what a later solve can start from}
     *
     * @throws IllegalStateException if the solve is not {@link #isMeasured() measured}
     */
    public GromovState state() {
        return measured().last().state(iterations);
    }

    /**
     * {@return the objective after each step that was kept, from the start that won} Early steps are solved roughly, so
     * each value is corrected for the error of its marginals.
     */
    public double[] history() {
        return descent.stream().flatMap(found -> found.history().stream()).mapToDouble(Double::doubleValue).toArray();
    }

    /** {@return the start that gave this plan: 0 for the first, and from 1 for the restarts} */
    public int bestStart() {
        return descent.map(Descent::start).orElse(0);
    }

    /**
     * {@return how far one more step would move the plan} At a positive η it estimates from above the share of the
     * mass that would move. At η = 0 it is what the step could save, as a share of the spread of its cost. A converged
     * solve has at most ten times the tolerance.
     */
    public double movement() {
        return figure(Step::movement);
    }

    /** {@return the problem that was solved} */
    public GromovProblem problem() {
        return problem;
    }

    @Override
    public Stop stop() {
        return stop;
    }

    @Override
    public double marginalError() {
        return figure(step -> step.plan().marginalError());
    }

    @Override
    public double eta() {
        return eta;
    }

    /** {@return the steps taken from all starts} Each is one ordinary solve. */
    @Override
    public long iterations() {
        return iterations;
    }

    /** {@return the work of the ordinary solves, in visits to every entry of the plan} */
    @Override
    public double passes() {
        return passes;
    }

    @Override
    public double seconds() {
        return seconds;
    }

    @Override
    public String engine() {
        return descent.map(found -> found.last().plan().solution().engine()).orElse("none");
    }

    @Override
    public Optional<TimedTraffic> timedTraffic() {
        return traffic;
    }

    /** {@return what the outer loop chose, and then what the ordinary solve that gave the plan chose} */
    @Override
    public List<Decision> decisions() {
        return decisions;
    }

    @Override
    public List<Message> messages() {
        return messages;
    }

    /** The ordinary solve that gave the plan. */
    Solution lastSolve() {
        return measured().last().plan().solution();
    }

    private Descent<OrdinarySolves.Solved> measured() {
        return descent.orElseThrow(() -> new IllegalStateException(Solution.UNMEASURED.toString()));
    }

    private double figure(ToDoubleFunction<Step<OrdinarySolves.Solved>> which) {
        return descent.isPresent() ? which.applyAsDouble(descent.get().last()) : Double.POSITIVE_INFINITY;
    }

    @Override
    public String toString() {
        return "GromovSolution[" + stop + ", gromovCost=" + gromovCost() + ", marginalError=" + marginalError()
                + ", eta=" + eta + ", iterations=" + iterations + ", engine=" + engine() + "]";
    }
}
