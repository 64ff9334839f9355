package dev.greenkhorn.internal.cpu.tensor;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;

/**
 * How a slice of a tensor is cut into lines. With many marginals the last axis is too short to vectorise, so several
 * are fused into one line; the outer axes then count the lines.
 */
public final class LineLayout {
    /** Axes are fused until a line is this long, and past {@link #LONG_ENOUGH} only while it stays under LONGEST. */
    private static final int WANTED = 200;
    private static final int LONG_ENOUGH = 48;
    private static final int LONGEST = 4096;

    /** The axis that the slices run along. */
    public final int axis;
    /** The axes that count lines, slowest first. */
    public final int[] outer;
    /** The fused axes, slowest first. */
    public final int[] inner;
    /** For each fused axis, its index at each place of a line. */
    public final int[][] innerIndex;
    /** The entries of a line, and the length of its padded array. */
    public final int size;
    final int length;
    final int[] shape;

    /** Fuses axes from the end of {@code order}, which lists every axis but the slices' own. */
    LineLayout(int[] shape, int axis, int[] order) {
        this(shape, axis, Arrays.copyOf(order, split(shape, order)),
                Arrays.copyOfRange(order, split(shape, order), order.length));
    }

    /** With these axes, which need not be all of the tensor's. */
    LineLayout(int[] shape, int axis, int[] outer, int[] inner) {
        this.shape = shape;
        this.axis = axis;
        this.outer = outer;
        this.inner = inner;
        size = Arrays.stream(inner).map(l -> shape[l]).reduce(1, Math::multiplyExact);
        length = VectorOps.padded(size);
        innerIndex = new int[inner.length][size];
        int[] innerShape = Arrays.stream(inner).map(l -> shape[l]).toArray();
        int[] index = new int[inner.length];
        for (int e = 0; e < size; e++) {
            for (int a = 0; a < inner.length; a++) {
                innerIndex[a][e] = index[a];
            }
            Tuples.next(index, innerShape);
        }
    }

    private static int split(int[] shape, int[] order) {
        int split = order.length - 1;
        long fused = shape[order[split]];
        while (split > 0 && fused < WANTED && (fused < LONG_ENOUGH || fused * shape[order[split - 1]] <= LONGEST)) {
            split--;
            fused *= shape[order[split]];
        }
        return split;
    }

    /** Writes the sum of the fused axes' log scales, in base 2, at each place of a line, and −∞ in the padding. */
    void exponents(double[][] logScales, double[] into) {
        for (int e = 0; e < size; e++) {
            double sum = 0;
            for (int a = 0; a < inner.length; a++) {
                sum += logScales[inner[a]][innerIndex[a][e]];
            }
            into[e] = sum * VectorOps.LOG2_E;
        }
        Arrays.fill(into, size, length, Double.NEGATIVE_INFINITY);
    }

    /** Adds masses along a line to the marginals of the fused axes. */
    void spread(double[] masses, double[][] into) {
        for (int a = 0; a < inner.length; a++) {
            for (int e = 0; e < size; e++) {
                into[inner[a]][innerIndex[a][e]] += masses[e];
            }
        }
    }

    /** Moves to the next line, and returns the slowest of {@link #outer} that moved; -1 after the last line. */
    public int next(int[] index) {
        int level = outer.length - 1;
        for (; level >= 0; level--) {
            index[outer[level]]++;
            if (index[outer[level]] < shape[outer[level]]) {
                break;
            }
            index[outer[level]] = 0;
        }
        return level;
    }
}
