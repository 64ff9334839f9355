package dev.greenkhorn.benchmarks;

import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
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

/** One pass over two clouds, which gives both marginals, on each path of the CPU engine with the same threads. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class PassBenchmark {
    @Param({"scalar", "vector-double", "vector-single"})
    public String path;
    @Param("8000")
    public int points;
    @Param("3")
    public int dimension;

    private Engine engine;
    private Iterate iterate;

    /** JMH calls this. */
    public PassBenchmark() {}

    /** Draws the clouds from the unit cube, with η at a hundredth of its squared diagonal. */
    @Setup
    public void draw() {
        Clouds clouds = new Clouds(2, points, dimension);
        double[] weights = new double[points];
        Arrays.fill(weights, 1.0 / points);
        PairCosts costs = new PairCosts(clouds.coordinates(), new double[][] {{0, 1}, {1, 0}}, new SquaredEuclidean());
        Instance instance = new Instance(costs, new double[][] {weights, weights});
        int threads = Runtime.getRuntime().availableProcessors();
        engine = path.equals("scalar") ? CpuProvider.scalar(instance, threads) : CpuProvider.vector(instance, threads);
        iterate = new Iterate(instance.shape(), clouds.eta(0.01));
        iterate.single = path.equals("vector-single");
    }

    /** Returns a marginal, so that the work cannot be dropped. */
    @Benchmark
    public double[] pass() {
        engine.recompute(iterate);
        return iterate.logRatios[1];
    }
}
