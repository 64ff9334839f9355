package dev.greenkhorn.internal.formats;

import dev.greenkhorn.files.FileException;

/** Refuses, before reading it, a compressed array that would take far more memory than the size of its file. */
public final class DecompressionLimit {
    /** Any array may take this much, so that a nearly empty volume of 256³ cells can be read. */
    private static final double FREE_BYTES = 200e6;
    /** Real measurements compress by a factor below 20, while deflate can reach a factor of 1000. */
    private static final int MOST_RATIO = 100;

    private DecompressionLimit() {}

    /** Refuses so many numbers if the file that they come from, of {@code packed} bytes, is too small for them. */
    public static void check(String file, long numbers, long packed) {
        double bytes = (double) Double.BYTES * numbers;
        if (bytes > FREE_BYTES && bytes / MOST_RATIO > packed) {
            throw new FileException(file, "it claims " + numbers + " numbers in " + packed + " bytes, and would swell"
                    + " more than " + MOST_RATIO + " times; if it is whole, save it without compression");
        }
    }
}
