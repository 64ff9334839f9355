package dev.greenkhorn;

import dev.greenkhorn.internal.gpu.TornadoProvider;

/** Every solve gives its buffers back to the pool. TornadoProgramTest checks that the pool frees them. */
class TornadoMemoryTest extends DeviceMemoryContract {
    @Override
    Subject subject() {
        return Subject.installed(Device.TORNADO);
    }

    @Override
    long held() {
        return TornadoProvider.LENT_BUFFERS.get();
    }

    @Override
    int solves() {
        return Integer.getInteger("greenkhorn.test.solves", 6);
    }
}
