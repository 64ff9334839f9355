package dev.greenkhorn.internal.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.solver.columns.LinearProgram;
import dev.greenkhorn.internal.solver.columns.LinearProgram.Vertex;
import java.io.IOException;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GlopProgramTest {
    private static LinearProgram open(boolean apart, double[] rightHandSide) throws IOException {
        return apart ? new GlopClient(rightHandSide) : new GlopProvider().open(rightHandSide);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void solvesAgainAfterAColumnIsReplaced(boolean apart) throws IOException {
        try (LinearProgram program = open(apart, new double[] {1, 3})) {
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
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void stopsInTheMiddleOfASolve(boolean apart) throws IOException {
        SplittableRandom random = new SplittableRandom(0);
        int rows = 3000;
        try (LinearProgram program = open(apart, random.doubles(rows, 1, 2).toArray())) {
            for (int column = 0; column < 5 * rows; column++) {
                program.setColumn(column, column < rows ? new int[] {column} : random.ints(10, 0, rows).toArray(), 1);
            }
            assertThat(program.solve(random.doubles(5 * rows, 1, 2).toArray(), () -> true)).isEmpty();
        }
    }
}
