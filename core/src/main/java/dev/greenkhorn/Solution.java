package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.plan.Gradients;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.plan.SparsePlan;
import dev.greenkhorn.internal.plan.ZeroWeights;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.DualObjective;
import dev.greenkhorn.internal.solver.Obstacles;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import dev.greenkhorn.internal.solver.greedy.ConvergenceBounds;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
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
        /** The marginal error is within the tolerance. */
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

    private final PreparedProblem prepared;
    private final Options options;
    private final QueryWork work;
    private final int[] batch;
    private final Outcome outcome;
    private final List<Message> notes;
    private final Optional<Traffic> traffic;
    private final QueryEngines engines;
    private final double seconds;
    private final List<Decision> decisions;
    private final @Nullable ExactOutcome exact;
    private volatile @Nullable Plan plan;

    Solution(PreparedProblem prepared, SolveSettings controls, Outcome outcome, List<Message> notes,
            Optional<Traffic> traffic, Optional<Function<Instance, Engine>> device) {
        this(prepared, controls, outcome, null, notes, traffic, device);
    }

    /** The result at η = 0. */
    Solution(PreparedProblem prepared, SolveSettings controls, ExactOutcome exact, List<Message> notes,
            Optional<Traffic> traffic) {
        this(prepared, controls, exact.outcome(), exact, notes, traffic, Optional.empty());
    }

    private Solution(PreparedProblem prepared, SolveSettings controls, Outcome outcome, @Nullable ExactOutcome exact,
            List<Message> notes, Optional<Traffic> traffic, Optional<Function<Instance, Engine>> device) {
        this.exact = exact;
        this.prepared = prepared;
        this.options = controls.options();
        this.work = new QueryWork(prepared.instance(), Run.capabilitiesFor(options, prepared.instance()),
                options.allowsLarge());
        this.batch = controls.batch();
        this.outcome = outcome;
        this.notes = notes;
        this.traffic = traffic;
        this.engines = new QueryEngines(device, options.threads(), options.isForSingleSolve());
        this.seconds = controls.seconds();
        this.decisions = controls.decisions().decisions();
    }

    /** {@return whether {@link #marginalError()} is within the tolerance, and at η = 0 the bounds meet} */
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
        return Obstacles.of(prepared, options, outcome);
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
        return defined(outcome.cost() + sum((k, j) -> prepared.geometry().offsets()[k][j]));
    }

    /**
     * {@return at η = 0, a value that the optimum cannot be below, converged or not} It is the value of potentials that
     * have been checked against every entry of the cost. For η &gt; 0 it is empty: see {@link Plan#rounded()}.
     */
    public OptionalDouble lowerBound() {
        return exact == null ? OptionalDouble.empty() : OptionalDouble.of(exact.lowerBound());
    }

    /**
     * {@return at η = 0, a value that the optimum cannot exceed, converged or not} It is the plan's cost, or +∞ if the
     * solve stopped before it had a plan that avoids the forbidden pairs. For η &gt; 0 it is empty.
     */
    public OptionalDouble upperBound() {
        return exact == null ? OptionalDouble.empty() : OptionalDouble.of(exact.upperBound());
    }

    /** {@return the paper's objective, ⟨C,π⟩ + η Σ π(log π − 1), plus the penalties of an unbalanced problem} */
    public double objective() {
        if (exact != null) {
            return transportCost();
        }
        Instance instance = prepared.instance();
        return defined(eta() * (sum((k, j) -> potential(k, j) + instance.logWeights(k)[j]) - mass()) + penalties());
    }

    /**
     * {@return ⟨C,π⟩ + η·KL(π‖⊗a), with KL(p‖q) = Σ p·log(p/q) − p + q} OTT-JAX and GeomLoss use this objective. An
     * unbalanced problem adds Σ ρ_k·KL(r_k‖a_k). Once the solve has converged, that sum leaves out the part that is due
     * to the marginal error, which a large ρ would magnify.
     */
    public double klObjective() {
        if (exact != null) {
            return transportCost();
        }
        return defined(eta() * (sum(this::potential) + (DualObjective.productOfTotals(prepared.instance()) - mass()))
                + penalties());
    }

    /** {@return the total of the plan} */
    public double mass() {
        return Arrays.stream(marginal(0)).sum();
    }

    /**
     * Gives the plan's marginal r_k, which is the plan summed over all the other marginals.
     *
     * @param k the marginal, counted from 0
     * @return the mass at each point
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[] marginal(int k) {
        double[] marginal = new double[prepared.fullCost().shape()[k]];
        for (int j = 0; j < prepared.support()[k].length; j++) {
            marginal[prepared.support()[k][j]] = mass(k, j);
        }
        return marginal;
    }

    /**
     * {@return the η that was used} If the problem set none, it is 5% of the distance from the smallest cost to the
     * median cost, as estimated from a sample.
     */
    @Override
    public double eta() {
        return prepared.eta();
    }

    /** {@return the steps taken} At η = 0 a step is a run of the simplex and a scan of the cost. */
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
    public Optional<Traffic> traffic() {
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
        return guarantee(prepared, options, batch);
    }

    /** The potentials in the indices and units of {@link #prepared()}. Callers must not change them. */
    double[][] enginePotentials() {
        return outcome.potentials();
    }

    static Guarantee guarantee(PreparedProblem prepared, Options options, int[] batch) {
        return ConvergenceBounds.of(prepared.instance(), prepared.geometry().plain(), prepared.eta(), options,
                options.warmStart().isPresent(), batch);
    }

    /** {@return the potentials} If some weights are zero, finding theirs takes a pass for each marginal. */
    public Potentials potentials() {
        return exact == null ? ZeroWeights.extend(prepared, work, outcome.potentials(), options.threads())
                : new SparsePlan(prepared, exact.plan(), outcome.potentials(), options.threads()).potentials();
    }

    /** {@return the plan, which is computed on demand} */
    public Plan plan() {
        // Two threads may each make one. That is harmless, because a plan is immutable.
        Plan made = plan;
        if (made == null) {
            made = exact == null ? new Plan(prepared, work, outcome.potentials(), outcome.logRatios(), engines)
                    : new Plan(prepared, work, outcome.potentials(), exact, engines);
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
        Job.WEIGHT_GRADIENT.check(prepared.problem(), k);
        return exact == null ? gradients().weights(k)
                : Gradients.constrained(prepared.problem(), k, rawWeightGradient(k));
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

    PreparedProblem prepared() {
        return prepared;
    }

    /** As {@link Gradients#rawWeights}. */
    double[] rawWeightGradient(int k) {
        return exact == null ? gradients().rawWeights(k) : potentials().get(k);
    }

    private Gradients gradients() {
        return new Gradients(prepared, work, outcome.potentials(), outcome.logRatios(), options.threads());
    }

    /** The dual of {@link #klObjective()}, less η times the product of the totals, which cancels in a divergence. */
    double varyingDual() {
        if (exact != null) {
            return transportCost();
        }
        return DualObjective.varying(prepared.instance(), outcome.potentials(), outcome.logRatios(), eta())
                + prepared.offset();
    }

    @Override
    public String toString() {
        return "Solution[" + stop() + ", transportCost=" + transportCost() + ", marginalError=" + marginalError()
                + ", eta=" + eta() + ", iterations=" + iterations() + ", engine=" + engine() + "]";
    }

    /** A value at each point of the support. */
    private interface PointValue {
        double at(int k, int j);
    }

    /** Σ_k ⟨r_k, value_k⟩. */
    private double sum(PointValue value) {
        double total = 0;
        for (int k = 0; k < prepared.support().length; k++) {
            for (int j = 0; j < prepared.support()[k].length; j++) {
                total += mass(k, j) * value.at(k, j);
            }
        }
        return total;
    }

    private double penalties() {
        Instance instance = prepared.instance();
        double total = 0;
        for (int k = 0; k < instance.marginals(); k++) {
            for (int j = 0; instance.isSoft(k) && j < instance.shape()[k]; j++) {
                double x = outcome.logRatios()[k][j];
                // KL(r‖a) = r·(e⁻ˣ − 1 + x), which is a where r is nothing.
                double kl = x < -100 ? instance.weights(k)[j] : mass(k, j) * Iterate.score(-x);
                if (converged() && x >= -100) {
                    // A large ρ would magnify what the tolerance leaves between r and its target t = a·eʸ.
                    // So KL(r‖t) is left out, and the rest is KL(t‖a) + (r − t)·y.
                    double y = -instance.slack(k, eta()) * potential(k, j);
                    double target = Math.exp(instance.logWeights(k)[j] + y);
                    kl = (y < -100 ? instance.weights(k)[j] : target * Iterate.score(-y)) + (mass(k, j) - target) * y;
                }
                total += instance.penalty(k) * kl;
            }
        }
        return total;
    }

    private double mass(int k, int j) {
        return Math.exp(prepared.instance().logWeights(k)[j] + outcome.logRatios()[k][j]);
    }

    private double potential(int k, int j) {
        return prepared.potential(outcome.potentials(), k, j);
    }

    /** A plan whose mass overflows leaves ∞ − ∞ in a sum. */
    private static double defined(double value) {
        return Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
    }
}
