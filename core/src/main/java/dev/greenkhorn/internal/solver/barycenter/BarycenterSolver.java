package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Method;
import dev.greenkhorn.Precision;
import dev.greenkhorn.Progress;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.accelerated.AutoMethod;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Repeats {@link BarycenterStep} to a tolerance. Under auto it descends a ladder of η, and extrapolates. */
public final class BarycenterSolver implements Progress {
    /** The barycenter's weights, and how the solve went. */
    public record Result(Stop stop, double error, double cost, long iterations, double passes, double[] weights,
            String engine) {}

    private static final double RUNG_ERROR = 0.01;
    private static final double SINGLE_FLOOR = 1e-4;
    private static final double NEAR_ROUNDING = 1e-11;
    /** The rounds to wait for a smaller error: near rounding, and elsewhere. */
    private static final int SHORT_WAIT = 100;
    private static final int LONG_WAIT = 100_000;

    private final BarycenterStep projections;
    private final SolveSettings controls;
    private final boolean auto;
    private final double[] vector;
    private double error = Double.POSITIVE_INFINITY;
    private long iterations;
    private boolean single;
    private double roundEta;
    private @Nullable Stop met;

    private BarycenterSolver(BarycenterStep projections, SolveSettings controls) {
        this.projections = projections;
        this.controls = controls;
        auto = controls.options().method() == Method.AUTO;
        Precision precision = controls.options().precision();
        single = precision == Precision.MIXED || (auto && precision == Precision.AUTO);
        vector = new double[projections.image.length];
    }

    /** The star's centre, marginal 0, is the support. The coefficients are positive and total 1. */
    public static Result solve(Instance star, double[] coefficients, boolean debiased, double eta,
            Function<Instance, Engine> opener, SolveSettings controls) {
        try (BarycenterStep projections = new BarycenterStep(star, coefficients, debiased)) {
            projections.open(opener);
            return new BarycenterSolver(projections, controls).solve(star, eta);
        }
    }

    private Result solve(Instance star, double eta) {
        int rungs = auto ? AutoMethod.rungs(star.part(0, 1).cost(), eta) : 0;
        for (int rung = rungs; rung > 0 && limit() == null; rung--) {
            iterate(eta * Math.pow(AutoMethod.RUNG, rung), RUNG_ERROR);
            Arrays.setAll(vector, e -> vector[e] * AutoMethod.RUNG);
        }
        double tolerance = controls.options().tolerance();
        if (single) {
            iterate(eta, Math.max(tolerance, SINGLE_FLOOR));
            single = false;
        }
        if (!iterate(eta, tolerance)) {
            error = projections.round(vector, eta, false);
        }
        Stop stop = error <= tolerance ? Stop.CONVERGED : Objects.requireNonNullElse(limit(), Stop.STALLED);
        double[] logs = projections.logBarycenter;
        double largest = Arrays.stream(logs).max().orElseThrow();
        double total = Arrays.stream(logs).map(x -> Math.exp(x - largest)).sum();
        double[] weights = Arrays.stream(logs).map(x -> star.mass() * Math.exp(x - largest) / total).toArray();
        return new Result(stop, error, projections.cost(), iterations, iterations + 1.0, weights, projections.name());
    }

    /** Whether the last round, which was at the vector as it now stands, met the goal. */
    private boolean iterate(double eta, double goal) {
        roundEta = eta;
        Extrapolation extrapolation = new Extrapolation(vector);
        double best = Double.POSITIVE_INFINITY;
        long bestAt = iterations;
        while (limit() == null && iterations - bestAt < (single || best < NEAR_ROUNDING ? SHORT_WAIT : LONG_WAIT)) {
            error = projections.round(vector, eta, single);
            iterations++;
            Optional.ofNullable(controls.listener()).ifPresent(listener -> listener.accept(this));
            if (error <= goal) {
                return true;
            }
            if (error < 0.99 * best) {
                best = error;
                bestAt = iterations;
            }
            if (auto) {
                extrapolation.step(projections.image, projections.masses, error);
            } else {
                System.arraycopy(projections.image, 0, vector, 0, vector.length);
            }
        }
        return false;
    }

    private @Nullable Stop limit() {
        met = met == null ? controls.limit(iterations) : met;
        return met;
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
        return controls.seconds();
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
        return Tuples.range(projections.logBarycenter.length);
    }
}
