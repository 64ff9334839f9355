package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.cpu.CpuProvider;
import dev.greenkhorn.internal.engine.Demand;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Workload;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import org.junit.jupiter.api.Test;

/** What a device tells auto about a problem on a latent grid. None of this needs a device. */
class LatentDemandTest {
    private static final Instance TEN_CLOUDS = Instances.latent(5, 3, 10, 2000);
    private static final Workload WORK = new Workload(5, 20, 10, 30, 1);

    @Test
    void theDeviceAndItsHostShareWorkLikeTheCpus() {
        Demand device = DeviceDemand.of(card(true), TEN_CLOUDS, WORK);
        double onCpu = new CpuProvider().demand(0, TEN_CLOUDS, WORK).doubleEntries();

        assertThat(device.singleEntries()).isZero();
        assertThat(device.hostEntries()).isPositive();
        assertThat(device.doubleEntries() + device.hostEntries()).isBetween(onCpu / 4, onCpu * 4);
        assertThat(device.waits()).as("each marginal is spread and gathered in each pass")
                .isGreaterThanOrEqualTo(2 * 10 * 30);
    }

    @Test
    void aDeviceWithoutDoublesDeclinesBeforeItIsMeasured() {
        assertThatThrownBy(() -> DeviceDemand.of(card(false), TEN_CLOUDS, WORK))
                .isInstanceOf(DeviceUnavailableException.class).hasMessageContaining("a card has no double precision");
    }

    private static Traits card(boolean doubles) {
        return new Traits("a card", true, doubles, 256, 8, 1 << 30);
    }
}
