package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a device is asked to prepare for a solve. */
class DeviceStartTest {
    @Test
    void roundingInThousandsOfDimensionsDoesNotFailTheCheck() {
        Subject.installed(Device.OPENCL);
        Options options = Options.defaults().withDevice(Device.OPENCL).withPrecision(Precision.MIXED);
        assertThat(Greenkhorn.solve(Problems.clouds(1, 2000, 9, 8), options).converged()).isTrue();
    }

    @Test
    void aTableOfDoublesIsBuiltOnlyForSeveralPasses() {
        Subject.installed(Device.OPENCL);
        DecisionLog log = new DecisionLog();
        Instance instance = PreparedProblem.of(Problems.clouds(1, 20, 70, 90), true).instance().reportingTo(log);
        Iterate iterate = new Iterate(instance.shape(), 1);
        iterate.single = true;
        try (Engine engine = Engines.installed().open(Device.OPENCL, instance, 1, note -> { });
                Engine oracle = Engines.installed().open(Device.REFERENCE, instance, 1, note -> { })) {
            engine.balance(iterate, 0);
            double right = oracle.evaluate(new Iterate(iterate));
            assertThat(engine.evaluate(iterate)).isCloseTo(right, within(1e-10));
            assertThat(stored(log)).containsExactly("cost", "nothing");
            for (int pass = 0; pass < 4; pass++) {
                assertThat(engine.evaluate(iterate)).isCloseTo(right, within(1e-10));
            }
            assertThat(stored(log)).containsExactly("cost", "nothing", "cost");
        }
    }

    private static Stream<String> stored(DecisionLog log) {
        return log.decisions().stream().filter(made -> made.topic() == Decision.Topic.STORAGE).map(Decision::choice);
    }

    @Test
    void aSoundDevicePassesItsCheckUnderEveryCost() {
        List<PointCost> costs = new ArrayList<>(List.of(PointCost.minkowski(3), PointCost.minkowski(200),
                PointCost.of(Metric.SQEUCLIDEAN).withPower(2), PointCost.of(Metric.EUCLIDEAN).withPower(0.1)));
        Stream.of(Metric.SQEUCLIDEAN, Metric.COSINE, Metric.COULOMB, Metric.HAVERSINE).map(PointCost::of)
                .forEach(costs::add);
        Engines engines = new Engines(List.of(Subject.provider("opencl", true, CpuProvider::scalar)), 0);
        for (PointCost cost : costs) {
            for (Precision precision : List.of(Precision.MIXED, Precision.DOUBLE)) {
                for (Problem problem : List.of(Problems.clouds(1, 2, 5, 6), Problems.clouds(1, 2, 4, 5, 6))) {
                    Options options = Options.defaults().withDevice(Device.OPENCL).withPrecision(precision);
                    assertThat(Greenkhorn.solve(problem.withPointCost(cost), options, engines).converged())
                            .as("%s", cost).isTrue();
                }
            }
        }
    }

    @Test
    void aDeviceIsCheckedOnceOnEachKindOfProblemThatItSolves() {
        List<Instance> opened = new ArrayList<>();
        Engines engines = new Engines(List.of(Subject.provider("opencl", true, (instance, threads) -> {
            opened.add(instance);
            return CpuProvider.scalar(instance, threads);
        })), 0);
        Options options = Options.defaults().withDevice(Device.OPENCL);
        for (Problem problem : List.of(Problems.clouds(1, 7, 9, 8).withMetric(Metric.CITYBLOCK),
                Problems.clouds(1, 1, 4, 5, 6))) {
            opened.clear();
            Greenkhorn.solve(problem, options, engines);
            Greenkhorn.solve(problem, options, engines);
            assertThat(opened).hasSize(3);
            Instance check = opened.get(0);
            Instance solved = opened.get(1);
            assertThat(check.shape()).isNotEqualTo(solved.shape()).hasSameSizeAs(solved.shape());
            assertThat(check.points().dimension()).isEqualTo(solved.points().dimension());
            assertThat(check.points().groundCost().formula()).isEqualTo(solved.points().groundCost().formula());
        }
    }
}
