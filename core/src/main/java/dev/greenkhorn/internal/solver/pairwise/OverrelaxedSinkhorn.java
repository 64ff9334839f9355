package dev.greenkhorn.internal.solver.pairwise;

import dev.greenkhorn.Decision;
import dev.greenkhorn.Decision.Topic;
import dev.greenkhorn.Device;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.Stop;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/**
 * Solves one balanced pair of histograms on a {@link SharedKernel}, as the plan diag(u)·K·diag(v). A step takes no
 * exponential, and nothing is prepared, which is most of the time that the general method spends on a small problem.
 *
 * <p>Each step goes ω times as far as Sinkhorn's, for an ω from 1 to 2: see Thibault, Chizat, Dossal and Papadakis,
 * "Overrelaxed Sinkhorn-Knopp Algorithm for Regularized Optimal Transport", 2021. Where Sinkhorn would multiply a
 * scaling by r ≥ 1, it is multiplied by 1 + ω(r − 1), and likewise for a division. That is r^ω to first order, and it
 * raises the dual at every r. ω follows the observed rate, by Young's formula for successive over-relaxation.
 *
 * <p>It gives up if it is slow or its scalings leave their range. The caller then uses the general method.
 */
final class OverrelaxedSinkhorn {
    private static final String ENGINE = "cpu (one shared kernel)";
    private static final List<Decision> DECISIONS = List.of(
            new Decision(Topic.DEVICE, Device.CPU.toString(), "each solve is too short to open an engine", 0, 0),
            new Decision(Topic.STORAGE, "shared kernel", "all the pairs have one cost and one eta", 0, 0),
            new Decision(Topic.METHOD, "overrelaxed Sinkhorn", "it converges quickly on this pair", 0, 0));
    /** Under this, an entry that the kernel dropped holds less than 1e-50 of the mass. */
    private static final double MOST_SCALING = 1e100;
    /** The rounds over which a rate is measured. The benchmark's digits chose it, the first ω and the caution. */
    private static final int WINDOW = 4;
    private static final double FIRST_RELAXATION = 1.4;
    /** One measurement leaves at least this share of 2 − ω, since the error can rest for a while and then fall. */
    private static final double CAUTION = 0.9;
    private static final double MOST_RELAXATION = 1.95;
    /** The general method takes about as long as this many rounds, and this many entries more for its preparation. */
    private static final int GENERAL_ROUNDS = 150;
    private static final double GENERAL_ENTRIES = 1e6;
    private static final int MOST_ROUNDS = 2000;

    /** One histogram, over its bins that have weight, and scaled to total 1. */
    private static final class Side {
        final int[] bins;
        final double total;
        final double[] weights;
        final double[] scalings;
        /** The kernel times the other side's scalings. */
        final double[] sums;

        Side(double[] histogram) {
            int[] found = new int[histogram.length];
            int count = 0;
            double sum = 0;
            for (int j = 0; j < histogram.length; j++) {
                found[count] = j;
                count += histogram[j] > 0 ? 1 : 0;
                sum += histogram[j];
            }
            bins = Arrays.copyOf(found, count);
            total = sum;
            weights = SharedKernel.select(histogram, bins);
            for (int j = 0; j < count; j++) {
                weights[j] /= total;
            }
            scalings = weights.clone();
            sums = new double[count];
        }

        void project(double relaxation) {
            for (int j = 0; j < sums.length; j++) {
                double marginal = scalings[j] * sums[j];
                double less = marginal < weights[j] ? marginal : weights[j];
                scalings[j] *= (less + relaxation * (weights[j] - less)) / (less + relaxation * (marginal - less));
            }
        }

        /** Half a step in the logarithm, which is exact for a diagonal plan. */
        void projectHalfway() {
            for (int j = 0; j < sums.length; j++) {
                scalings[j] *= Math.sqrt(weights[j] / (scalings[j] * sums[j]));
            }
        }

        double error() {
            double error = 0;
            for (int j = 0; j < sums.length; j++) {
                error += Math.abs(scalings[j] * sums[j] - weights[j]);
            }
            return error;
        }

