package dev.greenkhorn.internal.geometry.latent;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.RobustMean;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A cost of the form Σ_{k&lt;l} λ_k·λ_l·‖x_k − x_l‖², with clouds that lie apart moved until they touch. The move
 * changes the cost only by a term for each point, its {@link #offset}, so their distance costs the sums no digits.
 */
public final class CentredClouds {
    private static final int MOST_DIMENSIONS = 3;
    /** Edge weights that are this close to products differ from them by their own rounding. */
    private static final double ROUNDING = 2e-15;

    private final PairCosts cost;
    private final double[] lambdas;
    private final double totalLambda;
    private final double[][] centres;
    /** By marginal, Σ_l λ_k·λ_l·(μ_k − μ_l) and Σ_l λ_k·λ_l·‖μ_k − μ_l‖²/2, where μ are the centres. */
    private final double[][] pulls;
    private final double[] constants;

    private CentredClouds(PairCosts cost, double[] lambdas) {
        this.cost = cost;
        this.lambdas = lambdas;
        totalLambda = Arrays.stream(lambdas).sum();
        int m = lambdas.length;
        centres = new double[m][cost.dimension()];
        IntStream.range(0, cost.dimension()).forEach(this::findCentres);
        pulls = new double[m][cost.dimension()];
        constants = new double[m];
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < m; l++) {
                for (int d = 0; d < cost.dimension(); d++) {
                    double gap = centres[k][d] - centres[l][d];
                    pulls[k][d] += cost.weight(k, l) * gap;
                    constants[k] += cost.weight(k, l) * gap * gap / 2;
                }
            }
        }
    }

    /**
     * On one axis, each centre is the value in its cloud's range that is nearest to a common one. So clouds whose
     * ranges overlap keep their relative place. Moving them apart would give near pairs large terms that must cancel.
     */
    private void findCentres(int d) {
        double[] lows = new double[centres.length];
        double[] highs = new double[centres.length];
        for (int k = 0; k < centres.length; k++) {
            lows[k] = Double.POSITIVE_INFINITY;
            highs[k] = Double.NEGATIVE_INFINITY;
            for (double value : cost.coordinates(k)[d]) {
                lows[k] = value < lows[k] ? value : lows[k];
                highs[k] = value > highs[k] ? value : highs[k];
            }
        }
        double common = clamp(RobustMean.median(cost.coordinates(0)[d]), Arrays.stream(lows).max().orElseThrow(),
                Arrays.stream(highs).min().orElseThrow());
        for (int k = 0; k < centres.length; k++) {
            centres[k][d] = clamp(common, lows[k], highs[k]);
        }
    }

    private static double clamp(double value, double oneEnd, double otherEnd) {
        return Math.max(Math.min(oneEnd, otherEnd), Math.min(Math.max(oneEnd, otherEnd), value));
    }

    /** The clouds, if the cost has that form in at most three dimensions. Every pair and every triangle has it. */
    public static Optional<CentredClouds> of(Cost cost) {
        return cost.squaredDistances().filter(pairs -> pairs.dimension() <= MOST_DIMENSIONS)
                .flatMap(pairs -> factorise(pairs).map(lambdas -> new CentredClouds(pairs, lambdas)));
    }

    /** The λ_k, if the weights of the edges are their products. */
    public static Optional<double[]> factorise(PairCosts cost) {
        int m = cost.shape().length;
        double first =
                Math.sqrt(m == 2 ? cost.weight(0, 1) : cost.weight(0, 1) / cost.weight(1, 2) * cost.weight(0, 2));
        double[] lambdas = IntStream.range(0, m).mapToDouble(k -> k == 0 ? first : cost.weight(0, k) / first).toArray();
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < k; l++) {
                double weight = cost.weight(k, l);
                if (!(weight > 0 && Math.abs(lambdas[k] * lambdas[l] - weight) <= ROUNDING * weight)) {
                    return Optional.empty();
                }
            }
        }
        return Optional.of(lambdas);
    }

    /** The number of points of each marginal. */
    public int[] shape() {
        return cost.shape();
    }

    /** The number of coordinates of a point. */
    public int dimension() {
        return cost.dimension();
    }

    /** λ_k. */
    public double lambda(int k) {
        return lambdas[k];
    }

    /** Λ = Σ λ_k. */
    public double totalLambda() {
        return totalLambda;
    }

    /** Coordinate d of point j of marginal k, from its cloud's centre. */
    public double coordinate(int k, int d, int j) {
        return cost.coordinates(k)[d][j] - centres[k][d];
    }

    /** That coordinate of every point. */
    public double[] coordinates(int k, int d) {
        double[] moved = cost.coordinates(k)[d].clone();
        for (int j = 0; j < moved.length; j++) {
            moved[j] -= centres[k][d];
        }
        return moved;
    }

    /**
     * Coordinate d of a grid's origin, which is the λ-weighted mean of the centres.
     *
     * @param frame the same clouds, each moved by any vector, in whose coordinates the answer is wanted
     */
    public double origin(PairCosts frame, int d) {
        return IntStream.range(0, lambdas.length)
                .mapToDouble(k -> lambdas[k] * (frame.coordinates(k)[d][0] - coordinate(k, d, 0))).sum()
                / totalLambda();
    }

    /** What a point adds to the cost of each of its tuples, beyond the cost between the centred points. */
    public double offset(int k, int j) {
        double offset = constants[k];
        for (int d = 0; d < pulls[k].length; d++) {
            offset += 2 * pulls[k][d] * coordinate(k, d, j);
        }
        return offset;
    }
}
