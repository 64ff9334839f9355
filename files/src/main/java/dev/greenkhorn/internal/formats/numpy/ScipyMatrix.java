package dev.greenkhorn.internal.formats.numpy;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Reading;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** The archive that {@code scipy.sparse.save_npz} writes, in the layouts CSR, CSC and COO. */
final class ScipyMatrix {
    private static final int CHUNK = 1 << 15;

    private ScipyMatrix() {}

    static boolean isIn(NpzArchive archive) {
        return archive.names().containsAll(List.of("format", "shape", "data"));
    }

    static Reading<CostTensor> costs(String file, NpzArchive archive) throws IOException {
        String layout = archive.read("format", (name, in, size) -> NpyHeader.word(name, in));
        if (!List.of("csr", "csc", "coo").contains(layout)) {
            throw new FileException(file, "it is a SciPy matrix in the layout " + Tokens.quote(layout)
                    + ", and only csr, csc and coo are read; tocsr() may add or drop stored zeros, which are costs,"
                    + " so list the allowed pairs, as in coo_matrix((costs, (rows, columns)))");
        }
        int[] shape = archive.read("shape", ScipyMatrix::indices);
        if (shape.length != 2) {
            throw new FileException(file, "a sparse cost needs two axes, but its shape is " + Arrays.toString(shape));
        }
        double[] costs = archive.read("data", ScipyMatrix::values);
        DecompressionLimit.checkPoints(file, shape[0], shape[1], costs.length);
        CostTensor matrix = layout.equals("coo") ? ofPairs(archive, shape, costs)
                : compressed(file, archive, layout.equals("csr"), shape, costs);
        return Reading.ofSparse(matrix, "; SciPy's " + layout.toUpperCase(Locale.ROOT));
    }

    /** SciPy writes the indices as two arrays, or as the two rows of one. */
    private static CostTensor ofPairs(NpzArchive archive, int[] shape, double[] costs) throws IOException {
        if (!archive.names().contains("coords")) {
            return CostTensor.sparse(shape[0], shape[1], archive.read("row", ScipyMatrix::indices),
                    archive.read("col", ScipyMatrix::indices), costs);
        }
        int[] both = archive.read("coords", ScipyMatrix::indices);
        return CostTensor.sparse(shape[0], shape[1], Arrays.copyOf(both, both.length / 2),
                Arrays.copyOfRange(both, both.length / 2, both.length), costs);
    }

    private static CostTensor compressed(String file, NpzArchive archive, boolean byRows, int[] shape, double[] costs)
            throws IOException {
        int[] starts = archive.read("indptr", ScipyMatrix::indices);
        if (starts.length != shape[byRows ? 0 : 1] + 1L) {
            throw new FileException(file, "its 'indptr' has " + starts.length + " values, which does not fit the shape "
                    + NumericArray.describe(shape));
        }
        int[] indices = archive.read("indices", ScipyMatrix::indices);
        return byRows ? CostTensor.sparseRows(shape[1], starts, indices, costs)
                : CostTensor.sparseColumns(shape[0], starts, indices, costs);
    }

    private static double[] values(String file, InputStream in, long compressedSize) throws IOException {
        NpyHeader header = header(file, in, compressedSize);
        if (header.type().kind() == 'b') {
            throw new FileException(file, "it holds booleans, which say what pairs are allowed but not what they cost");
        }
        double[] values = new double[(int) header.entries()];
        stream(header, in, (chunk, count, at) -> System.arraycopy(chunk, 0, values, at, count));
        return values;
    }

    private static int[] indices(String file, InputStream in, long compressedSize) throws IOException {
        NpyHeader header = header(file, in, compressedSize);
        int[] indices = new int[(int) header.entries()];
        stream(header, in, (chunk, count, at) -> {
            for (int e = 0; e < count; e++) {
                indices[at + e] = (int) chunk[e];
                if (indices[at + e] != chunk[e]) {
                    throw new FileException(file, "found " + chunk[e] + " where a size or an index must be a whole"
                            + " number below 2^31");
                }
            }
        });
        return indices;
    }

    /** A header whose array may be made at once, since the size of the archive vouches for it. */
    private static NpyHeader header(String file, InputStream in, long compressedSize) throws IOException {
        NpyHeader header = NpyHeader.read(file, in);
        DecompressionLimit.check(file, header.entries(), compressedSize);
        DecompressionLimit.checkHeap(file, (double) Double.BYTES * header.entries());
        if (header.entries() > NpyFormat.MOST_ENTRIES || (header.fortran() && header.shape().length > 1)) {
            throw new FileException(file, "the arrays of a sparse matrix must be in C order, with at most "
                    + NpyFormat.MOST_ENTRIES + " entries");
        }
        return header;
    }

    /** Takes the next few entries of an array. */
    private interface Sink {
        void accept(double[] chunk, int count, int at);
    }

    /** Reads the entries through one small buffer, so that a large matrix is never held twice. */
    private static void stream(NpyHeader header, InputStream in, Sink sink) throws IOException {
        NumberType type = header.type();
        ByteBuffer bytes = ByteBuffer.allocate(CHUNK * type.size()).order(type.order());
        double[] chunk = new double[CHUNK];
        for (long at = 0; at < header.entries(); at += CHUNK) {
            int count = (int) Math.min(CHUNK, header.entries() - at);
            if (in.readNBytes(bytes.array(), 0, count * type.size()) < count * type.size()) {
                throw new EOFException();
            }
            type.read(bytes, 0, count, chunk, 0);
            sink.accept(chunk, count, (int) at);
        }
        if (in.read() >= 0) {
            throw header.surplus();
        }
    }
}
