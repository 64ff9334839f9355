package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Ranking;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.Scanner;
import dev.greenkhorn.internal.engine.sparse.TupleSifter;
import dev.greenkhorn.internal.geometry.EntryList;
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
        double[][] potentials = Arrays.stream(logScales).map(own -> Arrays.stream(own).map(v -> eta * v).toArray())
                .toArray(double[][]::new);
        if (instance.marginals() > 2) {
            return ofTuples(instance, potentials, -eta * logFloor);
        }
        double[] f = potentials[0];
        double[] g = potentials[1];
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

    private static ShortList ofTuples(Instance instance, double[][] potentials, double ceiling) {
        int[] shape = instance.shape();
        int pivot = instance.pivot();
        int length = (int) Math.min(rowLength(instance), instance.cost().entries() / shape[pivot]);
        int[] starts = new int[shape[pivot] + 1];
        // A row may grow to twice its length before its lighter half is dropped.
        ShortList list = new ShortList(starts, new int[shape.length][(shape[pivot] + 1) * length],
                new double[(shape[pivot] + 1) * length]);
        double[] logMasses = new double[2 * length];
        TupleSifter sifter = CostScan.sifter(instance.cost(), pivot, potentials);
        for (int i = 0; i < shape[pivot]; i++) {
            Row row = new Row(list, starts[i], logMasses, ceiling);
            sifter.sift(i, row, ceiling);
            if (row.count > length) {
                list.keepHeaviest(starts[i], logMasses, row.count, length);
            }
            starts[i + 1] = starts[i] + Math.min(row.count, length);
        }
        return list;
    }

    /** Gathers the tuples of one row, and drops the lighter half whenever it is full. */
    private static final class Row implements TupleSifter.Sieve {
        private final ShortList list;
        private final int start;
        /** Times η. */
        private final double[] logMasses;
        private double ceiling;
        int count;

        Row(ShortList list, int start, double[] logMasses, double ceiling) {
            this.list = list;
            this.start = start;
            this.logMasses = logMasses;
            this.ceiling = ceiling;
        }

        @Override
        public double take(int[] tuple, double cost, double reduced) {
            for (int k = 0; k < tuple.length; k++) {
                list.points[k][start + count] = tuple[k];
            }
            list.costs[start + count] = cost;
            logMasses[count++] = -reduced;
            if (count == logMasses.length) {
                ceiling = -list.keepHeaviest(start, logMasses, count, count / 2);
                count /= 2;
            }
            return ceiling;
        }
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
