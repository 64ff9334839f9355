package dev.greenkhorn.internal.formats.image;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.NumericArray;
import java.awt.Transparency;
import java.awt.color.ColorSpace;
import java.awt.image.BufferedImage;
import java.awt.image.ColorModel;
import java.awt.image.ComponentColorModel;
import java.awt.image.DataBuffer;
import java.awt.image.IndexColorModel;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ImageFormatTest {
    /** The samples are 10, 20, 30 and 40 of full scale, as far as there are bands: 8 bits of 16 would lose them. */
    @ParameterizedTest
    @CsvSource({"true,false,8", "true,true,8", "true,false,16", "true,true,16", "false,false,8", "false,true,8",
        "false,false,16", "false,true,16"})
    void takesSamplesAsStored(boolean grey, boolean alpha, int bits) throws IOException {
        ColorModel model = new ComponentColorModel(
                ColorSpace.getInstance(grey ? ColorSpace.CS_GRAY : ColorSpace.CS_sRGB), alpha, false,
                alpha ? Transparency.TRANSLUCENT : Transparency.OPAQUE,
                bits == 8 ? DataBuffer.TYPE_BYTE : DataBuffer.TYPE_USHORT);
        BufferedImage image = new BufferedImage(model, model.createCompatibleWritableRaster(3, 2), false, null);
        image.getRaster().setPixel(2, 0, new int[] {10, 20, 30, 40});
        double full = (1 << bits) - 1;
        double brightness = (grey ? 10 : 0.299 * 10 + 0.587 * 20 + 0.114 * 30) / full;
        double opacity = alpha ? (grey ? 20 : 40) / full : 1;
        NumericArray read = read(bytes(image, "png"), false);
        assertThat(read.shape()).containsExactly(2, 3);
        assertThat(read.values()).containsExactly(new double[] {0, 0, brightness * opacity, 0, 0, 0}, within(1e-15));
        assertThat(read(bytes(image, "png"), true).values()[2]).isCloseTo((1 - brightness) * opacity, within(1e-15));
    }

    @Test
    void looksUpAPalette() throws IOException {
        BufferedImage image = new BufferedImage(2, 1, BufferedImage.TYPE_BYTE_INDEXED,
                new IndexColorModel(8, 2, new int[] {0xffff0000, 0x3300ff00}, 0, true, -1, DataBuffer.TYPE_BYTE));
        image.getRaster().setSample(1, 0, 0, 1);
        assertThat(read(bytes(image, "png"), false).values())
                .containsExactly(new double[] {0.299, 0.587 * 0.2}, within(1e-15));
    }

    @ParameterizedTest
    @ValueSource(strings = {"png", "jpeg"})
    void refusesAnImageThatIsCutOff(String format) throws IOException {
        BufferedImage image = new BufferedImage(64, 64, BufferedImage.TYPE_INT_RGB);
        image.setRGB(0, 0, 64, 64, new Random(1).ints(64 * 64).toArray(), 0, 64);
        byte[] whole = bytes(image, format);
        assertThat(read(whole, false).shape()).containsExactly(64, 64);
        for (int length : new int[] {12, whole.length / 2}) {
            assertThatThrownBy(() -> read(Arrays.copyOf(whole, length), false)).isInstanceOf(FileException.class)
                    .hasMessageContaining("picture: the image is damaged");
        }
    }

    @Test
    void refusesAPngWithAnyByteChanged() throws IOException {
        byte[] whole = bytes(new BufferedImage(3, 2, BufferedImage.TYPE_BYTE_INDEXED), "png");
        for (int at = 0; at < whole.length; at++) {
            byte[] changed = whole.clone();
            changed[at] ^= 1;
            assertThatThrownBy(() -> read(changed, false), "byte %d", at).isInstanceOf(FileException.class);
        }
    }

    private static byte[] bytes(BufferedImage image, String format) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        assertThat(ImageIO.write(image, format, bytes)).isTrue();
        return bytes.toByteArray();
    }

    private static NumericArray read(byte[] bytes, boolean inverted) throws IOException {
        return ImageFormat.decode("picture", new ByteArrayInputStream(bytes)).weights(inverted);
    }
}
