package dev.greenkhorn.internal.cpu.contract;

import dev.greenkhorn.internal.cpu.simd.CostLoops;
import dev.greenkhorn.internal.cpu.simd.PaddedCloud;
import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SpatialOrder;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The right factor a_k·exp(−C_kj/η) of the contractions towards one side of an edge. It is cut into panels, so that one
 * that is too large to store can be computed a part at a time.
 */
final class EdgeKernel {
    /** The entries of a panel. A kernel of up to 500² has one, and a thread needs 7 MB to make its own. */
    private static final int PANEL_ENTRIES = 1 << 18;
    /** Each panel takes an exponential of every entry of the left factor, which this many multiply-adds outweigh. */
    private static final int LEAST_WIDTH = 4 * VectorOps.PAD;

    /** The columns of every panel but the last. */
    final int width;

    private final Layout.Edge edge;
    private final int side;
    private final int depth;
    private final int columns;
    private final VectorOps ops;
    /** The first panels, as many as there is room for. */
    private final @Nullable Panel[] stored;
    private double storedEta = Double.NaN;

    /** A kernel that may store this many bytes. */
    EdgeKernel(Layout.Edge edge, int side, VectorOps ops, double room) {
        this.edge = edge;
        this.side = side;
        this.ops = ops;
        depth = edge.cost().shape()[1 - side];
        columns = edge.cost().shape()[side];
        width = width(depth, columns);
        double panelBytes = (double) Panel.ENTRY_BYTES * depth * width;
        stored = new Panel[room >= bytes(edge, side) ? panels() : (int) Math.max(0, room / panelBytes)];
    }

    /** The width of the panels of a kernel with so many rows and columns. */
    static int width(int depth, int columns) {
        return Math.min(VectorOps.padded(columns), Math.max(LEAST_WIDTH, VectorOps.padded(PANEL_ENTRIES / depth)));
    }

    /** The memory that a whole kernel takes. */
    static double bytes(Layout.Edge edge, int side) {
        return (double) Panel.ENTRY_BYTES * edge.cost().shape()[1 - side] * VectorOps.padded(edge.cost().shape()[side]);
    }

    int panels() {
        return (columns + width - 1) / width;
    }

    /** The logarithms of the columns' weights, which the factor leaves out. */
    double[] logWeights() {
        return edge.logWeights()[side];
    }

    /** The tasks that store the panels at this η, if they are not stored yet. They must run before the next product. */
    List<Runnable> storing(double eta) {
        if (eta == storedEta) {
            return List.of();
        }
        storedEta = eta;
        Arrays.fill(stored, null);
        return IntStream.range(0, stored.length).<Runnable>mapToObj(p -> () -> stored[p] = compute(p, eta)).toList();
    }

    /** One panel, which is computed if it is not stored. */
    Panel panel(int p, double eta) {
        Panel found = p < stored.length && eta == storedEta ? stored[p] : null;
        return found == null ? compute(p, eta) : found;
    }

    private Panel compute(int p, double eta) {
        Supplier<double[][]> logs = () -> exponents(costs(p), eta);
        return new Panel(logs.get(), size(p), logs, () -> order(p), ops);
    }

    /** The panel with each entry times its sign·C, or 0 where that is not positive. Empty if it never is. */
    Optional<Panel> timesCost(int p, double eta, int sign) {
        double[][] costs = costs(p);
        if (Arrays.stream(costs).noneMatch(row -> Arrays.stream(row, 0, size(p)).anyMatch(cost -> sign * cost > 0))) {
            return Optional.empty();
        }
        return Optional.of(new Panel(weighted(costs, eta, sign), size(p), () -> weighted(costs(p), eta, sign),
                () -> order(p), ops));
    }

    private double[][] weighted(double[][] costs, double eta, int sign) {
        for (int k = 0; k < depth; k++) {
            double[] row = costs[k];
            double logWeight = edge.logWeights()[1 - side][k];
            for (int j = 0; j < row.length; j++) {
                row[j] = sign * row[j] > 0 && row[j] < Double.POSITIVE_INFINITY
                        ? (logWeight - row[j] / eta + Math.log(sign * row[j])) * VectorOps.LOG2_E
                        : Double.NEGATIVE_INFINITY;
            }
        }
        return costs;
    }

    private double[][] exponents(double[][] costs, double eta) {
        double scale = VectorOps.LOG2_E / eta;
        for (int k = 0; k < depth; k++) {
            double[] row = costs[k];
            double logWeight = edge.logWeights()[1 - side][k] * VectorOps.LOG2_E;
            for (int j = 0; j < row.length; j++) {
                row[j] = logWeight - scale * row[j];
            }
        }
        return costs;
    }

    private int size(int p) {
        return Math.min(width, columns - p * width);
    }

    private double[][] costs(int p) {
        int padded = VectorOps.padded(size(p));
        double[][] costs = new double[depth][padded];
        Optional<PairCosts> points = edge.cost().fromPoints();
        if (points.isEmpty()) {
            double[] line = new double[columns];
            for (int k = 0; k < depth; k++) {
                edge.cost().edgeLine(1 - side, k, side, line);
                System.arraycopy(line, p * width, costs[k], 0, size(p));
            }
        } else if (points.get().weight(0, 1) != 0) {
            CostLoops loops = CostLoops.of(points.get().groundCost());
            PaddedCloud from = new PaddedCloud(points.get().coordinates(1 - side));
            PaddedCloud to = new PaddedCloud(cloud(points.get(), p));
            double[] zeros = new double[padded];
            for (int k = 0; k < depth; k++) {
                ops.differences(loops, from, k, to, 0, padded, costs[k]);
                ops.finish(loops, costs[k], 0, padded);
                ops.add(zeros, points.get().weight(0, 1), costs[k], 0, padded, costs[k]);
            }
        }
        return costs;
    }

    private int[] order(int p) {
        int[] order = Tuples.range(size(p));
        edge.cost().fromPoints().ifPresent(
                points -> SpatialOrder.sort(cloud(points, p), order, LogLoops.of(ops).lanes()));
        return order;
    }

    private double[][] cloud(PairCosts points, int p) {
        return Arrays.stream(points.coordinates(side))
                .map(axis -> Arrays.copyOfRange(axis, p * width, p * width + size(p))).toArray(double[][]::new);
    }
}
