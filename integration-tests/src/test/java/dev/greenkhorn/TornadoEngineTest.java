package dev.greenkhorn;

import org.junit.jupiter.api.BeforeAll;

class TornadoEngineTest extends EngineContract {
    @BeforeAll
    static void needsTheRuntime() {
        Subject.installed(Device.TORNADO);
    }

    @Override
    Subject subject() {
        return Subject.installed(Device.TORNADO);
    }
}
