package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * Solves a transportation problem on a short list of its entries, as in the shortlist method of Gottschlich and
 * Schuhmacher (2014). Each round runs the simplex on the list, scans the whole cost, and adds entries whose reduced
 * cost is negative. The plan is optimal when a scan finds none.
 */
final class ColumnGeneration {
    // These were tuned on colours, uniform points and random matrices. Half or twice any of them is about as fast.
    /** The first list has this many entries of each row and column. */
    private static final int FIRST_ENTRIES = 12;
    /** It has at most this share of the shorter side, though no fewer than a round adds. */
    private static final double FIRST_SHARE = 0.25;
    /** A cost of up to this many entries is faster to list whole than to scan. Sides of 40 to 120 chose it. */
    private static final int MOST_LISTED_WHOLE = 8000;
    /** A round adds up to this many. */
    private static final int ADDED_ENTRIES = 4;
    /** The first price of unmet demand, in reduced costs that are low for the first list. */
    private static final double FIRST_PRICE = 512;
    private static final double LOW_QUANTILE = 0.1;
    /** The step in that price grows by this factor in each round, but only so far above the last that was needed. */
    private static final double GROWTH = 4;
    private static final double MOST_GROWTH = 4096;
    /** If demand is unmet after this many rounds, few plans are allowed, and a maximum flow finds one far sooner. */
    private static final int ROUNDS_BEFORE_FLOW = 6;
    /** A step below this share of a potential may be lost in its rounding. */
    private static final double NOISE = 0x1p-40;
    /** The first step is not taken from reduced costs above this, which would soon overflow. */
    private static final double LARGEST_STEP = 1e290;

    final NetworkSimplex simplex;
    final FlowUnits units;
    private final Cost cost;
    private final double[][] weights;
    private final Pricing pricing;
    private final int rows;
    private final long mayStayUnmet;
    /** Whether the list has every allowed entry, so that the simplex leaves nothing for a scan to find. */
    private final boolean whole;
    private EntryList list;
    /** By row, a bound from below on its reduced costs, as the last round left them. It is not positive. */
    private final double[] violations;
    private double priceStep;
    private double largestStep;
    private double raise;
    private boolean optimal;
    private int rounds;

    /**
     * Lists the entries that a guess of the potentials favours.
     *
     * @param mayStayUnmet the mass that may be left out if forbidden pairs keep it from being sent
     */
    ColumnGeneration(Cost cost, double[][] weights, double[][] guess, double mayStayUnmet, CostScan scan) {
        this.cost = cost;
        this.weights = weights;
        rows = weights[0].length;
        pricing = new Pricing(cost, scan);
        units = new FlowUnits(weights);
        this.mayStayUnmet = units.of(mayStayUnmet);
        simplex = new NetworkSimplex(units.side(0), units.side(1), guess[0], guess[1]);
        int share = (int) (FIRST_SHARE * Math.min(rows, weights[1].length));
        whole = cost.entries() <= MOST_LISTED_WHOLE && cost.sparse().isEmpty() && !scan.hasEngine();
        list = whole ? pricing.all() : pricing.cheapest(guess, Math.max(ADDED_ENTRIES, Math.min(FIRST_ENTRIES, share)));
        violations = new double[rows];
        priceStep = FIRST_PRICE * lowReducedCost(guess);
        largestStep = MOST_GROWTH * priceStep;
        raise = priceStep;
        if (simplex.tree.hubs.any()) {
            simplex.fillHubs(list);
        }
    }

    /** A reduced cost that is low for the first list, but more than the rounding of the potentials. */
    private double lowReducedCost(double[][] guess) {
        double[] sizes = new double[rows + guess[1].length];
        for (int node = 0; node < sizes.length; node++) {
            sizes[node] = Math.abs(node < rows ? guess[0][node] : guess[1][node - rows]);
        }
        double noise = Math.max(Double.MIN_NORMAL, NOISE * Magnitudes.quantile(sizes, sizes.length, 0.5));
        double[] reduced = reducedCosts(list);
        int count = 0;
        for (double value : reduced) {
            if (value > noise && value < LARGEST_STEP) {
                reduced[count++] = value;
            }
        }
        return count == 0 ? noise : Magnitudes.quantile(reduced, count, LOW_QUANTILE);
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
        list = found.size() == 0 ? list : list.union(found);
        priceStep = Math.min(GROWTH * priceStep, largestStep);
        raise = met ? 0 : priceStep;
        if (++rounds == ROUNDS_BEFORE_FLOW && !met && cost.mayHaveStandIns()) {
            list = list.union(FeasibleEntries.of(cost, weights, simplex.tree));
        }
        if (!met && found.size() == 0) {
            met = !reachUnmetDemand();
        }
        optimal = met && found.size() == 0;
        return true;
    }

    /** The entries that most violate the potentials. */
    private EntryList price() {
        EntryList found = whole ? new EntryList(new int[rows + 1], new int[0], new double[0])
                : pricing.violating(simplex.potentials, ADDED_ENTRIES, -simplex.tie());
        double[] reduced = reducedCosts(found);
        Arrays.fill(violations, -simplex.tie());
        for (int i = 0; i < rows; i++) {
            for (int e = found.starts()[i]; e < found.starts()[i + 1]; e++) {
                violations[i] = Math.min(violations[i], reduced[e]);
            }
            violations[i] *= Pricing.MOST_MISSED;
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
        EntryList bridges = pricing.cheapest(duals, ADDED_ENTRIES);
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
        raise = Math.max(2 * cheapest, 0) + Math.max(priceStep, Math.max(4 * simplex.tie(), NOISE * largest));
        priceStep = Math.min(raise, LARGEST_STEP);
        largestStep = Math.max(largestStep, MOST_GROWTH * priceStep);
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
        return pricing.scans();
    }
}
