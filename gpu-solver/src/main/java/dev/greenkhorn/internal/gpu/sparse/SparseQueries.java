package dev.greenkhorn.internal.gpu.sparse;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.sparse.LeastEntries;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.LaunchPlanner;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The primitives <em>sum</em> and <em>scan</em> over a sparse cost, in double precision. They have a program of their
 * own, made on first use, so that a scan between two passes in single precision disturbs neither. A work-item takes a
 * whole line, so both decline a cost with a line of over {@link BufferLayout#LONGEST_LINE} entries.
 */
public final class SparseQueries implements AutoCloseable {
    /** The results of one launch. */
    private static final int MOST_RESULTS = 1 << 20;
    /** A work-item looks through all that it has kept for each entry that it adds, so it must keep few. */
    private static final int MOST_KEPT = 256;
    /** Looking at this many kept entries takes about as long as reading a new one. */
    private static final int KEPT_FOR_ENTRY = 16;
    /** The error of a mean that the host accepts, as a share of its terms, and of the size of their exponents. */
    private static final double TOLERANCE = 1e-9;
    private static final double ROUNDING = 1e-13;
    private static final double LOG2_E = 1 / Math.log(2);
    private static final int FUNCTIONS = BufferLayout.LINE_FUNCTIONS;

    /** Takes the results of a run of lines. Result r of line {@code first + i} is at {@code r * count + i}. */
    private interface Results {
        void take(int first, int count, double[] results);
    }

    private final Accelerator accelerator;
    private final Instance instance;
    private final SparseCost cost;
    private final CompressedRows rows;
    private final double launchInstructions;
    private final int room;
    private @Nullable Program program;
    private @Nullable LaunchQueue queue;

    /** For a sparse cost that fits a device with doubles. Launches are {@code launchScale} times as long as usual. */
    public SparseQueries(Accelerator accelerator, Instance instance, double launchScale) {
        this.accelerator = accelerator;
        this.instance = instance;
        launchInstructions =
                launchScale * Math.max(1, accelerator.traits().units()) * LaunchPlanner.DOUBLE_INSTRUCTIONS;
        cost = instance.cost().sparse().orElseThrow();
        rows = new CompressedRows(cost);
        room = (int) Math.min(Math.min(MOST_RESULTS, accelerator.traits().bufferBytes() / (2 * Double.BYTES)),
                (long) MOST_KEPT * mostPoints());
    }

    /** As {@link Engine#sum}. */
    public Optional<double[][]> sum(Iterate iterate, Sum sum) {
        int k = sum.k();
        if (!(sum instanceof Sum.Values given) || given.values().length == 0
                || rows.longest(k) > BufferLayout.LONGEST_LINE) {
            return Optional.empty();
        }
        double[][] values = given.values();
        double[] exponents = new double[cost.shape()[1 - k]];
        Arrays.setAll(exponents, j -> (iterate.potentials[1 - k][j] + instance.logWeights(1 - k)[j]) * LOG2_E);
        double slope = LOG2_E / iterate.eta;
        write(BufferLayout.SLOPE, slope);
        write(BufferLayout.FIELDS, exponents);
        double[][] means = new double[cost.shape()[k]][values.length];
        for (int block = 0; block < values.length; block += FUNCTIONS) {
            int from = block;
            for (int f = 0; f < FUNCTIONS; f++) {
                write(BufferLayout.FIELDS + (f + 1) * exponents.length, values[Math.min(from + f, values.length - 1)]);
            }
            launch(Kernel.AVERAGE_SPARSE, k, FUNCTIONS + 1, (first, count, results) -> {
                for (int i = 0; i < count; i++) {
                    means[first + i] = results[FUNCTIONS * count + i] == 0 ? new double[0] : means[first + i];
                    for (int f = from; f < Math.min(from + FUNCTIONS, means[first + i].length); f++) {
                        means[first + i][f] = results[(f - from) * count + i];
                    }
                }
                int last = first + count - 1;
                if (means[last].length > 0) {
                    checkMean(rows.lines(k), last, exponents, slope, values[from], means[last][from]);
                }
            });
        }
        return Optional.of(means);
    }

    /**
     * As {@link Engine#scan}. The device lists one entry more than is wanted, by the plain reduced cost, which no key
     * is below. The host ranks those, and reads a line itself only if the extra entry ties with a wanted one.
     */
    public Optional<EntryList> scan(Scan scan) {
        int[] wanted = {scan.perRow(), scan.perColumn()};
        int[] kept = new int[2];
        for (int k = 0; k < 2; k++) {
            kept[k] = wanted[k] == 0 ? 0 : (int) Math.min(wanted[k] + 1L, rows.longest(k));
            if (kept[k] > MOST_KEPT || (kept[k] > 0 && rows.longest(k) > BufferLayout.LONGEST_LINE)) {
                return Optional.empty();
            }
        }
        write(BufferLayout.FIELDS, scan.f());
        write(BufferLayout.FIELDS + scan.f().length, scan.g());
        write(BufferLayout.FIELDS + scan.f().length + scan.g().length, scan.ceiling());
        return Optional.of(LeastEntries.union(least(scan, 0, kept[0]), least(scan, 1, kept[1])));
    }

    /** What has passed between the host and the device. It may be asked after closing. */
    public TimedTraffic traffic() {
        return program == null ? TimedTraffic.NONE : program.traffic();
    }

    @Override
    public void close() {
        if (program != null) {
            program.close();
        }
    }

    private LeastEntries least(Scan scan, int k, int kept) {
        ShortLines lines = new ShortLines(scan, k, rows.lines(k));
        if (kept > 0) {
            launch(Kernel.SCAN_SPARSE, k, kept, lines::take);
        }
        return lines.least;
    }

    /** Runs a kernel that gives {@code width} results for each line of marginal k. */
    private void launch(Kernel kernel, int k, int width, Results results) {
        int points = cost.shape()[k];
        CompressedRows.Limits limits =
                new CompressedRows.Limits(launchInstructions / (1 + width / KEPT_FOR_ENTRY), 1, room / width);
        rows.cut(k, i -> i, points, Integer.MAX_VALUE, limits, (first, count, parts) -> {
            queue().set(BufferLayout.TARGET, k).set(BufferLayout.PARTS, width).setAxis(k, BufferLayout.START, first)
                    .setAxis(k, BufferLayout.EXTENT, count).launchItems(kernel, count);
            double[] report = queue().report(BufferLayout.RESULTS + width * count);
            results.take(first, count, Arrays.copyOfRange(report, BufferLayout.RESULTS, report.length));
        });
    }

    private void write(int at, double... values) {
        queue();
        Objects.requireNonNull(program).write(Buffer.STATE, at, values, values.length);
    }

    private LaunchQueue queue() {
        if (queue == null) {
            close();
            int header = BufferLayout.AXES + 2 * BufferLayout.AXIS_FIELDS;
            program = accelerator.load(new Variant(Real.DOUBLE, BufferLayout.SQUARED, true, false),
                    new Sizes(header + (int) CompressedRows.ints(cost),
                            BufferLayout.FIELDS + (FUNCTIONS + 1) * mostPoints(),
                            BufferLayout.TABLES + (int) CompressedRows.reals(cost), room, BufferLayout.RESULTS + room));
            LaunchQueue made = new LaunchQueue(program, 2, accelerator.traits().groupSize());
            made.setAxis(0, BufferLayout.SIZE, cost.shape()[0]).setAxis(1, BufferLayout.SIZE, cost.shape()[1]);
            program.write(Buffer.COSTS, 0, Real.decayTable(), BufferLayout.TABLES);
            CompressedRows.store(cost, program, made, header);
            queue = made;
        }
        return queue;
    }

    private int mostPoints() {
        return Math.max(cost.shape()[0], cost.shape()[1]);
    }

    /** Finds one mean again on the host, and throws unless the device's is the same. */
    private static void checkMean(EntryList lines, int line, double[] exponents, double slope, double[] values,
            double found) {
        int first = lines.starts()[line];
        double[] levels = new double[lines.starts()[line + 1] - first];
        Arrays.setAll(levels, e -> exponents[lines.columns()[first + e]] - slope * lines.costs()[first + e]);
        double top = Arrays.stream(levels).max().orElse(0);
        double total = Arrays.stream(levels).map(level -> Math.pow(2, level - top)).sum();
        double right = 0;
        double largest = 0;
        double size = Math.abs(top);
        for (int e = 0; e < levels.length; e++) {
            int column = lines.columns()[first + e];
            right += Math.pow(2, levels[e] - top) / total * values[column];
            largest = Math.max(largest, Math.abs(values[column]));
            size = Math.max(size, levels[e] > Double.NEGATIVE_INFINITY ? Math.abs(exponents[column]) : 0);
        }
        if (!(Math.abs(found - right) <= (TOLERANCE + ROUNDING * size) * largest + Double.MIN_NORMAL)) {
            throw new DeviceUnavailableException("it computed " + found + " for a mean that is " + right
                    + "; update the device's driver, or use the CPU");
        }
    }
}
