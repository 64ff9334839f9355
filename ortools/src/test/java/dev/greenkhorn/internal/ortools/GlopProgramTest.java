package dev.greenkhorn.internal.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.solver.columns.LinearProgram;
import dev.greenkhorn.internal.solver.columns.LinearProgram.Vertex;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class GlopProgramTest {
    @Test
    void solvesAgainAfterAColumnIsReplaced() {
        try (LinearProgram program = new GlopProvider().open(new double[] {1, 3})) {
            program.setColumn(0, new int[] {0}, 1);
            program.setColumn(1, new int[] {1}, 1);
            program.setColumn(2, new int[] {0, 1}, 1);
            double[] costs = {2, 3, 4};
            Vertex first = program.solve(costs, () -> false).orElseThrow();
            assertThat(first.values()).containsExactly(new double[] {0, 2, 1}, within(1e-14));
            assertThat(first.duals()).containsExactly(new double[] {1, 3}, within(1e-14));

            program.setColumn(2, new int[] {1}, 2);
            Vertex second = program.solve(costs, () -> false).orElseThrow();
            assertThat(second.values()).containsExactly(new double[] {1, 0, 1.5}, within(1e-14));
        }
    }

    /** Left alone, this program takes minutes. */
    @Test
    void stopsInTheMiddleOfASolve() {
        SplittableRandom random = new SplittableRandom(0);
        int rows = 3000;
        try (LinearProgram program = new GlopProvider().open(random.doubles(rows, 1, 2).toArray())) {
            for (int column = 0; column < 5 * rows; column++) {
                program.setColumn(column, column < rows ? new int[] {column} : random.ints(10, 0, rows).toArray(), 1);
            }
            assertThat(program.solve(random.doubles(5 * rows, 1, 2).toArray(), () -> true)).isEmpty();
        }
    }
}
