package dev.greenkhorn.internal.cpu.simd;

/**
 * A matrix stored as strips of columns (panels). A product reads each strip in order, and keeps its sums in registers.
 */
public final class PanelMatrix {
    /** A product takes this many rows at once. */
    public static final int ROWS = 4;

    private final boolean vector;
    private final int height;
    private final int width;
    private final double[][] strips;

    public PanelMatrix(int height, int columns, VectorOps ops) {
        this.height = height;
        vector = ops.isVector();
        width = vector ? VectorPanels.WIDTH : VectorOps.PAD;
        strips = new double[(columns + width - 1) / width][Math.multiplyExact(height, width)];
    }

    /** Takes a row from a padded array. */
    public void setRow(int row, double[] values) {
        for (int s = 0; s < strips.length; s++) {
            System.arraycopy(values, s * width, strips[s], row * width, width);
        }
    }

    public void setColumn(int column, double[] values) {
        double[] strip = strips[column / width];
        int offset = column % width;
        for (int row = 0; row < height; row++) {
            strip[row * width + offset] = values[row];
        }
    }

    /** Writes the first {@code count} of {@link #ROWS} rows times this matrix, and may overwrite the other results. */
    public void multiply(double[][] rows, int count, double[][] out) {
        for (int s = 0; s < strips.length; s++) {
            if (vector) {
                VectorPanels.multiply(rows, height, strips[s], out, s * width);
            } else {
                for (int r = 0; r < count; r++) {
                    multiply(rows[r], strips[s], out[r], s * width);
                }
            }
        }
    }

    private void multiply(double[] row, double[] strip, double[] out, int at) {
        for (int c = 0; c < VectorOps.PAD; c += 4) {
            double s0 = 0;
            double s1 = 0;
            double s2 = 0;
            double s3 = 0;
            for (int j = 0; j < height; j++) {
                s0 += row[j] * strip[j * VectorOps.PAD + c];
                s1 += row[j] * strip[j * VectorOps.PAD + c + 1];
                s2 += row[j] * strip[j * VectorOps.PAD + c + 2];
                s3 += row[j] * strip[j * VectorOps.PAD + c + 3];
            }
            out[at + c] = s0;
            out[at + c + 1] = s1;
            out[at + c + 2] = s2;
            out[at + c + 3] = s3;
        }
    }
}
