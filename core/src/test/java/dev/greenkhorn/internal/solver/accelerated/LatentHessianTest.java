package dev.greenkhorn.internal.solver.accelerated;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.Fixtures;
import dev.greenkhorn.internal.solver.concave.DualChecks;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the band with differences of the gradient, which is summed over every tuple. */
class LatentHessianTest {
    private static final double ETA = 0.1;
    private static final double FIXED = Double.POSITIVE_INFINITY;

    @ParameterizedTest
    @ValueSource(doubles = {FIXED, 2})
    void solvingUndoesAChangeOfTheGradient(double lastPenalty) {
        Random random = new Random(3);
        Problem problem = Problem.of(IntStream.range(0, 6).mapToObj(k -> Measure.of(
                Stream.generate(() -> random.doubles(1).toArray()).limit(7).toArray(double[][]::new),
                Fixtures.weights(random, 7))).toList()).withEta(ETA)
                .withUnbalanced(FIXED, FIXED, FIXED, FIXED, FIXED, lastPenalty);
        Instance plain = PreparedProblem.of(problem, true).instance();
        LatentGrid grid = LatentGrid.of(CentredClouds.of(plain.cost()).orElseThrow(), ETA, 1e-9).orElseThrow();
        Instance instance = plain.summedOver(LatentChoice.of(grid));
        SemiDual dual = new SemiDual(Fixtures.start(instance, ETA));
        Fixtures.sinkhorn(dual.state(), 18);
        SemiDual.Point point = dual.newPoint();
        dual.measure(point);

        assertThat(dual.scan(point, -100).at(point, -100)).isInstanceOf(LatentHessian.class);
        DualChecks.assertHessianUndoesChangeOfGradient(dual, point, random.doubles(dual.weights.length).toArray(),
                10 * LatentGridEngine.ROUGH_ERROR);
    }
}
