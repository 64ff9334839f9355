package dev.greenkhorn.internal.formats.mesh;

import com.ning.compress.lzf.util.ChunkDecoderFactory;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.Labels;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.RecordInput;
import dev.greenkhorn.internal.formats.Tokens;
import dev.greenkhorn.internal.formats.VertexFormat;
import dev.greenkhorn.internal.formats.Vertices;
import dev.greenkhorn.internal.formats.Warnings;
import dev.greenkhorn.internal.formats.mesh.PcdHeader.Field;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The Point Cloud Library's PCD format: text, binary, or binary and compressed. */
public final class PcdFormat extends VertexFormat {
    /** Reads one point after another. */
    private interface PointReader {
        /** Fills the row with the fields that are used. */
        void read(int point, double[] row) throws IOException;
    }

    private static final NumberType LENGTH = new NumberType('u', Integer.BYTES, ByteOrder.LITTLE_ENDIAN);
    /** LZF writes at most 264 bytes for 3. */
    private static final int MOST_LZF_RATIO = 88;

    private final Warnings warnings;

    public PcdFormat(Warnings warnings) {
        this.warnings = warnings;
    }

    @Override
    public String name() {
        return "PCD";
    }

    @Override
    public boolean recognises(InputFile file) throws IOException {
        List<String> keys = file.peekLines().stream().filter(line -> !line.startsWith("#"))
                .limit(2L * PcdHeader.KEYS.size()).map(line -> line.split("[ \t]", 2)[0]).toList();
        return (keys.contains("FIELDS") || keys.contains("COLUMNS"))
                && (keys.contains("DATA") || keys.contains("SIZE"));
    }

    @Override
    protected Vertices vertices(InputFile file) throws IOException {
        RecordInput in = RecordInput.ofText(file, name());
        PcdHeader header = PcdHeader.read(in);
        List<Field> fields = header.fields();
        Vertices vertices = new Vertices(file,
                fields.stream().map(field -> field.name() + (field.count() == 1 ? "" : "[]")).toList());
        vertices.expect(header.points());
        int[] places = fields.stream().mapToInt(field -> field.count() == 1 ? vertices.place(field.name()) : -1)
                .toArray();
        PointReader reader = switch (header.encoding()) {
            case "ascii" -> (point, row) -> text(in, fields, places, row);
            case "binary" -> (point, row) -> binary(in, fields, places, row);
            case "binary_compressed" -> compressed(file, in, header, places);
            default -> throw in.refusal(Tokens.quote(header.encoding()) + " is not a PCD encoding");
        };
        IntStream.Builder kept = IntStream.builder();
        for (int point = 0; point < header.points(); point++) {
            double[] row = new double[vertices.width()];
            reader.read(point, row);
            // The format marks a pixel that the sensor missed by NaN.
            if (!Double.isNaN(row[0]) || !Double.isNaN(row[1])) {
                vertices.add(row);
                kept.add(point);
            }
        }
        if (header.encoding().equals("ascii") ? !in.wordsOrEnd().isEmpty() : !in.endsAfterZeros()) {
            throw new FileException(file.name(), "it holds more data than its PCD header counts");
        } else if (vertices.size() < header.points()) {
            int[] indices = kept.build().toArray();
            vertices.label(new Labels("point", i -> Integer.toString(indices[i])));
            warnings.accept(file.name() + ": " + (header.points() - indices.length) + " of its " + header.points()
                    + " points are NaN, and are left out; the label 'point' gives the others' places in the file");
        }
        return vertices;
    }

    private static void text(RecordInput in, List<Field> fields, int[] places, double[] row) throws IOException {
        List<String> words = in.words();
        long width = fields.stream().mapToLong(Field::count).sum();
        if (words.size() != width) {
            throw in.refusal("it has " + words.size() + " values, where the PCD header gives a point " + width);
        }
        for (int f = 0, at = 0; f < places.length; at += fields.get(f).count(), f++) {
            if (places[f] >= 0) {
                row[places[f]] = in.numberOrNaN(words.get(at));
            }
        }
    }

    private static void binary(RecordInput in, List<Field> fields, int[] places, double[] row) throws IOException {
        for (int f = 0; f < places.length; f++) {
            if (places[f] >= 0) {
                row[places[f]] = in.number(fields.get(f).type());
            } else {
                in.skip(fields.get(f).bytes());
            }
        }
    }

    /** Unpacks the one LZF block, which holds a field of all points, and then the next field. */
    private static PointReader compressed(InputFile file, RecordInput in, PcdHeader header, int[] places)
            throws IOException {
        double packed = in.number(LENGTH);
        double length = in.number(LENGTH);
        if (length != header.points() * header.fields().stream().mapToDouble(Field::bytes).sum()
                || length > MOST_LZF_RATIO * packed || Math.max(packed, length) > Integer.MAX_VALUE - 8) {
            throw new FileException(file.name(), "its compressed PCD data do not have the size that the header gives");
        }
        byte[] block = in.bytes((int) packed);
        DecompressionLimit.checkHeap(file.name(), packed + length);
        byte[] plain = new byte[(int) length];
        try {
            ChunkDecoderFactory.safeInstance().decodeChunk(block, 0, block.length, plain, 0, plain.length);
        } catch (IOException | IndexOutOfBoundsException e) {
            throw new FileException(file.name(), "its compressed PCD data are damaged");
        }
        List<ByteBuffer> columns = new ArrayList<>();
        int start = 0;
        for (Field field : header.fields()) {
            int bytes = (int) (field.bytes() * header.points());
            columns.add(ByteBuffer.wrap(plain).slice(start, bytes).order(ByteOrder.LITTLE_ENDIAN));
            start += bytes;
        }
        return (point, row) -> {
            for (int f = 0; f < places.length; f++) {
                if (places[f] >= 0) {
                    row[places[f]] = header.fields().get(f).type().get(columns.get(f), point);
                }
            }
        };
    }
}
