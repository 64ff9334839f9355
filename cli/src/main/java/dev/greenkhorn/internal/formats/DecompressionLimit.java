package dev.greenkhorn.internal.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Refuses, before any is read, compressed numbers that would take memory out of all proportion to their file. */
public final class DecompressionLimit {
    /** Room for a volume of 256³ cells, however empty. */
    private static final double FREE_BYTES = 200e6;
    /** Measured data shrink by less than 20, and deflate can reach 1000. */
    private static final int MOST_RATIO = 100;

    private DecompressionLimit() {}

    /** The size of a compressed file; without bound for a plain one, and for a pipe, which does not tell. */
    public static long packed(Path path, boolean plain) throws IOException {
        return !plain && Files.isRegularFile(path) ? Files.size(path) : Long.MAX_VALUE;
    }

    public static void check(String file, long numbers, long packed) {
        double bytes = (double) Double.BYTES * numbers;
        if (bytes > FREE_BYTES && bytes / MOST_RATIO > packed) {
            throw new FileException(file, "it claims " + numbers + " numbers in " + packed + " bytes, and would swell"
                    + " more than " + MOST_RATIO + " times; if it is whole, save it without compression");
        }
    }
}
