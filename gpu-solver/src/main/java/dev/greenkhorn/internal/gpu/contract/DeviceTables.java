package dev.greenkhorn.internal.gpu.contract;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.View;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/** A contractor's tables and costs on the device. It moves them, and describes matrices of them in the command. */
final class DeviceTables {
    /** The reals of one transfer, unless a line has more. */
    private static final int CHUNK = 1 << 18;

    private final Layout layout;
    private final TablePlan plan;
    private final Program program;
    private final LaunchQueue queue;
    /** By edge, whether its costs are on the device, and whether it is known to have no negative one. */
    private final boolean[] stored;
    private final boolean[] nonNegative;
    /** Where the command has the offsets of a view's rows, and then of its columns. Arrays compare by identity. */
    private final Map<View, Integer> views = new HashMap<>();
    private int viewInts;
    private double eta;

    DeviceTables(Layout layout, TablePlan plan, Program program, LaunchQueue queue) {
        this.layout = layout;
        this.plan = plan;
        this.program = program;
        this.queue = queue;
        program.write(Buffer.COSTS, 0, Real.decayTable(), BufferLayout.TABLES);
        stored = new boolean[layout.edges().size()];
        nonNegative = new boolean[stored.length];
    }

    void write(double[][] values, int table, int rows) {
        int columns = layout.columns()[table];
        send(Buffer.STATE, plan.tables()[table], rows, columns,
                (line, i) -> System.arraycopy(values[i], 0, line, 0, columns));
    }

    /** Reads some rows of an operand, from one column on, into arrays of which there is one for each. */
    void read(Operand source, int firstRow, int firstColumn, double[][] into) {
        int[] rows = IntStream.range(firstRow, firstRow + into.length).toArray();
        int[] columns = IntStream.range(firstColumn, source.columns()).toArray();
        for (int i = 0; i < rows.length; i++) {
            for (int j = 0; j < columns.length; j++) {
                into[i][j] = source.rowTerms()[rows[i]] + source.columnTerms()[columns[j]];
            }
        }
        queue.report(BufferLayout.RESULTS);
        for (int table : source.tables()) {
            add(table, Arrays.stream(rows).map(i -> i * source.columns()).toArray(), columns, into);
        }
        for (View view : source.views()) {
            add(view.table(), offsets(view, view.ofRows(), firstRow, firstRow + rows.length),
                    offsets(view, view.ofColumns(), firstColumn, source.columns()), into);
        }
    }

    /** Adds a table's entries at the sums of two offsets. It fetches all that lies between the first and the last. */
    private void add(int table, int[] down, int[] along, double[][] into) {
        int first = Arrays.stream(down).min().orElseThrow() + Arrays.stream(along).min().orElseThrow();
        double[] span = new double[Arrays.stream(down).max().orElseThrow() + Arrays.stream(along).max().orElseThrow()
                + 1 - first];
        program.read(Buffer.STATE, plan.tables()[table] + first, span, span.length);
        for (int i = 0; i < down.length; i++) {
            for (int j = 0; j < along.length; j++) {
                into[i][j] += logarithm(span[down[i] + along[j] - first]);
            }
        }
    }

    /** Makes the command's matrix some rows of an operand. */
    void describeRows(Operand source, int first, int count) {
        sendTerms(Arrays.copyOfRange(source.rowTerms(), first, first + count), source.columnTerms());
        describe(source, first, true);
    }

    /** Makes its lines the columns of an operand's first rows. */
    void describeColumns(Operand source, int rows) {
        sendTerms(source.columnTerms(), Arrays.copyOf(source.rowTerms(), rows));
        describe(source, 0, false);
    }

    /**
     * Makes its lines those of log a − C/η for some points of one side of an edge, and sends their costs if they are
     * not there. With a sign of ±1, each entry of the kernel is times sign·C, or 0 if that is negative.
     */
    void describeKernel(int edge, int side, double newEta, int sign, int first, int count) {
        if (newEta != eta) {
            eta = newEta;
            program.write(Buffer.STATE, BufferLayout.SLOPE, new double[] {1 / eta}, 1);
        }
        sendTerms(new double[count], layout.edges().get(edge).logWeights()[1 - side]);
        queue.set(BufferLayout.TABLE_COUNT, 0).set(BufferLayout.VIEW_COUNT, 0).set(BufferLayout.COST_SIGN, sign);
        Cost cost = layout.edges().get(edge).cost();
        int[] shape = cost.shape();
        int start = plan.costs()[edge];
        if (start == 0) {
            send(Buffer.COSTS, BufferLayout.TABLES, count, shape[1 - side],
                    (line, j) -> cost.edgeLine(side, first + j, 1 - side, line));
            queue.set(BufferLayout.EDGE_COSTS, BufferLayout.TABLES);
            setSteps(shape[1 - side], true);
            return;
        }
        if (!stored[edge]) {
            stored[edge] = true;
            nonNegative[edge] = true;
            send(Buffer.COSTS, start, shape[0], shape[1], (line, i) -> {
                cost.edgeLine(0, i, 1, line);
                for (double entry : line) {
                    nonNegative[edge] &= entry >= 0;
                }
            });
        }
        queue.set(BufferLayout.EDGE_COSTS, start + first * (side == 0 ? shape[1] : 1));
        setSteps(shape[1], side == 0);
    }

