package dev.greenkhorn.internal.solver.accelerated;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.solver.TransportState;
import dev.greenkhorn.internal.solver.concave.Hessian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Minus the Hessian of the {@link SemiDual}, for three or more marginals on a latent grid, whose tuples are too many to
 * list. Given a node s the marginals are independent, so two points of different marginals share the mass
 * Σ_s p(s)·p(i | s)·p(j | s). At a small η each node reaches few points, and the matrix is a band once the points are
 * ordered along an axis. It has rows for the pivot too, which solving eliminates.
 */
final class LatentHessian implements Hessian {
    /** The most entries that the band may have, which take 64 MB. */
    private static final double MOST_ENTRIES = 1 << 23;
    /** A node reaches points over about this many standard deviations of its Gaussian, and the nearest few besides. */
    private static final double REACH = 12;
    private static final int NEAREST = 2;

    /** The points that a node of this mass reaches, numbered through all marginals, and their shares of it. */
    private record Node(double mass, double place, int[] points, double[] shares) {}

    private final TransportState state;
    private final Instance instance;
    private final SemiDual dual;
    private final SemiDual.Point point;
    private final List<Node> nodes = new ArrayList<>();
    /** Where each marginal's points start in that numbering. */
    private final int[] starts;
    /** By point: its marginal, the mass that the nodes give it, and its row. */
    private final int[] marginals;
    private final double[] listed;
    private final int[] rows;
    /** By row, its first column. */
    private final int[] firsts;
    private @Nullable EnvelopeCholesky factor;

    /** Lists the pairs of a node and a point whose mass has a logarithm above a floor. */
    LatentHessian(SemiDual dual, SemiDual.Point point, double logFloor) {
        this.dual = dual;
        this.point = point;
        state = dual.state();
        instance = state.instance();
        starts = new int[instance.marginals() + 1];
        for (int k = 0; k < instance.marginals(); k++) {
            starts[k + 1] = starts[k] + instance.shape()[k];
        }
        marginals = IntStream.range(0, instance.marginals())
                .flatMap(k -> IntStream.range(0, instance.shape()[k]).map(j -> k)).toArray();
        listed = new double[marginals.length];
        rows = new int[marginals.length];
        firsts = Tuples.range(marginals.length);
        list(grid(instance, state.eta()).orElseThrow(), logFloor);
        order();
        state.worked(1);
    }

    private static Optional<LatentGrid> grid(Instance instance, double eta) {
        return instance.latent().filter(choice -> instance.marginals() > 2)
                .flatMap(choice -> LatentGrid.of(choice.grid().clouds(), eta, LatentGridEngine.ROUGH_ERROR));
    }

    /** As {@link ListedPlan#newtonPrice}. It is infinite if there is no grid, or the band would be too large. */
    static double newtonPrice(Instance instance, double eta, double speedup) {
        return grid(instance, eta).map(grid -> {
            int dimension = grid.clouds().dimension();
            double points = Arrays.stream(instance.shape()).asDoubleStream().sum();
            double extent = grid.step() * Math.pow(grid.size(), 1.0 / dimension);
            double share = Math.min(1, REACH / Math.sqrt(2 * grid.sharpness(0)) / extent);
            double width = Math.min(points / 2, points * share + NEAREST * instance.marginals());
            double reached = points * Math.pow(share, dimension) + NEAREST * instance.marginals();
            double step = grid.size() * (3 * points + reached * reached) + points * width * width;
            return points * width > MOST_ENTRIES ? Double.POSITIVE_INFINITY
                    : ListedPlan.priceOfRun(0, step, instance.summation().entries() / speedup, points);
        }).orElse(Double.POSITIVE_INFINITY);
    }

    private void list(LatentGrid grid, double logFloor) {
        CentredClouds clouds = grid.clouds();
        double[][] logScales = dual.logScales(point);
        double[] levels = new double[marginals.length];
        Arrays.setAll(levels, i -> logScales[marginals[i]][index(i)] - clouds.offset(marginals[i],
                index(i)) / grid.eta());
        double[][] nodeAxes = new double[clouds.dimension()][];
        double[][] pointAxes = new double[clouds.dimension()][];
        Arrays.setAll(nodeAxes, grid::coordinates);
        Arrays.setAll(pointAxes, d -> IntStream.range(0, levels.length)
                .mapToDouble(i -> clouds.coordinate(marginals[i], d, index(i))).toArray());
        double[] logShares = new double[levels.length];
        double entries = 0;
        for (int s = 0; s < grid.size() && entries <= MOST_ENTRIES && !state.isLimitMet(); s++) {
            System.arraycopy(levels, 0, logShares, 0, levels.length);
            double logMass = grid.logNodeWeight();
            for (int k = 0; k < instance.marginals(); k++) {
                double sharpness = grid.sharpness(k);
                for (int d = 0; d < nodeAxes.length; d++) {
                    for (int i = starts[k]; i < starts[k + 1]; i++) {
                        double distance = pointAxes[d][i] - nodeAxes[d][s];
                        logShares[i] -= sharpness * distance * distance;
                    }
                }
                logMass += normalise(logShares, starts[k], starts[k + 1], logFloor);
            }
            if (logMass > logFloor) {
                int[] reached = IntStream.range(0, levels.length)
                        .filter(i ->
                                logShares[i] > Double.NEGATIVE_INFINITY && !instance.isFree(marginals[i])).toArray();
                nodes.add(new Node(Math.exp(logMass), nodeAxes[0][s], reached,
                        Arrays.stream(reached).mapToDouble(i -> Math.exp(logShares[i])).toArray()));
                entries += reached.length;
            }
        }
        if (entries > MOST_ENTRIES) {
            nodes.clear();
        }
    }

