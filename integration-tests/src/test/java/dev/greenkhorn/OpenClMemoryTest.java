package dev.greenkhorn;

import dev.greenkhorn.internal.gpu.isolated.Isolation;

class OpenClMemoryTest extends DeviceMemoryContract {
    @Override
    Subject subject() {
        return Subject.installed(Device.OPENCL);
    }

    @Override
    long held() {
        return Isolation.held();
    }

    @Override
    int solves() {
        return 1000;
    }
}
