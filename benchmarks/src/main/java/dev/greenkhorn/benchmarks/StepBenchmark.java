package dev.greenkhorn.benchmarks;

import dev.greenkhorn.Batch;
import dev.greenkhorn.Device;
import dev.greenkhorn.Greenkhorn;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Solution;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The time of a greedy step at batch 1, with the set-up of a solve spread over many steps. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class StepBenchmark {
    private static final int STEPS = 50_000;

    @Param("1000")
    public int points;

    private Problem problem;
    private Options options;

    /** JMH calls this. */
    public StepBenchmark() {}

    /** Sets a tolerance that the steps do not reach. */
    @Setup
    public void draw() {
        problem = new Clouds(2, points, 3).problem(0.01);
        options = Options.defaults().withDevice(Device.CPU).withMethod(Method.GREEDY).withBatch(Batch.of(1))
                .withTolerance(1e-12).withMaxIterations(STEPS);
    }

    /** Fails if the solve took fewer steps than its time is divided by. */
    @Benchmark
    @OperationsPerInvocation(STEPS)
    public double step() {
        Solution solution = Greenkhorn.solve(problem, options);
        if (solution.iterations() != STEPS) {
            throw new IllegalStateException("stopped before " + STEPS + " steps; use more points: " + solution);
        }
        return solution.marginalError();
    }
}