        /** Σ a·log(u/a), less half the plan's mass. It is NaN if a scaling is out of range. */
        double halfDual() {
            double sum = 0;
            for (int j = 0; j < sums.length; j++) {
                sum += scalings[j] < MOST_SCALING
                        ? weights[j] * Math.log(scalings[j] / weights[j]) - scalings[j] * sums[j] / 2 : Double.NaN;
            }
            return sum;
        }
    }

    private OverrelaxedSinkhorn() {}

    /** Solves a against b, which have the same total. The result has converged, or is empty. */
    static Optional<PairJobs.Solved> solve(SharedKernel kernel, double[] a, double[] b, double tolerance,
            long mostSteps, BooleanSupplier cancelled) {
        Side first = new Side(a);
        Side second = new Side(b);
        double[][] rows = kernel.rows(first.bins, second.bins);
        double[][] columns = kernel.columns(second.bins, first.bins);
        boolean mirrored = kernel.symmetric && Arrays.equals(a, b);
        long rounds = Math.min(mostSteps / 2, Math.min(MOST_ROUNDS,
                GENERAL_ROUNDS + (long) (GENERAL_ENTRIES / rows.length / columns.length)));
        double relaxation = 1;
        double earlier = Double.NaN;
        for (int round = 1; round <= rounds; round++) {
            multiply(rows, first.scalings, second.sums);
            if (!mirrored) {
                second.project(relaxation);
            }
            multiply(columns, second.scalings, first.sums);
            double error = first.error();
            if (error <= tolerance && second.error() <= tolerance) {
                double dual = first.halfDual() + second.halfDual() - Math.log(first.total);
                double value = first.total * (kernel.eta * dual + kernel.leastCost);
                return !Double.isFinite(value) ? Optional.empty() : Optional.of(new PairJobs.Solved(value,
                        Stop.CONVERGED, Math.max(error, second.error()), 2L * round - 1, 2.0 * round, ENGINE, null,
                        DECISIONS));
            }
            if (round % WINDOW == 0) {
                if (!Double.isFinite(error) || cancelled.getAsBoolean()) {
                    break;
                }
                relaxation = round == WINDOW ? FIRST_RELAXATION : adapted(relaxation, error / earlier);
                earlier = error;
            }
            if (mirrored) {
                first.projectHalfway();
                System.arraycopy(first.scalings, 0, second.scalings, 0, second.scalings.length);
            } else {
                first.project(relaxation);
            }
        }
        return Optional.empty();
    }

    /** The ω that is best if the error goes on falling as it did over the last window. */
    private static double adapted(double relaxation, double fall) {
        double rate = Math.pow(fall, 1.0 / WINDOW);
        if (!(rate > relaxation - 1 && rate < 1)) {
            return relaxation;
        }
        double plainRate = Math.pow((rate + relaxation - 1) / relaxation, 2) / rate;
        double best = 2 / (1 + Math.sqrt(Math.max(0, 1 - plainRate)));
        return Math.min(Math.min(best, MOST_RELAXATION), 2 - CAUTION * (2 - relaxation));
    }

    /** Writes Σ factors[i]·lines[i]. It adds four lines at a time, in a loop that the JIT can vectorise. */
    private static void multiply(double[][] lines, double[] factors, double[] out) {
        Arrays.fill(out, 0);
        int i = 0;
        for (; i + 4 <= lines.length; i += 4) {
            double[] line0 = lines[i];
            double[] line1 = lines[i + 1];
            double[] line2 = lines[i + 2];
            double[] line3 = lines[i + 3];
            double x0 = factors[i];
            double x1 = factors[i + 1];
            double x2 = factors[i + 2];
            double x3 = factors[i + 3];
            for (int j = 0; j < out.length; j++) {
                out[j] += (x0 * line0[j] + x1 * line1[j]) + (x2 * line2[j] + x3 * line3[j]);
            }
        }
        for (; i < lines.length; i++) {
            double[] line = lines[i];
            double x = factors[i];
            for (int j = 0; j < out.length; j++) {
                out[j] += x * line[j];
            }
        }
    }
}
