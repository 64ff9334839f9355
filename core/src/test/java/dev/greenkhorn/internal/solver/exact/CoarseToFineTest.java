package dev.greenkhorn.internal.solver.exact;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tensors;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class CoarseToFineTest {
    private static final int POINTS = 128;

    @Test
    void solvesACoarserProblemUnlessTheMinimaSpreadAnAssignmentWell() {
        assertEquals(1, passes(0.25, 1));
        assertTrue(passes(POINTS, 1) > 2);
        assertTrue(passes(0.25, 2) > 1);
    }

    /** The passes of a guess between a row of points and a shifted copy. The first of each has the given weight. */
    private static double passes(double shift, double first) {
        CostTensor matrix = CostTensor.of(new int[] {POINTS, POINTS}, at -> Math.pow(at[0] - at[1] - shift, 2));
        int[] all = Tuples.range(POINTS);
        Cost cost = Tensors.prepare(matrix, new int[][] {all, all}, k -> false, 1).reduced();
        double[] weights = new double[POINTS];
        Arrays.setAll(weights, i -> i == 0 ? first : 1);
        CoarseToFine guesses = new CoarseToFine(1, () -> false);
        guesses.guess(cost, new double[][] {weights, weights});
        return guesses.visits() / cost.entries();
    }
}
