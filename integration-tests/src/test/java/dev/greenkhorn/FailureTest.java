package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What a second front end stands on: codes, settings, its own wording, and one type for all results. */
class FailureTest {
    private static final double INF = Double.POSITIVE_INFINITY;
    private static final Measure LINE = Measure.uniform(new double[][] {{0}, {1}, {3}});
    private static final Problem PAIR = Problem.of(LINE, Measure.uniform(new double[][] {{1}, {2}})).withEta(0.5);
    private static final Problem BLOCKED = Problem.of(CostTensor.of(new double[][] {{1, INF}, {1, INF}})).withEta(1);
    private static final Wording KEYWORDS = new Wording() {
        @Override
        public String setting(Setting setting, String value) {
            return "<" + setting + "=" + value + ">";
        }

        @Override
        public String label(int marginal, int point) {
            return "m" + marginal + "p" + point;
        }
    };

    static Stream<Arguments> failures() {
        Measure heavy = Measure.of(new double[][] {{0}}, new double[] {2});
        Measure many = Problems.measures(1, 5, 200).get(0);
        return Stream.of(
                row(ErrorCode.INVALID_VALUE, Setting.ETA, () -> PAIR.withEta(-1)),
                row(ErrorCode.INVALID_VALUE, Setting.THREADS, () -> Options.defaults().withThreads(0)),
                row(ErrorCode.INVALID_VALUE, Setting.GRAPH, () -> Graph.of(List.of())),
                row(ErrorCode.INVALID_VALUE, Setting.PARTIAL, () -> Greenkhorn.solve(PAIR.withPartial(7))),
                row(ErrorCode.INVALID_VALUE, null, () -> Measure.ofWeights(new double[] {-1})),
                row(ErrorCode.WRONG_SHAPE, null, () -> Problem.of(LINE, Measure.uniform(new double[][] {{1, 2}}))),
                row(ErrorCode.UNEQUAL_MASS, Setting.NORMALIZED,
                        () -> Greenkhorn.solve(Problem.of(heavy, Measure.of(new double[][] {{1}}, new double[] {3})))),
                row(ErrorCode.INFEASIBLE, Setting.UNBALANCED, () -> Greenkhorn.solve(BLOCKED)),
                row(ErrorCode.UNSUPPORTED, Setting.METHOD,
                        () -> Greenkhorn.solve(PAIR.withEta(0), Options.defaults().withMethod(Method.GREEDY))),
                row(ErrorCode.TOO_LARGE, Setting.ALLOW_LARGE,
                        () -> Greenkhorn.solve(Problem.of(Collections.nCopies(12, many)).withEta(1))),
                row(ErrorCode.OUT_OF_RANGE, null, () -> Greenkhorn.solve(PAIR.withEta(1e-300))),
                row(ErrorCode.DEVICE_UNAVAILABLE, Setting.DEVICE,
                        () -> Greenkhorn.solve(PAIR, Options.defaults().withDevice(Device.of("cpu:7")))));
    }

    private static Arguments row(ErrorCode code, Setting setting, ThrowingCallable call) {
        return arguments(code, Optional.ofNullable(setting), call);
    }

    @ParameterizedTest(name = "{0}, {1}")
    @MethodSource("failures")
    void aFailureHasItsCodeAndSetting(ErrorCode code, Optional<Setting> setting, ThrowingCallable call) {
        Throwable thrown = catchThrowable(call);
        Failure failure = (Failure) thrown;

        assertThat(failure.code()).isEqualTo(code);
        assertThat(failure.setting()).isEqualTo(setting);
        assertThat(failure.message()).hasToString(thrown.getMessage());
        assertThat(failure.message().in(KEYWORDS)).doesNotContain("Problem.", "Options.");
    }

    @Test
    void aFrontEndChoosesTheWordsForSettingsAndPoints() {
        Failure failure = (Failure) catchThrowable(() -> Greenkhorn.solve(BLOCKED));

        assertThat(failure.message().in(KEYWORDS)).contains("point 2 (m1p1)", "<UNBALANCED=>");
        assertThat(failure.message().toString()).contains("point 2 of", "Problem.withUnbalanced()");
    }

    @ParameterizedTest
    @EnumSource(Setting.class)
    void aSettingNamesAMethodThatExists(Setting setting) throws ClassNotFoundException {
        String[] parts = setting.method().split("\\.");
        String home = parts[0].equals("InputReader") ? "dev.greenkhorn.files." : "dev.greenkhorn.";

        assertThat(Class.forName(home + parts[0]).getMethods())
                .anyMatch(method -> method.getName().equals(parts[1]));
    }

    @Test
    void everyResultSaysHowItsJobWent() {
        Options cut = Options.defaults().withMaxIterations(1).withTolerance(1e-14);
        List<Result> results = List.of(Greenkhorn.solve(PAIR, cut), Greenkhorn.divergence(PAIR, cut),
                Greenkhorn.pairwise(PAIR, cut),
                Greenkhorn.barycenter(BarycenterProblem.of(PAIR.marginals()).withEta(0.5), cut));

        assertThat(results).allSatisfy(result -> {
            assertThat(result.stop()).isEqualTo(Solution.Stop.ITERATION_LIMIT);
            assertThat(result.converged()).isFalse();
            assertThat(result.marginalError()).isGreaterThan(1e-14);
            assertThat(result.eta()).isEqualTo(0.5);
            assertThat(result.engine()).startsWith("cpu");
        });
    }

    @Test
    void aNoteKeepsItsSetting() {
        Result result = Greenkhorn.solve(PAIR, Options.defaults().withBatch(Batch.of(1)));

        assertThat(result.messages()).anyMatch(note -> note.in(KEYWORDS).startsWith("<BATCH=1>"));
        assertThat(result.notes()).anyMatch(note -> note.startsWith("Options.withBatch(1)"));
    }

    @Test
    void theSolversReasonsToStopAreThoseOfTheApi() {
        assertThat(Arrays.stream(dev.greenkhorn.internal.engine.Stop.values()).map(Solution.Stop::of))
                .containsExactly(Solution.Stop.values());
    }
}
