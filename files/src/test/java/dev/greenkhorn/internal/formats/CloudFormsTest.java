package dev.greenkhorn.internal.formats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.input.Inputs;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Properties of every binary reader, over seeded clouds. The time limit is there to end a hang. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CloudFormsTest {
    private static final int MUTANTS = Integer.getInteger("mutants", 1500);

    @TempDir
    Path folder;

    @Test
    void everyFormGivesTheSameNumbers() throws IOException {
        for (int seed = 0; seed < 200; seed++) {
            CloudFiles cloud = new CloudFiles(seed);
            List<byte[]> forms = List.of(cloud.npz(true), cloud.ply(true), cloud.npy(), cloud.npz(false),
                    cloud.ply(false));
            for (int form = 0; form < forms.size(); form++) {
                Measure read = read(seed % 3 == 0 ? CloudFiles.gzip(forms.get(form)) : forms.get(form));
                assertThat(read.points()).as("seed %d, form %d", seed, form).isDeepEqualTo(cloud.points);
                assertThat(read.weights()).as("seed %d, form %d", seed, form)
                        .containsExactly(form < 2 ? cloud.weights : Measure.uniform(cloud.points).weights());
            }
        }
    }

    @Test
    void aBinaryFileCutAnywhereIsRefused() throws IOException {
        CloudFiles cloud = new CloudFiles(1);
        for (byte[] whole : List.of(cloud.npy(), cloud.npz(true), cloud.ply(true, "binary_big_endian"),
                CloudFiles.gzip(cloud.npy()), CloudFiles.gzip(cloud.ply(true, "ascii")))) {
            for (int length = 0; length < whole.length; length++) {
                byte[] cut = Arrays.copyOf(whole, length);
                assertThatThrownBy(() -> read(cut), "%d of %d bytes", length, whole.length)
                        .isInstanceOf(FileException.class);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"npy", "npz", "ply", "png", "jpeg"})
    void aMutantIsReadOrRefused(String format) throws IOException {
        Random random = new Random(format.hashCode());
        int refused = 0;
        for (int seed = 0; seed < MUTANTS; seed++) {
            CloudFiles cloud = new CloudFiles(seed);
            byte[] bytes = switch (format) {
                case "npy" -> cloud.npy();
                case "npz" -> cloud.npz(true);
                case "ply" -> cloud.ply(true);
                default -> image(format, random);
            };
            for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
                bytes = mutated(bytes, random);
            }
            if (format.equals("png") && seed % 2 == 0) {
                mendChecksums(bytes);
            }
            try {
                Measure read = read(bytes);
                assertThat(Arrays.stream(read.weights())).as("seed %d", seed).allMatch(Double::isFinite);
                if (format.equals("npz") && read.points().length == cloud.points.length) {
                    assertThat(read.points()).as("checksums guard seed %d", seed).isDeepEqualTo(cloud.points);
                    assertThat(read.weights()).as("checksums guard seed %d", seed).containsExactly(cloud.weights);
                }
            } catch (FileException e) {
                assertThat(e.getMessage()).as("seed %d", seed).startsWith(folder.toString()).doesNotEndWith("null");
                refused++;
            }
        }
        assertThat(refused).isBetween(MUTANTS / 10, MUTANTS - 1);
    }

    private static byte[] mutated(byte[] bytes, Random random) {
        int at = random.nextInt(bytes.length);
        byte[] changed = bytes.clone();
        switch (random.nextInt(6)) {
            case 0 -> changed[at] ^= (byte) (1 << random.nextInt(8));
            case 1 -> changed[at] = (byte) random.nextInt(256);
            case 2 -> changed[at] = (byte) "0919- \n".charAt(random.nextInt(7));
            case 3 -> Arrays.fill(changed, at, Math.min(bytes.length, at + 4), (byte) -random.nextInt(2));
            case 4 -> changed = CloudFiles.join(Arrays.copyOf(bytes, at + 1),
                    Arrays.copyOfRange(bytes, Math.min(bytes.length, at + 2 + random.nextInt(8)), bytes.length));
            default -> changed = CloudFiles.join(CloudFiles.join(Arrays.copyOf(bytes, at),
                    CloudFiles.latin("9".repeat(1 + random.nextInt(20)))), Arrays.copyOfRange(bytes, at, bytes.length));
        }
        return changed;
    }

    /** So that the damage gets as far as the decoder. */
    private static void mendChecksums(byte[] png) {
        ByteBuffer bytes = ByteBuffer.wrap(png);
        int at = 8;
        while (at + 12 <= png.length && Integer.toUnsignedLong(bytes.getInt(at)) <= png.length - at - 12) {
            CRC32 sum = new CRC32();
            sum.update(png, at + 4, 4 + bytes.getInt(at));
            at += 12 + bytes.getInt(at);
            bytes.putInt(at - 4, (int) sum.getValue());
        }
    }

    private static byte[] image(String format, Random random) throws IOException {
        int[] types = {BufferedImage.TYPE_BYTE_GRAY, BufferedImage.TYPE_INT_RGB, BufferedImage.TYPE_INT_ARGB,
            BufferedImage.TYPE_USHORT_GRAY, BufferedImage.TYPE_BYTE_INDEXED, BufferedImage.TYPE_BYTE_BINARY};
        BufferedImage image = new BufferedImage(9, 7, types[random.nextInt(format.equals("png") ? types.length : 2)]);
        image.setRGB(0, 0, 9, 7, random.ints(63).toArray(), 0, 9);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        assertThat(ImageIO.write(image, format, bytes)).isTrue();
        return bytes.toByteArray();
    }

    private Measure read(byte[] bytes) throws IOException {
        // Some file systems flush a file that is overwritten, which would take most of the time.
        Files.deleteIfExists(folder.resolve("cloud"));
        return new Inputs(warning -> { }).morePoints(Files.write(folder.resolve("cloud"), bytes));
    }
}
