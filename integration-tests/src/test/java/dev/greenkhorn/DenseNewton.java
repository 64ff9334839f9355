package dev.greenkhorn;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * An independent solver for small balanced problems, which shares no code with the library. It lists every tuple, and
 * takes Newton steps at an η that halves, until each point's own mass is right, however light the point.
 */
final class DenseNewton {
    private static final double RELATIVE_ERROR = 1e-7;
    private static final int MOST_STEPS = 5000;
    private static final double RADIUS = 3;

    /** The points of all marginals are laid end to end, and a tuple lists its places among them. */
    private final int[] starts;
    private final double[] weights;
    private final int[][] tuples;
    private final double[] reduced;
    private final double[] potentials;
    private double offset;

    private DenseNewton(double[][] given, ToDoubleFunction<int[]> cost) {
        starts = new int[given.length + 1];
        IntStream.range(0, given.length).forEach(k -> starts[k + 1] = starts[k] + given[k].length);
        weights = Arrays.stream(given).flatMapToDouble(Arrays::stream).toArray();
        potentials = new double[weights.length];
        tuples = new int[Arrays.stream(given).mapToInt(w -> w.length).reduce(1, (a, b) -> a * b)][given.length];
        reduced = new double[tuples.length];
        for (int t = 0; t < tuples.length; t++) {
            int[] index = new int[given.length];
            for (int k = 0, rest = t; k < given.length; rest /= given[k++].length) {
                index[k] = rest % given[k].length;
                tuples[t][k] = starts[k] + index[k];
            }
            reduced[t] = cost.applyAsDouble(index);
        }
        for (int k = 0; k < given.length; k++) {
            double[] least = least(k, reduced);
            for (int t = 0; t < tuples.length; t++) {
                reduced[t] -= least[tuples[t][k]];
            }
            for (int p = starts[k]; p < starts[k + 1]; p++) {
                offset += weights[p] * least[p];
            }
        }
    }

    /** ⟨C, π⟩ at the optimum. The marginals have equal totals. */
    static double transportCost(double[][] weights, ToDoubleFunction<int[]> cost, double eta) {
        DenseNewton solver = new DenseNewton(weights, cost);
        double largest = Arrays.stream(solver.reduced).max().orElseThrow();
        for (int stage = Math.getExponent(largest / eta); stage > 0; stage--) {
            solver.solve(Math.scalb(eta, stage));
        }
        double[] plan = solver.solve(eta);
        return solver.offset + IntStream.range(0, plan.length).mapToDouble(t -> plan[t] * solver.reduced[t]).sum();
    }

    private double[] solve(double eta) {
        for (int step = 0; step < MOST_STEPS; step++) {
            for (int k = starts.length - 2; k >= 0; k--) {
                project(k, eta);
            }
            double[] plan = Arrays.stream(slacks(eta)).map(slack -> Math.exp(-slack)).toArray();
            int size = weights.length;
            double[][] system = new double[size][size + 1];
            for (int t = 0; t < tuples.length; t++) {
                for (int p : tuples[t]) {
                    for (int q : tuples[t]) {
                        system[p][q] += plan[t];
                    }
                }
            }
            boolean solved = true;
            for (int p = 0; p < size; p++) {
                double gap = weights[p] - system[p][p];
                solved &= Math.abs(gap) <= (RELATIVE_ERROR + 4 * Math.ulp(potentials[p] / eta)) * weights[p];
                system[p][size] = gap;
                system[p][p] += Math.abs(gap) / RADIUS + 1e-10 * weights[p];
            }
            if (solved) {
                return plan;
            }
            eliminate(system);
            Arrays.setAll(potentials, p -> potentials[p] + eta * system[p][size] / system[p][p]);
        }
        throw new AssertionError("the independent solver did not converge at eta " + eta);
    }

    private void project(int k, double eta) {
        double[] slacks = slacks(eta);
        double[] least = least(k, slacks);
        double[] sums = new double[weights.length];
        for (int t = 0; t < tuples.length; t++) {
            sums[tuples[t][k]] += Math.exp(least[tuples[t][k]] - slacks[t]);
        }
        for (int p = starts[k]; p < starts[k + 1]; p++) {
            potentials[p] += eta * (least[p] + Math.log(weights[p] / sums[p]));
        }
    }

    /** −log π at each tuple. */
    private double[] slacks(double eta) {
        double[] slacks = reduced.clone();
        for (int t = 0; t < tuples.length; t++) {
            for (int p : tuples[t]) {
                slacks[t] -= potentials[p];
            }
            slacks[t] /= eta;
        }
        return slacks;
    }

    /** The least value over the tuples of each point of marginal k. */
    private double[] least(int k, double[] values) {
        double[] least = new double[weights.length];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        for (int t = 0; t < tuples.length; t++) {
            least[tuples[t][k]] = Math.min(least[tuples[t][k]], values[t]);
        }
        return least;
    }

    /** Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix. */
    private static void eliminate(double[][] system) {
        for (int p = 0; p < system.length; p++) {
            for (int q = 0; q < system.length; q++) {
                double factor = q == p ? 0 : system[q][p] / system[p][p];
                for (int c = p; factor != 0 && c <= system.length; c++) {
                    system[q][c] -= factor * system[p][c];
                }
            }
        }
    }
}
