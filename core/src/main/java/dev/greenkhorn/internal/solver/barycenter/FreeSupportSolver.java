package dev.greenkhorn.internal.solver.barycenter;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.problem.MarginalTotals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * A barycenter on points of fixed weight that move, under the squared distance (Cuturi and Doucet, "Fast Computation
 * of Wasserstein Barycenters", 2014). A round solves from the points to each measure. Each point then moves to the
 * weighted mean of where it was sent, which lowers the cost by the mean squared move. It ends at a local optimum.
 */
public final class FreeSupportSolver {
    /** The rounds to wait for a smaller error. */
    private static final int PATIENCE = 1000;
    /** A move of this share of the largest coordinate is only rounding. */
    private static final double ROUNDING = 1e-14;

    /**
     * One ordinary solve from the points to a measure.
     *
     * @param map gives the barycentric map of its plan
     */
    public record Transport(Stop stop, double marginalError, double transportCost, double passes, String engine,
            Supplier<Potentials> potentials, Supplier<double[][]> map) {}

    /** The solves from some points, whose shares total 1, to each measure. */
    private record Round(double[][] points, double[] shares, List<Transport> solves) {
        Stop stop() {
            return solves.stream().map(Transport::stop).max(Comparator.naturalOrder()).orElseThrow();
        }
    }

    private final List<Measure> measures = new ArrayList<>();
    private final double[] coefficients;
    private final double eta;
    private final BiFunction<Problem, Options, Transport> solver;
    private final Options inner;
    private final Deadline deadline;
    private final double mass;
    /** Σ w_k·Var(a_k), and the size of the largest coordinate. */
    private double variance;
    private double extent;
    private double passes;
    private final List<Double> squaredMoves = new ArrayList<>();

    /**
     * Takes the measures from a star, whose centre it ignores. Its η is 0 unless it was set.
     *
     * @param inner the options of each solve
     */
    public FreeSupportSolver(Problem star, double[] coefficients, BiFunction<Problem, Options, Transport> solver,
            Options inner, Deadline deadline) {
        this.coefficients = coefficients;
        this.solver = solver;
        this.inner = inner;
        this.deadline = deadline;
        eta = star.eta().orElse(0);
        double[][] weights = MarginalTotals.weights(star, star.labels());
        mass = Arrays.stream(weights[1]).sum();
        for (int k = 1; k < weights.length; k++) {
            double[] all = weights[k];
            double[][] given = star.marginals().get(k).points();
            int[] kept = IntStream.range(0, all.length).filter(j -> all[j] > 0).toArray();
            double[][] points = Arrays.stream(kept).mapToObj(j -> given[j]).toArray(double[][]::new);
            double[] shares = Arrays.stream(kept).mapToDouble(j -> all[j] / mass).toArray();
            measures.add(Measure.of(points, shares).named(star.labels().get(k)));
            variance += coefficients[k - 1] * variance(points, shares);
            extent = Arrays.stream(points).flatMapToDouble(Arrays::stream).map(Math::abs).reduce(extent, Math::max);
        }
    }

    private static double variance(double[][] points, double[] shares) {
        return IntStream.range(0, points[0].length).mapToDouble(d -> {
            double mean = IntStream.range(0, shares.length)
                    .mapToDouble(j -> shares[j] * (points[j][d] - points[0][d])).sum();
            return IntStream.range(0, shares.length)
                    .mapToDouble(j -> shares[j] * Math.pow(points[j][d] - points[0][d] - mean, 2)).sum();
        }).sum();
    }

    /**
     * Moves points until a move would gain less than the tolerance, or a limit is met.
     *
     * @param start their weights, and where they begin. If it has no points, {@link StartingPoints} chooses them.
     */
    public BarycenterResult solve(Measure start, long mostMoves, Optional<Consumer<Progress>> listener) {
        int count = start.size();
        double total = Arrays.stream(start.weights()).sum();
        // A variance that overflows is left for the first solve to refuse.
        double spread = Double.isFinite(variance) ? Math.sqrt(variance) : 0;
        Round round = round(start.dimension() > 0 ? start.points()
                : StartingPoints.of(measures, coefficients, count, spread),
                Arrays.stream(start.weights()).map(weight -> weight / total).toArray(), List.of());
        if (isInterrupted(round)) {
            return result(round, round.stop(), Math.max(1, marginalError(round)), 0);
        }
        double best = Double.POSITIVE_INFINITY;
        long bestAt = 0;
        for (long moves = 0; ; moves++) {
            double[][] means = means(round);
            double gain = gain(round, means);
            squaredMoves.add(squaredMove(round, means, j -> 1));
            double error = Math.max(gain, marginalError(round));
            if (moves > 0 && listener.isPresent()) {
                listener.get().accept(new RoundProgress(moves, passes, error, deadline.seconds(), eta, count));
            }
            if (gain < 0.99 * best) {
                best = gain;
                bestAt = moves;
            }
            if (gain <= inner.tolerance()) {
                return result(round, round.stop(), error, moves);
            }
            Optional<Stop> limit = deadline.reached();
            if (limit.isPresent() || moves >= mostMoves || moves - bestAt >= PATIENCE) {
                return result(round, limit.orElse(moves >= mostMoves ? Stop.ITERATION_LIMIT : Stop.STALLED), error,
                        moves);
            }
            // The first move is too long for the old potentials to help.
            Round next = round(means, round.shares(), moves == 0 ? List.of() : round.solves());
            if (isInterrupted(next)) {
                return result(round, next.stop(), error, moves);
            }
            round = next;
        }
    }

    /** Σ_j ‖Δx_j‖² of each move that was found. */
    public List<Double> squaredMoves() {
        return List.copyOf(squaredMoves);
    }

    private static boolean isInterrupted(Round round) {
        return round.solves().stream().anyMatch(solve ->
                solve.stop() != Stop.CONVERGED && solve.stop() != Stop.STALLED);
    }

    private Round round(double[][] points, double[] shares, List<Transport> earlier) {
        Measure support = Measure.of(points, shares).named("the support");
        List<Transport> solves = new ArrayList<>();
        for (int k = 0; k < measures.size(); k++) {
            Options options = earlier.isEmpty() ? inner : inner.withWarmStart(earlier.get(k).potentials().get());
            solves.add(solver.apply(Problem.of(support, measures.get(k)).withEta(eta), options));
            passes += solves.get(k).passes() / measures.size();
        }
        return new Round(points, shares, solves);
    }

    /** Σ w_k·T_k(x) at each point x, where T_k is the barycentric map of plan k. */
    private double[][] means(Round round) {
        double[][] means = new double[round.points().length][round.points()[0].length];
        for (int k = 0; k < coefficients.length; k++) {
            double[][] mapped = round.solves().get(k).map().get();
            for (int j = 0; j < means.length; j++) {
                for (int d = 0; d < means[j].length; d++) {
                    means[j][d] += coefficients[k] * mapped[j][d];
                }
            }
        }
        return means;
    }

    /**
     * What moving to the means would save, as a share of the cost. If the measures lie far apart, most of the cost
     * cannot be saved, so their variance is the unit instead.
     */
    private double gain(Round round, double[][] means) {
        double saved = squaredMove(round, means, j -> round.shares()[j]);
        return saved == 0 ? 0 : saved / Math.max(saved, Math.min(cost(round), variance));
    }

    /** The weighted sum of the squared moves to the means, without those that are only rounding. */
    private double squaredMove(Round round, double[][] means, IntToDoubleFunction weight) {
        double sum = 0;
        for (int j = 0; j < means.length; j++) {
            for (int d = 0; d < means[j].length; d++) {
                double move = means[j][d] - round.points()[j][d];
                sum += Math.abs(move) > ROUNDING * extent ? weight.applyAsDouble(j) * move * move : 0;
            }
        }
        return sum;
    }

    private double cost(Round round) {
        return IntStream.range(0, coefficients.length)
                .mapToDouble(k -> coefficients[k] == 0 ? 0 : coefficients[k] * round.solves().get(k).transportCost())
                .sum();
    }

    private static double marginalError(Round round) {
        return round.solves().stream().mapToDouble(Transport::marginalError).max().orElseThrow();
    }

    private BarycenterResult result(Round round, Stop stop, double error, long moves) {
        double[] weights = Arrays.stream(round.shares()).map(share -> mass * share).toArray();
        return new BarycenterResult(Measure.uniform(round.points()), weights, stop, error, mass * cost(round), moves,
                passes, round.solves().get(0).engine(), 0);
    }
}
