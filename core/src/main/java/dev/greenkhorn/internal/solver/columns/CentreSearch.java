package dev.greenkhorn.internal.solver.columns;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * Minimises F(s) = Σ_k min_j (w_k·‖x_kj − s‖² − f_kj) by branch and bound over boxes. With W = Σ w_k, F(s) − W·‖s‖² is
 * concave. So on a box of half-diagonal r, F is at least its least value at a corner, less W·r². A box keeps only the
 * <em>candidates</em> that may attain a minimum in it, and once they make few tuples, those are tried one by one.
 */
final class CentreSearch {
    /** A box whose candidates make at most this many tuples is not halved. */
    private static final int FEW_TUPLES = 12;
    /** Where F may be negative but not least, it is searched to this share of its value, for the sake of its tuples. */
    private static final double EXPLORED = 0.03;
    /** Values that differ by this share of their terms are tied, which ends the search where many cells meet. */
    private static final double TIE = 0x1p-51;
    /** A box is halved at most this often along each axis, which leaves nothing of a double's digits. */
    private static final int HALVINGS = 64;
    private static final int BOXES_BETWEEN_CHECKS = 256;

    private final double[][][] points;
    private final double[] stiffness;
    private final double totalStiffness;
    private final double[][] potentials;
    private final BestTuples best;
    private final int dimension;
    /** By depth and marginal, the candidates of the box that is being searched, and how many they are. */
    private final int[][][] candidates;
    private final int[][] counts;
    private final int[] tuple;
    private final double[] terms;
    private final double[] corners;
    private final double[] nearest;
    /** The least bound of the boxes that were left unsearched. */
    private double leastLeft = Double.POSITIVE_INFINITY;
    private int boxes;

    /**
     * Prepares one search.
     *
     * @param points x, by marginal, point and dimension
     * @param stiffness w
     * @param best is offered every tuple that the search meets
     */
    CentreSearch(double[][][] points, double[] stiffness, double[][] potentials, BestTuples best) {
        this.points = points;
        this.stiffness = stiffness;
        totalStiffness = Arrays.stream(stiffness).sum();
        this.potentials = potentials;
        this.best = best;
        dimension = points[0][0].length;
        candidates = new int[HALVINGS * dimension + 2][points.length][0];
        counts = new int[candidates.length][points.length];
        Arrays.setAll(candidates[0], k -> Tuples.range(points[k].length));
        Arrays.setAll(counts[0], k -> points[k].length);
        tuple = new int[points.length];
        terms = new double[Arrays.stream(counts[0]).max().orElseThrow()];
        corners = new double[1 << dimension];
        nearest = new double[corners.length];
    }

    /** A lower bound on F, which some tuple attains up to rounding. */
    double least() {
        double[] centre = new double[dimension];
        double[] half = new double[dimension];
        // A tuple's best centre is the weighted mean of its points.
        for (int d = 0; d < dimension; d++) {
            for (int k = 0; k < points.length; k++) {
                double low = Double.POSITIVE_INFINITY;
                double high = Double.NEGATIVE_INFINITY;
                for (double[] point : points[k]) {
                    low = Math.min(low, point[d]);
                    high = Math.max(high, point[d]);
                }
                centre[d] += stiffness[k] / totalStiffness * (low + high) / 2;
                half[d] += stiffness[k] / totalStiffness * (high - low) / 2;
            }
        }
        search(centre, half, 1);
        return Math.min(leastLeft, best.least());
    }

    private void search(double[] centre, double[] half, int depth) {
        if (++boxes % BOXES_BETWEEN_CHECKS == 0) {
            Cutoff.check();
        }
        double tuples = 1;
        double size = 0;
        double atCentre = 0;
        Arrays.fill(corners, 0);
        for (int k = 0; k < points.length; k++) {
            double term = narrow(k, centre, half, depth);
            atCentre += term;
            size += Math.abs(term + potentials[k][tuple[k]]) + Math.abs(potentials[k][tuple[k]]);
            tuples *= counts[depth][k];
        }
        best.offer(tuple);
        double sag = 0;
        int longest = 0;
        for (int d = 0; d < dimension; d++) {
            sag += totalStiffness * half[d] * half[d];
            longest = half[d] > half[longest] ? d : longest;
        }
        double bound = Double.POSITIVE_INFINITY;
        for (double corner : corners) {
            bound = Math.min(bound, atCentre + corner);
        }
        boolean mayHoldLeast = bound < best.least() - TIE * size;
        boolean mayHoldTuples = bound < -TIE * size && sag > -EXPLORED * bound;
        if (!(mayHoldLeast || mayHoldTuples) || depth == candidates.length - 1) {
            leastLeft = Math.min(leastLeft, bound);
        } else if (tuples <= FEW_TUPLES) {
            enumerate(0, depth);
        } else {
            double[] halved = half.clone();
            halved[longest] /= 2;
            for (int side = -1; side <= 1; side += 2) {
                double[] moved = centre.clone();
                moved[longest] += side * halved[longest];
                search(moved, halved, depth + 1);
            }
        }
    }

    /**
     * Finds a marginal's best point at the box's centre, and drops the candidates that nowhere in the box beat it. To
     * each corner it adds the least there of the candidates' tangents at the centre, less that point's term. Those sum
     * to F at the corner, less W·r² and F at the centre.
     *
     * @return that point's term of F
     */
    private double narrow(int k, double[] centre, double[] half, int depth) {
        int[] given = candidates[depth - 1][k];
        int count = counts[depth - 1][k];
        int winner = 0;
        for (int c = 0; c < count; c++) {
            terms[c] = stiffness[k] * BestTuples.squaredDistance(points[k][given[c]], centre) - potentials[k][given[c]];
            winner = terms[c] < terms[winner] ? c : winner;
        }
        tuple[k] = given[winner];
        if (candidates[depth][k].length < count) {
            candidates[depth][k] = new int[count];
        }
        double[] won = points[k][tuple[k]];
        int kept = 0;
        Arrays.fill(nearest, Double.POSITIVE_INFINITY);
        for (int c = 0; c < count; c++) {
            double[] point = points[k][given[c]];
            double reach = 0;
            for (int d = 0; d < dimension; d++) {
                reach += half[d] * Math.abs(point[d] - won[d]);
            }
            double behind = terms[c] - terms[winner];
            if (c == winner || behind < 2 * stiffness[k] * reach) {
                candidates[depth][k][kept++] = given[c];
                for (int corner = 0; corner < corners.length; corner++) {
                    double slope = 0;
                    for (int d = 0; d < dimension; d++) {
                        slope += (2 * (corner >> d & 1) - 1) * half[d] * (centre[d] - point[d]);
                    }
                    nearest[corner] = Math.min(nearest[corner], behind + 2 * stiffness[k] * slope);
                }
            }
        }
        counts[depth][k] = kept;
        for (int corner = 0; corner < corners.length; corner++) {
            corners[corner] += nearest[corner];
        }
        return terms[winner];
    }

    private void enumerate(int k, int depth) {
        if (k == tuple.length) {
            best.offer(tuple);
            return;
        }
        for (int c = 0; c < counts[depth][k]; c++) {
            tuple[k] = candidates[depth][k][c];
            enumerate(k + 1, depth);
        }
    }
}
