package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Method;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.CostScale;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.EpsilonSchedule;
import dev.greenkhorn.internal.solver.Limits;
import dev.greenkhorn.internal.solver.PrecisionPolicy;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.SolveStatus.Stopped;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/** Repeats {@link BarycenterStep} to a tolerance. The default method adds ε-scaling and extrapolation. */
public final class BarycenterSolver implements Progress {
    /** The barycenter's weights, and how the solve went. */
    public record Result(Stop stop, double error, double cost, long iterations, double passes, double[] weights,
            String engine) {}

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
    private double error = Double.POSITIVE_INFINITY;
    private long iterations;
    private boolean single;
    private double roundEta;

    private BarycenterSolver(BarycenterStep step, SolveSettings settings) {
        this.step = step;
        this.settings = settings;
        auto = settings.options().method() == Method.AUTO;
        limits = new Limits(settings);
        single = PrecisionPolicy.barycenterStartsInSingle(settings.options());
        vector = new double[step.image.length];
    }

    /** The star's centre, marginal 0, is the support. The coefficients are positive and total 1. */
    public static Result solve(Instance star, double[] coefficients, boolean debiased, double eta,
            Function<Instance, Engine> opener, SolveSettings settings) {
        try (BarycenterStep step = new BarycenterStep(star, coefficients, debiased)) {
            step.open(opener);
            return new BarycenterSolver(step, settings).solve(star, eta);
        }
    }

    private Result solve(Instance star, double eta) {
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
        double[] logs = step.logBarycenter;
        double largest = Arrays.stream(logs).max().orElseThrow();
        double total = Arrays.stream(logs).map(x -> Math.exp(x - largest)).sum();
        double[] weights = Arrays.stream(logs).map(x -> star.mass() * Math.exp(x - largest) / total).toArray();
        return new Result(stop, error, step.cost(), iterations, iterations + 1.0, weights, step.name());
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
        roundEta = eta;
        Extrapolation extrapolation = new Extrapolation(vector);
        double best = Double.POSITIVE_INFINITY;
        long bestAt = iterations;
        while (!isLimitMet() && iterations - bestAt < (single || best < NEAR_ROUNDING ? SHORT_WAIT : LONG_WAIT)) {
            error = step.round(vector, eta, single);
            iterations++;
            Optional.ofNullable(settings.listener()).ifPresent(listener -> listener.accept(this));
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

    @Override
    public long iterations() {
        return iterations;
    }

    @Override
    public double passes() {
        return (double) iterations;
    }

    @Override
    public double marginalError() {
        return error;
    }

    @Override
    public double seconds() {
        return settings.seconds();
    }

    @Override
    public double eta() {
        return roundEta;
    }

    @Override
    public int marginal() {
        return 0;
    }

    @Override
    public int[] batch() {
        return Tuples.range(step.logBarycenter.length);
    }
}