    /** Drops a range's terms that are far below its largest, scales the rest to total 1, and returns their log sum. */
    private static double normalise(double[] logs, int from, int to, double logFloor) {
        double largest = Double.NEGATIVE_INFINITY;
        for (int i = from; i < to; i++) {
            largest = logs[i] > largest ? logs[i] : largest;
        }
        double sum = 0;
        for (int i = from; i < to; i++) {
            if (logs[i] - largest > logFloor) {
                sum += Math.exp(logs[i] - largest);
            } else {
                logs[i] = Double.NEGATIVE_INFINITY;
            }
        }
        double logSum = largest + Math.log(sum);
        for (int i = from; i < to; i++) {
            logs[i] -= logSum;
        }
        return logSum;
    }

    /** Orders the points by the mean place of their nodes, and finds the envelope. */
    private void order() {
        double[] places = new double[rows.length];
        for (Node node : nodes) {
            for (int a = 0; a < node.points.length; a++) {
                listed[node.points[a]] += node.mass * node.shares[a];
                places[node.points[a]] += node.mass * node.shares[a] * node.place;
            }
        }
        int[] order = IntStream.range(0, rows.length).boxed()
                .sorted(Comparator.comparingDouble(i -> places[i] / listed[i])).mapToInt(i -> i).toArray();
        for (int row = 0; row < order.length; row++) {
            rows[order[row]] = row;
        }
        for (Node node : nodes) {
            int first = Arrays.stream(node.points).map(i -> rows[i]).min().orElseThrow();
            for (int i : node.points) {
                firsts[rows[i]] = Math.min(firsts[rows[i]], first);
            }
        }
    }

    /** All of it if the band is too large. */
    @Override
    public double missing() {
        return nodes.isEmpty() || IntStream.range(0, firsts.length).mapToDouble(i -> i - firsts[i]).sum() > MOST_ENTRIES
                ? 1 : 0;
    }

    @Override
    public void factor(double[] ridge) {
        EnvelopeCholesky matrix = new EnvelopeCholesky(firsts);
        for (int s = 0; s < nodes.size() && !state.isLimitMet(); s++) {
            Node node = nodes.get(s);
            for (int a = 0; a < node.points.length; a++) {
                int row = rows[node.points[a]];
                double mass = node.mass * node.shares[a];
                for (int b = 0; node.points[b] < starts[marginals[node.points[a]]]; b++) {
                    int other = rows[node.points[b]];
                    matrix.add(Math.max(row, other), Math.min(row, other), mass * node.shares[b]);
                }
            }
        }
        for (int i = 0; i < rows.length; i++) {
            double slack = instance.isSoft(marginals[i]) ? instance.slack(marginals[i], state.eta()) : 0;
            int e = unknown(i);
            matrix.add(rows[i], rows[i], listed[i] + (e < 0
                    ? Math.max(Double.MIN_NORMAL, slack * listed[i]) : point.diagonal(e, ridge[e], slack, listed[i])));
        }
        factor = matrix.factor(state::isLimitMet) ? matrix : null;
        state.worked(1);
    }

    /** Solves exactly. After a limit it leaves the vector as it is. */
    @Override
    public void solve(double[] vector, double share) {
        if (factor == null) {
            return;
        }
        int[] moving = IntStream.range(0, rows.length).filter(i -> unknown(i) >= 0).toArray();
        double[] whole = new double[rows.length];
        for (int i : moving) {
            whole[rows[i]] = vector[unknown(i)];
        }
        factor.solve(whole);
        for (int i : moving) {
            vector[unknown(i)] = whole[rows[i]];
        }
    }

    /** A point's number within its marginal. */
    private int index(int i) {
        return i - starts[marginals[i]];
    }

    /** A point's place among the dual's unknowns, or -1 if it is of the pivot or of a free marginal. */
    private int unknown(int i) {
        int k = marginals[i];
        return dual.starts[k + 1] > dual.starts[k] ? dual.starts[k] + index(i) : -1;
    }
}
