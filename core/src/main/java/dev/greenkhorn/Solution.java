package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.Obstacles;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.greedy.ConvergenceBounds;
import dev.greenkhorn.internal.solver.result.Bounds;
import dev.greenkhorn.internal.solver.result.Figures;
import dev.greenkhorn.internal.solver.result.ImplicitGradients;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * The result of a solve. Immutable. Its figures describe the plan of its potentials, converged or not, and come from
 * marginals computed afresh in double precision. None is NaN; one that overflows, far from the optimum, is infinite.
 *
 * <p>At η = 0 the plan is a short list of entries, both objectives equal the transport cost, and the result is proved
 * by {@link #lowerBound()} and {@link #upperBound()}.
 */
public final class Solution implements Result {
    /** Why a solve ended. */
    public enum Stop {
        /** The marginal error is within the tolerance, and the cost's estimated error within ten times that. */
        CONVERGED,
        /** The limit on the steps was reached. */
        ITERATION_LIMIT,
        /** The error had stopped falling, as it does when the tolerance is below what rounding allows. */
        STALLED,
        /** The caller asked, or interrupted the thread. */
        CANCELLED,
        /** The limit on the time was reached. */
        TIME_LIMIT;

        static Stop of(dev.greenkhorn.internal.engine.Stop ending) {
            return valueOf(ending.name());
        }
    }

    /** What the figures and the plan are read from. */
    private record Measured(Figures figures, int[] batch, QueryWork work, QueryEngines engines) {}

    static final Message UNMEASURED = Message.of("the solve was stopped before it could measure a plan, so it has no"
            + " figures");

    private final Options options;
    private final double eta;
    private final Outcome outcome;
    private final List<Message> notes;
    private final Optional<TimedTraffic> traffic;
    private final double seconds;
    private final List<Decision> decisions;
    private final boolean isMeasured;
    private final Supplier<Measured> measure;
    private volatile @Nullable Measured measured;
    private volatile @Nullable Plan plan;

    Solution(Figures figures, Run run, SolveSettings controls, List<Message> notes, Optional<TimedTraffic> traffic,
            Optional<Function<Instance, Engine>> device) {
        this.options = controls.options();
        this.eta = figures.prepared().eta();
        this.outcome = figures.outcome();
        this.notes = notes;
        this.traffic = traffic;
        this.seconds = controls.seconds();
        this.decisions = controls.decisions().decisions();
        Instance instance = figures.prepared().instance();
        Measured known = new Measured(figures, controls.batch(),
                new QueryWork(instance, run.capabilities(), options.allowsLarge()),
                new QueryEngines(device, options.threads(), options.isForSingleSolve()));
        this.isMeasured = true;
        this.measure = () -> known;
    }

    /** For a run that was abandoned. */
    Solution(Supplier<Problem> problem, double eta, Run run, dev.greenkhorn.internal.engine.Stop reason) {
        this.options = run.options();
        this.eta = eta;
        this.outcome = Outcome.unmeasured(reason, options.stepsTaken());
        this.notes = List.of(UNMEASURED);
        this.traffic = Optional.empty();
        this.seconds = run.seconds();
        this.decisions = run.decisions().decisions();
        this.isMeasured = false;
        this.measure = () -> Greenkhorn.solve(problem.get(), run.measuring()).measured();
    }

    /**
     * {@return false if the time limit or cancellation left no time to measure a plan} The steps are then given up, and
     * are not counted. The error, the costs and the mass are +∞, and so is η if there was no time to choose it. The
     * plan, the marginals and the potentials are those of a solve of no steps, which is run when one is first asked
     * for.
     */
    public boolean isMeasured() {
        return isMeasured;
    }

    private Measured measured() {
        Measured known = measured;
        if (known == null) {
            known = measure.get();
            measured = known;
        }
        return known;
    }

    Options options() {
        return options;
    }

    Figures figures() {
        return measured().figures();
    }

    private double figure(ToDoubleFunction<Figures> which) {
        return isMeasured ? which.applyAsDouble(figures()) : Double.POSITIVE_INFINITY;
    }

    private Optional<Bounds> bounds() {
        return isMeasured ? figures().bounds()
                : Optional.of(new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY)).filter(any -> eta == 0);
    }

    /**
     * {@return whether {@link #marginalError()} is within the tolerance, and the cost is right too} At a positive η the
     * cost's estimated relative error must be within ten times the tolerance, and at η = 0 the bounds must meet.
     */
    @Override
    public boolean converged() {
        return stop() == Stop.CONVERGED;
    }

    /** {@return why the solve ended} */
    @Override
    public Stop stop() {
        return Stop.of(ending());
    }

    dev.greenkhorn.internal.engine.Stop ending() {
        return outcome.stop();
    }

    /**
     * Looks for a reason why more steps would not make this solve converge: rounding, mass that must take a huge cost,
     * or forbidden tuples of three or more marginals that may leave no plan. It may read a cost tensor a few times.
     *
     * @return the reason and its remedy, fit to show to a user; empty if there is none, or the solve has converged or
     *     was cancelled
     */
    public Optional<String> obstacle() {
        return obstacleMessage().map(Message::toString);
    }

    /** {@return the {@link #obstacle()}, for a front end to show in its own {@link Wording}} */
    public Optional<Message> obstacleMessage() {
        return isMeasured ? Obstacles.of(prepared(), options, outcome) : Optional.empty();
    }

    /**
     * {@return max_k ‖a_k − r_k‖₁ divided by the total mass, where r_k is the plan's marginal} An unbalanced marginal
     * is measured against a_k·exp(−η·v_k/ρ) and its total, and a free one does not count. In partial transport
     * r_k is measured against what an exact step would make of it, or at η = 0 by how far it passes the weights or
     * misses the mass. If the solve summed over a latent grid, the bound on that grid's error is included.
     */
    @Override
    public double marginalError() {
        return outcome.error();
    }

    /** {@return the transport cost ⟨C,π⟩} POT's {@code sinkhorn2} returns the same quantity. */
    public double transportCost() {
        return figure(Figures::transportCost);
    }

    /**
     * {@return at η = 0, a value that the optimum cannot be below, converged or not} It is the value of potentials that
     * have been checked against every entry of the cost, or −∞ if there was no time for that.
     * For η &gt; 0 it is empty: see {@link Plan#rounded()}.
     */
    public OptionalDouble lowerBound() {
        return bounds().stream().mapToDouble(Bounds::lower).findFirst();
    }

    /**
     * {@return at η = 0, a value that the optimum cannot exceed, converged or not} It is the plan's cost, or +∞ if the
     * solve stopped before it had a plan that avoids the forbidden tuples. For η &gt; 0 it is empty.
     */
    public OptionalDouble upperBound() {
        return bounds().stream().mapToDouble(Bounds::upper).findFirst();
    }

    /** {@return the paper's objective, ⟨C,π⟩ + η Σ π(log π − 1), plus the penalties of an unbalanced problem} */
    public double objective() {
        return figure(Figures::objective);
    }

    /**
     * {@return ⟨C,π⟩ + η·KL(π‖⊗a), with KL(p‖q) = Σ p·log(p/q) − p + q} OTT-JAX and GeomLoss use this objective. An
     * unbalanced problem adds Σ ρ_k·KL(r_k‖a_k). Once the solve has converged, that sum leaves out the part that is due
     * to the marginal error, which a large ρ would magnify.
     */
    public double klObjective() {
        return figure(Figures::klObjective);
    }

    /** {@return the total of the plan} */
    public double mass() {
        return figure(Figures::mass);
    }

    /**
     * Gives the plan's marginal r_k, which is the plan summed over all the other marginals.
     *
     * @param k the marginal, counted from 0
     * @return the mass at each point
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[] marginal(int k) {
        return figures().marginal(k);
    }

    /**
     * {@return the η that was used} If the problem set none, it is 5% of the distance from the smallest cost to the
     * median cost, as estimated from a sample.
     */
    @Override
    public double eta() {
        return eta;
    }

    @Override
    public double etaReached() {
        return Math.max(eta(), outcome.etaReached());
    }

    /** {@return the steps taken} At η = 0 a step is a solve on a short list and a search for what it lacks. */
    @Override
    public long iterations() {
        return outcome.iterations();
    }

    /** {@return the work done, in visits to every entry of the cost tensor} */
    @Override
    public double passes() {
        return outcome.passes();
    }

    /** {@return the time that the solve took, in seconds} */
    @Override
    public double seconds() {
        return seconds;
    }

    /** {@return the engine that ran, starting with its {@link Device} name} */
    @Override
    public String engine() {
        return outcome.engine();
    }

    @Override
    public List<Decision> decisions() {
        return decisions;
    }

    /**
     * {@return what passed between the host and OpenCL or TornadoVM devices, or empty if the solve used none} It covers
     * the whole solve, with any device that failed. It leaves out the checking and timing of a device before its first
     * use, later queries on the plan, and the devices of Spark's executors.
     */
    @Override
    public Optional<TimedTraffic> timedTraffic() {
        return traffic;
    }

    /**
     * {@return why {@link Device#AUTO} chose or passed over each device, which devices failed mid-solve, whether a
     * batch size turned off the acceleration of {@link Method#AUTO}, and whether the forbidden tuples leave the
     * marginals short by less than the tolerance}
     */
    @Override
    public List<Message> messages() {
        return notes;
    }

    /**
     * {@return the most steps that {@link Method#GREEDY} can need from v = 0} It is the smaller of the paper's (4.6)
     * and (4.8), among those whose hypotheses hold, and is empty if neither applies. It may read the whole cost once.
     */
    public OptionalDouble iterationBound() {
        return options.method() == Method.GREEDY ? guarantee().iterationBound() : OptionalDouble.empty();
    }

    /** {@return what the paper proves about this solve} If anything applies, it may read the whole cost once. */
    public Guarantee guarantee() {
        return guarantee(prepared(), options, measured().batch());
    }

    /** The potentials in the indices and units of {@link #prepared()}. Callers must not change them. */
    double[][] enginePotentials() {
        return figures().outcome().potentials();
    }

    static Guarantee guarantee(PreparedProblem prepared, Options options, int[] batch) {
        return ConvergenceBounds.of(prepared.instance(), prepared.geometry().plain(), prepared.eta(), options,
                options.warmStart().isPresent(), batch);
    }

    /** {@return the potentials} If some weights are zero, finding theirs takes a pass for each marginal. */
    public Potentials potentials() {
        return figures().potentials(measured().work(), measured().engines());
    }

    /** {@return the problem that was solved} */
    public Problem problem() {
        return prepared().problem();
    }

    /** {@return the plan, which is computed on demand} */
    public Plan plan() {
        // Two threads may each make one. That is harmless, because a plan is immutable.
        Plan made = plan;
        if (made == null) {
            made = new Plan(figures(), measured().work(), measured().engines());
            plan = made;
        }
        return made;
    }

    /**
     * Computes the gradient of {@link #klObjective()} in the weights of one marginal, as they were given. If this
     * marginal and another are both fixed, their totals must stay equal. Only changes that keep the total then have a
     * meaning, and the gradient is shifted so that its weighted mean is 0. At η = 0 the optimum may have a kink, and
     * this is then one of its subgradients.
     *
     * @param k the marginal, counted from 0
     * @return one derivative for each point
     * @throws InvalidProblemException if the marginal is free, or the transport is partial
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[] weightGradient(int k) {
        Job.WEIGHT_GRADIENT.check(prepared().problem(), k);
        return figures().weightGradient(k, measured().work(), measured().engines());
    }

    /**
     * Computes the gradient of {@link #klObjective()} in the points of one marginal, Σ π·∂C/∂x. It reads the plan.
     * Partial transport minimises {@link #objective()}, so this is then the gradient of that.
     *
     * @param k the marginal, counted from 0
     * @return the gradient at each point, one in each row
     * @throws InvalidProblemException if the cost is a tensor
     * @throws DeviceUnavailableException if the solve named a device, and that has since failed
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[][] pointGradient(int k) {
        return plan().reader().pointGradient(k);
    }

    /**
     * Differentiates {@link #transportCost()}. At a positive η this solves a linear system in the dual's Hessian to the
     * solve's tolerance, which takes more passes as η falls. So keep the result to ask it for several gradients.
     *
     * @return the gradients in the weights, the points and the cost
     * @throws InvalidProblemException unless the problem is between two marginals, with no free marginal, partial mass
     *     or factors; or if the linear system does not converge
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    public TransportCostGradient transportCostGradient() {
        Job.TRANSPORT_COST_GRADIENT.check(prepared().problem());
        return new TransportCostGradient(this, prepared().eta() == 0 ? Optional.empty() : Optional.of(
                new ImplicitGradients(figures(), measured().work(), measured().engines(), options.tolerance())));
    }

    PreparedProblem prepared() {
        return figures().prepared();
    }

    /** As {@link Figures#rawWeightGradient}. */
    double[] rawWeightGradient(int k) {
        return figures().rawWeightGradient(k, measured().work(), measured().engines());
    }

    /** As {@link Figures#varyingDual}. */
    double varyingDual() {
        return figure(Figures::varyingDual);
    }

    @Override
    public String toString() {
        return "Solution[" + stop() + ", transportCost=" + transportCost() + ", marginalError=" + marginalError()
                + ", eta=" + eta() + ", iterations=" + iterations() + ", engine=" + engine() + "]";
    }
}
