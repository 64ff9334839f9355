package dev.greenkhorn.internal.formats.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.formats.NumericArray;
import java.awt.color.ColorSpace;
import java.awt.color.ICC_Profile;
import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32;
import java.util.zip.DeflaterOutputStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One picture gives the same weights, however it is stored. */
class SamePictureTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 4, 8, 16})
    void aTransparentGreyHasNoMassAtAnyDepth(int bits) throws IOException {
        // White, which is the transparent colour, and then black.
        byte[] row = ByteBuffer.allocate(5).put((byte) 0).putInt(-1 << (32 - bits)).array();
        byte[] png = png(bits, 0, Arrays.copyOf(row, 1 + (2 * bits + 7) / 8),
                chunk("tRNS", ByteBuffer.allocate(2).putShort((short) ((1 << bits) - 1)).array()));
        assertThat(read(png, false).values()).containsExactly(0, 0);
        assertThat(read(png, true).values()).containsExactly(0, 1);
    }

    @Test
    void aTransparentColourMustMatchInEveryBand() throws IOException {
        byte[] png = png(8, 2, new byte[] {0, -1, 0, 0, -1, 0, -1}, chunk("tRNS", new byte[] {0, -1, 0, 0, 0, 0}));
        assertThat(read(png, false).values()).containsExactly(new double[] {0, 0.299 + 0.114}, within(1e-15));
    }

    /** The stored picture has the rows 1 2 3 and 4 5 6. The results are those of Pillow's exif_transpose. */
    @ParameterizedTest
    @CsvSource({"1,2,123456", "2,2,321654", "3,2,654321", "4,2,456123", "5,3,142536", "6,3,415263", "7,3,635241",
        "8,3,362514"})
    void turnsAsExifSays(int code, int rows, String shown) {
        NumericArray turned = Orientation.of(ByteBuffer.wrap(exif(code)))
                .apply(new NumericArray(new int[] {2, 3}, new double[] {1, 2, 3, 4, 5, 6}));
        assertThat(turned.shape()).containsExactly(rows, 6 / rows);
        assertThat(turned.values()).containsExactly(shown.chars().mapToDouble(digit -> digit - '0').toArray());
    }

    @Test
    void findsTheOrientationInBothFormats() throws IOException {
        assertThat(read(png(8, 0, new byte[] {0, -1, 0}, chunk("eXIf", exif(3))), false).values())
                .containsExactly(0, 1);
        assertThat(read(withSegment(jpeg(), 0xE1, join(latin("Exif\0\0"), exif(6))), false).shape())
                .containsExactly(32, 16);
    }

    @Test
    void ignoresAProfileAndPadding() throws IOException {
        byte[] plain = jpeg();
        byte[] profile = join(latin("ICC_PROFILE\0\1\1"), ICC_Profile.getInstance(ColorSpace.CS_LINEAR_RGB).getData());
        int scan = new String(plain, StandardCharsets.ISO_8859_1).indexOf("\377\332");
        for (byte[] same : List.of(withSegment(plain, 0xE2, profile), inserted(plain, plain.length - 2, new byte[30]),
                inserted(plain, scan, latin("\0stray")), join(plain, latin("a film")))) {
            assertThat(read(same, false).values()).containsExactly(read(plain, false).values());
        }
    }

    @Test
    void doesNotTakeErasedCodeForPadding() throws IOException {
        byte[] whole = jpeg();
        byte[] erased = join(Arrays.copyOf(Arrays.copyOf(whole, whole.length - 100), 9000), latin("\377\331"));
        assertThatThrownBy(() -> read(erased, false)).hasMessageContaining("damaged");
    }

    /** The left half has a fifth of black ink. The right has all of cyan and a fifth of magenta. */
    @Test
    void mixesFourInks() throws IOException {
        try (InputStream in = getClass().getResourceAsStream("cmyk.jpg")) {
            double[] values = read(in.readAllBytes(), false).values();
            assertThat(values[0]).isCloseTo(0.8, within(1e-15));
            assertThat(values[15]).isCloseTo(0.587 * 0.8 + 0.114, within(1e-15));
        }
    }

    private static byte[] exif(int orientation) {
        return ByteBuffer.allocate(26).put(latin("MM\0*")).putInt(8).putShort((short) 1).putInt(0x01120003).putInt(1)
                .putShort((short) orientation).array();
    }

    private static byte[] jpeg() throws IOException {
        BufferedImage image = new BufferedImage(32, 16, BufferedImage.TYPE_INT_RGB);
        image.setRGB(0, 0, 32, 16, new Random(1).ints(32 * 16).toArray(), 0, 32);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        ImageIO.write(image, "jpeg", bytes);
        return bytes.toByteArray();
    }

    /** Puts the segment after the JFIF header, which ends at byte 20. */
    private static byte[] withSegment(byte[] jpeg, int marker, byte[] body) {
        return inserted(jpeg, 20, join(ByteBuffer.allocate(4).putInt((0xFF00 | marker) << 16 | (body.length + 2))
                .array(), body));
    }

    /** One row of two pixels. */
    private static byte[] png(int bits, int colourType, byte[] row, byte[] extra) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new DeflaterOutputStream(packed)) {
            out.write(row);
        }
        byte[] header = ByteBuffer.allocate(13).putInt(2).putInt(1).put((byte) bits).put((byte) colourType).array();
        return join(latin("\211PNG\r\n\32\n"), chunk("IHDR", header), extra, chunk("IDAT", packed.toByteArray()),
                chunk("IEND", new byte[0]));
    }

    private static byte[] chunk(String type, byte[] body) {
        CRC32 sum = new CRC32();
        sum.update(join(latin(type), body));
        return ByteBuffer.allocate(body.length + 12).putInt(body.length).put(latin(type)).put(body)
                .putInt((int) sum.getValue()).array();
    }

    private static byte[] inserted(byte[] bytes, int at, byte[] extra) {
        return join(Arrays.copyOf(bytes, at), extra, Arrays.copyOfRange(bytes, at, bytes.length));
    }

    private static byte[] join(byte[]... parts) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        Arrays.stream(parts).forEach(bytes::writeBytes);
        return bytes.toByteArray();
    }

    private static byte[] latin(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    private static NumericArray read(byte[] bytes, boolean inverted) throws IOException {
        return ImageFormat.decode("picture", new ByteArrayInputStream(bytes)).weights(inverted);
    }
}
