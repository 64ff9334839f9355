package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The entries of a plan that are not 0, in an engine's indices. Nobody changes its arrays.
 *
 * @param points by marginal and entry; no tuple occurs twice
 * @param masses by entry
 */
public record SparseEntries(int[][] points, double[] masses) {
    /** The plan's marginal k, which has this many points. A point may have a million entries, so sums are Kahan's. */
    public double[] marginal(int k, int size) {
        double[] marginal = new double[size];
        double[] excess = new double[size];
        for (int e = 0; e < masses.length; e++) {
            int j = points[k][e];
            double term = masses[e] - excess[j];
            double sum = marginal[j] + term;
            excess[j] = (sum - marginal[j]) - term;
            marginal[j] = sum;
        }
        return marginal;
    }

    /** log(r/a) at each point, where r are the plan's marginals and a the weights. */
    public double[][] logRatios(double[][] weights) {
        return IntStream.range(0, weights.length).mapToObj(k -> {
            double[] marginal = marginal(k, weights[k].length);
            Arrays.setAll(marginal, j -> Math.log(marginal[j] / weights[k][j]));
            return marginal;
        }).toArray(double[][]::new);
    }

    /** max_k ‖r_k − a_k‖₁. */
    public double error(double[][] weights) {
        return IntStream.range(0, weights.length).mapToDouble(k -> {
            double[] marginal = marginal(k, weights[k].length);
            return IntStream.range(0, marginal.length).mapToDouble(j -> Math.abs(marginal[j] - weights[k][j])).sum();
        }).max().orElseThrow();
    }

    /** Each entry's mass times the cost of its tuple. */
    public double[] costs(ToDoubleFunction<int[]> cost) {
        return IntStream.range(0, masses.length).mapToDouble(e -> masses[e] * cost.applyAsDouble(tuple(e))).toArray();
    }

    /** The tuple of an entry. */
    public int[] tuple(int entry) {
        int[] tuple = new int[points.length];
        for (int k = 0; k < tuple.length; k++) {
            tuple[k] = points[k][entry];
        }
        return tuple;
    }

    /** The entries in ascending order of their points of these marginals, of which the first counts most. */
    public int[] order(int... marginals) {
        int[] order = Tuples.range(masses.length);
        for (int at = marginals.length - 1; at >= 0; at--) {
            int[] keys = points[marginals[at]];
            int[] starts = new int[Arrays.stream(keys).max().orElse(0) + 2];
            for (int key : keys) {
                starts[key + 1]++;
            }
            for (int key = 1; key < starts.length; key++) {
                starts[key] += starts[key - 1];
            }
            int[] next = new int[order.length];
            for (int e : order) {
                next[starts[keys[e]]++] = e;
            }
            order = next;
        }
        return order;
    }

    /** Gathers entries. */
    public static final class Builder {
        private final int[][] points;
        private double[] masses = new double[16];
        private int count;

        /** For two marginals. */
        public Builder() {
            this(2);
        }

        public Builder(int marginals) {
            points = new int[marginals][masses.length];
        }

        /** Adds an entry of two marginals, unless its mass is 0. */
        public void add(int row, int column, double mass) {
            add(new int[] {row, column}, mass);
        }

        /** Adds an entry, unless its mass is 0. */
        public void add(int[] tuple, double mass) {
            if (count == masses.length) {
                masses = Arrays.copyOf(masses, 2 * count);
                Arrays.setAll(points, k -> Arrays.copyOf(points[k], 2 * count));
            }
            for (int k = 0; k < points.length; k++) {
                points[k][count] = tuple[k];
            }
            masses[count] = mass;
            count += mass > 0 ? 1 : 0;
        }

        /** The entries so far. */
        public SparseEntries build() {
            return new SparseEntries(Arrays.stream(points).map(own -> Arrays.copyOf(own, count)).toArray(int[][]::new),
                    Arrays.copyOf(masses, count));
        }
    }
}
