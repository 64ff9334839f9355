package dev.greenkhorn.internal.solver.columns;

import java.util.Arrays;
import java.util.List;

/**
 * What a {@link PricingOracle} found.
 *
 * @param least for each point of the first marginal, a proven lower bound on the reduced cost of the tuples through it,
 *     which is +∞ if all are forbidden. The least of these bounds must be attained, up to rounding.
 * @param tuples allowed tuples, among them one of the least reduced cost. The solve is fastest if they include the best
 *     through each point of each marginal, whatever its sign. They may repeat, and the caller keeps the arrays.
 */
public record Prices(double[] least, List<int[]> tuples) {
    /** With one bound for all of the first marginal's points. */
    public static Prices of(double least, int points, List<int[]> tuples) {
        double[] bounds = new double[points];
        Arrays.fill(bounds, least);
        return new Prices(bounds, tuples);
    }
}
