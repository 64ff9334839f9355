package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.engine.device.Route;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a device tells auto about a problem on a latent grid or a cycle. None of this needs a device. */
class LatentDemandTest {
    private static final Instance TEN_CLOUDS = Instances.latent(5, 3, 10, 2000);
    private static final Workload WORK = new Workload(5, 20, 10, 30, 1);

    @Test
    void theDeviceHasWorkLikeTheCpusAndItsHostLittle() {
        Demand device = Route.of(card(true), 0, TEN_CLOUDS).demand(WORK);
        double onCpu = Route.of(new CpuProvider(), 0, TEN_CLOUDS).demand(WORK).doubleEntries();

        assertThat(device.singleEntries()).as("two thirds of the passes").isGreaterThan(device.doubleEntries());
        assertThat(device.singleEntries() + device.doubleEntries()).isBetween(onCpu / 4, onCpu * 4);
        assertThat(device.hostEntries()).isPositive().isLessThan(onCpu / 10);
        assertThat(device.waits()).as("each marginal is spread and gathered in each pass")
                .isGreaterThanOrEqualTo(2 * 10 * 30);
    }

    @Test
    void theEdgeOfACycleIsPricedAsAProduct() {
        Route route = Route.of(card(true), 0, Instances.ring(1000, 1000));
        Demand product = route.demand(WORK.ofEdge(1000));
        Demand row = route.demand(WORK.ofEdge(1));

        assertThat(product.doubleEntries()).isLessThan(1000 * row.doubleEntries() / 5);
        assertThat(product.waits()).isLessThanOrEqualTo(row.waits());
    }

    @Test
    void aDeviceWithoutDoublesDeclinesBeforeItIsMeasured() {
        assertThatThrownBy(() -> Route.of(card(false), 0, TEN_CLOUDS))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining("a card has no double precision");
    }

    private static EngineProvider card(boolean doubles) {
        return new AcceleratorProvider() {
            @Override
            public String kind() {
                return "opencl";
            }

            @Override
            protected List<Accelerator> listAccelerators() {
                throw new AssertionError("an estimate runs no kernel");
            }

            @Override
            protected Traits traits(int device) {
                return new Traits("a card", true, doubles, 256, 8, 1 << 30);
            }
        };
    }
}
