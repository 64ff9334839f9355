package dev.greenkhorn.internal.engine.latent;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import dev.greenkhorn.internal.geometry.latent.LatentGrid.Patch;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;

/**
 * A plan over one {@link LatentGrid}. Given the node, the marginals are independent, so the plan is a star whose centre
 * is the grid. Each marginal's <em>field</em> is its scalings spread to the nodes, and is kept until they change.
 */
public final class LatentFields {
    private static final int LEAST_SHARE = 1 << 14;

    private final Instance instance;
    private final LatentGrid grid;
    private final CentredClouds clouds;
    private final GaussSums sums;
    private final int threads;
    /** By marginal and point: the offset over η, and the logarithm of the term that was last spread. */
    private final double[][] offsets;
    private final double[][] levels;
    /** By marginal and node, as logarithms. */
    private final double[][] fields;
    private final boolean[] spread;
    private final double[] others;

    /** Takes sums that have loaded this grid. */
    LatentFields(Instance instance, LatentGrid grid, GaussSums sums, int threads) {
        this.instance = instance;
        this.grid = grid;
        clouds = grid.clouds();
        this.sums = sums;
        this.threads = threads;
        offsets = Tuples.zeros(instance.shape());
        for (int k = 0; k < offsets.length; k++) {
            for (int j = 0; j < offsets[k].length; j++) {
                offsets[k][j] = clouds.offset(k, j) / grid.eta();
            }
        }
        levels = Tuples.zeros(instance.shape());
        fields = new double[instance.marginals()][grid.size()];
        spread = new boolean[instance.marginals()];
        others = new double[grid.size()];
    }

    /** The grid. */
    public LatentGrid grid() {
        return grid;
    }

    /** Takes the potentials of marginal k. */
    public void load(int k, double[] potentials) {
        double[] logWeights = instance.logWeights(k);
        AtomicBoolean changed = new AtomicBoolean();
        Shares.run(threads, 0, potentials.length, LEAST_SHARE, (share, from, to) -> {
            boolean same = true;
            for (int j = from; j < to; j++) {
                double level = potentials[j] - offsets[k][j] + logWeights[j];
                same &= level == levels[k][j];
                levels[k][j] = level;
            }
            changed.compareAndSet(false, !same);
        });
        spread[k] &= !changed.get();
    }

    /** Writes, for each point of marginal k, log(r/a) less its own potential. */
    public void logSums(int k, double[] into) {
        sums.gather(k, productWithout(k), grid.patches(), into);
        Shares.run(threads, 0, into.length, LEAST_SHARE, (share, from, to) -> {
            for (int j = from; j < to; j++) {
                into[j] -= offsets[k][j];
            }
        });
    }

    /** The logarithm of the plan's mass at each node. It is the law of the tuples' weighted mean, blurred by σ. */
    public double[] logMasses() {
        return productWithout(-1).clone();
    }

    /**
     * Writes every marginal's {@link #logSums}, and returns ⟨C,π⟩. For any origin o, the cost of a centred tuple is
     * Λ·Σ λ_k·‖x_k − o‖² − Λ²·‖x̄ − o‖², and the mean of ‖s − o‖² is ‖x̄ − o‖² + d·σ². Each patch takes the middle of
     * its own stretch of nodes for o, so that an outlier's large squares do not have to cancel.
     */
    public double logSumsAndCost(double[][] logSums) {
        double lambda = clouds.totalLambda();
        double cost = -lambda * lambda * spreadOfMeans();
        Map<List<Double>, List<Patch>> byOrigin = grid.patches().stream().collect(Collectors.groupingBy(
                patch -> patch.runs().stream().map(LatentGrid.Run::middle).toList(), LinkedHashMap::new,
                Collectors.toList()));
        for (int k = 0; k < logSums.length; k++) {
            double[] product = productWithout(k);
            double[] part = new double[logSums[k].length];
            Arrays.fill(logSums[k], Double.NEGATIVE_INFINITY);
            for (Map.Entry<List<Double>, List<Patch>> stretch : byOrigin.entrySet()) {
                sums.gather(k, product, stretch.getValue(), part);
                cost += addPart(k, stretch.getKey().stream().mapToDouble(x -> x).toArray(), part, logSums[k]);
            }
        }
        return cost;
    }

    /** Adds the part of the plan at some patches to the sums, and returns its Σ π·(Λ·λ_k·‖x_k − o‖² + offset). */
    private double addPart(int k, double[] origin, double[] part, double[] logSums) {
        double sharpness = grid.sharpness(k);
        double[] totals = new double[Math.max(1, threads)];
        Shares.run(threads, 0, part.length, LEAST_SHARE, (share, from, to) -> {
            double total = 0;
            for (int j = from; j < to; j++) {
                double squares = 0;
                for (int d = 0; d < origin.length; d++) {
                    double difference = clouds.coordinate(k, d, j) - origin[d];
                    squares += difference * difference;
                }
                total += Math.exp(levels[k][j] + part[j]) * (sharpness * squares + offsets[k][j]);
                logSums[j] = Logarithms.add(logSums[j], part[j] - offsets[k][j]);
            }
            totals[share] = total;
        });
        return grid.eta() * Arrays.stream(totals).sum();
    }

    /** Σ π·‖x̄ − o‖². */
    private double spreadOfMeans() {
        double[] masses = Arrays.stream(productWithout(-1)).map(Math::exp).toArray();
        double total = 0;
        for (int d = 0; d < clouds.dimension(); d++) {
            double[] coordinates = grid.coordinates(d);
            for (Patch patch : grid.patches()) {
                double origin = patch.runs().get(d).middle();
                int end = patch.start() + patch.size();
                for (int node = patch.start(); node < end; node++) {
                    double difference = coordinates[node] - origin;
                    total += masses[node] * (difference * difference - grid.variance());
                }
            }
        }
        return total;
    }

    /** The product of the rule's weight and every field but one, which may be -1. The next call overwrites it. */
    private double[] productWithout(int k) {
        Arrays.fill(others, grid.logNodeWeight());
        for (int l = 0; l < fields.length; l++) {
            if (l == k) {
                continue;
            }
            if (!spread[l]) {
                sums.spread(l, levels[l], fields[l]);
                spread[l] = true;
            }
            double[] field = fields[l];
            for (int node = 0; node < others.length; node++) {
                others[node] += field[node];
            }
        }
        return others;
    }
}
