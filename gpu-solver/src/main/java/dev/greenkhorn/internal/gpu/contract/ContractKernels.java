package dev.greenkhorn.internal.gpu.contract;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;
import static dev.greenkhorn.internal.gpu.contract.TablePlan.padded;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/** The transfers and launches of a {@link DeviceContractor}. No launch is long, even if every product is redone. */
final class ContractKernels {
    /** For a term of a product: the multiply-add, and at most as much again for loads. */
    private static final int PRODUCT_INSTRUCTIONS = 2;
    /** For a term of a product that is redone, and for an entry of a line. */
    private static final int REDO_INSTRUCTIONS = 25;
    private static final int LINE_INSTRUCTIONS = 400;
    /** The reals of one transfer, unless a line has more. */
    private static final int CHUNK = 1 << 18;

    private final Layout layout;
    private final TablePlan plan;
    private final Program program;
    private final LaunchQueue queue;
    private final double launchInstructions;
    /** By edge, whether its costs are on the device, and whether it is known to have no negative one. */
    private final boolean[] stored;
    private final boolean[] nonNegative;

    ContractKernels(Layout layout, TablePlan plan, Program program, int mostItems, double launchInstructions) {
        this.layout = layout;
        this.plan = plan;
        this.program = program;
        this.launchInstructions = launchInstructions;
        queue = new LaunchQueue(program, plan.tables().length, mostItems);
        program.write(Buffer.COSTS, 0, Real.decayTable(), BufferLayout.TABLES);
        stored = new boolean[layout.edges().size()];
        nonNegative = new boolean[stored.length];
    }

    void write(double[][] values, int table, int rows) {
        int columns = layout.columns()[table];
        send(Buffer.STATE, plan.tables()[table], rows, padded(columns),
                (line, i) -> System.arraycopy(values[i], 0, line, 0, columns));
    }

    /** Reads some rows of an operand. */
    double[][] read(Operand source, int first, int count) {
        int columns = source.columns();
        int stride = padded(columns);
        double[][] rows = new double[count][columns];
        for (int i = 0; i < count; i++) {
            double term = source.rowTerms()[first + i];
            Arrays.setAll(rows[i], j -> term + source.columnTerms()[j]);
        }
        queue.report(BufferLayout.RESULTS);
        int most = Math.max(1, Math.min(count, CHUNK / stride));
        double[] chunk = new double[most * stride];
        for (int table : source.tables()) {
            for (int top = 0; top < count; top += most) {
                int lines = Math.min(most, count - top);
                program.read(Buffer.STATE, plan.tables()[table] + (first + top) * stride, chunk, lines * stride);
                for (int i = 0; i < lines; i++) {
                    for (int j = 0; j < columns; j++) {
                        rows[top + i][j] += logarithm(chunk[i * stride + j]);
                    }
                }
            }
        }
        return rows;
    }

    /** The logarithms of the sums of an operand's rows, or of its columns. */
    double[] logSums(Operand source, int rows, boolean ofRows) {
        describe(source, rows, ofRows);
        int lines = ofRows ? rows : source.columns();
        queue.set(BufferLayout.FACTOR_WIDTH, 0);
        shift(lines, ofRows ? source.columns() : rows);
        return Arrays.stream(queue.report(BufferLayout.RESULTS + lines)).skip(BufferLayout.RESULTS)
                .map(ContractKernels::logarithm).toArray();
    }

    /** Contracts. With a sign of ±1, each entry of the edge's kernel is times sign·C, or 0 if that is negative. */
    void multiply(Operation.Contract product, int rows, int sign) {
        Layout.Edge edge = layout.edges().get(product.edge());
        int depth = product.left().columns();
        int columns = edge.cost().shape()[product.side()];
        describe(product.left(), rows, true);
        queue.set(BufferLayout.FACTOR_START, 0).set(BufferLayout.FACTOR_WIDTH, padded(rows));
        shift(padded(rows), depth);
        program.write(Buffer.STATE, BufferLayout.SLOPE, new double[] {1 / product.eta()}, 1);
        for (int first = 0; first < columns; first += plan.panel()) {
            int width = Math.min(plan.panel(), columns - first);
            sendTerms(new double[width], width, edge.logWeights()[1 - product.side()], depth);
            describeCosts(product.edge(), product.side(), first, width);
            queue.set(BufferLayout.TABLE_COUNT, 0).set(BufferLayout.COST_SIGN, sign)
                    .set(BufferLayout.FACTOR_START, plan.rightFactor()).set(BufferLayout.FACTOR_WIDTH, padded(width))
                    .set(BufferLayout.LEFT_WIDTH, padded(rows)).set(BufferLayout.TABLE_STRIDE, padded(columns))
                    .set(BufferLayout.TABLE, plan.tables()[product.table()] + first);
            shift(padded(width), depth);
            double terms = (double) depth * width;
            inLaunches(rows, BufferLayout.PRODUCT_ROWS, PRODUCT_INSTRUCTIONS * terms, Kernel.MULTIPLY_FACTORS,
                    ceilDiv(width, BufferLayout.PRODUCT_COLUMNS));
            inLaunches(rows, 1, REDO_INSTRUCTIONS * terms, Kernel.FINISH_PRODUCT, width);
        }
    }

