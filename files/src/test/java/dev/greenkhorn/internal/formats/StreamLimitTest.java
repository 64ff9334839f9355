package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.internal.formats.ply.PlyFormat;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A pipe that never ends is refused. */
class StreamLimitTest {
    @Test
    void endsAnEndlessStreamAtTheLimit() {
        long[] given = {0};
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 0;
            }

            @Override
            public int read(byte[] into, int from, int most) {
                given[0] += most;
                return most;
            }
        };
        InputFile pipe = pipe(endless);
        assertThatThrownBy(() -> RecordInput.ofBytes(pipe).skipRest()).hasMessageContaining("limit of 1 GiB");
        assertThat(given[0]).isBetween(1L << 30, (1L << 30) + (1 << 17));
    }

    @Test
    void refusesAPipedPlyByItsCountOfVertices() {
        InputFile pipe = pipe(new ByteArrayInputStream(CloudFiles.latin(
                "ply\nformat ascii 1.0\nelement vertex 20000000\nproperty float x\nproperty float y\nend_header\n")));
        assertThatThrownBy(() -> new PlyFormat(warning -> { }).points(pipe, new AxisOrder(false)))
                .hasMessageContaining("limit of 33554432 numbers for a pipe");
    }

    @Test
    void removesTheCopyOfAPipe() throws IOException {
        Path copy;
        try (SeekableFile file = SeekableFile.of(pipe(new ByteArrayInputStream(new byte[] {1, 2})))) {
            copy = file.path();
            assertThat(copy).hasBinaryContent(new byte[] {1, 2});
        }
        assertThat(copy).doesNotExist();
    }

    private static InputFile pipe(InputStream in) {
        return new InputFile(Path.of("-"), Path.of("-"), new BufferedInputStream(in), Optional.empty());
    }
}
