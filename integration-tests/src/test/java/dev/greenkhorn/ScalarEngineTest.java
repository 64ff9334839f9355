package dev.greenkhorn;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ScalarEngineTest extends EngineContract {
    @Override
    Subject subject() {
        return Subject.scalar();
    }

    @Test
    void runsScalarCode() {
        assertThat(subject().solve(Problems.clouds(1, 2, 5, 4), Options.defaults()).engine()).contains("scalar");
    }
}
