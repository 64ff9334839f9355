package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import java.nio.DoubleBuffer;
import java.util.Arrays;

/**
 * Copies between this API's arrays and flat memory in row-major order, such as a NumPy array's. Each copy is one call,
 * which matters across a language boundary. No method moves a buffer's position, and only {@link #view} keeps one.
 */
public final class FlatArrays {
    private FlatArrays() {}

    /**
     * Copies a matrix into rows.
     *
     * @param values the entries, from the buffer's position to its limit
     * @param rows the number of rows
     * @param columns the length of each
     * @return the rows
     * @throws InvalidProblemException if the values do not fit that shape
     */
    public static double[][] rows(DoubleBuffer values, int rows, int columns) {
        requireFit(new int[] {rows, columns}, values.remaining());
        double[][] matrix = new double[rows][columns];
        for (int i = 0; i < rows; i++) {
            values.get(values.position() + i * columns, matrix[i]);
        }
        return matrix;
    }

    /**
     * Copies a cost matrix or tensor. It may come in several parts, since a direct buffer holds under 2 GiB.
     *
     * @param shape the length of each axis
     * @param parts the entries, one part after another
     * @return the cost
     * @throws InvalidProblemException if there are fewer than two axes, one is empty, or the values do not fit the
     *     shape
     */
    public static CostTensor cost(int[] shape, DoubleBuffer... parts) {
        requireFit(shape, length(parts));
        return CostTensor.view(shape, copy(parts));
    }

    /**
     * Reads a cost matrix or tensor where it lies, as {@link CostTensor#view} does. The buffers must not change while
     * the cost, or a result of it, is in use.
     *
     * @param shape the length of each axis
     * @param parts the entries, one part after another
     * @return the cost
     * @throws InvalidProblemException as {@link #cost} does
     */
    public static CostTensor view(int[] shape, DoubleBuffer... parts) {
        requireFit(shape, length(parts));
        return CostTensor.view(shape, source(parts.clone()));
    }

    static long length(DoubleBuffer... parts) {
        return Arrays.stream(parts).mapToLong(DoubleBuffer::remaining).sum();
    }

    static CostTensor.Source copy(DoubleBuffer... parts) {
        DoubleBuffer[] copies = new DoubleBuffer[parts.length];
        for (int p = 0; p < parts.length; p++) {
            copies[p] = DoubleBuffer.allocate(parts[p].remaining());
            parts[p].get(parts[p].position(), copies[p].array());
        }
        return source(copies);
    }

    private static CostTensor.Source source(DoubleBuffer... parts) {
        return (from, count, into, at) -> read(parts, from, count, into, at);
    }

    /**
     * Writes rows one after another. They may differ in length.
     *
     * @param rows the rows
     * @param from the first row to write
     * @param to the row after the last
     * @param into the buffer, which is filled from its position
     * @throws IndexOutOfBoundsException if they do not fit
     */
    public static void write(double[][] rows, int from, int to, DoubleBuffer into) {
        int at = into.position();
        for (int i = from; i < to; i++) {
            into.put(at, rows[i]);
            at += rows[i].length;
        }
    }

    /**
     * Joins rows of indices, such as those of {@link Plan#sample}.
     *
     * @param rows the rows
     * @return their entries, one row after another
     */
    public static int[] joined(int[][] rows) {
        return Arrays.stream(rows).flatMapToInt(Arrays::stream).toArray();
    }

    private static void read(DoubleBuffer[] parts, long from, int count, double[] into, int at) {
        long start = from;
        int done = 0;
        for (int p = 0; done < count; p++) {
            int length = parts[p].remaining();
            if (start < length) {
                int run = (int) Math.min(count - done, length - start);
                parts[p].get(parts[p].position() + (int) start, into, at + done, run);
                done += run;
                start += run;
            }
            start -= length;
        }
    }

    private static void requireFit(int[] shape, long values) {
        double entries = 1;
        for (int length : shape) {
            entries *= length < 0 ? Double.NaN : length;
        }
        if (entries != values) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "an array of shape " + Arrays.toString(shape) + " cannot have " + values + " values");
        }
    }
}
