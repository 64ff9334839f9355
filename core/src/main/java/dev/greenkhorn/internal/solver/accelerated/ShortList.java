package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.Scanner;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * The heaviest entries of a plan, with a row for each point of the pivot. For two marginals they are the heaviest of
 * each row and column, and for more they are the heaviest of each row.
 *
 * @param starts row i holds the entries from {@code starts[i]} up to {@code starts[i + 1]}
 * @param points for each marginal but the pivot, each entry's point
 * @param costs the cost of each entry
 */
public record ShortList(int[] starts, int[][] points, double[] costs) {
    /** A row may list this many entries, however many rows there are (chosen on 8000 points in ten dimensions). */
    private static final int LEAST_ROW = 32;
    /** Rows may be longer while the list stays within this, so that a small problem is listed whole. */
    private static final int ROOM = 1 << 17;

    /** The most entries that a row lists on its own account. */
    static int rowLength(Instance instance) {
        int longest = Arrays.stream(instance.shape()).max().orElseThrow();
        return Math.max(LEAST_ROW, ROOM / longest) * (instance.marginals() - 1);
    }

    /**
     * Reads the whole cost once.
     *
     * @param logScales v + log a, so that an entry of the plan is exp(⊕logScales − C/η)
     * @param logFloor no entry whose logarithm is below this is listed
     */
    public static ShortList scan(Instance instance, double[][] logScales, double eta, double logFloor,
            Scanner scanner) {
        if (instance.marginals() > 2) {
            return ofTuples(instance, logScales, eta, logFloor);
        }
        double[] f = Arrays.stream(logScales[0]).map(v -> eta * v).toArray();
        double[] g = Arrays.stream(logScales[1]).map(v -> eta * v).toArray();
        int length = rowLength(instance);
        // A sparse cost with short rows is its own list, which takes no memory.
        EntryList list = instance.cost().sparse().filter(cost -> cost.entries() <= (double) length * f.length)
                .map(cost -> cost.byPointsOf(0))
                .orElseGet(() -> scanner.scan(new Scan(f, g, length, length, -eta * logFloor, Ranking.Plain.ROUGH)));
        int[][] points = {new int[0], new int[0]};
        list = instance.pivot() == 0 ? list : list.transposed(g.length);
        points[1 - instance.pivot()] = list.columns();
        return new ShortList(list.starts(), points, list.costs());
    }

    public int size() {
        return starts[starts.length - 1];
    }

    private static ShortList ofTuples(Instance instance, double[][] logScales, double eta, double logFloor) {
        int[] shape = instance.shape();
        int pivot = instance.pivot();
        int last = shape.length - (pivot == shape.length - 1 ? 2 : 1);
        int length = (int) Math.min(rowLength(instance), instance.cost().entries() / shape[pivot]);
        int[] starts = new int[shape[pivot] + 1];
        // A row may grow to twice its length before its lighter half is dropped.
        ShortList list = new ShortList(starts, new int[shape.length][(shape[pivot] + 1) * length],
                new double[(shape[pivot] + 1) * length]);
        double[] logMasses = new double[2 * length];
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        for (int i = 0; i < shape[pivot]; i++) {
            index[pivot] = i;
            int count = 0;
            double floor = logFloor;
            do {
                double outer = 0;
                for (int k = 0; k < shape.length; k++) {
                    outer += k == last ? 0 : logScales[k][index[k]];
                }
                instance.cost().line(index, last, line);
                for (int j = 0; j < line.length; j++) {
                    double logMass = outer + logScales[last][j] - line[j] / eta;
                    if (logMass > floor) {
                        for (int k = 0; k < shape.length; k++) {
                            list.points[k][starts[i] + count] = k == last ? j : index[k];
                        }
                        list.costs[starts[i] + count] = line[j];
                        logMasses[count++] = logMass;
                        if (count == 2 * length) {
                            floor = list.keepHeaviest(starts[i], logMasses, count, length);
                            count = length;
                        }
                    }
                }
            } while (Tuples.next(index, shape, pivot, last));
            if (count > length) {
                list.keepHeaviest(starts[i], logMasses, count, length);
            }
            starts[i + 1] = starts[i] + Math.min(count, length);
        }
        return list;
    }

    /** Packs the heaviest {@code wanted} of a row's entries at its start, and returns the least of their log masses. */
    private double keepHeaviest(int start, double[] logMasses, int count, int wanted) {
        double[] sorted = Arrays.copyOf(logMasses, count);
        Arrays.sort(sorted);
        double least = sorted[count - wanted];
        long ties = Arrays.stream(sorted, count - wanted, count).filter(logMass -> logMass == least).count();
        int kept = 0;
        for (int e = 0; e < count; e++) {
            if (logMasses[e] > least || (logMasses[e] == least && ties-- > 0)) {
                for (int[] axis : points) {
                    axis[start + kept] = axis[start + e];
                }
                costs[start + kept] = costs[start + e];
                logMasses[kept++] = logMasses[e];
            }
        }
        return least;
    }
}
