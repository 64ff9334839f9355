package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.cpu.contract.CpuContractor;
import dev.greenkhorn.internal.cpu.simd.AutoVectorOps;
import dev.greenkhorn.internal.cpu.simd.ScalarOps;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.graph.RowByRow;
import java.util.function.Consumer;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** The contract primitive's implementations, each held to {@link ContractionContract}. */
class ContractionTest {
    private static final double ROOM = 1e9;

    private abstract static class OnCpu extends ContractionContract {
        private final VectorOps ops;
        private final double bytes;

        OnCpu(VectorOps ops, double bytes) {
            this.ops = ops;
            this.bytes = bytes;
        }

        @Override
        void with(Layout layout, Instance pair, Consumer<Contractor> test) {
            try (Contractor contractor = new CpuContractor(layout, ops, 3, bytes)) {
                assertThat(contractor.rows()).isEqualTo(layout.rows());
                test.accept(contractor);
            }
        }
    }

    @Nested
    class Scalar extends OnCpu {
        Scalar() {
            super(new ScalarOps(), ROOM);
        }
    }

    @Nested
    class AutoVectorised extends OnCpu {
        AutoVectorised() {
            super(new AutoVectorOps(), ROOM);
        }
    }

    @Nested
    class Vectorised extends OnCpu {
        Vectorised() {
            super(VectorOps.best(), ROOM);
        }

        @Test
        void severalThreadsEachTakeSeveralStrips() {
            compareProducts(pair(150, 140, 2, Metric.SQEUCLIDEAN, 1, 0), 110, 5e-4);
        }
    }

    @Nested
    class WithNoRoomToStore extends OnCpu {
        WithNoRoomToStore() {
            super(VectorOps.best(), 0);
        }

        @Test
        void aLargeKernelIsComputedInPanels() {
            Instance pair = pair(600, 530, 1, Metric.SQEUCLIDEAN, 1, 0);
            compareProducts(pair, 4, 5e-4);
            compareCosts(pair, 2, 5e-4);
        }
    }

    private abstract static class OnDevice extends ContractionContract {
        private final Device device;

        OnDevice(Device device) {
            this.device = device;
        }

        @Override
        void with(Layout layout, Instance pair, Consumer<Contractor> test) {
            try (Engine engine = Subject.installed(device).engines().open(device, pair, 1, note -> { });
                    Contractor contractor = engine.contractor(layout).orElseThrow()) {
                test.accept(contractor);
            }
        }
    }

    @Nested
    class OnOpenCl extends OnDevice {
        OnOpenCl() {
            super(Device.OPENCL);
        }
    }

    @Nested
    class OnTornado extends OnDevice {
        OnTornado() {
            super(Device.TORNADO);
        }
    }

    @Nested
    class ThroughAnEngine extends ContractionContract {
        @Override
        void with(Layout layout, Instance pair, Consumer<Contractor> test) {
            try (Engine engine = CpuProvider.scalar(pair, 1); Contractor rows = new RowByRow(layout, edge -> engine)) {
                test.accept(rows);
            }
        }
    }
}
