package dev.greenkhorn.internal.formats;

import dev.greenkhorn.files.FileException;

/** Refuses, before making it, an array that would take far more memory than its file explains, or than there is. */
public final class DecompressionLimit {
    /** Any array may take this much, so that a nearly empty volume of 256³ cells can be read. */
    private static final double FREE_BYTES = 200e6;
    /** Real measurements compress by a factor below 20, while deflate can reach a factor of 1000. */
    private static final int MOST_RATIO = 100;

    /** A sparse cost may have so many points that no entry explains. */
    private static final int FREE_POINTS = 1 << 20;

    private DecompressionLimit() {}

    /** Refuses so many numbers if the file that they come from, of {@code packed} bytes, is too small for them. */
    public static void check(String file, long numbers, long packed) {
        double bytes = (double) Double.BYTES * numbers;
        if (bytes > FREE_BYTES && bytes / MOST_RATIO > packed) {
            throw new FileException(file, "it claims " + numbers + " numbers in " + packed + " bytes, and would swell"
                    + " more than " + MOST_RATIO + " times; if it is whole, save it without compression");
        }
    }

    /** Refuses a sparse cost with far more points than entries, since each point takes memory and time. */
    public static void checkPoints(String file, int rows, int columns, long stored) {
        if ((long) rows + columns > FREE_POINTS + MOST_RATIO * stored) {
            throw new FileException(file, "it claims " + rows + " x " + columns + " costs but gives only " + stored
                    + ", so nearly every point has no pair; correct its size, or leave those points out of the cost"
                    + " and the weights");
        }
    }

    /** Refuses an array that takes so many bytes to read, if the whole heap is smaller. */
    public static void checkHeap(String file, double bytes) {
        long heap = Runtime.getRuntime().maxMemory();
        if (bytes > heap) {
            throw new FileException(file, "the array that it describes needs at least " + ((long) bytes >> 20)
                    + " MB, and Java may use " + (heap >> 20) + " MB; if the file is sound, allow more with -Xmx, as"
                    + " in JDK_JAVA_OPTIONS=-Xmx" + ((long) (2 * bytes) / (1 << 30) + 1) + "g");
        }
    }
}
