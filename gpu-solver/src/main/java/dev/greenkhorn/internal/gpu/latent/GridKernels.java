package dev.greenkhorn.internal.gpu.latent;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.latent.CloudCells;
import dev.greenkhorn.internal.geometry.latent.CloudCells.Cell;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.Limits;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The buffers and launches of one latent grid in one precision. Each cell is cut into <em>pieces</em>, and a launch
 * takes many pieces to one box. None is long, even a few points fill a device, and a call waits once.
 */
final class GridKernels implements AutoCloseable {
    /** The most pieces of a launch. */
    private static final int MOST_PIECES = 512;
    /** Work-groups for each compute unit. Their registers and local memory let it hold about half of these at once. */
    private static final int GROUPS_A_UNIT = 8;
    /** Each piece takes an exp or a logarithm for each node, which this many points repay. */
    private static final int LEAST_POINTS = 64;
    /** A float loses few digits in a sum of this many terms. */
    private static final int MOST_POINTS = 4096;
    /** The lanes of sumMoments share the few dozen points whose powers are in local memory. */
    private static final int MOST_LANES = 8;
    /** The partial sums and the coefficients of a launch, unless one piece has more. */
    private static final int LAUNCH_ROOM = 1 << 22;
    /** For each point and node: the multiply-add, and at most as much again for loads and powers. */
    private static final int INSTRUCTIONS = 2;
    /** For an exp or a logarithm, with its term. */
    private static final int EXP_INSTRUCTIONS = 150;
    private static final int LEAST_SHARE = 1 << 15;
    private static final int RATIOS = BufferLayout.FIELDS + MOST_PIECES * BufferLayout.PIECE_FIELDS;

    private final GridCut cut;
    private final LatentGrid grid;
    private final int[] shape;
    private final int threads;
    private final int wantedGroups;
    private final double launchInstructions;
    /** By marginal. */
    private final List<List<Cell>> pieces = new ArrayList<>();
    /** The levels by place, or the field. */
    private final double[] inputs;
    private final int inputsStart;
    private final int room;
    private final Program program;
    private final LaunchQueue queue;

    /** With launches {@code launchScale} times as long as usual. */
    GridKernels(Accelerator accelerator, GridCut cut, int threads, double launchScale) {
        this.cut = cut;
        this.threads = threads;
        grid = cut.grid();
        shape = grid.clouds().shape();
        Limits limits = Limits.of(accelerator.traits(), cut.real(), launchScale);
        launchInstructions = limits.launchInstructions();
        wantedGroups = GROUPS_A_UNIT * Math.max(1, accelerator.traits().units());
        int nodes = cut.boxes(grid.patches()).stream().mapToInt(NodeBox::paddedNodes).max().orElseThrow();
        cut.cells().forEach(cloud -> pieces.add(pieces(cloud, nodes)));
        int longest = Arrays.stream(shape).max().orElseThrow();
        inputs = new double[Math.max(longest, grid.size())];
        inputsStart = RATIOS + 3 * longest;
        long ofPiece = Math.max(nodes, (long) MOST_LANES * Math.max(Math.min(longest, MOST_POINTS),
                BufferLayout.MAX_GROUP / MOST_LANES * BufferLayout.TILE_LINES * BufferLayout.TILE_NODES));
        room = (int) Math.max(ofPiece, Math.min(Math.min(LAUNCH_ROOM, limits.elements() - BufferLayout.TABLES),
                ofPiece * pieces.stream().mapToInt(List::size).max().orElseThrow()));
        program = accelerator.load(new Variant(cut.real(), BufferLayout.SQUARED, false, !accelerator.traits().gpu()),
                new Sizes(BufferLayout.PIECE_LIST + MOST_PIECES + 1, offsetsStart(shape.length),
                        BufferLayout.TABLES + Math.max(longest, room), room, BufferLayout.RESULTS + inputs.length));
        try {
            queue = new LaunchQueue(program, 3, accelerator.traits().groupSize());
            program.write(Buffer.COSTS, 0, Real.decayTable(), BufferLayout.TABLES);
            for (int k = 0; k < shape.length; k++) {
                sendOffsets(k);
            }
        } catch (RuntimeException | Error e) {
            program.close();
            throw e;
        }
    }

