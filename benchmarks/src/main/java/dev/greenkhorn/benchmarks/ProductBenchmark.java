package dev.greenkhorn.benchmarks;

import dev.greenkhorn.internal.cpu.product.MatrixProduct;
import dev.greenkhorn.internal.cpu.product.MatrixView;
import dev.greenkhorn.internal.cpu.product.PackedMatrix;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import java.util.Random;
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

/** A matrix of size × terms times one of terms × size, on one thread. Packing the second is timed too, as in a BLAS. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH sets the fields.
public class ProductBenchmark {
    @Param({"200", "2000"})
    public int size;
    @Param({"30", "768"})
    public int terms;

    private final MatrixProduct product = new MatrixProduct();
    private MatrixView left;
    private MatrixView right;
    private PackedMatrix packed;
    private double[] result;

    /** JMH calls this. */
    public ProductBenchmark() {}

    /** Draws both factors. */
    @Setup
    public void draw() {
        Random random = new Random(1);
        left = MatrixView.of(random.doubles((long) size * terms).toArray(), size, terms);
        right = MatrixView.of(random.doubles((long) size * terms).toArray(), terms, size);
        packed = new PackedMatrix(terms, size, VectorOps.best());
        result = new double[size * size];
    }

    /** Returns the product, so that the work cannot be dropped. */
    @Benchmark
    public double[] multiply() {
        packed.set(0, 0, right);
        product.multiply(left, packed, MatrixView.of(result, size, size));
        return result;
    }
}
