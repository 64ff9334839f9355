package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.Measure;
import dev.greenkhorn.cost.Metric;
import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Two clouds under squared distances, in linear memory. With φ and ψ the monomials of each {@link Cloud}, the state is
 * the moments W = Σ π·φ·ψᵀ, A = Σ π·φ·φᵀ and B = Σ π·ψ·ψᵀ. With a star for their duals,
 * ∇E = 2·φᵀA*φ + 2·ψᵀB*ψ − 4·φᵀW*ψ. Up to terms of one point, that is a squared distance in min(d_x, d_y) + 1
 * dimensions. See Rioux, Goldfeld and Kato, "Entropic Gromov-Wasserstein Distances: Stability and Algorithms", 2024.
 */
final class CloudSpaces implements Spaces {
    /** The restarts reflect at most this many of the leading axes, before they turn at random. */
    private static final int MOST_REFLECTED = 6;
    /** Beyond these dimensions, a cloud with fewer points than this for each is quicker as a matrix. */
    private static final int FEW_DIMENSIONS = 64;
    private static final int POINTS_PER_AXIS = 8;
    /** A lifted coordinate is dropped if its singular value is below this share of the largest. */
    private static final double NEGLIGIBLE = 1e-15;

    private final Cloud[] clouds = new Cloud[2];
    private final double[][] shares;
    /** The features of each space, about the mean of the first's. The rows are empty if there are none. */
    private final double[][][] features = new double[2][][];
    private final double alpha;
    private final boolean balanced;
    private final double[] stateWeights;

    CloudSpaces(GromovProblem problem, double[][] shares) {
        this.shares = shares;
        alpha = problem.alpha();
        balanced = Double.isInfinite(Math.min(problem.constraints().penalty(0), problem.constraints().penalty(1)));
        double[][] squares = new double[2][];
        double[][][] own = new double[2][][];
        for (int k = 0; k < 2; k++) {
            clouds[k] = new Cloud(problem.marginals().get(k).points(), shares[k]);
            features[k] = problem.across().isPresent() ? problem.across().get().marginals().get(k).points()
                    : new double[shares[k].length][0];
            // A fixed marginal's potentials take up the terms of its own points.
            boolean soft = Double.isFinite(problem.constraints().penalty(k));
            squares[k] = clouds[k].squares(!Double.isFinite(problem.constraints().penalty(1 - k)));
            own[k] = Cloud.weightsInDual(clouds[k].squares(false), clouds[k].squares(false), soft ? 2 : 0);
        }
        double[] centre = Cloud.mean(features[0], shares[0]);
        Arrays.stream(features).flatMap(Arrays::stream).forEach(row -> Vectors.add(row, -1, centre));
        stateWeights = pack(Cloud.weightsInDual(squares[0], squares[1], 4), own[0], own[1]);
    }

    /** Whether the spaces are clouds under squared distances, with features or with no M. */
    static boolean serves(GromovProblem problem) {
        return problem.matrices().isEmpty()
                && problem.pointCosts().stream().allMatch(PointCost.of(Metric.SQEUCLIDEAN)::equals)
                && problem.across().flatMap(across -> across.tensor()).isEmpty()
                && problem.marginals().stream().mapToLong(Measure::dimension).max().orElseThrow()
                        <= Math.max(FEW_DIMENSIONS,
                                Arrays.stream(problem.sizes()).max().orElseThrow() / POINTS_PER_AXIS);
    }

    @Override
    public Reading read(Coupling plan) {
        int width = clouds[1].width();
        double[][] sent = plan.apply(IntStream.range(0, shares[1].length)
                .mapToObj(j -> join(clouds[1].monomials()[j], features[1][j])).toArray(double[][]::new));
        double[][] marginals = {plan.marginal(0), plan.marginal(1)};
        double[][] cross = new double[clouds[0].width()][width];
        double transportCost = 0;
        for (int i = 0; i < sent.length; i++) {
            for (int p = 0; p < cross.length; p++) {
                Vectors.add(cross[p], clouds[0].monomials()[i][p], sent[i]);
            }
            transportCost -= 2 * Vectors.dot(features[0][i], Arrays.copyOfRange(sent[i], width, sent[i].length));
        }
        for (int k = 0; k < 2; k++) {
            for (int i = 0; i < marginals[k].length; i++) {
                transportCost += marginals[k][i] * Vectors.dot(features[k][i], features[k][i]);
            }
        }
        double[][] first = clouds[0].moments(marginals[0]);
        double[][] second = clouds[1].moments(marginals[1]);
        double gromovCost = Math.max(0, square(first) + square(second) - 2 * square(cross));
        if (balanced) {
            // The marginals fix the moments with the monomial 1, so a rough plan's errors are kept out of them.
            double[] means = Vectors.scaled(cross[0][0], clouds[0].means());
            cross[0] = Vectors.scaled(cross[0][0], clouds[1].means());
            for (int p = 1; p < cross.length; p++) {
                cross[p][0] = means[p];
            }
        }
        return new Reading(pack(cross, first, second), gromovCost, Math.max(0, transportCost));
    }

