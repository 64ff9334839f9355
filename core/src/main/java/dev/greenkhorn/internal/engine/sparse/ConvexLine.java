package dev.greenkhorn.internal.engine.sparse;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A cost between clouds on a line, each of whose edges is a convex function of x − y. With its clouds in ascending
 * order an edge is a <em>Monge matrix</em>: C_ij + C_kl ≤ C_il + C_kj whenever i &lt; k and j &lt; l. So the cost needs
 * no scan of all entries.
 */
public record ConvexLine(PairCosts cost) {
    /** The bits that one pass of the radix sort takes. */
    private static final int DIGIT_BITS = 11;

    /** The cost, if it is of this kind. */
    public static Optional<ConvexLine> of(Cost cost) {
        int m = cost.shape().length;
        return cost.fromPoints().filter(pairs -> pairs.dimension() == 1 && degree(pairs.groundCost()) >= 1
                && IntStream.range(0, m * m).allMatch(edge -> pairs.weight(edge / m, edge % m) >= 0))
                .map(ConvexLine::new);
    }

    /** The p for which a ground cost is |x − y|^p on a line, or NaN if there is none. */
    private static double degree(GroundCost ground) {
        return switch (ground.formula()) {
            case SQUARED -> 2;
            case ROOT, CITYBLOCK, CHEBYSHEV, MINKOWSKI -> 1;
            case POWER -> degree(ground.base()) * ground.power();
            case INVERSE_ROOT, ARC, GENERAL -> Double.NaN;
        };
    }

    /** The points of marginal k from left to right, by a radix sort. Equal points keep their order. */
    public int[] order(int k) {
        double[] places = cost.coordinates(k)[0];
        int[] order = Tuples.range(places.length);
        long[] keys = new long[places.length];
        for (int i = 0; i < keys.length; i++) {
            long bits = Double.doubleToLongBits(places[i] + 0.0);
            keys[i] = bits < 0 ? ~bits : bits | Long.MIN_VALUE;
        }
        int[] nextOrder = new int[keys.length];
        long[] nextKeys = new long[keys.length];
        for (int shift = 0; shift < Long.SIZE; shift += DIGIT_BITS) {
            sortByDigit(shift, keys, order, nextKeys, nextOrder);
            System.arraycopy(nextKeys, 0, keys, 0, keys.length);
            System.arraycopy(nextOrder, 0, order, 0, keys.length);
        }
        return order;
    }

    private static void sortByDigit(int shift, long[] keys, int[] order, long[] nextKeys, int[] nextOrder) {
        int mask = (1 << DIGIT_BITS) - 1;
        int[] starts = new int[mask + 2];
        for (long key : keys) {
            starts[((int) (key >>> shift) & mask) + 1]++;
        }
        for (int digit = 1; digit <= mask; digit++) {
            starts[digit] += starts[digit - 1];
        }
        for (int i = 0; i < keys.length; i++) {
            int at = starts[(int) (keys[i] >>> shift) & mask]++;
            nextKeys[at] = keys[i];
            nextOrder[at] = order[i];
        }
    }

    /** As {@link CostScan#cheapest}, for two marginals in time n log n. Ties go to the leftmost partner. */
    public EntryList cheapest(int k, double[] others) {
        int points = cost.shape()[k];
        EntryList best = new EntryList(Tuples.range(points + 1), new int[points], new double[points]);
        new Minima(cost, k, order(k), order(1 - k), others, best).find(0, points, 0, others.length - 1);
        return best;
    }

    /** The cheapest partner moves right as the point does, so that of the middle point splits the search in two. */
    private static final class Minima {
        private final PairCosts cost;
        private final int k;
        private final int[] points;
        private final int[] partners;
        private final double[] others;
        private final EntryList best;

        Minima(PairCosts cost, int k, int[] points, int[] partners, double[] others, EntryList best) {
            this.cost = cost;
            this.k = k;
            this.points = points;
            this.partners = partners;
            this.others = others;
            this.best = best;
        }

        void find(int from, int to, int firstPartner, int lastPartner) {
            if (from == to) {
                return;
            }
            int middle = (from + to) >>> 1;
            int point = points[middle];
            int found = firstPartner;
            double least = Double.POSITIVE_INFINITY;
            for (int p = firstPartner; p <= lastPartner; p++) {
                double reduced = cost.pair(k, point, 1 - k, partners[p]) - others[partners[p]];
                if (reduced < least) {
                    least = reduced;
                    found = p;
                }
            }
            best.columns()[point] = partners[found];
            best.costs()[point] = cost.pair(k, point, 1 - k, partners[found]);
            find(from, middle, firstPartner, found);
            find(middle + 1, to, found, lastPartner);
        }
    }
}
