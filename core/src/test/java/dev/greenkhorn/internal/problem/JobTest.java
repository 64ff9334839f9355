package dev.greenkhorn.internal.problem;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.greenkhorn.Batch;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.cost.Metric;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each test gives one feature to every job, and lists the jobs that refuse it. All the others must accept it. */
class JobTest {
    private static final Measure CLOUD = Measure.uniform(new double[][] {{1, 2}, {3, 4}});
    private static final Problem PLAIN = Problem.of(CLOUD, CLOUD);
    private static final Options DEFAULTS = Options.defaults();

    private static void refusedBy(Problem problem, Options options, boolean warmStart, String words, Job... jobs) {
        for (Job job : Job.values()) {
            Throwable refusal = catchThrowable(job == Job.WEIGHT_GRADIENT ? () -> job.check(problem, 0)
                    : () -> job.check(problem, options, warmStart));
            if (List.of(jobs).contains(job)) {
                assertThat(refusal).as(job.name()).isInstanceOf(InvalidProblemException.class)
                        .hasMessageContainingAll("not supported", words).hasMessageNotContaining("--");
            } else {
                assertThat(refusal).as(job.name()).isNull();
            }
        }
    }

    private static void refusedBy(Problem problem, String words, Job... jobs) {
        refusedBy(problem, DEFAULTS, false, words, jobs);
    }

    @Test
    void everyJobTakesAPlainProblem() {
        refusedBy(PLAIN, "");
        refusedBy(PLAIN.withGraph(Graph.complete()), "");
    }

    @Test
    void costs() {
        refusedBy(Problem.of(CostTensor.of(new double[][] {{0}})), "cost tensor", Job.MAP_OF_NEW_POINTS,
                Job.POINT_GRADIENT);
        refusedBy(Problem.of(CostTensor.of(new double[][] {{1, 2}})), "cost tensor", Job.DIVERGENCE, Job.PAIRWISE,
                Job.MAP_OF_NEW_POINTS, Job.POINT_GRADIENT, Job.DEBIASED_BARYCENTER);
        refusedBy(Problem.of(CostTensor.of(new double[][] {{0, 1}, {2, 0}})), "cost", Job.MAP_OF_NEW_POINTS,
                Job.POINT_GRADIENT, Job.DEBIASED_BARYCENTER);
        refusedBy(PLAIN.withMetric(Metric.COULOMB), "coulomb", Job.DIVERGENCE, Job.PAIRWISE, Job.BARYCENTER,
                Job.FREE_BARYCENTER, Job.GROMOV);
        refusedBy(PLAIN.withMetric(Metric.HAVERSINE), "haversine", Job.MAP, Job.MAP_OF_NEW_POINTS, Job.FREE_BARYCENTER);
    }

    @Test
    void graphs() {
        refusedBy(Problem.of(CLOUD, CLOUD, CLOUD), "more than two", Job.DIVERGENCE, Job.PARTIAL_TRANSPORT,
                Job.TRANSPORT_COST_GRADIENT);
        refusedBy(PLAIN.withGraph(Graph.chain()), "a graph", Job.PAIRWISE);
        Problem repelling = PLAIN.withGraph(Graph.of(List.of(new Graph.Edge(0, 1, -1))));
        assertThatThrownBy(() -> Job.DIVERGENCE.check(repelling)).hasMessageContaining("negative edge weight");
    }

    @Test
    void marginalsThatAreNotFixed() {
        refusedBy(PLAIN.withUnbalanced(1), "withUnbalanced", Job.ROUNDING, Job.PARTIAL_BATCH, Job.EXACT,
                Job.EXACT_PAIRWISE, Job.FREE_BARYCENTER, Job.DEBIASED_OR_STAR_BARYCENTER,
                Job.PARTIAL_TRANSPORT);
        refusedBy(PLAIN.withUnbalanced(1, 2), "", Job.ROUNDING, Job.PARTIAL_BATCH, Job.DIVERGENCE, Job.PAIRWISE,
                Job.EXACT, Job.EXACT_PAIRWISE, Job.FREE_BARYCENTER, Job.DEBIASED_OR_STAR_BARYCENTER,
                Job.PARTIAL_TRANSPORT);
        refusedBy(PLAIN.withFree(1), "free marginal", Job.DIVERGENCE, Job.PAIRWISE, Job.ROUNDING,
                Job.PARTIAL_TRANSPORT,
                Job.TRANSPORT_COST_GRADIENT);
        refusedBy(PLAIN.withFree(0), "free marginal", Job.DIVERGENCE, Job.PAIRWISE, Job.ROUNDING, Job.WEIGHT_GRADIENT,
                Job.PARTIAL_TRANSPORT,
                Job.TRANSPORT_COST_GRADIENT);
    }

    @Test
    void aPartialMass() {
        refusedBy(PLAIN.withPartial(0.5), "partial", Job.PLAN_BARYCENTER, Job.DIVERGENCE, Job.PAIRWISE,
                Job.WEIGHT_GRADIENT, Job.ROUNDING,
                Job.TRANSPORT_COST_GRADIENT);
    }

    @Test
    void options() {
        refusedBy(PLAIN, DEFAULTS, true, "warm start", Job.DIVERGENCE, Job.PAIRWISE, Job.PROJECTED_BARYCENTER,
                Job.FREE_BARYCENTER, Job.GROMOV);
        refusedBy(PLAIN, DEFAULTS.withBatch(Batch.of(1)), false, "batch size", Job.PAIRWISE, Job.PROJECTED_BARYCENTER,
                Job.EXACT, Job.PARTIAL_TRANSPORT);
        refusedBy(PLAIN, DEFAULTS.withMethod(Method.GREEDY), false, "greedy", Job.PROJECTED_BARYCENTER, Job.EXACT,
                Job.EXACT_PAIRWISE, Job.PARTIAL_TRANSPORT);
    }
}
