package dev.greenkhorn.internal.geometry.latent;

import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The nodes s of a trapezoid rule that gives every entry of the kernel to one relative error. With x̄ the λ-weighted
 * mean of a tuple, and σ² = η/(2Λ²),
 *
 * <pre>exp(−C/η) = (2πσ²)^(−d/2) ∫ Π_k exp(−Λ·λ_k·‖x_k − s‖²/η) ds,</pre>
 *
 * <p>and the integrand is a Gaussian of width σ about x̄. docs/theory.md derives the bound. Nodes lie only near the
 * values that x̄ can take, so an outlier adds a few nodes to each axis however far out it is.
 */
public final class LatentGrid {
    /**
     * Consecutive nodes of one axis.
     *
     * @param first the coordinate of the first
     * @param middle the middle of the stretch of nodes that it is part of, which no gap interrupts
     */
    public record Run(double first, int count, double middle) {}

    /**
     * A box of nodes, in row-major order.
     *
     * @param runs one for each axis
     * @param start the number of its first node in the whole grid
     */
    public record Patch(List<Run> runs, int start) {
        /** The number of its nodes. */
        public int size() {
            return runs.stream().mapToInt(Run::count).reduce(1, (a, b) -> a * b);
        }
    }

    /** Double precision cannot keep a smaller relative error. */
    public static final double LEAST_ERROR = 1e-14;

    private static final double MOST_ERROR = 1e-2;
    /**
     * The longest run in one, two and three dimensions. Longer ones need smaller {@link CloudCells}, and shorter ones
     * more exps.
     */
    private static final int[] LONGEST_RUN = {256, 64, 48};
    /** The fields of all the marginals together may take 256 MB. */
    private static final double MOST_VALUES = 1 << 25;
    /** Coordinates of this many steps leave a node's position too few digits. */
    private static final double FARTHEST_STEPS = 1e7;

    private final CentredClouds clouds;
    private final double eta;
    private final double step;
    private final double errorBound;
    private final List<Patch> patches = new ArrayList<>();
    private int size;

    private LatentGrid(CentredClouds clouds, double eta, double step, double errorBound, List<List<Run>> axes) {
        this.clouds = clouds;
        this.eta = eta;
        this.step = step;
        this.errorBound = errorBound;
        int[] counts = axes.stream().mapToInt(List::size).toArray();
        int[] at = new int[counts.length];
        do {
            Patch patch = new Patch(IntStream.range(0, at.length).mapToObj(d -> axes.get(d).get(at[d])).toList(), size);
            patches.add(patch);
            size += patch.size();
        } while (Tuples.next(at, counts));
    }

    /** The coarsest grid whose {@link #errorBound} is at most {@code error}, unless it would be too large to hold. */
    public static Optional<LatentGrid> of(CentredClouds clouds, double eta, double error) {
        int dimension = clouds.dimension();
        double wanted = Math.max(LEAST_ERROR, Math.min(MOST_ERROR, error));
        double depth = Math.log(2 * dimension / wanted);
        while (bound(dimension, depth) > wanted) {
            depth += 1.0 / 16;
        }
        double sigma = Math.sqrt(eta / 2) / clouds.totalLambda();
        double step = Math.PI * sigma * Math.sqrt(2 / depth);
        double margin = sigma * Math.sqrt(2 * depth);
        List<List<Run>> axes = new ArrayList<>();
        double values = clouds.shape().length;
        for (int d = 0; d < dimension; d++) {
            List<Interval> stretches = Interval.ofMeans(clouds, d, 2 * margin + step);
            if (!(Math.max(-stretches.get(0).low(),
                    stretches.get(stretches.size() - 1).high()) < FARTHEST_STEPS * step)) {
                return Optional.empty();
            }
            axes.add(stretches.stream().flatMap(means -> runs(means, margin, step, LONGEST_RUN[dimension - 1]))
                    .toList());
            values *= axes.get(d).stream().mapToDouble(Run::count).sum();
        }
        return values > MOST_VALUES ? Optional.empty()
                : Optional.of(new LatentGrid(clouds, eta, step, bound(dimension, depth), axes));
    }

    /** On each axis, aliasing is at most about 2e^−L, and the two tails that are cut off 2.4·√(π/L)·e^−L. */
    private static double bound(int dimension, double depth) {
        double error =
                Math.expm1(dimension * Math.log1p((2.001 + 2.4 * Math.sqrt(Math.PI / depth)) * Math.exp(-depth)));
        return error / (1 - error);
    }

    /** The fewest nodes such that the next one on each side would lie at least the margin beyond the interval. */
    private static Stream<Run> runs(Interval means, double margin, double step, int longest) {
        int count = (int) Math.ceil((means.high() - means.low() + 2 * margin) / step) - 1;
        double middle = (means.low() + means.high()) / 2;
        long pieces = (count + longest - 1L) / longest;
        return IntStream.range(0, (int) pieces).mapToObj(piece -> {
            int from = (int) ((long) piece * count / pieces);
            return new Run(middle + (from - (count - 1) / 2.0) * step, (int) ((piece + 1L) * count / pieces) - from,
                    middle);
        });
    }

    /** The clouds that it is for. */
    public CentredClouds clouds() {
        return clouds;
    }

    /** The η that it is for. */
    public double eta() {
        return eta;
    }

    /** The distance between adjacent nodes. */
    public double step() {
        return step;
    }

    /** σ², the variance along each axis of the node about the tuple's mean. */
    public double variance() {
        return eta / 2 / clouds.totalLambda() / clouds.totalLambda();
    }

    /** The factor Λ·λ_k/η on the squared distance between a point of marginal k and a node. */
    public double sharpness(int k) {
        return clouds.totalLambda() * clouds.lambda(k) / eta;
    }

    /** The logarithm of each node's weight in the rule. */
    public double logNodeWeight() {
        return clouds.dimension() * Math.log(step / Math.sqrt(2 * Math.PI * variance()));
    }

    /** Every true entry of the kernel differs from the rule's by at most this share of the rule's, rounding aside. */
    public double errorBound() {
        return errorBound;
    }

    /** The number of nodes, G. */
    public int size() {
        return size;
    }

    /** The boxes that the nodes are numbered by. */
    public List<Patch> patches() {
        return patches;
    }

    /** Coordinate d of every node, in the clouds' centred coordinates. */
    public double[] coordinates(int d) {
        double[] coordinates = new double[size];
        for (Patch patch : patches) {
            Run run = patch.runs().get(d);
            int stride = patch.runs().stream().skip(d + 1L).mapToInt(Run::count).reduce(1, (a, b) -> a * b);
            int nodes = patch.size();
            for (int node = 0; node < nodes; node++) {
                coordinates[patch.start() + node] = run.first() + node / stride % run.count() * step;
            }
        }
        return coordinates;
    }
}
