package dev.greenkhorn.internal.geometry.flow;

import static dev.greenkhorn.internal.geometry.flow.Shipments.END;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Points of one side that weigh more than all their allowed partners together. By Hall's theorem, in Gale's form for
 * weights, two marginals of one total have a plan exactly if there is no such set.
 *
 * @param ofRows whether the points are rows and the partners columns, or the reverse
 */
public record HallViolator(boolean ofRows, int[] points, int[] partners) {
    /** A set is grown from each of this many points of either side, and the smallest is kept. */
    private static final int SEEDS = 8;

    /**
     * A small set that outweighs its partners by more than a slack, from a flow that could not send all but that slack.
     * The minimum cut is such a set, but it can hold nearly every point when a handful are at fault. The set's weights
     * are summed afresh, so it is a proof that does not rest on the flow. The two totals must be equal.
     */
    public static Optional<HallViolator> of(MaximumFlow flow, double slack) {
        Side rows = new Side(true, flow.pairs, flow.shipments, flow.supply, flow.demand, slack);
        Side columns =
                new Side(false, flow.pairs.transposed(), flow.shipments.transposed(), flow.demand, flow.supply, slack);
        int[] stuck = mostFirst(IntStream.range(0, flow.excess.length).filter(flow::isStuck), flow.excess);
        int[] unfilled = mostFirst(IntStream.range(0, flow.room.length).filter(j -> flow.room[j] > 0), flow.room);
        Optional<HallViolator> best = columns.improve(rows.improve(Optional.empty(), stuck), unfilled);
        for (int s = 0; s < SEEDS; s++) {
            best = s < stuck.length ? rows.improve(best, stuck[s]) : best;
            best = s < unfilled.length ? columns.improve(best, unfilled[s]) : best;
        }
        return best;
    }

    /** The total weight of some points. */
    public static double mass(int[] points, double[] weights) {
        return Arrays.stream(points).mapToDouble(j -> weights[j]).sum();
    }

    private static int[] mostFirst(IntStream points, double[] amounts) {
        return points.boxed().sorted(Comparator.comparingDouble(j -> -amounts[j])).mapToInt(j -> j).toArray();
    }

    /** The flow as one side sees it, with the shipments listed by partner. */
    private record Side(boolean ofRows, AllowedPairs pairs, Shipments shipments, double[] own, double[] other,
            double slack) {
        /** Grows a set from seeds, by the points that compete for its partners, and takes it if it is smaller. */
        Optional<HallViolator> improve(Optional<HallViolator> best, int... seeds) {
            int limit = best.map(known -> known.points.length - 1).orElse(own.length);
            int[] points = Arrays.copyOf(seeds, own.length);
            boolean[] listed = new boolean[own.length];
            Arrays.stream(seeds).forEach(i -> listed[i] = true);
            int[] partners = new int[other.length];
            long[] seen = pairs.noColumns();
            int[] found = {0};
            int count = seeds.length;
            double surplus = 0;
            for (int p = 0; p < Math.min(count, limit); p++) {
                int from = found[0];
                pairs.visitNew(points[p], seen, j -> partners[found[0]++] = j);
                surplus += own[points[p]];
                for (int q = from; q < found[0]; q++) {
                    surplus -= other[partners[q]];
                    for (int s = shipments.first[partners[q]]; s != END; s = shipments.next[s]) {
                        if (!listed[shipments.row[s]]) {
                            listed[shipments.row[s]] = true;
                            points[count++] = shipments.row[s];
                        }
                    }
                }
                if (surplus > slack || p + 1 == count) {
                    int[] set = Arrays.stream(points, 0, p + 1).sorted().toArray();
                    int[] theirs = Arrays.stream(partners, 0, found[0]).sorted().toArray();
                    surplus = mass(set, own) - mass(theirs, other);
                    if (surplus > slack) {
                        return Optional.of(new HallViolator(ofRows, set, theirs));
                    }
                }
            }
            return best;
        }
    }
}
