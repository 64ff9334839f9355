package dev.greenkhorn;

import dev.greenkhorn.internal.gpu.opencl.Handles;

class OpenClMemoryTest extends DeviceMemoryContract {
    @Override
    Subject subject() {
        return Subject.installed(Device.OPENCL);
    }

    @Override
    long held() {
        return Handles.created() - Handles.released();
    }

    @Override
    int solves() {
        return 1000;
    }
}
