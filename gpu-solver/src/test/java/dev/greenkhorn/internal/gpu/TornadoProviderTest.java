package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

/** The messages have the form that TornadoVM's task graph and interpreter give them. */
class TornadoProviderTest {
    @Test
    void aCompileErrorShowsItsCauseAndNoStackTrace() {
        Exception failure = new IllegalStateException(new RuntimeException("Bailout is disabled. \nReason: "
                + "Unable to compile task fold\nThe internal error is: \u001B[31mPTX JIT compilation failed!\u001B[0m\n"
                + "Stacktrace: [PTXCodeCache.installSource(PTXCodeCache.java:120)]"));

        assertThat(TornadoProvider.cause(failure)).isEqualTo("java.lang.RuntimeException: "
                + "Unable to compile task fold The internal error is: PTX JIT compilation failed!");
    }
}
