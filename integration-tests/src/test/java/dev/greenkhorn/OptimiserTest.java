package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.greenkhorn.BarycenterProblem.Kind;
import dev.greenkhorn.Decision.Topic;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The path that each kind of problem takes through the one optimiser, as its decisions tell it. */
class OptimiserTest {
    private static final Options CPU = Options.defaults().withDevice(Device.CPU).withMaxIterations(5000);

    private static Problem clouds(int size, double eta) {
        Random random = new Random(1);
        return Problem.of(Measure.uniform(Problems.points(random, size, 2)),
                Measure.uniform(Problems.points(random, size + 7, 2))).withEta(eta);
    }

    private static Problem ofKind(String kind, Problem problem) {
        return switch (kind) {
            case "unbalanced" -> problem.withUnbalanced(10);
            case "partial" -> problem.withPartial(0.9);
            default -> problem;
        };
    }

    private static List<String> choices(List<Decision> decisions, Topic topic) {
        assertThat(decisions).allMatch(decision -> !decision.reason().isBlank());
        return decisions.stream().filter(decision -> decision.topic() == topic).map(Decision::choice).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"balanced", "unbalanced", "partial"})
    void aSmallEasyProblemTakesLbfgsAtItsOwnEta(String kind) {
        List<Decision> decisions = Greenkhorn.solve(ofKind(kind, clouds(40, 0.05)), CPU).decisions();
        assertThat(choices(decisions, Topic.ETA)).map(Double::valueOf).containsExactly(0.05);
        assertThat(choices(decisions, Topic.PRECISION)).containsExactly("double");
        assertThat(choices(decisions, Topic.METHOD)).containsExactly("L-BFGS");
    }

    @ParameterizedTest
    @ValueSource(strings = {"balanced", "unbalanced", "partial"})
    void aSharpProblemFollowsTheScheduleAndEndsWithNewtonStepsInDoublePrecision(String kind) {
        Solution solution = Greenkhorn.solve(ofKind(kind, clouds(330, 2e-5)), CPU.withTolerance(1e-9));
        assertThat(solution.converged()).isTrue();
        assertThat(choices(solution.decisions(), Topic.ETA)).map(Double::valueOf)
                .containsSequence(5.4e-4, 1.8e-4, 6e-5, 2e-5).endsWith(2e-5);
        assertThat(choices(solution.decisions(), Topic.PRECISION)).containsExactly("single", "double");
        assertThat(choices(solution.decisions(), Topic.METHOD)).startsWith("L-BFGS").endsWith("Newton");
    }

    @Test
    void plainStepsTakeOverWhenRoundingStopsTheOthers() {
        Options beyondRounding = CPU.withTolerance(0);
        assertThat(choices(Greenkhorn.solve(clouds(40, 0.01), beyondRounding).decisions(), Topic.METHOD))
                .containsSubsequence("L-BFGS", "greedy");
        assertThat(choices(Greenkhorn.solve(clouds(40, 0.01).withPartial(0.9), beyondRounding).decisions(),
                Topic.METHOD)).startsWith("L-BFGS").endsWith("projections");
    }

    /** The cost is from an independent damped Newton method on the dual. Plain projections stall here. */
    @Test
    void aBarycenterOfCloudsWithLightOutliersTakesNewtonSteps() throws IOException {
        Barycenter barycenter = Greenkhorn.barycenter(BarycenterProblem.of(cloudsWithOutliers()).withEta(0.21)
                .withCoefficients(0.3147883437371695, 0.14446674833904663, 0.086630025509711, 0.2409780504815904,
                        0.21313683193248237), CPU.withTolerance(1e-9));
        assertThat(barycenter.converged()).isTrue();
        assertThat(barycenter.transportCost()).isCloseTo(331.7586, withinPercentage(1e-4));
        assertThat(choices(barycenter.decisions(), Topic.METHOD)).startsWith("L-BFGS").endsWith("Newton");
        assertThat(choices(barycenter.decisions(), Topic.ETA)).map(Double::valueOf).endsWith(0.63, 0.21);
    }

    @Test
    void aDebiasedBarycenterTakesExtrapolatedProjections() {
        BarycenterProblem problem = BarycenterProblem.of(Problems.measures(1, 2, 5, 6)).withKind(Kind.DEBIASED);
        List<Decision> decisions = Greenkhorn.barycenter(problem.withEta(0.05), CPU).decisions();
        assertThat(choices(decisions, Topic.METHOD)).containsExactly("extrapolated projections");
        assertThat(choices(decisions, Topic.PRECISION)).containsExactly("single", "double");
    }

    private static List<Measure> cloudsWithOutliers() throws IOException {
        try (BufferedReader reader = new BufferedReader(new InputStreamReader(Objects.requireNonNull(
                OptimiserTest.class.getResourceAsStream("/clouds-with-outliers.csv")), StandardCharsets.UTF_8))) {
            List<double[]> rows = reader.lines().skip(1)
                    .map(line -> Arrays.stream(line.split(",")).mapToDouble(Double::parseDouble).toArray()).toList();
            return IntStream.range(0, 5).mapToObj(k -> rows.stream().filter(row -> row[0] == k).toList())
                    .map(cloud -> Measure.of(
                            cloud.stream().map(row -> Arrays.copyOfRange(row, 1, 3)).toArray(double[][]::new),
                            cloud.stream().mapToDouble(row -> row[3]).toArray())).toList();
        }
    }
}
