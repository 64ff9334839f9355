package dev.greenkhorn.internal.formats.matlab;

import static dev.greenkhorn.internal.formats.matlab.MatSizes.TAG_BYTES;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.ArrayArchive;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.SeekableFile;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.InflaterInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Reader;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.Cell;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Source;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;
import us.hebi.matlab.mat.types.Struct;

/**
 * The variables of an open MAT file. A field of a structure is named {@code s/field}, and a cell {@code c/1}. The
 * library is given one variable at a time, because it notices neither a cut-off file nor a wrong checksum.
 */
final class MatVariables implements ArrayArchive {
    /**
     * The bytes of one variable.
     *
     * @param start where its tag is
     * @param length the bytes after the tag
     * @param compressed whether those are a zlib stream
     */
    private record Element(long start, long length, boolean compressed) {}

    private static final int COMPRESSED = 15;
    /** Where the header gives the place of the data of MATLAB's objects, which are never read. */
    private static final int SUBSYSTEM_OFFSET = 116;

    private final String file;
    private final SeekableFile source;
    private final byte[] header;
    private final Map<String, Element> variables = new LinkedHashMap<>();

    private MatVariables(String file, SeekableFile source, byte[] header) {
        this.file = file;
        this.source = source;
        this.header = header;
        ByteBuffer.wrap(header).putLong(SUBSYSTEM_OFFSET, 0);
    }

    static ArrayArchive open(InputFile file) throws IOException {
        byte[] header = file.peek(MatFormat.HEADER_BYTES);
        MatVariables variables = new MatVariables(file.name(), SeekableFile.of(file), header);
        try {
            variables.list();
            return variables;
        } catch (IOException | RuntimeException e) {
            variables.close();
            throw e;
        }
    }

    @Override
    public List<String> names() {
        return List.copyOf(variables.keySet());
    }

    @Override
    public boolean isMatlab(String name) {
        return true;
    }

    @Override
    public NumericArray read(String name) throws IOException {
        String[] steps = name.split("[/.]", -1);
        Element element = variables.get(steps[0]);
        if (element == null) {
            throw noSuchArray(file);
        }
        Array array = parse(element, true, variable -> true).get(0).getValue();
        for (int step = 1; step < steps.length; step++) {
            Map<String, Array> members = members(array);
            array = members.get(steps[step]);
            if (array == null) {
                throw new FileException(file, Tokens.quote(steps[step - 1]) + " has no such part"
                        + (members.isEmpty() ? "" : "; it holds " + Tokens.list(List.copyOf(members.keySet()))));
            }
        }
        if (!members(array).isEmpty()) {
            throw new FileException(file, Tokens.quote(name) + " holds " + Tokens.list(List.copyOf(
                    members(array).keySet())) + "; choose one, as in FILE:" + name + "/NAME");
        }
        if (!(array instanceof Matrix matrix) || matrix.isComplex() || matrix instanceof Sparse) {
            throw new FileException(file, Tokens.quote(name) + " is not a full matrix of real numbers; "
                    + ArrayArchive.matlabAdvice(array instanceof Sparse));
        }
        int entries = NumericArray.entries(file, matrix.getDimensions());
        DecompressionLimit.check(file, entries, source.packedSize());
        DecompressionLimit.checkHeap(file, 2.0 * Double.BYTES * entries);
        // The library takes the top bit of a uint64 for a sign.
        double wrap = matrix.getType() == MatlabType.UInt64 ? 0x1p64 : 0;
        return NumericArray.ofColumnMajor(matrix.getDimensions(), IntStream.range(0, entries)
                .mapToDouble(matrix::getDouble).map(value -> value < 0 ? value + wrap : value).toArray());
    }

    @Override
    public void close() {
        source.close();
    }

    private static Map<String, Array> members(Array array) {
        Map<String, Array> members = new LinkedHashMap<>();
        if (array instanceof Struct struct && struct.getNumElements() == 1) {
            struct.getFieldNames().forEach(field -> members.put(field, struct.get(field)));
        } else if (array instanceof Cell cell) {
            IntStream.range(0, cell.getNumElements()).forEach(i -> members.put(Integer.toString(i + 1), cell.get(i)));
        }
        return members;
    }

    private void list() throws IOException {
        long size = Files.size(source.path());
        for (long start = header.length; start < size;) {
            ByteBuffer tag;
            try (InputStream in = bytes(start, TAG_BYTES)) {
                tag = ByteBuffer.wrap(Arrays.copyOf(in.readAllBytes(), TAG_BYTES)).order(order());
            }
            Element element = new Element(start, Integer.toUnsignedLong(tag.getInt(Integer.BYTES)),
                    tag.getInt(0) == COMPRESSED);
            start += TAG_BYTES + element.length();
            if (start > size) {
                throw new EOFException();
            }
            // The filter sees the name before the data are read. It is not asked about objects, which are returned.
            List<String> names = new ArrayList<>();
            parse(element, false, variable -> !names.add(variable.getName()))
                    .forEach(object -> names.add(object.getName()));
            names.stream().filter(name -> !name.isEmpty()).forEach(name -> variables.put(name, element));
        }
    }

    /** To {@code load} it, an element is unpacked here, and to its end, so that its checksum is verified. */
    private List<MatFile.Entry> parse(Element element, boolean load, Mat5Reader.EntryFilter filter)
            throws IOException {
        try (InputStream walked = new BufferedInputStream(body(element, element.compressed()));
                InputStream body = body(element, load && element.compressed());
                Source in = Sources.wrapInputStream(new SequenceInputStream(new ByteArrayInputStream(header),
                        new BufferedInputStream(CloseShieldInputStream.wrap(body))))) {
            long bytes = new MatSizes(walked, order()).check(load);
            DecompressionLimit.check(file, bytes / Double.BYTES, source.packedSize());
            DecompressionLimit.checkHeap(file, (double) bytes);
            List<MatFile.Entry> entries = new ArrayList<>();
            Mat5.newReader(in).setEntryFilter(filter).disableSubsystemProcessing().setBufferAllocator(new Allocator())
                    .readMat().getEntries().forEach(entries::add);
            // The library takes any EOFException for the end of the variables.
            if (load && (entries.size() != 1 || body.read() >= 0)) {
                throw new EOFException();
            }
            return entries;
        } catch (IOException | StackOverflowError e) {
            throw new FileException(file,
                    "the MAT file is damaged; if SciPy's loadmat opens it, save the array with numpy.save");
        }
    }

    private ByteOrder order() {
        return header[header.length - 1] == 'M' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN;
    }

    private InputStream body(Element element, boolean inflate) throws IOException {
        return inflate ? new InflaterInputStream(bytes(element.start() + TAG_BYTES, element.length()))
                : bytes(element.start(), TAG_BYTES + element.length());
    }

    private InputStream bytes(long start, long length) throws IOException {
        InputStream in = Channels.newInputStream(FileChannel.open(source.path()).position(start));
        return BoundedInputStream.builder().setInputStream(in).setMaxCount(length).get();
    }

    /** Gives the library memory on the heap, where the garbage collector frees it. */
    private static final class Allocator implements BufferAllocator {
        @Override
        public ByteBuffer allocate(int bytes) {
            return ByteBuffer.allocate(bytes);
        }

        @Override
        public void release(ByteBuffer buffer) {}
    }
}
