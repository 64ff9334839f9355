package dev.greenkhorn.internal.solver.optimum;

import dev.greenkhorn.internal.plan.SparseEntries;
import java.util.Arrays;

/**
 * Glues two plans along a marginal that they share. At each of its points, the entries of one are matched with those of
 * the other by the north-west corner rule, so the result has fewer entries than the two together.
 */
final class Gluing {
    /** The share of a point's mass by which rounding may part two sums that are meant to be equal. */
    private static final double ROUNDING = 0x1p-48;
    /** What is left of an entry is dropped as rounding only if the entry was this many times more. */
    private static final double DUST_RATIO = 1 << 20;

    private final double[][] masses;
    private final SparseEntries.Builder matches = new SparseEntries.Builder();

    private Gluing(double[] first, double[] second) {
        masses = new double[][] {first, second};
    }

    /**
     * Matches two lists of entries. Mass that only one of them has at a point is left out.
     *
     * @param first its one marginal holds each entry's shared point
     * @return a plan between the entries of the first and those of the second
     */
    static SparseEntries match(SparseEntries first, SparseEntries second) {
        Gluing gluing = new Gluing(first.masses(), second.masses());
        int[][] points = {first.points()[0], second.points()[0]};
        int[][] orders = {first.order(0), second.order(0)};
        int[] next = new int[2];
        while (next[0] < orders[0].length && next[1] < orders[1].length) {
            int point = Math.min(points[0][orders[0][next[0]]], points[1][orders[1][next[1]]]);
            int[][] shared = new int[2][];
            for (int side = 0; side < 2; side++) {
                int from = next[side];
                while (next[side] < orders[side].length && points[side][orders[side][next[side]]] == point) {
                    next[side]++;
                }
                shared[side] = Arrays.copyOfRange(orders[side], from, next[side]);
            }
            if (shared[0].length > 0 && shared[1].length > 0) {
                gluing.matchAtPoint(shared);
            }
        }
        return gluing.matches.build();
    }

    private void matchAtPoint(int[][] entries) {
        double dust = ROUNDING * Arrays.stream(entries[0]).mapToDouble(e -> masses[0][e]).sum();
        int[] at = new int[2];
        double[] left = {masses[0][entries[0][0]], masses[1][entries[1][0]]};
        boolean[] spent = new boolean[2];
        while (!spent[0] && !spent[1]) {
            double mass = Math.min(left[0], left[1]);
            matches.add(entries[0][at[0]], entries[1][at[1]], mass);
            for (int side = 0; side < 2; side++) {
                left[side] -= mass;
                if (left[side] <= Math.min(dust, masses[side][entries[side][at[side]]] / DUST_RATIO)) {
                    spent[side] = at[side] == entries[side].length - 1;
                    left[side] = spent[side] ? 0 : masses[side][entries[side][++at[side]]];
                }
            }
        }
        // An entry that is lost in the rounding of the others joins the other side's last.
        int side = spent[0] ? 1 : 0;
        for (; at[side] < entries[side].length; at[side]++) {
            double mass = masses[side][entries[side][at[side]]];
            if (mass <= dust && (left[side] == mass || left[side] < 0)) {
                matches.add(entries[0][at[0]], entries[1][at[1]], mass);
            }
            left[side] = -1;
        }
    }
}
