package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Method;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.Limits;
import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/** Repeats {@link BarycenterStep} to a tolerance. The default method adds ε-scaling and extrapolation. */
public final class BarycenterSolver {
    /** A barycenter, and the plans that lead to it. */
    public record Found(BarycenterResult result, SupportPlans plans) {}

    /** Each stage of ε-scaling is solved to this error. */
    private static final double STAGE_ERROR = 0.01;
    private static final double NEAR_ROUNDING = 1e-11;
    /** The rounds to wait for a smaller error: near rounding, and elsewhere. */
    private static final int SHORT_WAIT = 100;
    private static final int LONG_WAIT = 100_000;

    private final BarycenterStep step;
    private final SolveSettings settings;
    private final Limits limits;
    private final boolean auto;
    private final double[] vector;
    private final double passesPerRound;
    private double error = Double.POSITIVE_INFINITY;
    private long iterations;
    private boolean single;

    private BarycenterSolver(BarycenterStep step, SolveSettings settings) {
        this.step = step;
        this.settings = settings;
        auto = settings.options().method() == Method.AUTO;
        limits = new Limits(settings);
        single = PrecisionPolicy.barycenterStartsInSingle(settings.options());
        vector = new double[step.image.length];
        passesPerRound = step.star.isBalanced() ? 1 : 2;
    }

    /** The star's centre, marginal 0, is the support. The coefficients are positive and total 1. */
    public static Found solve(PreparedProblem prepared, double[] coefficients, boolean debiased,
            Function<Instance, Engine> opener, SolveSettings settings) {
        Instance star = prepared.instance();
        try (BarycenterStep step = star.isBalanced() ? new BalancedStep(star, coefficients, debiased)
                : new UnbalancedStep(star, coefficients)) {
            step.open(opener);
            BarycenterResult result = new BarycenterSolver(step, settings)
                    .solve(star, prepared.problem().marginals().get(0), prepared.eta());
            return new Found(result, step.plans());
        }
    }

    private BarycenterResult solve(Instance star, Measure support, double eta) {
        if (auto) {
            EpsilonSchedule.forCost(CostScale.of(star.part(0, 1).cost()), eta).run(this::solveStage);
        }
        double tolerance = settings.options().tolerance();
        if (single) {
            iterate(eta, Math.max(tolerance, PrecisionPolicy.BARYCENTER_FLOOR));
            single = false;
        }
        if (!iterate(eta, tolerance)) {
            error = step.round(vector, eta, false);
        }
        Stop stop = error <= tolerance ? Stop.CONVERGED
                : limits.after(iterations) instanceof Stopped limit ? limit.reason() : Stop.STALLED;
        double mass = step.mass();
        if (!star.isBalanced() && !(mass < Double.POSITIVE_INFINITY && (mass > 0 || stop != Stop.CONVERGED))) {
            throw new InvalidProblemException("the barycenter's mass " + (mass == 0 ? "underflows" : "overflows")
                    + "; choose an unbalanced rho nearer to the costs, or rescale the weights");
        }
        double[] logs = step.logBarycenter;
        double largest = Arrays.stream(logs).max().orElseThrow();
        double total = Arrays.stream(logs).map(x -> Math.exp(x - largest)).sum();
        double[] weights = Arrays.stream(logs).map(x -> mass * Math.exp(x - largest) / total).toArray();
        return new BarycenterResult(support, weights, stop, error, step.cost(), iterations,
                iterations * passesPerRound + 1, step.name());
    }

    /** Runs one stage of ε-scaling and rescales the vector for the next, unless a limit has been met. */
    private boolean solveStage(double eta) {
        if (isLimitMet()) {
            return false;
        }
        iterate(eta, STAGE_ERROR);
        Arrays.setAll(vector, e -> vector[e] * EpsilonSchedule.FACTOR);
        return true;
    }

    /** Runs rounds until one meets the goal, and says whether one did. If so, the vector is that round's. */
    private boolean iterate(double eta, double goal) {
        Extrapolation extrapolation = new Extrapolation(vector);
        double best = Double.POSITIVE_INFINITY;
        long bestAt = iterations;
        while (!isLimitMet() && iterations - bestAt < (single || best < NEAR_ROUNDING ? SHORT_WAIT : LONG_WAIT)) {
            error = step.round(vector, eta, single);
            iterations++;
            Optional.ofNullable(settings.listener()).ifPresent(listener -> listener.accept(new RoundProgress(
                    iterations, iterations * passesPerRound, error, settings.seconds(), eta, step.size)));
            if (error <= goal) {
                return true;
            }
            if (error < 0.99 * best) {
                best = error;
                bestAt = iterations;
            }
            if (auto) {
                extrapolation.step(step.image, step.masses, error);
            } else {
                System.arraycopy(step.image, 0, vector, 0, vector.length);
            }
        }
        return false;
    }

    private boolean isLimitMet() {
        return limits.after(iterations) instanceof Stopped;
    }
}
