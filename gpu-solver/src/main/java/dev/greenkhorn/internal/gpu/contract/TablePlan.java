package dev.greenkhorn.internal.gpu.contract;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;

import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.Arrays;
import java.util.Optional;

/**
 * Where a contractor's tables, costs and factors lie in the device's buffers. A spare table follows the layout's.
 *
 * @param rows those of each table, which are fewer than the layout's if memory is short
 * @param widest the padded columns of the widest table
 * @param panel the most columns of an edge's kernel that are multiplied at once
 * @param tables by table, its start in the state, and then the state's size
 * @param costs by edge, the start of its costs, or 0 if they are sent a panel at a time; and then the buffer's size
 */
record TablePlan(int rows, int widest, int panel, int[] tables, int[] costs) {
    /** The entries of a panel, unless a tile's columns have more. */
    private static final int PANEL_ENTRIES = 1 << 22;

    /** A plan with at most so many reals in a buffer, unless there is no room for even a tile's rows. */
    static Optional<TablePlan> of(Layout layout, long elements) {
        int[] widths = Arrays.stream(layout.columns()).map(TablePlan::padded).toArray();
        int widest = Arrays.stream(widths).max().orElseThrow();
        // The two factors share a buffer, and each has two numbers for an entry.
        long lines = elements / (2 * (2L * widest + 1));
        long fit = Math.min(lines, (elements - BufferLayout.FIELDS - 2L * Math.max(widest, padded(layout.rows())))
                / (Arrays.stream(widths).asLongStream().sum() + widest));
        int panel = whole(Math.min(Math.min(lines, (elements - BufferLayout.TABLES) / widest),
                Math.min(widest, Math.max(BufferLayout.PRODUCT_ROWS, PANEL_ENTRIES / widest))));
        int rows = Math.min(layout.rows(), whole(fit));
        if (rows <= 0 || panel <= 0) {
            return Optional.empty();
        }
        int[] tables = new int[widths.length + 2];
        tables[0] = BufferLayout.FIELDS + 2 * Math.max(widest, rows);
        for (int t = 0; t <= widths.length; t++) {
            tables[t + 1] = tables[t] + padded(rows) * (t < widths.length ? widths[t] : widest);
        }
        int[] costs = new int[layout.edges().size() + 1];
        int end = BufferLayout.TABLES + panel * widest;
        for (int edge = 0; edge < costs.length - 1; edge++) {
            double entries = layout.edges().get(edge).cost().tuples();
            if (end + entries <= elements) {
                costs[edge] = end;
                end += (int) entries;
            }
        }
        costs[costs.length - 1] = end;
        return Optional.of(new TablePlan(rows, widest, panel, tables, costs));
    }

    /** A count, filled up to whole tiles. */
    static int padded(int count) {
        return ceilDiv(count, BufferLayout.PRODUCT_ROWS) * BufferLayout.PRODUCT_ROWS;
    }

    /** The place of the spare table. */
    int spare() {
        return tables.length - 2;
    }

    /** Where the state holds the terms of a matrix's lines. Those of the places in a line come first. */
    int lineTerms() {
        return BufferLayout.FIELDS + Math.max(widest, rows);
    }

    /** Where the right factor starts. The left one comes first. */
    int rightFactor() {
        return (2 * widest + 1) * padded(rows);
    }

    Sizes sizes() {
        return new Sizes(BufferLayout.AXES + tables.length * BufferLayout.AXIS_FIELDS, tables[tables.length - 1],
                costs[costs.length - 1], rightFactor() + (2 * widest + 1) * panel,
                BufferLayout.RESULTS + Math.max(widest, rows));
    }

    private static int whole(long count) {
        return (int) (count / BufferLayout.PRODUCT_ROWS * BufferLayout.PRODUCT_ROWS);
    }
}
