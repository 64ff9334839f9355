package dev.greenkhorn.internal.gpu.contract;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;
import static dev.greenkhorn.internal.gpu.contract.TablePlan.padded;

import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import java.util.Arrays;

/** The launches of a {@link DeviceContractor}. No launch is long, even if every product is redone. */
final class ContractKernels {
    /** For a term of a product: the multiply-add, and at most as much again for loads. */
    private static final int PRODUCT_INSTRUCTIONS = 2;
    /** For a term of a product that is redone, and for an entry of a line. */
    private static final int REDO_INSTRUCTIONS = 25;
    private static final int LINE_INSTRUCTIONS = 400;
    /** A line is shared among so few work-items that each has at least this many of its entries. */
    private static final int LANE_ENTRIES = 8;

    private final TablePlan plan;
    private final DeviceTables tables;
    private final LaunchQueue queue;
    private final double launchInstructions;

    /** The right factor of a product, which is another operand or an edge's kernel. */
    interface Lines {
        /** Makes the command's matrix some of them. */
        void describe(int first, int count);
    }

    /**
     * A batch of products.
     *
     * @param rows those of the left factor in each product
     * @param columns the lines of the right factor in each product, which are the table's columns
     */
    record Product(Operand left, Lines right, int batches, int rows, int columns, int table) {}

    ContractKernels(TablePlan plan, DeviceTables tables, LaunchQueue queue, double launchInstructions) {
        this.plan = plan;
        this.tables = tables;
        this.queue = queue;
        this.launchInstructions = launchInstructions;
    }

    /** The logarithms of the sums of an operand's rows, or of its columns. */
    double[] logSums(Operand source, int rows, boolean ofRows) {
        if (ofRows) {
            tables.describeRows(source, 0, rows);
        } else {
            tables.describeColumns(source, rows);
        }
        int lines = ofRows ? rows : source.columns();
        queue.set(BufferLayout.FACTOR_WIDTH, 0);
        shift(lines, ofRows ? source.columns() : rows);
        return Arrays.stream(queue.report(BufferLayout.RESULTS + lines)).skip(BufferLayout.RESULTS)
                .map(DeviceTables::logarithm).toArray();
    }

    /** Takes as many products at once as the factors have room for, and one that is too large in blocks. */
    void multiply(Product product) {
        int depth = product.left().columns();
        int mostRows = TablePlan.lines(plan.leftRoom(), depth);
        int mostColumns = TablePlan.lines(plan.rightRoom(), depth);
        int mostBatches = Math.max(1, Math.min(mostRows / product.rows(), mostColumns / product.columns()));
        for (int batch = 0; batch < product.batches(); batch += mostBatches) {
            int batches = Math.min(mostBatches, product.batches() - batch);
            for (int top = 0; top < product.rows(); top += mostRows) {
                int rows = Math.min(mostRows, product.rows() - top);
                int firstRow = batch * product.rows() + top;
                tables.describeRows(product.left(), firstRow, batches * rows);
                makeFactor(0, batches * rows, depth);
                for (int first = 0; first < product.columns(); first += mostColumns) {
                    int columns = Math.min(mostColumns, product.columns() - first);
                    queue.set(BufferLayout.LEFT_WIDTH, padded(batches * rows)).set(BufferLayout.BATCH_ROWS, rows)
                            .set(BufferLayout.BATCH_COLUMNS, columns).set(BufferLayout.TABLE_STRIDE, product.columns())
                            .set(BufferLayout.TABLE,
                                    plan.tables()[product.table()] + firstRow * product.columns() + first);
                    product.right().describe(batch * product.columns() + first, batches * columns);
                    makeFactor(plan.leftRoom(), batches * columns, depth);
                    multiplyFactors(batches, rows, columns, depth);
                }
            }
        }
    }

    private void makeFactor(int start, int lines, int length) {
        queue.set(BufferLayout.FACTOR_START, start).set(BufferLayout.FACTOR_WIDTH, padded(lines));
        shift(padded(lines), length);
    }

    private void multiplyFactors(int batches, int rows, int columns, int depth) {
        int across = ceilDiv(columns, BufferLayout.PRODUCT_COLUMNS);
        double tileTerms = (double) depth * BufferLayout.PRODUCT_ROWS * BufferLayout.PRODUCT_COLUMNS;
        inLaunches(batches * ceilDiv(rows, BufferLayout.PRODUCT_ROWS), 1, PRODUCT_INSTRUCTIONS * tileTerms * across,
                Kernel.MULTIPLY_FACTORS, across);
        inLaunches(batches * rows, 1, ((double) REDO_INSTRUCTIONS * depth + LINE_INSTRUCTIONS) * columns,
                Kernel.FINISH_PRODUCT, columns);
    }

    private void shift(int lines, int length) {
        int group = queue.groupSize(Kernel.SHIFT_LINES);
        int lanes = Math.min(group, Integer.highestOneBit(Math.max(1, length / LANE_ENTRIES)));
        queue.set(BufferLayout.LINE_LANES, lanes);
        inLaunches(lines, group / lanes, (double) LINE_INSTRUCTIONS * length, Kernel.SHIFT_LINES, group);
    }

    /** Runs a kernel over some lines, of which each {@code unit} takes so many work-items. */
    private void inLaunches(int lines, int unit, double lineInstructions, Kernel kernel, int items) {
        int most = unit * (int) Math.max(1, Math.min(ceilDiv(lines, unit),
                launchInstructions / lineInstructions / unit));
        for (int first = 0; first < lines; first += most) {
            int count = Math.min(most, lines - first);
            queue.set(BufferLayout.FIRST_LINE, first).set(BufferLayout.END_LINE, first + count)
                    .launchItems(kernel, ceilDiv(count, unit) * items);
        }
    }
}
