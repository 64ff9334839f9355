package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.EntryList;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * Solves a transportation problem on a short list of its entries, as in the shortlist method of Gottschlich and
 * Schuhmacher (2014). Each round runs the simplex on the list, scans the whole cost, and adds entries whose reduced
 * cost is negative. The plan is optimal when a scan finds none.
 */
final class ColumnGeneration {
    /** The first list has this many entries of each row and column. */
    private static final int FIRST_ENTRIES = 8;
    /** A round adds up to this many. */
    private static final int ADDED_ENTRIES = 4;
    /** The first price of unmet demand, in reduced costs that are low for the first list. */
    private static final double FIRST_PRICE = 64;
    private static final double GROWTH = 2;
    private static final double LOW_QUANTILE = 0.1;

    final NetworkSimplex simplex;
    final FlowUnits units;
    private final CostScan scan;
    private final int rows;
    private final int columns;
    private final long mayStayUnmet;
    private EntryList list;
    /** By row, a bound from below on its reduced costs, as the last round left them. It is not positive. */
    private final double[] violations;
    private double priceStep;
    private double raise;
    private boolean optimal;
    private int scans = 1;

    /**
     * Lists the entries that a guess of the potentials favours.
     *
     * @param mayStayUnmet the mass that may be left out if forbidden pairs keep it from being sent
     */
    ColumnGeneration(Cost cost, double[][] weights, double[][] guess, double mayStayUnmet, int threads) {
        rows = weights[0].length;
        columns = weights[1].length;
        scan = new CostScan(cost, threads);
        units = new FlowUnits(weights);
        this.mayStayUnmet = units.of(mayStayUnmet);
        simplex = new NetworkSimplex(units.side(0), units.side(1), guess[0], guess[1]);
        list = scan.least(guess[0], guess[1], perRow(FIRST_ENTRIES), perColumn(FIRST_ENTRIES),
                Double.POSITIVE_INFINITY);
        violations = new double[rows];
        double[] positive = Arrays.stream(reducedCosts(list)).filter(r -> r > 0 && r < 1e300).toArray();
        double noise = 0x1p-40 * Magnitudes.quantile(
                Arrays.stream(guess).flatMapToDouble(Arrays::stream).map(Math::abs).toArray(), rows + columns, 0.5);
        positive = Arrays.stream(positive).filter(r -> r > noise).toArray();
        priceStep = FIRST_PRICE * (positive.length == 0 ? Math.max(noise, Double.MIN_NORMAL)
                : Magnitudes.quantile(positive, positive.length, LOW_QUANTILE));
        raise = priceStep;
    }

    /** A point of the shorter side has more partners, so it lists more. */
    private int perRow(int entries) {
        return Math.max(entries, 2 * (columns / rows));
    }

    private int perColumn(int entries) {
        return Math.max(entries, 2 * (rows / columns));
    }

    /**
     * Takes one round. Returns false if it was stopped before its scan.
     *
     * @throws InfeasibleException if no plan avoids the forbidden pairs
     */
    boolean round(BooleanSupplier stopped) {
        if (raise > 0) {
            simplex.raisePrice(raise);
        }
        if (!simplex.optimize(list, stopped)) {
            return false;
        }
        boolean met = simplex.unmet() <= units.dust();
        if (met) {
            simplex.dropUnmet();
        }
        EntryList found = price();
        list = list.union(found);
        raise = 0;
        if (!met && found.size() > 0) {
            priceStep *= GROWTH;
            raise = priceStep;
        } else if (!met) {
            met = !reachUnmetDemand();
        }
        optimal = met && found.size() == 0;
        return true;
    }

    /** The entries that most violate the potentials. */
    private EntryList price() {
        double[][] duals = simplex.potentials.roundedUp();
        EntryList found = scan.least(duals[0], duals[1], perRow(ADDED_ENTRIES), perColumn(ADDED_ENTRIES),
                -simplex.tie(), simplex.potentials::reducedAtMost);
        scans++;
        double[] reduced = reducedCosts(found);
        Arrays.fill(violations, -simplex.tie());
        for (int i = 0; i < rows; i++) {
            for (int e = found.starts()[i]; e < found.starts()[i + 1]; e++) {
                violations[i] = Math.min(violations[i], reduced[e]);
            }
        }
        return found;
    }

    /**
     * At this price nothing more is worth sending. So it lists the cheapest entries that lead from spare supply towards
     * unmet demand, and raises the price past the cheapest. If all are forbidden, Hall's condition fails, and it
     * returns false if the demand may stay unmet.
     */
    private boolean reachUnmetDemand() {
        boolean[] lacking = simplex.undersupplied();
        double[][] duals = simplex.potentials.roundedUp();
        Arrays.setAll(duals[0], i -> lacking[i] ? Double.NEGATIVE_INFINITY : duals[0][i]);
        Arrays.setAll(duals[1], j -> lacking[rows + j] ? duals[1][j] : Double.NEGATIVE_INFINITY);
        EntryList bridges = scan.least(duals[0], duals[1], perRow(ADDED_ENTRIES), perColumn(ADDED_ENTRIES),
                Double.POSITIVE_INFINITY);
        scans++;
        if (bridges.size() == 0) {
            if (simplex.unmet() > mayStayUnmet) {
                throw new InfeasibleException(-1, -1);
            }
            simplex.dropUnmet();
            return false;
        }
        list = list.union(bridges);
        double cheapest = Arrays.stream(reducedCosts(bridges)).min().orElseThrow();
        // The price is a single double, so a step below its last digit would change nothing.
        double largest = Arrays.stream(simplex.tree.cost).map(Math::abs).max().orElseThrow();
        priceStep *= GROWTH;
        raise = Math.max(2 * cheapest, 0) + Math.max(priceStep, Math.max(4 * simplex.tie(), 0x1p-40 * largest));
        return true;
    }

    private double[] reducedCosts(EntryList entries) {
        double[] reduced = new double[entries.size()];
        for (int i = 0; i < rows; i++) {
            for (int e = entries.starts()[i]; e < entries.starts()[i + 1]; e++) {
                reduced[e] = simplex.potentials.reduced(i, entries.columns()[e], entries.costs()[e]);
            }
        }
        return reduced;
    }

    /** Whether the last round proved the plan optimal. */
    boolean isOptimal() {
        return optimal;
    }

    /** By row, what to add to f so that f ⊕ g ≤ C holds everywhere. It is valid after a whole round. */
    double[] violations() {
        return violations;
    }

    /** The scans of the whole cost so far. */
    int scans() {
        return scans;
    }
}