    /** The reals of the largest buffer. */
    static double elements(LatentGrid grid) {
        int[] shape = grid.clouds().shape();
        int longest = Arrays.stream(shape).max().orElseThrow();
        return RATIOS + 3 * (Arrays.stream(shape).asDoubleStream().sum() + longest) + Math.max(longest, grid.size());
    }

    /** Returns the largest distance of a result from the shift that was taken out of the levels. */
    double spread(int k, double[] levels, double[] field) {
        int[] order = cut.cells().get(k).order();
        double shift = largest(levels);
        Shares.run(threads, 0, order.length, LEAST_SHARE, (share, from, to) -> {
            for (int p = from; p < to; p++) {
                inputs[p] = levels[order[p]] - shift;
            }
        });
        double[] report = run(k, false, cut.boxes(grid.patches()), order.length, field.length);
        Arrays.setAll(field, node -> report[BufferLayout.RESULTS + node] + shift);
        return farthest(report);
    }

    /** Returns the largest distance of a result from the shift that was taken out of the field. */
    double gather(int k, double[] field, List<Patch> patches, double[] logSums) {
        int[] order = cut.cells().get(k).order();
        double shift = largest(field);
        for (int node = 0; node < field.length; node++) {
            inputs[node] = field[node] - shift;
        }
        double[] report = run(k, true, cut.boxes(patches), field.length, order.length);
        Shares.run(threads, 0, order.length, LEAST_SHARE, (share, from, to) -> {
            for (int p = from; p < to; p++) {
                logSums[order[p]] = report[BufferLayout.RESULTS + p] + shift;
            }
        });
        return farthest(report);
    }

    /** The point that the kernels take last. */
    int lastPoint(int k) {
        return cut.cells().get(k).order()[shape[k] - 1];
    }

    TimedTraffic traffic() {
        return program.traffic();
    }

    @Override
    public void close() {
        program.close();
    }

    private double[] run(int k, boolean gathers, List<NodeBox> boxes, int given, int results) {
        program.write(Buffer.STATE, inputsStart, inputs, given);
        program.write(Buffer.STATE, BufferLayout.SLOPE, new double[] {grid.sharpness(k) * grid.step() * grid.step()},
                1);
        queue.set(BufferLayout.GATHERS, gathers ? 1 : 0).set(BufferLayout.SLOTS, shape[k])
                .set(BufferLayout.RATIOS, RATIOS).set(BufferLayout.INPUTS, inputsStart)
                .set(BufferLayout.OFFSETS, offsetsStart(k));
        for (int b = 0; b < boxes.size(); b++) {
            sum(pieces.get(k), gathers, boxes.get(b), b == 0);
        }
        return queue.report(BufferLayout.RESULTS + results);
    }

    private void sum(List<Cell> all, boolean gathers, NodeBox box, boolean firstBox) {
        Kernel kernel = gathers ? Kernel.SUM_POLYNOMIAL : Kernel.SUM_MOMENTS;
        int group = queue.groupSize(kernel);
        int points = all.stream().mapToInt(piece -> piece.to() - piece.from()).max().orElseThrow();
        int lanes = Integer.highestOneBit(Math.max(1, Math.min(MOST_LANES, group / box.tiles())));
        int rowGroups = gathers ? ceilDiv(points, group * BufferLayout.ITEM_POINTS)
                : ceilDiv(box.tiles(), group / lanes);
        // A point's planes are split into parts only while there are fewer work-groups than are wanted.
        int parts = gathers ? Math.max(1, Math.min(Math.min(box.sizes()[0], room / points),
                wantedGroups / rowGroups / all.size())) : lanes;
        int results = gathers ? points : box.paddedNodes();
        double instructions = (double) INSTRUCTIONS * points * box.paddedNodes()
                + (double) EXP_INSTRUCTIONS * (points + box.paddedNodes());
        int most = (int) Math.max(1, Math.min(launchInstructions / instructions,
                Math.min(MOST_PIECES, room / Math.max(parts * results, box.coefficients()))));
        box.describe(queue);
        queue.set(BufferLayout.ROW_GROUPS, rowGroups).set(BufferLayout.PARTS, parts)
                .set(BufferLayout.RESULT_COUNT, results).set(BufferLayout.PIECE_LENGTH, box.coefficients())
                .set(BufferLayout.GROUP, group).set(BufferLayout.PIECE_GROUP, queue.groupSize(Kernel.WEIGH_PIECES))
                .set(BufferLayout.NEW_RATIOS, firstBox ? 1 : 0);
        for (int first = 0; first < all.size(); first += most) {
            int count = Math.min(most, all.size() - first);
            send(all.subList(first, first + count), box);
            queue.set(BufferLayout.PIECE_COUNT, count)
                    .set(BufferLayout.CONTINUES, (gathers ? firstBox : first == 0) ? 0 : 1);
            queue.launchGroups(Kernel.WEIGH_PIECES, count);
            queue.launchGroups(kernel, count * rowGroups * (gathers ? parts : 1));
            queue.launchItems(Kernel.ADD_PARTS, gathers ? count * results : results);
        }
    }

