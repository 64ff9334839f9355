package dev.greenkhorn.internal.engine.latent;

import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.latent.CloudCells;
import dev.greenkhorn.internal.geometry.latent.CloudCells.Cell;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sums the Gaussians exp(−α‖x − s‖²) between one marginal's points x and a grid's nodes s, either way, in the log
 * domain.
 *
 * <p>For a patch whose first node is z and a cell whose centre is c, let s = z + t·h and x = c + u. Then the Gaussian
 * is a factor of the point, times a factor of the node, times Π_d q_d^(t_d) with q = exp(2αh·u). So the sums are those
 * of a polynomial, at one multiply-add for each point and node.
 */
final class GaussTransform {
    /**
     * Weights and coefficients are scaled so that the largest is this, which centres the products in a double's range.
     */
    private static final double SCALE = 0x1p505;
    /** One that is this far below the largest, in nats, is lost in rounding whatever its monomials are. */
    private static final double NEGLIGIBLE = 2 * CloudCells.REACH + 40;
    /** The fewest exps that repay a thread. */
    private static final int LEAST_SHARE = 4096;

    private final LatentGrid grid;
    private final int k;
    private final PowerSums sums;
    private final int threads;
    private final double sharpness;
    private final CloudCells cells;
    /** By place, and by node of a patch. */
    private final double[] atPoints;
    private final double[] atNodes;
    private final double[] nodeTerms;

    GaussTransform(LatentGrid grid, int k, PowerSums sums, int threads) {
        this.grid = grid;
        this.k = k;
        this.sums = sums;
        this.threads = threads;
        sharpness = grid.sharpness(k);
        cells = new CloudCells(grid, k);
        atPoints = new double[cells.order().length];
        atNodes = new double[grid.patches().stream().mapToInt(Patch::size).max().orElseThrow()];
        nodeTerms = new double[atNodes.length];
        sums.load(k, ratios());
    }

    /** Writes log Σ_x exp(level(x) − α‖x − s‖²) at every node. */
    void spread(double[] levels, double[] field) {
        Arrays.fill(field, Double.NEGATIVE_INFINITY);
        int[] order = cells.order();
        for (Patch patch : grid.patches()) {
            double[] corner = corner(patch);
            for (Cell cell : cells.all()) {
                share(cell.from(), cell.to(), (share, from, to) -> {
                    for (int p = from; p < to; p++) {
                        atPoints[p] = levels[order[p]] - sharpness * squaredDistance(p, corner);
                    }
                });
                Cutoff.check();
                double top = exponentiate(atPoints, cell.from(), cell.to());
                sums.moments(k, cell.from(), cell.to(), atPoints, box(patch), atNodes);
                findNodeTerms(patch, cell);
                share(0, patch.size(), (share, from, to) -> {
                    for (int node = from; node < to; node++) {
                        int at = patch.start() + node;
                        field[at] = Logarithms.add(field[at], top + nodeTerms[node] + Math.log(atNodes[node] / SCALE));
                    }
                });
            }
        }
    }

    /** Writes log Σ_s exp(field(s) − α‖x − s‖²) at every point, over the nodes of some patches. */
    void gather(double[] field, List<Patch> patches, double[] logSums) {
        Arrays.fill(logSums, Double.NEGATIVE_INFINITY);
        for (Patch patch : patches) {
            gather(field, patch, logSums);
        }
    }

    /** Adds to each point's sum, as a logarithm, the part that is due to one patch. */
    private void gather(double[] field, Patch patch, double[] logSums) {
        int[] order = cells.order();
        double[] corner = corner(patch);
        int size = patch.size();
        for (Cell cell : cells.all()) {
            findNodeTerms(patch, cell);
            for (int node = 0; node < size; node++) {
                atNodes[node] = field[patch.start() + node] + nodeTerms[node];
            }
            Cutoff.check();
            double top = exponentiate(atNodes, 0, size);
            sums.evaluate(k, cell.from(), cell.to(), atNodes, box(patch), atPoints);
            share(cell.from(), cell.to(), (share, from, to) -> {
                for (int p = from; p < to; p++) {
                    logSums[order[p]] = Logarithms.add(logSums[order[p]],
                            top - sharpness * squaredDistance(p, corner) + Math.log(atPoints[p] / SCALE));
                }
            });
        }
    }

    /** The cloud's axes are the last of the three, so that the innermost loops are long. */
    private double[][] ratios() {
        double[][] coordinates = cells.coordinates();
        double[][] ratios = new double[3][atPoints.length];
        int missing = 3 - coordinates.length;
        for (int axis = 0; axis < missing; axis++) {
            Arrays.fill(ratios[axis], 1);
        }
        double slope = 2 * sharpness * grid.step();
        for (Cell cell : cells.all()) {
            share(cell.from(), cell.to(), (share, from, to) -> {
                for (int d = 0; d < coordinates.length; d++) {
                    for (int p = from; p < to; p++) {
                        ratios[missing + d][p] = Math.exp(slope * (coordinates[d][p] - cell.centre()[d]));
                    }
                }
            });
        }
        return ratios;
    }

    /** 2α(c − z)·th − α‖th‖² at each node of a patch, which is a sum over the axes. */
    private void findNodeTerms(Patch patch, Cell cell) {
        nodeTerms[0] = 0;
        int filled = 1;
        for (int d = patch.runs().size() - 1; d >= 0; d--) {
            LatentGrid.Run run = patch.runs().get(d);
            for (int t = 1; t < run.count(); t++) {
                double along = t * grid.step();
                double term = sharpness * along * (2 * (cell.centre()[d] - run.first()) - along);
                for (int node = 0; node < filled; node++) {
                    nodeTerms[t * filled + node] = nodeTerms[node] + term;
                }
            }
            filled *= run.count();
        }
    }

    /** Turns logarithms into scaled values, and returns the largest logarithm. */
    private double exponentiate(double[] values, int start, int end) {
        double top = largest(values, start, end);
        share(start, end, (share, from, to) -> {
            for (int i = from; i < to; i++) {
                values[i] = values[i] - top > -NEGLIGIBLE ? SCALE * Math.exp(values[i] - top) : 0;
            }
        });
        return top;
    }

    private static double largest(double[] values, int from, int to) {
        double largest = -Double.MAX_VALUE;
        for (int i = from; i < to; i++) {
            largest = values[i] > largest ? values[i] : largest;
        }
        return largest;
    }

    private double squaredDistance(int place, double[] corner) {
        double[][] coordinates = cells.coordinates();
        double sum = 0;
        for (int d = 0; d < corner.length; d++) {
            double difference = coordinates[d][place] - corner[d];
            sum += difference * difference;
        }
        return sum;
    }

    private void share(int from, int to, Shares.Work work) {
        Shares.run(threads, from, to, LEAST_SHARE, work);
    }

    private static double[] corner(Patch patch) {
        return patch.runs().stream().mapToDouble(LatentGrid.Run::first).toArray();
    }

    private static int[] box(Patch patch) {
        int missing = 3 - patch.runs().size();
        return IntStream.range(0, 3).map(axis -> axis < missing ? 1 : patch.runs().get(axis - missing).count())
                .toArray();
    }
}
