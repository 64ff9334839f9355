package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * For each point of each marginal, the tuple through it whose <em>reduced cost</em> C − ⊕f is least.
 *
 * @param reduced by marginal and point; +∞ if all the point's tuples are forbidden
 * @param tuples by marginal and point; empty in that case. Points may share an array.
 */
public record CheapestTuples(double[][] reduced, int[][][] tuples) {
    /** Before any tuple has been offered. */
    public static CheapestTuples none(int[] shape) {
        double[][] reduced = Tuples.zeros(shape);
        Arrays.stream(reduced).forEach(own -> Arrays.fill(own, Double.POSITIVE_INFINITY));
        return new CheapestTuples(reduced, Arrays.stream(shape).mapToObj(size -> new int[size][0])
                .toArray(int[][][]::new));
    }

    /** Scans a cost line by line, on one thread. */
    static CheapestTuples byLines(Cost cost, double[][] potentials) {
        CheapestTuples found = none(cost.shape());
        TupleSifter sifter = TupleSifter.byLines(cost, 0, potentials);
        for (int point = 0; point < cost.shape()[0]; point++) {
            sifter.sift(point, (tuple, entry, value) -> {
                found.offer(tuple, value);
                return Double.POSITIVE_INFINITY;
            }, Double.POSITIVE_INFINITY);
        }
        return found;
    }

    /** Keeps a copy of a tuple at each of its points for which it is the cheapest so far. */
    public void offer(int[] tuple, double value) {
        int[] copy = null;
        for (int k = 0; k < tuple.length; k++) {
            if (value < reduced[k][tuple[k]]) {
                copy = copy == null ? tuple.clone() : copy;
                reduced[k][tuple[k]] = value;
                tuples[k][tuple[k]] = copy;
            }
        }
    }

    /** Takes what a later part of the scan has found cheaper. */
    public CheapestTuples merge(CheapestTuples later) {
        for (int k = 0; k < reduced.length; k++) {
            for (int j = 0; j < reduced[k].length; j++) {
                if (later.reduced[k][j] < reduced[k][j]) {
                    reduced[k][j] = later.reduced[k][j];
                    tuples[k][j] = later.tuples[k][j];
                }
            }
        }
        return this;
    }
}