    /** Sends where some consecutive pieces start, and their centres as seen from a box's corner. */
    private void send(List<Cell> some, NodeBox box) {
        int[] starts = new int[some.size() + 1];
        double[] records = new double[some.size() * BufferLayout.PIECE_FIELDS];
        for (int p = 0; p < some.size(); p++) {
            double[] centre = some.get(p).centre();
            starts[p] = some.get(p).from();
            starts[p + 1] = some.get(p).to();
            for (int d = 3 - centre.length; d < 3; d++) {
                records[p * BufferLayout.PIECE_FIELDS + d] =
                        (centre[d - 3 + centre.length] - box.corner()[d]) / grid.step();
            }
        }
        program.write(BufferLayout.PIECE_LIST, starts, starts.length);
        program.write(Buffer.STATE, BufferLayout.FIELDS, records, records.length);
    }

    /** Sends each point's offset from the centre of its cell, in steps. */
    private void sendOffsets(int k) {
        CloudCells cloud = cut.cells().get(k);
        int missing = 3 - cloud.coordinates().length;
        Arrays.fill(inputs, 0);
        for (int d = 0; d < 3; d++) {
            for (Cell cell : d < missing ? List.<Cell>of() : cloud.all()) {
                for (int p = cell.from(); p < cell.to(); p++) {
                    inputs[p] = (cloud.coordinates()[d - missing][p] - cell.centre()[d - missing]) / grid.step();
                }
            }
            program.write(Buffer.STATE, offsetsStart(k) + d * shape[k], inputs, shape[k]);
        }
    }

    private List<Cell> pieces(CloudCells cloud, int nodes) {
        int wanted = Math.min(MOST_POINTS, Math.max(LEAST_POINTS, cloud.order().length / wantedGroups));
        int most = (int) Math.max(1, Math.min(wanted, launchInstructions / INSTRUCTIONS / nodes));
        List<Cell> found = new ArrayList<>();
        for (Cell cell : cloud.all()) {
            int size = ceilDiv(cell.to() - cell.from(), ceilDiv(cell.to() - cell.from(), most));
            for (int from = cell.from(); from < cell.to(); from += size) {
                found.add(new Cell(from, Math.min(cell.to(), from + size), cell.centre()));
            }
        }
        return found;
    }

    private int offsetsStart(int k) {
        return inputsStart + inputs.length + 3 * Arrays.stream(shape, 0, k).sum();
    }

    private static double largest(double[] values) {
        double largest = -Double.MAX_VALUE;
        for (double value : values) {
            largest = value > largest ? value : largest;
        }
        return largest;
    }

    /** NaN if any result is. */
    private static double farthest(double[] report) {
        double farthest = 0;
        for (int at = BufferLayout.RESULTS; at < report.length; at++) {
            if (!(Math.abs(report[at]) <= farthest)) {
                farthest = Math.max(farthest, Math.abs(report[at]));
            }
        }
        return farthest;
    }
}
