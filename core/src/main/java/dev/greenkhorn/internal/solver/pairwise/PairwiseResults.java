package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Message;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.Stop;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Runs the solves of a table of divergences, and gathers their values, faults and totals. */
public final class PairwiseResults {
    /** A value below this share of another is only its rounding. */
    private static final double ROUNDING = 1e-12;

    private final List<String> labels;
    private final boolean symmetric;
    /**
     * The solves' values, or their lower triangle if they are symmetric. It has NaN where a solve failed, did not run
     * or did not converge.
     */
    private final double[][] values;
    private final List<Message> faults;
    private Stop stop = Stop.CONVERGED;
    private double error;
    private long iterations;
    private double passes;
    private long solves;
    private String engine = "none";
    private Optional<TimedTraffic> traffic = Optional.empty();
    /** The decisions of the solve that took the most passes. */
    private List<Decision> decisions = List.of();
    private double mostPasses = -1;

    private PairwiseResults(List<String> labels, List<Message> faults, boolean symmetric) {
        this.symmetric = symmetric;
        this.labels = labels;
        this.faults = new ArrayList<>(faults);
        values = new double[labels.size()][];
        for (int i = 0; i < values.length; i++) {
            values[i] = new double[symmetric ? i + 1 : values.length];
            Arrays.fill(values[i], Double.NaN);
        }
    }

    /**
     * Solves every pair of the measures that can take part, until a limit is met.
     *
     * @param labels what messages call each measure
     * @param unfit the reason why a measure cannot take part, by its index
     * @param symmetric whether a pair has the same value in both orders
     * @param limit says which limit on the whole job has been met, if any
     */
    public static PairwiseResults solve(List<String> labels, Map<Integer, Message> unfit, boolean symmetric,
            PairJobs.Runner runner, Supplier<Optional<Stop>> limit) {
        PairwiseResults results = new PairwiseResults(labels, List.copyOf(unfit.values()), symmetric);
        // Each measure is solved against itself first, since no pair has a divergence without those two values.
        List<int[]> pairs = IntStream.range(0, labels.size()).boxed()
                .flatMap(gap -> IntStream.range(gap, labels.size()).mapToObj(i -> new int[] {i, i - gap}))
                .<int[]>mapMulti((pair, take) -> {
                    take.accept(pair);
                    if (!symmetric && pair[0] != pair[1]) {
                        take.accept(new int[] {pair[1], pair[0]});
                    }
                })
                .filter(pair -> !unfit.containsKey(pair[0]) && !unfit.containsKey(pair[1])).toList();
        int done = 0;
        while (done < pairs.size() && limit.get().isEmpty()) {
            List<int[]> some = pairs.subList(done, Math.min(pairs.size(), done + runner.pairsAtOnce()));
            List<PairJobs.Found> found = runner.run(some);
            for (int p = 0; p < some.size(); p++) {
                results.add(some.get(p)[0], some.get(p)[1], found.get(p), runner);
            }
            done += some.size();
        }
        if (done < pairs.size() || results.stop == Stop.CANCELLED) {
            results.stop = limit.get().orElse(Stop.CANCELLED);
        }
        return results;
    }

    private void add(int i, int j, PairJobs.Found found, PairJobs.Runner runner) {
        if (found instanceof PairJobs.Solved solved) {
            values[i][j] = solved.stop() == Stop.CONVERGED ? solved.value() : Double.NaN;
            stop = solved.stop().compareTo(stop) > 0 ? solved.stop() : stop;
            error = Math.max(error, solved.error());
            iterations += solved.iterations();
            passes += solved.passes();
            engine = runner.name(solved.engine());
            traffic = Stream.concat(traffic.stream(), Stream.ofNullable(solved.traffic())).reduce(TimedTraffic::plus);
            solves++;
            if (solved.passes() > mostPasses) {
                mostPasses = solved.passes();
                decisions = solved.decisions();
            }
        } else if (found instanceof PairJobs.Failed failed) {
            faults.add(Message.of(labels.get(symmetric ? j : i), " against ", labels.get(symmetric ? i : j), ": ",
                    failed.reason()));
        } else {
            stop = Stop.CANCELLED;
        }
    }

    /** OT(i, j) − OT(i, i)/2 − OT(j, j)/2, if all three solves converged. */
    public OptionalDouble divergence(int i, int j) {
        return ifFound(solved(i, j) - (values[i][i] + values[j][j]) / 2);
    }

    /** The value of one solve, if it converged. */
    public OptionalDouble value(int i, int j) {
        return ifFound(solved(i, j));
    }

    /** The label of the first measure whose value against itself is not 0, beyond the rounding of its row. */
    public Optional<String> firstWithSelfCost() {
        return IntStream.range(0, size()).filter(i -> Math.abs(values[i][i]) > ROUNDING * IntStream.range(0, size())
                .mapToDouble(j -> Math.abs(solved(i, j))).filter(Double::isFinite).max().orElse(0))
                .mapToObj(labels::get).findFirst();
    }

    private double solved(int i, int j) {
        return symmetric && j > i ? values[j][i] : values[i][j];
    }

    private static OptionalDouble ifFound(double value) {
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    public int size() {
        return values.length;
    }

    public List<Message> faults() {
        return List.copyOf(faults);
    }

    public Stop stop() {
        return stop;
    }

    public double error() {
        return error;
    }

    public long iterations() {
        return iterations;
    }

    public double passes() {
        return passes;
    }

    public long solves() {
        return solves;
    }

    public Optional<TimedTraffic> traffic() {
        return traffic;
    }

    public List<Decision> decisions() {
        return decisions;
    }

    public String engine() {
        return engine;
    }
}
