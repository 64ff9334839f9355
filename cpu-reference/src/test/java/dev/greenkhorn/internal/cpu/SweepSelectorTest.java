package dev.greenkhorn.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.cpu.matrix.FloatSweep;
import dev.greenkhorn.internal.cpu.matrix.MatrixSweep;
import dev.greenkhorn.internal.cpu.matrix.StoredKernelSweep;
import dev.greenkhorn.internal.cpu.simd.Samples;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.Sweep;
import dev.greenkhorn.internal.cpu.sweep.WorkerPool;
import dev.greenkhorn.internal.cpu.tensor.ProductSweep;
import dev.greenkhorn.internal.cpu.tensor.TensorSweep;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** Every sweep gives the same answer, so only this test sees a fast one drop out of use. */
class SweepSelectorTest {
    @Test
    void choosesTheExactSweepByShape() {
        assertThat(selector(VectorOps.best(), 9, 8).exact(0).sweep()).isInstanceOf(MatrixSweep.class);
        assertThat(selector(VectorOps.best(), 7, 33, 17).exact(0).sweep()).isInstanceOf(ProductSweep.class);
        assertThat(selector(new ScalarOps(), 5, 4, 3, 6, 5).exact(0).sweep()).isInstanceOf(ProductSweep.class);
        assertThat(selector(VectorOps.best(), 7, 2, 17).exact(0).sweep()).isInstanceOf(TensorSweep.class);
    }

    @Test
    void storesTheKernelOfACheapCostOnlyIfItIsSmall() {
        assertThat(selector(Samples.vector(), 90, 80).single(allowingFloats(), 0).map(WorkerPool::sweep))
                .containsInstanceOf(StoredKernelSweep.class);
        assertThat(selector(Samples.vector(), 2000, 2000).single(allowingFloats(), 0).map(WorkerPool::sweep))
                .containsInstanceOf(FloatSweep.class);
    }

    @Test
    void storesAsMuchOfADearCostAsThereIsRoomFor() {
        assertThat(dear(10, 5)).containsInstanceOf(StoredKernelSweep.class);
        assertThat(dear(10, 0)).containsInstanceOf(FloatSweep.class);
        assertThat(dear(30, 13)).containsInstanceOf(StoredKernelSweep.class);
        assertThat(dear(30, 9)).as("the exact costs alone").isEmpty();
        assertThat(dear(30, 5)).as("the rounded costs alone").containsInstanceOf(FloatSweep.class);
        assertThat(dear(30, 1)).as("windows of a matrix product").isEmpty();
        assertThat(dear(30, 0)).containsInstanceOf(FloatSweep.class);
    }

    private static Optional<Sweep> dear(int dimension, double bytesEach) {
        try (SweepSelector selector = new SweepSelector(Instances.clouds(new SquaredEuclidean(), dimension, 1800, 1800),
                Samples.vector(), 1, bytesEach * 1800 * 1800)) {
            return selector.single(allowingFloats(), 0).map(WorkerPool::sweep);
        }
    }

    @Test
    void declinesSinglePrecisionWhereItIsNotAllowedOrNotEnough() {
        SweepSelector selector = selector(VectorOps.best(), 9, 8);
        assertThat(selector.single(new Iterate(new int[] {9, 8}, 1), 0)).isEmpty();
        assertThat(selector(new ScalarOps(), 9, 8).single(allowingFloats(), 0)).isEmpty();
        Iterate large = allowingFloats();
        large.potentials[1][3] = 1e5;
        assertThat(selector.single(large, 0)).isEmpty();
    }

    private static SweepSelector selector(VectorOps ops, int... shape) {
        return new SweepSelector(Instances.clouds(new SquaredEuclidean(), 2, shape), ops, 1, 1e8);
    }

    private static Iterate allowingFloats() {
        Iterate iterate = new Iterate(new int[] {9, 8}, 1);
        iterate.single = true;
        return iterate;
    }
}
