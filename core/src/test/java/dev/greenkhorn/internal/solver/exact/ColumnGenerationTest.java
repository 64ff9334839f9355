package dev.greenkhorn.internal.solver.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.problem.InfeasibleException;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** On a line, the optimum under squared distances matches the points in order. */
class ColumnGenerationTest {
    private static final int POINTS = 100;
    private static final int MOST_ROUNDS = 200;

    @Test
    void growsAPoorListUntilItHoldsTheOptimum() {
        SplittableRandom random = new SplittableRandom(1);
        double[] x = random.doubles(POINTS).toArray();
        double[] y = random.doubles(POINTS, 1, 3).toArray();
        Cost cost = onALine(x.clone(), y.clone(), Metric.SQEUCLIDEAN);
        double[] ones = new double[POINTS];
        Arrays.fill(ones, 1);
        double[][] weights = {ones, ones};
        ColumnGeneration rounds = new ColumnGeneration(cost, weights, new double[2][POINTS], 0, new CostScan(cost, 1));
        int taken = 0;
        while (!rounds.isOptimal()) {
            assertTrue(rounds.round(() -> false) && ++taken < MOST_ROUNDS);
            double[][] duals = rounds.simplex.potentials.rounded();
            for (int e = 0; e < POINTS * POINTS; e++) {
                int i = e / POINTS;
                int j = e % POINTS;
                assertTrue(duals[0][i] + rounds.violations()[i] + duals[1][j] <= cost.at(new int[] {i, j}) + 1e-10);
            }
        }
        Arrays.sort(x);
        Arrays.sort(y);
        assertTrue(taken > 1);
        assertEquals(IntStream.range(0, POINTS).mapToDouble(i -> Math.pow(x[i] - y[i], 2)).sum(),
                CoarseToFine.value(rounds.simplex.potentials.rounded(), weights), 1e-10);
    }

    @Test
    void leavesOutOnlyTheMassThatItMay() {
        // The Coulomb cost forbids staying in place, so 0.2 of the mass at 0 has nowhere to go.
        Cost cost = onALine(new double[] {0, 1}, new double[] {0, 1}, Metric.COULOMB);
        assertThrows(InfeasibleException.class, () -> finish(cost, 0.19));
        assertTrue(finish(cost, 0.21));
    }

    private static boolean finish(Cost cost, double mayStayUnmet) {
        ColumnGeneration rounds =
                new ColumnGeneration(cost, new double[][] {{0.6, 0.4}, {0.6, 0.4}}, new double[2][2], mayStayUnmet,
                        new CostScan(cost, 1));
        for (int round = 0; round < MOST_ROUNDS && !rounds.isOptimal(); round++) {
            rounds.round(() -> false);
        }
        return rounds.isOptimal();
    }

    private static Cost onALine(double[] x, double[] y, Metric metric) {
        return new PairCosts(new double[][][] {{x}, {y}}, new double[][] {{0, 1}, {1, 0}}, GroundCost.of(metric));
    }
}
