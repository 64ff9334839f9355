package dev.greenkhorn.internal.gpu.query;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.CostPlacement;
import dev.greenkhorn.internal.gpu.LaunchPlanner;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import dev.greenkhorn.internal.gpu.query.BlockSweep.Lines;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A dense cost between two marginals on a device, in double precision, a block at a time. A block is computed from the
 * points, found in a matrix that the device holds, or sent. It has buffers of its own, so it leaves a solve's state as
 * it is. They are set aside on first use, and again when a call needs larger ones.
 */
public final class CostBlocks implements AutoCloseable {
    /** The entries of a matrix that the host sends at once. */
    private static final int CHUNK = 1 << 16;

    final Instance instance;
    final CostPlacement placement;
    private final Accelerator accelerator;
    private final Cost cost;
    private final int[] shape;
    private final int slots;
    private final int units;
    private final long bufferRoom;
    private final double launchInstructions;
    private final boolean holdsMatrix;
    private Sizes sizes = new Sizes(0, 0, 0, 0, 0);
    private @Nullable Program program;
    private @Nullable LaunchQueue queue;
    private TimedTraffic ofClosedPrograms = TimedTraffic.NONE;

    /** Launches the kernels that work on a block, once the command describes it. */
    interface Launches {
        void launch(LaunchQueue queue, int lines, int entries);
    }

    /** With launches {@code launchScale} times as long as usual. */
    public CostBlocks(Accelerator accelerator, Instance instance, double launchScale) {
        this.accelerator = accelerator;
        this.instance = instance;
        // A sum of factors is read as the matrix that it adds up to.
        cost = instance.cost().<Cost>match(pairs -> pairs, matrix -> matrix, sparse -> sparse);
        shape = cost.shape();
        placement = CostPlacement.of(instance, Real.DOUBLE, accelerator.traits().bufferBytes());
        // The tabulate kernel reads a whole tile of rows.
        slots = shape[0] + shape[1] + BufferLayout.TABLE_ROWS;
        units = Math.max(1, accelerator.traits().units());
        bufferRoom = CostPlacement.elements(Real.DOUBLE, accelerator.traits().bufferBytes());
        launchInstructions = launchScale * units * LaunchPlanner.DOUBLE_INSTRUCTIONS;
        // The solve's own copy may be on the device too.
        holdsMatrix = cost.fromPoints().isEmpty()
                && BufferLayout.TABLES + cost.entries() <= bufferRoom / 2.0 / instance.sharers();
    }

    /** The first field of the state that is free for values. It is never that of the first coordinate. */
    int freeField() {
        return BufferLayout.COORDINATES + Math.max(1, placement.dimension());
    }

    /** How many fields from there on fit in a buffer. */
    long freeFields() {
        return (bufferRoom - BufferLayout.FIELDS) / slots - freeField();
    }

    /**
     * Plans a sweep over the points of marginal k, and makes the buffers ready for it. Empty if it does not fit.
     *
     * @param fields the free fields that it fills
     * @param results the numbers that each line reports
     * @param instructions roughly those that its longest kernel takes for an entry
     */
    Optional<BlockSweep> prepare(int k, int fields, long results, double instructions) {
        Optional<BlockSweep> planned = BlockSweep.of(shape, k, results, units,
                launchInstructions / (placement.instructions() + instructions), bufferRoom)
                .filter(sweep -> fields <= freeFields());
        planned.ifPresent(sweep -> reserve(sweep, fields));
        return planned;
    }

    /** Writes a number of the state's header. */
    void set(int place, double value) {
        program().write(Buffer.STATE, place, new double[] {value}, 1);
    }

    /** Writes a field of the points of marginal k. */
    void send(int field, int k, double[] values) {
        program().write(Buffer.STATE, BufferLayout.FIELDS + field * slots + start(k), values, values.length);
    }

    /** The slot of the first point of marginal k. */
    int start(int k) {
        return k * shape[0];
    }

    /** Takes some rows through all their blocks, waits once, and hands over their results; and then the next rows. */
    void sweep(BlockSweep sweep, Launches launches, Consumer<Lines> reader) {
        LaunchQueue commands = Objects.requireNonNull(queue).set(BufferLayout.PARTS, sweep.parts());
        int k = sweep.k();
        for (int row = 0; row < shape[k]; row += sweep.rows()) {
            int rows = Math.min(sweep.rows(), shape[k] - row);
            commands.setAxis(0, BufferLayout.EXTENT, rows).setAxis(0, BufferLayout.TERMS, start(k) + row);
            for (int column = 0; column < shape[1 - k]; column += sweep.columns()) {
                int columns = Math.min(sweep.columns(), shape[1 - k] - column);
                commands.setAxis(1, BufferLayout.EXTENT, columns).setAxis(1, BufferLayout.TERMS, start(1 - k) + column)
                        .set(BufferLayout.CONTINUES, column == 0 ? 0 : 1);
                if (!(cost instanceof DenseCost matrix)) {
                    tabulate(commands, rows, columns);
                } else if (k == 0) {
                    locate(commands, matrix, k, row, rows, column, columns);
                } else {
                    locate(commands, matrix, k, column, columns, row, rows);
                }
                launches.launch(commands, rows * sweep.parts(), rows * columns);
            }
            reader.accept(new Lines(row, rows, sweep.parts(),
                    commands.report(BufferLayout.RESULTS + rows * sweep.parts() * sweep.results())));
        }
    }

