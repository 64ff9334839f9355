package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TornadoVM's single-precision kernels are the double-precision ones, type for type. */
class KernelTwinsTest {
    private static final Path SOURCES = Path.of("src/tornado/java/dev/greenkhorn/internal/gpu/tornado");

    @ParameterizedTest
    @ValueSource(strings = {"Costs.java", "Kernels.java"})
    void theyDifferOnlyInTheirTypes(String file) throws IOException {
        String narrowed = Files.readString(SOURCES.resolve("Double" + file))
                .replace("double precision", "single precision").replaceAll("Double(Costs|Kernels)", "Single$1")
                .replace("Double", "Float").replace("double", "float")
                .replaceAll("BufferLayout\\.(EMPTY|FORBIDDEN)", "BufferLayout.SINGLE_$1")
                .replace("1e-170", "1e-30f").replace("0.5, 1.0", "0.5f, 1f");
        assertThat(Files.readString(SOURCES.resolve("Single" + file))).isEqualTo(narrowed);
    }
}
