package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.sparse.CompressedRows;
import java.util.Arrays;

/** Puts a cost on the device: the points, and the tables that are copied from a tensor or computed from the points. */
final class CostTables {
    private static final int CHUNK = 1 << 16;

    private final Cost cost;
    private final CostPlacement placement;
    private final SlotLayout layout;
    private final Program program;
    private final CommandQueue queue;
    /** The most costs that one launch may compute. */
    private final double launchEntries;

    CostTables(Cost cost, CostPlacement placement, SlotLayout layout, Program program, CommandQueue queue,
            double launchInstructions) {
        this.cost = cost;
        this.placement = placement;
        this.layout = layout;
        this.program = program;
        this.queue = queue;
        launchEntries = launchInstructions / Math.max(1, placement.instructions());
    }

    /** Stores what stays for the whole solve. */
    void storeOnce() {
        double[] powers = Real.decayTable();
        program.write(Buffer.COSTS, 0, powers, powers.length);
        cost.fromPoints().ifPresent(this::storePoints);
        if (placement.room() > 0 && !placement.byBox()) {
            store(Box.whole(cost.shape()));
        }
    }

    /** Makes the tables those of a box. */
    void store(Box box) {
        int stride = 1;
        for (int k = box.extents().length - 1; k >= 0 && placement.kernel() == Kernel.SUM_TENSOR; k--) {
            queue.setAxis(k, BufferLayout.STRIDE, stride);
            stride *= box.extents()[k];
        }
        cost.<Runnable>match(pairs -> () -> compute(pairs, box), tensor -> () -> copy(tensor, box),
                sparse -> () -> CompressedRows.store(sparse, program, queue, layout.commandSize())).run();
    }

    private void storePoints(PairCosts pairs) {
        double[] field = new double[layout.batchStart()];
        for (int d = 0; d < placement.dimension(); d++) {
            for (int k = 0; k < layout.shape.length; k++) {
                double[] axis = d < pairs.dimension() ? pairs.coordinates(k)[d] : new double[layout.shape[k]];
                System.arraycopy(axis, 0, field, layout.start(k), axis.length);
                // An empty slot repeats a real point, so that its cost is in range whenever theirs are.
                Arrays.fill(field, layout.start(k) + axis.length, layout.start(k + 1), axis[axis.length - 1]);
            }
            program.write(Buffer.STATE, layout.at(BufferLayout.COORDINATES + d, 0), field, field.length);
        }
        setEdgeWeight(pairs.weight(0, 1));
        if (placement.powers() > 0) {
            program.write(Buffer.STATE, BufferLayout.ORDER, new double[] {pairs.groundCost().base().order()}, 1);
            program.write(Buffer.STATE, BufferLayout.COST_POWER, new double[] {pairs.groundCost().power()}, 1);
        }
        queue.set(BufferLayout.DIMENSION, placement.dimension()).set(BufferLayout.COPIED_DIMENSIONS,
                placement.kernel() == Kernel.SUM_POINTS ? placement.dimension() : 0);
    }

    private void compute(PairCosts pairs, Box box) {
        int m = layout.shape.length;
        for (int d = 0; box.listed() >= 0 && d < placement.dimension(); d++) {
            storeBatch(pairs, box, d);
        }
        if (m == 2) {
            tabulate(box, 1, 0, BufferLayout.TABLES);
            return;
        }
        int[] records = new int[m * m * BufferLayout.EDGE_FIELDS];
        int table = BufferLayout.TABLES;
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < m; l++) {
                int edge = (k * m + l) * BufferLayout.EDGE_FIELDS;
                records[edge + BufferLayout.EDGE_TABLE] = BufferLayout.ZERO;
                if (k != l && pairs.weight(k, l) != 0) {
                    records[edge + BufferLayout.EDGE_TABLE] = table;
                    records[edge + BufferLayout.EDGE_STEP] = 1;
                    records[edge + BufferLayout.EDGE_STRIDE] = box.extents()[k];
                    setEdgeWeight(pairs.weight(k, l));
                    tabulate(box, k, l, table);
                    table += box.extents()[k] * box.extents()[l];
                }
            }
        }
        program.write(layout.edges(), records, records.length);
    }

    /** The tabulate kernel reads consecutive slots, so one coordinate of a box's batch goes to the batch's slots. */
    private void storeBatch(PairCosts pairs, Box box, int d) {
        int k = box.listed();
        double[] values = new double[box.extents()[k]];
        Arrays.setAll(values, i -> d < pairs.dimension() ? pairs.coordinates(k)[d][box.index(k, i)] : 0);
        program.write(Buffer.STATE, layout.at(BufferLayout.COORDINATES + d, layout.batchStart() + box.from()[k]),
                values,
                values.length);
    }

    /** Computes the table of an edge, in which the points of k are adjacent. */
    private void tabulate(Box box, int k, int l, int table) {
        int rows = box.extents()[k];
        int width = (int) Math.max(1, Math.min(box.extents()[l], launchEntries / rows));
        for (int first = 0; first < box.extents()[l]; first += width) {
            int columns = Math.min(width, box.extents()[l] - first);
            queue.setBox(box.narrowed(l, first, columns), true).set(BufferLayout.TARGET, k).set(BufferLayout.INNER, l)
                    .set(BufferLayout.TABLE, table + first * rows).set(BufferLayout.TABLE_STRIDE, rows);
            placement.tabulate(queue, rows, columns);
        }
    }

    private void setEdgeWeight(double weight) {
        program.write(Buffer.STATE, BufferLayout.EDGE_WEIGHT, new double[] {weight}, 1);
    }

    /** Sends a box of a tensor in row-major order, a chunk at a time. */
    private void copy(DenseCost tensor, Box box) {
        int[] extents = box.extents();
        int last = extents.length - 1;
        double[] chunk = new double[(int) Math.min(CHUNK, box.entries())];
        int[] at = new int[extents.length];
        int stored = BufferLayout.TABLES;
        int held = 0;
        do {
            long line = 0;
            for (int k = 0; k < last; k++) {
                line = (line + box.index(k, at[k])) * tensor.shape()[k + 1];
            }
            int column = 0;
            while (column < extents[last]) {
                int run = last == box.listed() ? 1 : Math.min(extents[last] - column, chunk.length - held);
                tensor.read(line + box.index(last, column), run, chunk, held);
                column += run;
                held += run;
                if (held == chunk.length) {
                    program.write(Buffer.COSTS, stored, chunk, held);
                    stored += held;
                    held = 0;
                }
            }
        } while (Tuples.next(at, extents, last, -1));
        if (held > 0) {
            program.write(Buffer.COSTS, stored, chunk, held);
        }
    }
}
