package dev.greenkhorn.cli.report;

import dev.greenkhorn.Options;
import java.util.ArrayList;
import java.util.List;

/** How far a solve has come and how long it has to go. Convergence is linear, so both go by the error's logarithm. */
public final class TimeEstimate {
    private final double goal;
    private final long maxIterations;
    /** Pairs of the time and the logarithm of the least error so far. */
    private final List<double[]> history = new ArrayList<>();
    private double least = Math.log(2);
    private long iterations;

    public TimeEstimate(Options options) {
        goal = Math.log(Math.max(options.tolerance(), 1e-16));
        maxIterations = options.maxIterations();
    }

    public void add(double seconds, long steps, double error) {
        least = Math.log(error) < least ? Math.max(goal, Math.log(error)) : least;
        iterations = steps;
        history.add(new double[] {seconds, least});
    }

    /** From 0 to 1, and never falling. */
    public double done() {
        return Math.min(1, Math.max(least / Math.min(goal, -1e-9), (double) iterations / maxIterations));
    }

    /** The time left, from the rate over the later half of the solve. It is infinite while the error is not falling. */
    public double secondsLeft() {
        double[] then = history.get((history.size() - 1) / 2);
        double now = history.get(history.size() - 1)[0];
        double byError = then[1] > least ? (least - goal) * (now - then[0]) / (then[1] - least)
                : Double.POSITIVE_INFINITY;
        return Math.min(byError, now * (double) (maxIterations - iterations) / (double) Math.max(1, iterations));
    }
}
