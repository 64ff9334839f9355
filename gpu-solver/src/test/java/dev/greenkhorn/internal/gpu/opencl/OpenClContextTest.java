package dev.greenkhorn.internal.gpu.opencl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.abort;

import dev.greenkhorn.DeviceUnavailableException;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.lwjgl.BufferUtils;
import org.lwjgl.PointerBuffer;
import org.lwjgl.opencl.CL10;

/** Real failures of the first OpenCL driver are explained, and leave nothing behind. */
class OpenClContextTest {
    private final PointerBuffer platform = BufferUtils.createPointerBuffer(1);
    private final PointerBuffer device = BufferUtils.createPointerBuffer(1);
    private long idle;

    @BeforeEach
    void needsADriver() {
        try {
            Driver.devices();
        } catch (DeviceUnavailableException e) {
            abort(e.getMessage());
        }
        CL10.clGetPlatformIDs(platform, (int[]) null);
        CL10.clGetDeviceIDs(platform.get(0), CL10.CL_DEVICE_TYPE_ALL, device, (int[]) null);
        idle = Handles.created() - Handles.released();
    }

    @Test
    void aFailedBuildIsTriedAgainAndThenQuotesTheCompiler() {
        AtomicLong builds = new AtomicLong();
        assertThatThrownBy(() -> {
            try (OpenClContext build = new OpenClContext(platform.get(0), device.get(0), builds);
                    Handles owner = new Handles()) {
                build.kernel(owner, "__kernel void k() { undeclared = 1; }", "k");
            }
        }).isInstanceOf(DeviceUnavailableException.class)
                .hasMessageContainingAll("compile its kernels", "undeclared", "driver", "use the CPU");
        assertThat(builds).hasValue(OpenClContext.BUILD_ATTEMPTS);
        assertThat(Handles.created() - Handles.released()).isEqualTo(idle);
    }

    @Test
    void aFailedAllocationLeavesTheEarlierBuffersToBeFreed() {
        assertThatThrownBy(() -> {
            try (OpenClContext build = new OpenClContext(platform.get(0), device.get(0), new AtomicLong());
                    Handles owner = new Handles()) {
                build.buffer(owner, CL10.CL_MEM_READ_WRITE, 64);
                build.buffer(owner, CL10.CL_MEM_READ_WRITE, 1L << 50);
            }
        }).isInstanceOf(DeviceUnavailableException.class).hasMessageContainingAll("set aside", "smaller problem");
        assertThat(Handles.created() - Handles.released()).isEqualTo(idle);
    }
}
