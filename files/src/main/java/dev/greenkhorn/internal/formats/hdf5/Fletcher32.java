package dev.greenkhorn.internal.formats.hdf5;

import io.jhdf.exceptions.HdfFilterException;
import io.jhdf.filter.Filter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** HDF5's checksum of a chunk. It takes the place of jHDF's own filter, which does not verify it. */
final class Fletcher32 implements Filter {
    private static final int ID = 3;
    private static final int MODULUS = 65_535;

    @Override
    public int getId() {
        return ID;
    }

    @Override
    public String getName() {
        return "fletcher32";
    }

    @Override
    public byte[] decode(byte[] encoded, int[] parameters) {
        int length = encoded.length - Integer.BYTES;
        int sum = 0;
        int sumOfSums = 0;
        for (int i = 0; i < length; i += 2) {
            sum = (sum + ((encoded[i] & 255) << 8) + (i + 1 < length ? encoded[i + 1] & 255 : 0)) % MODULUS;
            sumOfSums = (sumOfSums + sum) % MODULUS;
        }
        int stored = ByteBuffer.wrap(encoded).order(ByteOrder.LITTLE_ENDIAN).getInt(length);
        if ((stored & 0xFFFF) % MODULUS != sum || (stored >>> 16) % MODULUS != sumOfSums) {
            throw new HdfFilterException("a checksum is wrong");
        }
        return Arrays.copyOf(encoded, length);
    }
}
