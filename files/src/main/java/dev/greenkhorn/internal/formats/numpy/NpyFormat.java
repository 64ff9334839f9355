package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.AxisOrder;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.FileFormat;
import dev.greenkhorn.internal.formats.GridOptions;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.stream.Collectors;

/** NumPy's NPY format, which holds one array. */
public final class NpyFormat implements FileFormat {
    static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;

    /** A cost with more entries is memory-mapped. One of this size takes 8 MB, so it is simply loaded. */
    private static final int MOST_LOADED = 1 << 20;
    private static final int CHUNK = 1 << 15;

    private final GridOptions grids;

    public NpyFormat(GridOptions grids) {
        this.grids = grids;
    }

    @Override
    public String name() {
        return "NPY";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        return file.startsWith(NpyHeader.MAGIC);
    }

    @Override
    public Reading<Measure> points(InputFile file, AxisOrder axes) throws IOException {
        return read(file).asMarginal(file.name(), grids);
    }

    @Override
    public Reading<Measure> rows(InputFile file) throws IOException {
        return read(file).asPoints(file.name());
    }

    @Override
    public Reading<Measure> weights(InputFile file) throws IOException {
        return read(file).asWeights(file.name());
    }

    @Override
    public Reading<CostTensor> costs(InputFile file) throws IOException {
        if (file.channel().isEmpty()) {
            return read(file).asCosts(file.name());
        }
        NpyHeader header = NpyHeader.read(file.name(), file.stream());
        Optional<CostTensor.Source> mapped =
                header.entries() > MOST_LOADED ? MappedNpy.of(header, file.channel().get()) : Optional.empty();
        if (mapped.isEmpty()) {
            return load(header, file.stream(), file.channel().get().size()).asCosts(file.name());
        }
        // The solver checks every entry, so doing it here would only page the file in once more.
        return new Reading<>(CostTensor.view(header.shape(), mapped.get()),
                NumericArray.describe(header.shape()) + " costs, memory-mapped");
    }

    /** Writes an array of doubles, and leaves the stream open. */
    public static void write(NumericArray array, OutputStream out) throws IOException {
        String header = "{'descr': '<f8', 'fortran_order': False, 'shape': ("
                + Arrays.stream(array.shape()).mapToObj(size -> size + ", ").collect(Collectors.joining()) + ")}";
        // The data start at a multiple of 64 bytes.
        header += " ".repeat(63 - (10 + header.length()) % 64) + "\n";
        out.write((NpyHeader.MAGIC + "\1\0").getBytes(StandardCharsets.ISO_8859_1));
        ByteBuffer number = ByteBuffer.allocate(Double.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        out.write(number.putShort(0, (short) header.length()).array(), 0, Short.BYTES);
        out.write(header.getBytes(StandardCharsets.US_ASCII));
        for (double value : array.values()) {
            out.write(number.putDouble(0, value).array());
        }
    }

    /** Reads a whole NPY stream, which was unpacked from a file of {@code compressedSize} bytes. */
    static NumericArray read(String file, InputStream in, long compressedSize) throws IOException {
        NpyHeader header = NpyHeader.read(file, in);
        DecompressionLimit.check(file, header.entries(), compressedSize);
        return load(header, in, 0);
    }

    private static NumericArray read(InputFile file) throws IOException {
        if (file.channel().isEmpty()) {
            return read(file.name(), file.stream(), file.compressedSize());
        }
        return load(NpyHeader.read(file.name(), file.stream()), file.stream(), file.channel().get().size());
    }

    /** Reads the entries, from a stream that is just past the header, in a file known to have this many bytes. */
    private static NumericArray load(NpyHeader header, InputStream in, long knownBytes) throws IOException {
        if (header.entries() > MOST_ENTRIES) {
            throw new FileException(header.file(), "it has " + header.entries() + " entries, and only a cost in a "
                    + "file that can be mapped, not compressed or piped, may have more than " + MOST_ENTRIES);
        }
        double[] stored = values(in, header.type(), (int) header.entries(), knownBytes);
        if (in.read() >= 0) {
            throw header.surplus();
        }
        return header.fortran() ? NumericArray.ofColumnMajor(header.shape(), stored)
                : new NumericArray(header.shape(), stored);
    }

    /** The array is made only once its data are known to exist, so a false header costs no memory. */
    private static double[] values(InputStream in, NumberType type, int entries, long knownBytes) throws IOException {
        Deque<ByteBuffer> early = new ArrayDeque<>();
        for (int left = entries; knownBytes < (long) entries * type.size() && left > 0; left -= CHUNK) {
            early.add(NpyHeader.bytes(in, Math.min(CHUNK, left) * type.size()));
        }
        double[] values = new double[entries];
        for (int left = entries; left > 0; left -= CHUNK) {
            int count = Math.min(CHUNK, left);
            ByteBuffer chunk = early.isEmpty() ? NpyHeader.bytes(in, count * type.size()) : early.remove();
            type.read(chunk.order(type.order()), 0, count, values, entries - left);
        }
        return values;
    }
}