    /** What has passed between the host and the device. It may be asked after closing. */
    public TimedTraffic traffic() {
        return program == null ? ofClosedPrograms : ofClosedPrograms.plus(program.traffic());
    }

    @Override
    public void close() {
        ofClosedPrograms = traffic();
        Program last = program;
        program = null;
        queue = null;
        if (last != null) {
            last.close();
        }
    }

    private Program program() {
        return Objects.requireNonNull(program);
    }

    private void reserve(BlockSweep sweep, int fields) {
        int block = sweep.rows() * sweep.columns();
        Sizes larger = new Sizes(BufferLayout.AXES + 2 * BufferLayout.AXIS_FIELDS,
                Math.max(sizes.state(), BufferLayout.FIELDS + (freeField() + fields) * slots),
                Math.max(sizes.costs(), BufferLayout.TABLES + (holdsMatrix ? (int) cost.entries() : block)),
                Math.max(sizes.partials(), 2 * block),
                Math.max(sizes.report(), BufferLayout.RESULTS + sweep.rows() * sweep.parts() * sweep.results()));
        if (queue != null && larger.equals(sizes)) {
            return;
        }
        close();
        sizes = larger;
        program = accelerator.load(new Variant(Real.DOUBLE, placement.formula(), false, false), sizes);
        LaunchQueue commands = new LaunchQueue(program, 2, accelerator.traits().groupSize());
        commands.set(BufferLayout.SLOTS, slots).set(BufferLayout.DIMENSION, cost.fromPoints().map(PairCosts::dimension)
                .orElse(0)).set(BufferLayout.TARGET, 0).set(BufferLayout.INNER, 1);
        double[] decays = Real.decayTable();
        program.write(Buffer.COSTS, 0, decays, decays.length);
        cost.fromPoints().ifPresent(this::sendPoints);
        if (holdsMatrix) {
            sendMatrix((DenseCost) cost, 0, shape[0], 0, shape[1]);
        }
        queue = commands;
    }

    private void sendPoints(PairCosts pairs) {
        for (int d = 0; d < pairs.dimension(); d++) {
            send(BufferLayout.COORDINATES + d, 0, Stream.of(pairs.coordinates(0)[d], pairs.coordinates(1)[d],
                    new double[BufferLayout.TABLE_ROWS]).flatMapToDouble(Arrays::stream).toArray());
        }
        set(BufferLayout.EDGE_WEIGHT, pairs.weight(0, 1));
        set(BufferLayout.ORDER, pairs.groundCost().base().order());
        set(BufferLayout.COST_POWER, pairs.groundCost().power());
    }

    private void tabulate(LaunchQueue commands, int rows, int columns) {
        commands.set(BufferLayout.TABLE, BufferLayout.TABLES).set(BufferLayout.TABLE_STRIDE, rows)
                .setAxis(0, BufferLayout.STRIDE, 1).setAxis(1, BufferLayout.STRIDE, rows);
        placement.tabulate(commands, rows, columns);
    }

    /** Points the command at a box of the matrix, by its own rows and columns. It is sent unless it is held. */
    private void locate(LaunchQueue commands, DenseCost matrix, int k, int top, int height, int left, int width) {
        if (!holdsMatrix) {
            sendMatrix(matrix, top, height, left, width);
        }
        commands.set(BufferLayout.TABLE, BufferLayout.TABLES + (holdsMatrix ? top * shape[1] + left : 0))
                .setAxis(k, BufferLayout.STRIDE, holdsMatrix ? shape[1] : width).setAxis(1 - k, BufferLayout.STRIDE, 1);
    }

    private void sendMatrix(DenseCost matrix, int top, int height, int left, int width) {
        int entries = height * width;
        double[] chunk = new double[Math.min(CHUNK, entries)];
        for (int sent = 0; sent < entries; sent += chunk.length) {
            int end = Math.min(entries, sent + chunk.length);
            int at = sent;
            while (at < end) {
                int run = Math.min(width - at % width, end - at);
                matrix.read((long) (top + at / width) * shape[1] + left + at % width, run, chunk, at - sent);
                at += run;
            }
            program().write(Buffer.COSTS, BufferLayout.TABLES + sent, chunk, end - sent);
        }
    }
}
