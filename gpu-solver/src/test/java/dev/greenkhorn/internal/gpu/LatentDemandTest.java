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

/** What a device tells auto about a problem on a latent grid. None of this needs a device. */
class LatentDemandTest {
    private static final Instance TEN_CLOUDS = Instances.latent(5, 3, 10, 2000);
    private static final Workload WORK = new Workload(5, 20, 10, 30, 1);

    @Test
    void theDeviceAndItsHostShareWorkLikeTheCpus() {
        Demand device = Route.of(card(true), 0, TEN_CLOUDS).demand(WORK);
        double onCpu = Route.of(new CpuProvider(), 0, TEN_CLOUDS).demand(WORK).doubleEntries();

        assertThat(device.singleEntries()).isZero();
        assertThat(device.hostEntries()).isPositive();
        assertThat(device.doubleEntries() + device.hostEntries()).isBetween(onCpu / 4, onCpu * 4);
        assertThat(device.waits()).as("each marginal is spread and gathered in each pass")
                .isGreaterThanOrEqualTo(2 * 10 * 30);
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
