package dev.greenkhorn.internal.geometry;

import java.util.Arrays;

/** Walks over the indices of a tensor in row-major order. */
public final class Tuples {
    private Tuples() {}

    /** Moves to the next tuple. After the last it returns false, and the index is zero again. */
    public static boolean next(int[] index, int[] shape) {
        return next(index, shape, -1, -1);
    }

    /** As {@link #next(int[], int[])}, but leaves up to two axes as they are; -1 stands for none. */
    public static boolean next(int[] index, int[] shape, int held, int alsoHeld) {
        for (int k = shape.length - 1; k >= 0; k--) {
            if (k != held && k != alsoHeld) {
                index[k]++;
                if (index[k] < shape[k]) {
                    return true;
                }
                index[k] = 0;
            }
        }
        return false;
    }

    /** Writes to the index the tuple at a row-major position, and returns it. */
    public static int[] place(long position, int[] shape, int[] index) {
        long rest = position;
        for (int k = shape.length - 1; k >= 0; k--) {
            index[k] = (int) (rest % shape[k]);
            rest /= shape[k];
        }
        return index;
    }

    /** The indices from 0 up to {@code size}. */
    public static int[] range(int size) {
        int[] all = new int[size];
        for (int i = 0; i < size; i++) {
            all[i] = i;
        }
        return all;
    }

    /** Arrays of zeros, one for each axis. */
    public static double[][] zeros(int[] shape) {
        double[][] arrays = new double[shape.length][];
        for (int k = 0; k < shape.length; k++) {
            arrays[k] = new double[shape[k]];
        }
        return arrays;
    }

    /** A deep copy. */
    public static double[][] copy(double[][] arrays) {
        double[][] copy = new double[arrays.length][];
        for (int k = 0; k < copy.length; k++) {
            copy[k] = arrays[k].clone();
        }
        return copy;
    }

    /** Copies the values of one set of arrays to another of the same shape. */
    public static void copy(double[][] from, double[][] to) {
        for (int k = 0; k < from.length; k++) {
            System.arraycopy(from[k], 0, to[k], 0, from[k].length);
        }
    }

    /** Whether some arrays are all the same. */
    public static boolean areEqual(double[][] arrays) {
        return Arrays.stream(arrays).allMatch(array -> Arrays.equals(array, arrays[0]));
    }

    /** The mean, point by point, of arrays of one length. Where they are equal it is exactly their value. */
    public static double[] mean(double[][] arrays) {
        double[] mean = arrays[0].clone();
        for (int k = 1; k < arrays.length; k++) {
            for (int j = 0; j < mean.length; j++) {
                mean[j] += (arrays[k][j] - mean[j]) / (k + 1);
            }
        }
        return mean;
    }
}
