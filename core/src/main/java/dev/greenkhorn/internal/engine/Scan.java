package dev.greenkhorn.internal.engine;

/**
 * What {@link Engine#scan} lists of a cost between two marginals: among the entries whose <em>key</em> is below a
 * ceiling, the least of each row and the least of each column. The key is the <em>reduced cost</em> C_ij − f_i − g_j,
 * as a {@link Ranking} refines it. A forbidden entry is never listed. The list does not depend on the threads.
 *
 * <p>A scan holds only numbers, so a device can take it in one call.
 *
 * @param f the rows' potentials, in the cost's units; −∞ leaves a row out
 * @param g the columns' potentials
 * @param perRow how many to keep of each row; it may be 0
 * @param perColumn how many to keep of each column; it may be 0
 * @param ceiling it may be +∞
 */
public record Scan(double[] f, double[] g, int perRow, int perColumn, double ceiling, Ranking ranking) {
    /** The key of an entry that has this cost. */
    public double key(int row, int column, double cost) {
        return ranking.key(this, row, column, cost);
    }

    /**
     * Orders the entries of one line whose keys are equal: the lower comes first.
     *
     * @param k 0 if the line is a row, and 1 if it is a column
     */
    public int tieOrder(int k, int line, int partner) {
        if (ranking == Ranking.Plain.EXACT) {
            return partner;
        }
        // Each line starts at another partner, so that ties do not all fall to the first few.
        int partners = k == 0 ? g.length : f.length;
        return Math.floorMod(partner - (long) line * partners / (k == 0 ? f.length : g.length), partners);
    }
}
