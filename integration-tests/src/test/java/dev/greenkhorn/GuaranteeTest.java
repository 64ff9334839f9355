package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.cost.CostTensor;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The bounds against the paper's formulas, worked by hand for ‖C‖ = 2, η = 0.01 and ε = 2⁻¹⁰; and the trace. */
class GuaranteeTest {
    private static final Options GREEDY = Options.defaults().withMethod(Method.GREEDY).withTolerance(0x1p-10);
    private static final Options WHOLE = GREEDY.withBatch(Batch.percent(100));

    private static Problem problem(double first, int... shape) {
        double[] costs = Problems.values(1, shape);
        costs[0] = first;
        return Problems.tensor(costs, shape).withEta(0.01);
    }

    private static void assertRate(Guarantee.Rate rate, String equation, double logGap, int steps) {
        assertThat(rate.equation() + "/" + rate.steps()).isEqualTo(equation + "/" + steps);
        assertThat(rate.logGap()).isCloseTo(logGap, within(1e-9));
    }

    @Test
    void twoMarginals() {
        Guarantee guarantee = Greenkhorn.guarantee(problem(2, 7, 10), GREEDY.withBatch(Batch.of(2, 4)));
        assertThat(guarantee.costNorm()).hasValue(2);
        assertThat(guarantee.rates()).hasSize(1);
        assertRate(guarantee.rates().get(0), "4.5", -4000 - Math.log(4 + 3 - 1), 1);
        assertThat(guarantee.stepBounds()).containsExactly(new Guarantee.StepBound("4.6", 2 + 4 * 15 * 200 * 8 * 1024));
        assertThat(guarantee.unmet()).singleElement().asString().contains("4.7", "whole");
    }

    @Test
    void wholeMarginals() {
        Guarantee greedy = Greenkhorn.guarantee(problem(2, 3, 4, 5), WHOLE);
        assertRate(greedy.rates().get(0), "4.7", -29 * 200 - Math.log(2), 1);
        assertThat(greedy.iterationBound()).hasValue(1 + 8 * 9 * 200 * 1024);
        Guarantee cyclic = Greenkhorn.guarantee(problem(2, 3, 4, 5), WHOLE.withMethod(Method.CYCLIC));
        assertRate(cyclic.rates().get(0), "4.9", -40 * 200 - Math.log(3), 3);
        assertThat(Greenkhorn.guarantee(problem(2, 3, 4), WHOLE).iterationBound()).hasValue(1 + 8 * 5 * 200 * 1024);
    }

    @Test
    void eachUnmetHypothesisIsNamed() {
        Problem heavy = Problem.of(CostTensor.of(new double[][] {{1}}), Measure.ofWeights(2), Measure.ofWeights(2));
        Map.of("not negative", Greenkhorn.guarantee(problem(-1, 3, 4), WHOLE),
                "finite", Greenkhorn.guarantee(problem(Double.POSITIVE_INFINITY, 3, 4), WHOLE),
                "total 1", Greenkhorn.guarantee(heavy, WHOLE),
                "fixed", Greenkhorn.guarantee(problem(2, 3, 4).withUnbalanced(1), WHOLE),
                "no explicit constant", Greenkhorn.guarantee(problem(2, 3, 4, 5), GREEDY),
                "above the tolerance", Greenkhorn.guarantee(problem(2, 3, 4), GREEDY.withTolerance(0.01)),
                "greedy and cyclic", Greenkhorn.guarantee(problem(2, 3, 4), Options.defaults()))
                .forEach((reason, guarantee) -> {
                    assertThat(guarantee.iterationBound()).as(reason).isEmpty();
                    assertThat(guarantee.unmet().get(0)).contains(reason);
                });
    }

    @Test
    void aLongTraceStaysSmall() throws IOException {
        Trace trace = new Trace();
        // The potentials climb a gap of 10⁷ η for as long as they are let.
        Problem problem = Problem.of(CostTensor.of(new double[][] {{0, 1e7}, {1e7, 0}}), Measure.ofWeights(0.5, 0.5),
                Measure.ofWeights(0.4, 0.6)).withEta(1);
        Solution solution = Greenkhorn.solve(problem, GREEDY.withBatch(Batch.of(1)).withMaxIterations(300_000)
                .withListener(trace));
        assertThat(solution.iterations()).isEqualTo(300_000);
        assertThat(trace.steps()).hasSizeBetween(6000, 8000);
        assertThat(trace.steps().get(999).iteration()).isEqualTo(1000);
        StringBuilder csv = new StringBuilder();
        trace.writeCsv(csv);
        assertThat(csv.toString().lines()).hasSize(trace.steps().size() + 1)
                .allMatch(line -> line.split(",", -1).length == 9);
    }

    @Test
    void theDualRisesToTheObjectiveUnderEveryMethod() {
        for (Problem problem : List.of(Problems.clouds(1, 2, 20, 30).withEta(0.003),
                Problems.clouds(1, 2, 20, 30).withEta(0.02).withUnbalanced(0.5))) {
            for (Method method : Method.values()) {
                Trace trace = new Trace();
                Solution solution = Greenkhorn.solve(problem,
                        Options.defaults().withMethod(method).withTolerance(1e-10).withListener(trace));
                double[] duals = trace.steps().stream().filter(step -> step.eta() == solution.eta())
                        .mapToDouble(step -> step.dualObjective().orElseThrow()).toArray();
                assertThat(Arrays.stream(duals).max().orElseThrow()).isCloseTo(solution.klObjective(), within(1e-9));
                assertThat(duals[0]).isLessThan(solution.klObjective() - 1e-6);
            }
        }
    }
}
