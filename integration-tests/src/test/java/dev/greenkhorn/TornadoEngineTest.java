package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class TornadoEngineTest extends EngineContract {
    @BeforeAll
    static void needsTheRuntime() {
        Subject.installed(Device.TORNADO);
    }

    @Override
    Subject subject() {
        return Subject.installed(Device.TORNADO);
    }

    @Override
    boolean runsGeneralCosts() {
        return false;
    }

    @Test
    void theDriverLeavesTheJvmItsDivisionFaults() {
        int zero = Greenkhorn.solve(Problems.clouds(1, 2, 3, 3), Options.defaults().withDevice(Device.TORNADO))
                .notes().size();
        assertThatThrownBy(() -> assertThat(1 / zero).isZero()).isInstanceOf(ArithmeticException.class);
    }
}
