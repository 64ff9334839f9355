package dev.greenkhorn.internal.formats.hdf5;

import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.NumberType;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Tokens;
import io.jhdf.api.Dataset;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.dataset.chunked.ChunkedDatasetV4;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.DataType;
import io.jhdf.object.datatype.EnumDataType;
import io.jhdf.object.datatype.FixedPoint;
import io.jhdf.object.datatype.FloatingPoint;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Loads the datasets of one file as numbers.
 *
 * @param file the file's name, for messages
 * @param packedSize its size, for {@link DecompressionLimit}
 */
record Datasets(String file, long packedSize) {
    /** The bits of the mantissa of IEEE 754's floats, by their bytes. */
    private static final Map<Integer, Integer> MANTISSA_BITS = Map.of(2, 10, 4, 23, 8, 52);
    private static final Set<String> FILTERS = Set.of("deflate", "shuffle", "fletcher32", "lzf");

    /** The array in the order of the file, which is row-major. */
    NumericArray load(Dataset dataset) {
        NumberType stored = type(dataset.getDataType()).orElseThrow(() -> refusal(dataset,
                "holds text, records, complex numbers or references; save an array of real numbers"));
        int[] shape = dataset.isScalar() ? new int[] {1} : dataset.getDimensions();
        int entries = checkedEntries(shape);
        checkSize(dataset);
        if (dataset.isEmpty() || lacksChunks(dataset)) {
            throw refusal(dataset, "has parts that were never written, or that lie in another file");
        } else if (dataset.getFilters().stream().anyMatch(filter -> !FILTERS.contains(filter.getName()))) {
            throw refusal(dataset, "is compressed by a plugin; save it with gzip or lzf, or uncompressed");
        } else if (growsSideways(dataset)) {
            throw refusal(dataset, "can grow along an axis other than its first, which is not read; save a copy without"
                    + " a maxshape");
        } else if (dataset.getSizeInBytes() > Integer.MAX_VALUE - 8) {
            throw refusal(dataset, "takes over 2 GiB; save it as NPY");
        }
        // The classic model of netCDF has only signed integers, so an attribute marks those that are not.
        String unsigned = Attributes.text(dataset, "_Unsigned").toLowerCase(Locale.ROOT);
        NumberType type = stored.kind() == 'f' || !unsigned.matches("true|false") ? stored
                : new NumberType(unsigned.equals("true") ? 'u' : 'i', stored.size(), stored.order());
        ByteBuffer bytes = ((DatasetBase) dataset).getDataBuffer().slice().order(type.order());
        double[] values = new double[entries];
        type.read(bytes, 0, entries, values, 0);
        unpack(dataset, values, type.equals(stored) ? 0 : Math.scalb(1.0, Byte.SIZE * type.size()));
        return new NumericArray(shape, values);
    }

    /** The number of entries of an array that is about to be allocated. */
    int checkedEntries(int[] shape) {
        int entries = NumericArray.entries(file, shape);
        DecompressionLimit.check(file, entries, packedSize);
        DecompressionLimit.checkHeap(file, (double) Double.BYTES * entries);
        return entries;
    }

    /** Refuses a chunked dataset that jHDF has no room to unpack, or whose chunks are far larger than the file. */
    void checkSize(Dataset dataset) {
        if (dataset instanceof ChunkedDataset chunked) {
            double chunk = Arrays.stream(chunked.getChunkDimensions()).asDoubleStream().reduce(1, (a, b) -> a * b)
                    * dataset.getDataType().getSize();
            double whole = (double) dataset.getSize() * dataset.getDataType().getSize();
            DecompressionLimit.check(file, (long) (Math.max(chunk, whole) / Double.BYTES), packedSize);
            DecompressionLimit.checkHeap(file, whole + Math.max(chunk, (double) Double.BYTES * dataset.getSize()));
        }
    }

    private static Optional<NumberType> type(DataType type) {
        int size = type.getSize();
        if (type instanceof FloatingPoint real && MANTISSA_BITS.getOrDefault(size, -1) == real.getMantissaSize()) {
            return Optional.of(new NumberType('f', size, real.getByteOrder()));
        } else if (type instanceof FixedPoint whole && Set.of(1, 2, 4, 8).contains(size)
                && whole.getBitPrecision() == Byte.SIZE * size) {
            return Optional.of(new NumberType(whole.isSigned() ? 'i' : 'u', size, whole.getByteOrder()));
        } else if (type instanceof EnumDataType names && names.getEnumMapping().equals(Map.of(0, "FALSE", 1, "TRUE"))) {
            return type(names.getBaseType());
        }
        return Optional.empty();
    }

    /** In the layout of HDF5 1.10, jHDF puts the chunks of such a dataset in the wrong places. */
    private static boolean growsSideways(Dataset dataset) {
        if (!(dataset instanceof ChunkedDatasetV4)) {
            return false;
        }
        long[] most = dataset.getMaxSize();
        // With two unlimited axes, each chunk is stored with its place.
        return Arrays.stream(most).filter(length -> length < 0).count() < 2
                && IntStream.range(1, most.length).anyMatch(k -> most[k] != dataset.getDimensions()[k]);
    }

    /** jHDF gives zeros for a chunk that was never written, which is wrong if the dataset has another fill value. */
    private static boolean lacksChunks(Dataset dataset) {
        if (!(dataset instanceof ChunkedDataset chunked) || !(dataset.getFillValue() instanceof Number fill)
                || fill.doubleValue() == 0) {
            return false;
        }
        int[] shape = dataset.getDimensions();
        int[] step = chunked.getChunkDimensions();
        int[] corner = new int[shape.length];
        while (corner[0] < shape[0]) {
            try {
                chunked.getRawChunkBuffer(corner);
            } catch (HdfException absent) {
                return true;
            }
            int k = shape.length - 1;
            corner[k] += step[k];
            while (k > 0 && corner[k] >= shape[k]) {
                corner[k--] = 0;
                corner[k] += step[k];
            }
        }
        return false;
    }

    /**
     * Follows the CF conventions of netCDF, in which attributes mark missing values and scale the others.
     *
     * @param wrap by how much a mark may differ from its value, if the integers were read with another sign
     */
    private static void unpack(Dataset dataset, double[] values, double wrap) {
        for (String mark : List.of("_FillValue", "missing_value")) {
            for (double missing : Attributes.numbers(dataset, mark)) {
                Arrays.setAll(values, i -> values[i] == missing || Math.abs(values[i] - missing) == wrap ? Double.NaN
                        : values[i]);
            }
        }
        for (double factor : Attributes.numbers(dataset, "scale_factor")) {
            Arrays.setAll(values, i -> values[i] * factor);
        }
        for (double offset : Attributes.numbers(dataset, "add_offset")) {
            Arrays.setAll(values, i -> values[i] + offset);
        }
    }

    private FileException refusal(Dataset dataset, String fault) {
        return new FileException(file, Tokens.quote(dataset.getPath()) + " " + fault);
    }
}
