package dev.greenkhorn.internal.gpu.kernel;

import java.lang.reflect.Field;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The type of every real number in a program's kernels and buffers, with the constants that depend on it. */
public enum Real {
    /** Single precision. Registers allow a work-item of sumPoints a block of 2 × 16 entries. */
    FLOAT(Float.BYTES, 2, 16, -1e31, Float.MAX_VALUE, 24),
    /** Double precision. */
    DOUBLE(Double.BYTES, 1, 8, -1e301, Double.MAX_VALUE, 53);

    private final int bytes;
    private final int rows;
    private final int block;
    private final double empty;
    private final double forbidden;
    private final int bits;

    Real(int bytes, int rows, int block, double empty, double forbidden, int bits) {
        this.bytes = bytes;
        this.rows = rows;
        this.block = block;
        this.empty = empty;
        this.forbidden = forbidden;
        this.bits = bits;
    }

    /** The table of powers of two that starts the costs, from which the kernels take their exponentials. */
    public static double[] decayTable() {
        double[] powers = new double[BufferLayout.TABLES];
        for (int i = 0; i < BufferLayout.ZERO; i++) {
            powers[i] = StrictMath.pow(2, -(double) i / BufferLayout.TABLE_STEPS);
        }
        return powers;
    }

    /** The size of a number. */
    public int bytes() {
        return bytes;
    }

    /** The rows of a work-item of sumPoints. */
    public int rows() {
        return rows;
    }

    /** The bits of a significand. */
    public int bits() {
        return bits;
    }

    /** Stands for a level or a log-ratio of −∞, as does anything below half of it. Twice it marks a ruined one. */
    public double empty() {
        return empty;
    }

    /** The type's name in both Java and OpenCL C. */
    String typeName() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Every constant that the kernels name, in a fixed order, since drivers cache compiled code by its text. */
    Map<String, Object> constants() {
        Map<String, Object> constants = new TreeMap<>(Map.of("SINGLE", this == FLOAT, "ROWS", rows, "BLOCK", block,
                "EMPTY", empty, "RUINED", 2 * empty, "FORBIDDEN", forbidden, "LN_2", Math.log(2),
                "LOG2_E", 1 / Math.log(2), "BOUND_SLACK", Math.scalb(64.0, -bits)));
        for (Field constant : BufferLayout.class.getFields()) {
            try {
                constants.put(constant.getName(), constant.get(null));
            } catch (IllegalAccessException e) {
                throw new IllegalStateException(e);
            }
        }
        return constants;
    }

    /** Gives the real literals of a source this type. A device without doubles must not meet one. */
    String typeLiterals(String source) {
        return this == DOUBLE ? source : source.replaceAll("\\b\\d+\\.\\d+([eE]-?\\d+)?\\b", "$0f");
    }
}
