package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.DeviceUnavailableException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which versions of the SDK are accepted. RefusalsTest has the other things that can be missing. */
class TornadoSetupTest {
    @TempDir
    Path home;

    @ParameterizedTest
    @ValueSource(strings = {"4.0.1-jdk25", "8.2.0", "5.3.1-jdk25-dev", "5.0.0", "5.2.0-jdk21"})
    void namesAnotherVersionWhetherItIsLoadedOrOnlyInstalled(String version) throws IOException {
        install(version);
        for (TornadoSetup setup : List.of(new TornadoSetup("", 25, true, true, version),
                new TornadoSetup(home.toString(), 17, false, false, ""))) {
            assertThatThrownBy(setup::check).isInstanceOf(DeviceUnavailableException.class)
                    .hasMessageContainingAll("TornadoVM " + version, "needs version 5.2.0", "./setup-tornado.sh");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"5.2.0-jdk25", ""})
    void theLoadedVersionCountsAndNotTheInstalledOne(String version) throws IOException {
        install("8.2.0");
        assertThatCode(new TornadoSetup(home.toString(), 25, true, true, version)::check).doesNotThrowAnyException();
    }

    private void install(String version) throws IOException {
        Path jars = Files.createDirectories(home.resolve("share/java/tornado"));
        Files.createFile(jars.resolve("tornado-api-" + version + ".jar"));
    }
}
