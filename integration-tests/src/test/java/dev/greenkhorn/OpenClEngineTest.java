package dev.greenkhorn;

import org.junit.jupiter.api.BeforeAll;

class OpenClEngineTest extends EngineContract {
    @BeforeAll
    static void needsADriver() {
        Subject.installed(Device.OPENCL);
    }

    @Override
    Subject subject() {
        return Subject.installed(Device.OPENCL);
    }

    @Override
    boolean runsGeneralCosts() {
        return false;
    }
}
