package dev.greenkhorn.benchmarks;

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
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Whole solves on the CPU, to the default tolerance. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class SolveBenchmark {
    @Param({"AUTO", "GREEDY", "CYCLIC"})
    public Method method;
    /** Marginals by points, as one parameter because most pairs of the two would be trivial or endless. */
    @Param({"2x2000", "3x150", "6x12"})
    public String shape;
    /** η as a share of the largest cost. */
    @Param({"0.01", "0.002"})
    public double eta;

    private Problem problem;
    private Options options;

    /** JMH calls this. */
    public SolveBenchmark() {}

    /** Draws the clouds in three dimensions. */
    @Setup
    public void draw() {
        String[] sizes = shape.split("x", 2);
        problem = new Clouds(Integer.parseInt(sizes[0]), Integer.parseInt(sizes[1]), 3).problem(eta);
        options = Options.defaults().withDevice(Device.CPU).withMethod(method);
    }

    /** Fails if the solve stops short, which would pass for speed. */
    @Benchmark
    public double solve() {
        Solution solution = Greenkhorn.solve(problem, options);
        if (!solution.converged()) {
            throw new IllegalStateException("not converged: " + solution);
        }
        return solution.transportCost();
    }
}
