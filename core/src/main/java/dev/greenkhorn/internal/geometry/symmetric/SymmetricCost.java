package dev.greenkhorn.internal.geometry.symmetric;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.Geometry;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cost of three or more marginals that no permutation of a tuple changes. It is a tensor, or one cost summed over all
 * pairs of one cloud.
 */
public final class SymmetricCost {
    /** A table of the pairs of more points would take over 128 MB, and a pass would take minutes. */
    private static final int MOST_POINTS = 4096;

    private final Geometry geometry;
    private double @Nullable [][] table;

    private SymmetricCost(Geometry geometry) {
        this.geometry = geometry;
    }

    /**
     * The cost, if it is exactly symmetric. A tensor is read up to its first entry that is not. Its axes are then given
     * the mean of their offsets, unless the rounding of that would change a mass by more than the error allowed.
     */
    public static Optional<SymmetricCost> of(Geometry given, double eta, double error) {
        int[] shape = given.plain().shape();
        if (shape.length < 3 || shape[0] > MOST_POINTS || Arrays.stream(shape).anyMatch(n -> n != shape[0])) {
            return Optional.empty();
        } else if (given.reduced() instanceof PairCosts pairs) {
            return isSymmetric(pairs) ? Optional.of(new SymmetricCost(given)) : Optional.empty();
        }
        double[][] offsets = given.offsets();
        double[] mean = Tuples.mean(offsets);
        double moved = Arrays.stream(offsets).flatMapToDouble(axis -> IntStream.range(0, mean.length)
                .mapToDouble(j -> Math.abs(axis[j] - mean[j]))).max().orElseThrow();
        if (!(given.plain() instanceof DenseCost tensor) || Math.ulp(moved / eta) > error || !isSymmetric(tensor)) {
            return Optional.empty();
        }
        double[][] shared = new double[shape.length][];
        Arrays.fill(shared, mean);
        return Optional.of(new SymmetricCost(
                new Geometry(given.full(), tensor, tensor.withOffsets(shared), shared, given.reach())));
    }

    private static boolean isSymmetric(PairCosts pairs) {
        return pairs.weight(0, 1) != 0 && IntStream.range(1, pairs.shape().length)
                .allMatch(k -> Arrays.deepEquals(pairs.coordinates(k), pairs.coordinates(0))
                        && IntStream.range(0, k).allMatch(l -> pairs.weight(k, l) == pairs.weight(0, 1)));
    }

    /** Each line must equal the one through its sorted index, and each entry of those the one at its sorted tuple. */
    private static boolean isSymmetric(DenseCost tensor) {
        int[] shape = tensor.shape();
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        double[] twin = new double[shape[last]];
        do {
            Cutoff.check();
            int[] sorted = index.clone();
            Arrays.sort(sorted, 0, last);
            boolean isSorted = Arrays.equals(sorted, index);
            tensor.line(index, last, line);
            tensor.line(sorted, last, twin);
            for (int j = 0; isSorted && j < index[last - 1]; j++) {
                System.arraycopy(index, 0, sorted, 0, last);
                sorted[last] = j;
                Arrays.sort(sorted);
                twin[j] = tensor.at(sorted);
            }
            for (int j = 0; j < line.length; j++) {
                if (line[j] != twin[j]) {
                    return false;
                }
            }
        } while (Tuples.next(index, shape, last, -1));
        return true;
    }

    /** The views of the cost, whose reduced one is symmetric too. */
    public Geometry geometry() {
        return geometry;
    }

    /** The cost that engines see. */
    public Cost cost() {
        return geometry.reduced();
    }

    /** The number of marginals, m. */
    public int marginals() {
        return cost().shape().length;
    }

    /** The number of points, n. */
    public int points() {
        return cost().shape()[0];
    }

    /** The number of sorted tuples of a length: n + length − 1 choose length. */
    public double sortedTuples(int length) {
        double count = 1;
        for (int k = 1; k <= length; k++) {
            count = count * (points() + k - 1) / k;
        }
        return count;
    }

    /** Whether it is a sum over pairs, and not a tensor. */
    public boolean isOfPairs() {
        return cost().fromPoints().isPresent();
    }

    /** The cost of each pair of points. It is empty for a tensor. Callers must not change it. */
    public synchronized double[][] pairs() {
        if (table == null) {
            table = new double[isOfPairs() ? points() : 0][points()];
            for (int i = 0; i < table.length; i++) {
                cost().edgeLine(0, i, 1, table[i]);
            }
        }
        return table;
    }
}
