package dev.greenkhorn.internal.formats.image;

import dev.greenkhorn.internal.formats.NumericArray;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * How a stored picture is turned to be shown, as EXIF's tag Orientation gives it.
 *
 * @param code from 1, which leaves the picture as it is, to 8
 */
record Orientation(int code) {
    static final Orientation AS_STORED = new Orientation(1);

    private static final int TAG = 0x0112;
    private static final int ENTRY_BYTES = 12;
    private static final int SHORT = 3;

    /** Looks in the first directory of EXIF data, which start with a TIFF header. Viewers ignore damaged data too. */
    static Orientation of(ByteBuffer exif) {
        ByteBuffer tiff = exif.slice();
        try {
            tiff.order(tiff.get(0) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
            int directory = tiff.getInt(4);
            for (int entry = 0; entry < tiff.getChar(directory); entry++) {
                int at = directory + Short.BYTES + entry * ENTRY_BYTES;
                if (tiff.getChar(at) == TAG) {
                    int code = tiff.getChar(at + 2) == SHORT ? tiff.getChar(at + 8) : tiff.getInt(at + 8);
                    return code >= 1 && code <= 8 ? new Orientation(code) : AS_STORED;
                }
            }
            return AS_STORED;
        } catch (IndexOutOfBoundsException e) {
            return AS_STORED;
        }
    }

    /** The picture as it is shown. */
    NumericArray apply(NumericArray stored) {
        if (code == 1) {
            return stored;
        }
        int height = stored.shape()[0];
        int width = stored.shape()[1];
        boolean transposed = code >= 5;
        boolean fromBottom = code == 3 || code == 4 || code == 6 || code == 7;
        boolean fromRight = code == 2 || code == 3 || code == 7 || code == 8;
        double[] values = new double[height * width];
        Arrays.setAll(values, e -> {
            int row = transposed ? e % height : e / width;
            int column = transposed ? e / height : e % width;
            return stored.values()[(fromBottom ? height - 1 - row : row) * width
                    + (fromRight ? width - 1 - column : column)];
        });
        return new NumericArray(transposed ? new int[] {width, height} : stored.shape(), values);
    }
}