    /** False once all of an edge's costs have been seen, and none was negative. */
    boolean mayBeNegative(int edge) {
        return !nonNegative[edge];
    }

    /** A logarithm as the device holds it, which stands for −∞ if it is far below any other. */
    static double logarithm(double held) {
        if (!(held < Double.POSITIVE_INFINITY)) {
            throw new DeviceUnavailableException(
                    "it computed " + held + " for a message; update the device's driver, or use the CPU");
        }
        return held < Real.DOUBLE.empty() / 2 ? Double.NEGATIVE_INFINITY : held;
    }

    private void describe(Operand source, int firstRow, boolean byRows) {
        for (int t = 0; t < source.tables().length; t++) {
            queue.setAxis(t, BufferLayout.START, plan.tables()[source.tables()[t]] + firstRow * source.columns());
        }
        if (viewInts + (long) source.views().size() * (source.rowTerms().length + source.columns()) > plan.viewRoom()
                && !views.keySet().containsAll(source.views())) {
            views.clear();
            viewInts = 0;
        }
        for (int v = 0; v < source.views().size(); v++) {
            View view = source.views().get(v);
            int rows = views.computeIfAbsent(view, this::sendOffsets);
            int columns = rows + view.ofRows().rows().length;
            queue.setAxis(v, BufferLayout.LIST, byRows ? rows + firstRow : columns)
                    .setAxis(v, BufferLayout.PLACES, byRows ? columns : rows);
        }
        queue.set(BufferLayout.TABLE_COUNT, source.tables().length).set(BufferLayout.VIEW_COUNT, source.views().size())
                .set(BufferLayout.EDGE_COSTS, 0);
        setSteps(source.columns(), byRows);
    }

    private void setSteps(int width, boolean byRows) {
        queue.set(BufferLayout.LINE_STEP, byRows ? width : 1).set(BufferLayout.ENTRY_STEP, byRows ? 1 : width);
    }

    /** Sends the offsets of a view, of which the rows' include its table's start, and returns their place. */
    private int sendOffsets(View view) {
        int[] offsets = IntStream.concat(
                Arrays.stream(offsets(view, view.ofRows(), 0, view.ofRows().rows().length))
                        .map(offset -> offset + plan.tables()[view.table()]),
                Arrays.stream(offsets(view, view.ofColumns(), 0, view.ofColumns().rows().length))).toArray();
        if (offsets.length > plan.viewRoom() - viewInts) {
            throw new DeviceUnavailableException("it has no room for the offsets of a message's tables; use the CPU");
        }
        int place = plan.views() + viewInts;
        program.write(place, offsets, offsets.length);
        viewInts += offsets.length;
        return place;
    }

    private int[] offsets(View view, View.Steps steps, int from, int to) {
        int width = layout.columns()[view.table()];
        return IntStream.range(from, to).map(i -> steps.rows()[i] * width + steps.columns()[i]).toArray();
    }

    private void sendTerms(double[] ofLines, double[] ofPlaces) {
        queue.set(BufferLayout.LINE_TERMS, sendTerms(ofLines, plan.lineTerms()))
                .set(BufferLayout.PLACE_TERMS, sendTerms(ofPlaces, BufferLayout.FIELDS))
                .set(BufferLayout.LINE_COUNT, ofLines.length).set(BufferLayout.LINE_LENGTH, ofPlaces.length);
    }

    /** Returns their place, or 0 if they are all zero and so need not travel. */
    private int sendTerms(double[] terms, int place) {
        if (Arrays.stream(terms).allMatch(term -> term == 0)) {
            return 0;
        }
        program.write(Buffer.STATE, place, terms, terms.length);
        return place;
    }

    /** Sends some consecutive lines of one length, which a function fills. */
    private void send(Buffer buffer, int start, int lines, int length, ObjIntConsumer<double[]> filler) {
        int most = Math.max(1, Math.min(lines, CHUNK / length));
        double[] line = new double[length];
        double[] chunk = new double[most * length];
        for (int top = 0; top < lines; top += most) {
            int count = Math.min(most, lines - top);
            for (int i = 0; i < count; i++) {
                filler.accept(line, top + i);
                System.arraycopy(line, 0, chunk, i * length, length);
            }
            program.write(buffer, start + top * length, chunk, count * length);
        }
    }
}