    @Override
    public LinearCost linearise(double[] state) {
        int[] widths = {clouds[0].width(), clouds[1].width()};
        double[][] cross = Cloud.dual(unpack(state, 0, widths[0], widths[1]));
        // The monomial 1 gives terms of one point. The others are scaled to one size, so that the lift has no unit.
        double[][] sizes = Arrays.stream(clouds).map(cloud -> Arrays.stream(cloud.squares(true))
                .map(square -> square > 0 ? Math.sqrt(square) : 0).toArray()).toArray(double[][]::new);
        double[][] means = {clouds[0].means(), clouds[1].means()};
        double[][] core = new double[widths[0] - 1][widths[1] - 1];
        for (int p = 1; p < widths[0]; p++) {
            for (int q = 1; q < widths[1]; q++) {
                core[p - 1][q - 1] = 2 * alpha * cross[p][q] * sizes[0][p] * sizes[1][q];
            }
        }
        Svd svd = Svd.of(core);
        int rank = (int) Math.max(1, Arrays.stream(svd.values()).filter(s -> s > NEGLIGIBLE * svd.values()[0]).count());
        // φᵀW*ψ = (φ − φ̄)ᵀW*(ψ − ψ̄) + φᵀW*ψ̄ + φ̄ᵀW*ψ − φ̄ᵀW*ψ̄
        double[][] slopes = {times(cross, means[1]), Cloud.mean(cross, means[0])};
        double constant = Vectors.dot(means[0], slopes[0]);
        double[][][] lifted = new double[2][][];
        double[][] terms = new double[2][];
        for (int k = 0; k < 2; k++) {
            double[][] own = Cloud.dual(unpack(state, widths[0] * (widths[1] + k * widths[0]), widths[k], widths[k]));
            double[][] lift = new double[rank][widths[k]];
            for (int r = 0; r < rank; r++) {
                for (int p = 1; p < widths[k]; p++) {
                    lift[r][p] = sizes[k][p] == 0 ? 0
                            : Math.sqrt(svd.values()[r]) * (k == 0 ? svd.left() : svd.right())[r][p - 1] / sizes[k][p];
                }
            }
            lifted[k] = new double[shares[k].length][];
            terms[k] = new double[shares[k].length];
            for (int i = 0; i < terms[k].length; i++) {
                double[] monomials = clouds[k].monomials()[i];
                double[] centred = monomials.clone();
                Vectors.add(centred, -1, means[k]);
                double[] point = times(lift, centred);
                terms[k][i] = 2 * alpha * (Vectors.dot(monomials, times(own, monomials))
                        - 2 * Vectors.dot(monomials, slopes[k]) + constant) - Vectors.dot(point, point);
                lifted[k][i] = alpha == 1 ? point : join(point, Vectors.scaled(Math.sqrt(1 - alpha), features[k][i]));
            }
        }
        return LinearCost.ofClouds(lifted[0], lifted[1], terms);
    }

    @Override
    public double[] stateWeights() {
        return stateWeights;
    }

    /** Under fixed marginals only Z = Σ π·x·yᵀ changes, and ⟨Δ∇E, Δπ⟩ = −16·‖ΔZ‖². */
    @Override
    public double curvature(int entry) {
        int row = entry / clouds[1].width();
        return row >= Cloud.AXES && row < clouds[0].width() && entry % clouds[1].width() >= Cloud.AXES ? 16
                : Double.POSITIVE_INFINITY;
    }

    @Override
    public double within(int space, int i, int k) {
        return clouds[space].within(i, k);
    }

    /** The moments of a⊗b, but with the coordinates correlated as if the clouds were one, turned in some way. */
    @Override
    public double[] restart(int index, SplittableRandom random) {
        int rows = clouds[0].width() - Cloud.AXES;
        int columns = clouds[1].width() - Cloud.AXES;
        int shared = Math.min(rows, columns);
        double[][] turn = new double[rows][columns];
        if (index < 1 << Math.min(shared, MOST_REFLECTED)) {
            for (int p = 0; p < shared; p++) {
                turn[p][p] = p < MOST_REFLECTED && (index >> p & 1) == 1 ? -1 : 1;
            }
        } else {
            Arrays.stream(turn).forEach(row -> Arrays.setAll(row, q -> random.nextGaussian()));
            Svd svd = Svd.of(turn);
            turn = Cloud.products(svd.left(), DoubleStream.generate(() -> 1).limit(shared).toArray(), svd.right());
        }
        double[] state = read(new Couplings.Product(shares[0], shares[1])).state();
        double[] first = clouds[0].squares(true);
        double[] second = clouds[1].squares(true);
        for (int p = Cloud.AXES; p < first.length; p++) {
            for (int q = Cloud.AXES; q < second.length; q++) {
                state[p * second.length + q] = turn[p - Cloud.AXES][q - Cloud.AXES] * Math.sqrt(first[p] * second[q]);
            }
        }
        return state;
    }

    /** ⟨W, W*⟩, which is Σ C1_ik·C2_jl·π_ij·π_kl for the moments W of a plan. */
    private static double square(double[][] moments) {
        return Vectors.dot(pack(moments), pack(Cloud.dual(moments)));
    }

    private static double[] times(double[][] matrix, double[] vector) {
        double[] product = new double[matrix.length];
        Arrays.setAll(product, p -> Vectors.dot(matrix[p], vector));
        return product;
    }

    private static double[] join(double[] first, double[] second) {
        double[] both = Arrays.copyOf(first, first.length + second.length);
        System.arraycopy(second, 0, both, first.length, second.length);
        return both;
    }

    private static double[] pack(double[][]... matrices) {
        return Stream.of(matrices).flatMap(Arrays::stream).flatMapToDouble(Arrays::stream).toArray();
    }

    private static double[][] unpack(double[] state, int from, int rows, int columns) {
        return IntStream.range(0, rows)
                .mapToObj(p -> Arrays.copyOfRange(state, from + p * columns, from + (p + 1) * columns))
                .toArray(double[][]::new);
    }
}
