package dev.greenkhorn;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.greenkhorn.ManyResults.Figure;
import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Metric;
import java.nio.DoubleBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** Many problems in one call, posed from flat memory. */
class ManyResultsTest {
    private static final Options TWO = Options.defaults().withDevice(Device.CPU).withThreads(2);
    private static final Problem MATRIX = Problem.of(CostTensor.of(new double[][] {{0, 1}, {1, 0}})).withEta(0);

    private static DoubleBuffer flat(double... values) {
        return DoubleBuffer.wrap(values);
    }

    /** Matrices of 2 × 2, 1 × 3 and 2 × 2. The second lies across the two parts. */
    private static List<Problem> matrices(double last) {
        return ManyProblems.like(MATRIX,
                ManyProblems.costs("M", 2, new int[] {2, 2, 1, 3, 2, 2}, flat(1, 5, 7, 3, 3), flat(6, 9, 9, 2, 4,
                last)),
                List.of(ManyProblems.measures("a", new int[] {2, 1, 2}, 0, null, null),
                        ManyProblems.measures("b", new int[] {2, 3, 2}, 0, null, null)));
    }

    @Test
    void matricesOfUnequalSizesHaveTheirOptima() {
        ManyResults<Solution> results = Greenkhorn.solveMany(matrices(9), TWO);
        assertTrue(results.converged());
        assertArrayEquals(new double[] {2, 6, 3}, results.figures(Figure.VALUE), 1e-14);
        assertArrayEquals(new double[] {0, 0.5, 0.5, 0}, results.plans()[2]);
        assertEquals(3, results.marginals(1)[1].length);
    }

    @Test
    void oneCloudServesAllUnderTheSettingsOfTheExample() {
        List<Measure> origin = ManyProblems.measures("x", new int[] {1}, 2, flat(0, 0), null);
        List<Measure> others = ManyProblems.measures("y", new int[] {1, 2}, 2, flat(3, 4, 1, 0, 0, 5), flat(1, 0.75,
                0.25));
        Problem example = Problem.of(origin.get(0), origin.get(0)).withMetric(Metric.EUCLIDEAN).withEta(0.5);
        List<Problem> problems = ManyProblems.like(example, List.of(), List.of(origin, others));
        ManyResults<Solution> results = Greenkhorn.solveMany(problems, TWO);
        assertArrayEquals(new double[] {5, 2}, results.figures(Figure.TRANSPORT_COST), 1e-9);
        assertArrayEquals(new double[] {0.75, 0, 0, 0.25}, results.pointGradients(1)[1], 1e-9);

        ManyResults<Divergence> divergences = Greenkhorn.divergenceMany(problems, TWO);
        assertEquals(5, divergences.figures(Figure.VALUE)[0], 1e-9);
        assertArrayEquals(Greenkhorn.divergence(problems.get(1), TWO).weightGradient(1),
                divergences.weightGradients(1)[1], 1e-9);
        assertEquals(4, divergences.solutions(2).plans()[1].length);
    }

    @Test
    void anErrorNamesItsProblem() {
        String solving = assertThrows(InvalidProblemException.class,
                () -> Greenkhorn.solveMany(matrices(Double.NaN), TWO)).message().toString();
        assertTrue(solving.startsWith("problem 3: M is NaN"), solving);
        String posing = assertThrows(InvalidProblemException.class,
                () -> ManyProblems.measures("a", new int[] {1, 2}, 0, null, flat(1, 2, -1))).message().toString();
        assertTrue(posing.startsWith("problem 2: a: weight 2 is -1"), posing);
        assertThrows(InvalidProblemException.class, () -> ManyProblems.costs("M", 2, new int[] {2, 2}, flat(1, 2, 3)));
    }

    @Test
    void oneTimeLimitServesAll() {
        ManyResults<Solution> results = Greenkhorn.solveMany(matrices(9), TWO.withTimeLimit(Duration.ZERO));
        assertArrayEquals(new int[] {0, 1, 2}, results.endedBy(Stop.TIME_LIMIT));
        assertFalse(results.list().get(0).isMeasured());
    }

    @Test
    void interruptingTheCallerCancelsTheRest() {
        Thread caller = Thread.currentThread();
        AtomicBoolean sent = new AtomicBoolean();
        Problem interrupting = Problem.of(CostTensor.of(new int[] {1, 1}, index -> {
            if (!sent.getAndSet(true)) {
                caller.interrupt();
            }
            LockSupport.parkNanos(10_000_000);
            return 1;
        })).withEta(0);
        ManyResults<Solution> results = Greenkhorn.solveMany(Collections.nCopies(1000, interrupting), TWO);
        assertTrue(Thread.interrupted());
        assertEquals(Stop.CANCELLED, results.list().get(999).stop());
    }
}
