package dev.greenkhorn.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.barycenter.BarycenterResult;
import dev.greenkhorn.internal.solver.barycenter.BarycenterSolver;
import dev.greenkhorn.internal.solver.dispatch.Solver;
import dev.greenkhorn.internal.solver.partial.PartialSolver;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every kind of problem counts an engine's error bound, and has the engine check itself when the solve is stuck. */
class SolveStateTest {
    private static final double ETA = 0.2;
    private static final double BOUND = 1e-3;

    private final AtomicInteger checks = new AtomicInteger();

    private Engine open(Instance instance) {
        return new BruteForceEngine(instance) {
            @Override
            public double errorBound() {
                return BOUND;
            }

            @Override
            public void verify(Iterate iterate) {
                checks.incrementAndGet();
            }
        };
    }

    private record Ending(Stop stop, double error) {}

    private Ending solve(String kind, double tolerance) {
        Options options = Options.defaults().withTolerance(tolerance).withMaxIterations(1000);
        if (kind.equals("barycenter")) {
            PreparedProblem star = Fixtures.star(ETA, Double.POSITIVE_INFINITY);
            BarycenterResult result = BarycenterSolver.solve(star, Optional.empty(), new double[] {0.2, 0.5, 0.3},
                    false, this::open,
                    Fixtures.settings(star.instance(), options)).result();
            return new Ending(result.stop(), result.error());
        }
        Instance instance = Fixtures.random(1, 6, 7);
        Iterate iterate = new Iterate(instance.shape(), ETA);
        SolveSettings settings = Fixtures.settings(instance, options);
        Outcome outcome = kind.equals("partial") ? PartialSolver.solve(instance, 0.9, this::open, iterate, settings)
                : Solver.solve(instance, this::open, iterate, settings);
        return new Ending(outcome.stop(), outcome.error());
    }

    /** A barycenter's error compares two plans, so the bound counts twice. */
    @ParameterizedTest
    @CsvSource({"balanced, 1", "partial, 1", "barycenter, 2"})
    void convergesOnlyIfTheToleranceHasRoomForTheBound(String kind, int bounds) {
        Ending roomy = solve(kind, 1.1 * bounds * BOUND);
        assertThat(roomy.stop).isEqualTo(Stop.CONVERGED);
        assertThat(roomy.error).isGreaterThanOrEqualTo(bounds * BOUND);
        assertThat(checks).hasValue(0);

        assertThat(solve(kind, 1e-6).stop).isNotEqualTo(Stop.CONVERGED);
        assertThat(checks).hasPositiveValue();
    }
}