    /** False once all of an edge's costs have been seen, and none was negative. */
    boolean mayBeNegative(int edge) {
        return !nonNegative[edge];
    }

    private void describe(Operand source, int rows, boolean byRows) {
        int columns = source.columns();
        if (byRows) {
            sendTerms(source.rowTerms(), rows, source.columnTerms(), columns);
        } else {
            sendTerms(source.columnTerms(), columns, source.rowTerms(), rows);
        }
        for (int t = 0; t < source.tables().length; t++) {
            queue.setAxis(t, BufferLayout.START, plan.tables()[source.tables()[t]]);
        }
        queue.set(BufferLayout.TABLE_COUNT, source.tables().length).set(BufferLayout.EDGE_COSTS, 0)
                .set(BufferLayout.LINE_STEP, byRows ? padded(columns) : 1)
                .set(BufferLayout.ENTRY_STEP, byRows ? 1 : padded(columns));
    }

    private void sendTerms(double[] ofLines, int lines, double[] ofPlaces, int length) {
        program.write(Buffer.STATE, plan.lineTerms(), ofLines, lines);
        program.write(Buffer.STATE, BufferLayout.FIELDS, ofPlaces, length);
        queue.set(BufferLayout.LINE_TERMS, plan.lineTerms()).set(BufferLayout.LINE_COUNT, lines)
                .set(BufferLayout.LINE_LENGTH, length);
    }

    /** Makes the lines those of some points of one side of an edge, and sends their costs if they are not there. */
    private void describeCosts(int edge, int side, int first, int width) {
        Cost cost = layout.edges().get(edge).cost();
        int[] shape = cost.shape();
        int start = plan.costs()[edge];
        if (start == 0) {
            send(Buffer.COSTS, BufferLayout.TABLES, width, shape[1 - side],
                    (line, j) -> cost.edgeLine(side, first + j, 1 - side, line));
            queue.set(BufferLayout.EDGE_COSTS, BufferLayout.TABLES).set(BufferLayout.LINE_STEP, shape[1 - side])
                    .set(BufferLayout.ENTRY_STEP, 1);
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
        int step = side == 0 ? shape[1] : 1;
        queue.set(BufferLayout.EDGE_COSTS, start + first * step).set(BufferLayout.LINE_STEP, step)
                .set(BufferLayout.ENTRY_STEP, side == 0 ? 1 : shape[1]);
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

    private void shift(int lines, int length) {
        int group = queue.groupSize(Kernel.SHIFT_LINES);
        queue.set(BufferLayout.GROUP, group);
        inLaunches(lines, 1, (double) LINE_INSTRUCTIONS * length, Kernel.SHIFT_LINES, group);
    }

    /** Runs a kernel over some lines, of which each {@code unit} takes so many work-items. */
    private void inLaunches(int lines, int unit, double lineInstructions, Kernel kernel, int items) {
        int most = unit * (int) Math.max(1, Math.min(lines, launchInstructions / lineInstructions / unit));
        for (int first = 0; first < lines; first += most) {
            int count = Math.min(most, lines - first);
            queue.set(BufferLayout.FIRST_LINE, first).set(BufferLayout.END_LINE, first + count)
                    .launchItems(kernel, ceilDiv(count, unit) * items);
        }
    }

    private static double logarithm(double held) {
        if (!(held < Double.POSITIVE_INFINITY)) {
            throw new DeviceUnavailableException(
                    "it computed " + held + " for a message; update the device's driver, or use the CPU");
        }
        return held < Real.DOUBLE.empty() / 2 ? Double.NEGATIVE_INFINITY : held;
    }
}
