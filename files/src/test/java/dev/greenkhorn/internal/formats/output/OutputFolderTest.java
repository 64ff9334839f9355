package dev.greenkhorn.internal.formats.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.files.FileException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OutputFolderTest {
    @TempDir
    Path folder;

    @Test
    void aFullDiskLeavesEarlierOutputWhole() throws IOException {
        Files.writeString(folder.resolve("plan.csv"), "earlier plan");
        Files.writeString(folder.resolve("result.json"), "earlier result");
        assertThatThrownBy(() -> {
            try (OutputFolder files = OutputFolder.open(folder)) {
                files.stage("plan.csv", out -> out.write("later plan"));
                files.stage("result.json", out -> {
                    out.write("later".repeat(10_000));
                    throw new IOException("No space left on device");
                });
                files.commit();
            }
        }).isInstanceOf(FileException.class).hasMessageContaining("result.json: cannot be written: No space");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("plan.csv", "result.json");
        assertThat(folder.resolve("plan.csv")).hasContent("earlier plan");
        assertThat(folder.resolve("result.json")).hasContent("earlier result");
    }
}
