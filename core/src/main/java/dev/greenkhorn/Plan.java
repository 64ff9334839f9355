package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.BarycentricMaps;
import dev.greenkhorn.internal.plan.Conditionals;
import dev.greenkhorn.internal.plan.TopEntries;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A transport plan, computed on demand from the potentials, on the CPU. Immutable. Indices count from 0.
 *
 * <p>A method on two marginals k and l reads the cost once. Under a tree cost it takes O(n²) if an edge joins them, and
 * otherwise O(m·n³), as it does under a cycle. But {@link #apply} and the barycentric map cost only a few of the
 * solve's passes between any marginals of a tree, and between grids.
 */
public final class Plan {
    /**
     * One entry of a plan.
     *
     * @param index one point of each marginal
     * @param mass what the plan moves between them
     */
    public record Entry(List<Integer> index, double mass) {
        /** Keeps a copy of the index. */
        public Entry {
            index = List.copyOf(index);
        }
    }

    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

    private final PreparedProblem prepared;
    private final Instance instance;
    private final double[][] potentials;
    private final double[][] logRatios;
    private final double[][] logScales;
    private final Conditionals slices;

    Plan(PreparedProblem prepared, double[][] potentials, double[][] logRatios) {
        this.prepared = prepared;
        this.instance = prepared.instance();
        this.potentials = potentials;
        this.logRatios = logRatios;
        logScales = Tuples.copy(potentials);
        for (int k = 0; k < logScales.length; k++) {
            for (int j = 0; j < logScales[k].length; j++) {
                logScales[k][j] += instance.logWeights(k)[j];
            }
        }
        slices = new Conditionals(instance, potentials, prepared.eta());
    }

    /** The number of points of each marginal. */
    public int[] shape() {
        return prepared.fullCost().shape().clone();
    }

    /** One entry. */
    public double at(int... index) {
        int[] shape = shape();
        if (index.length != shape.length
                || IntStream.range(0, shape.length).anyMatch(k -> index[k] < 0 || index[k] >= shape[k])) {
            throw new IndexOutOfBoundsException(
                    Arrays.toString(index) + " is not in a plan of shape " + Arrays.toString(shape));
        }
        int[] inner = new int[shape.length];
        double exponent = 0;
        for (int k = 0; k < shape.length; k++) {
            inner[k] = prepared.places()[k][index[k]];
            if (inner[k] < 0) {
                return 0;
            }
            exponent += logScales[k][inner[k]];
        }
        return Math.exp(exponent - instance.cost().at(inner) / prepared.eta());
    }

    /** The largest entries, in descending order and without zeros. */
    public List<Entry> top(int count) {
        if (requireCount(count) == 0) {
            return List.of();
        }
        return peaks().top(count).stream()
                .map(peak -> new Entry(Arrays.stream(outer(peak.index())).boxed().toList(), Math.exp(peak.value())))
                .filter(entry -> entry.mass() > 0).toList();
    }

    /** The plan's mass outside some distinct entries, such as those of {@link #top}. */
    public double massOutside(List<Entry> entries) {
        return Math.max(0, IntStream.range(0, logRatios[0].length).mapToDouble(i -> mass(0, i)).sum()
                - entries.stream().mapToDouble(Entry::mass).sum());
    }

    /** The whole plan, in row-major order. Throws {@link IllegalStateException} if no array can hold it. */
    public double[] toArray() {
        if (prepared.fullCost().entries() > LONGEST_ARRAY) {
            throw new IllegalStateException(
                    "a plan of shape " + Arrays.toString(shape()) + " is too large for an array; use top(count)");
        }
        int[] shape = shape();
        int[][] support = prepared.support();
        int last = shape.length - 1;
        double[] plan = new double[(int) prepared.fullCost().entries()];
        peaks().scan((index, logMasses) -> {
            int row = 0;
            for (int k = 0; k < last; k++) {
                row = (row + support[k][index[k]]) * shape[k + 1];
            }
            for (int j = 0; j < logMasses.length; j++) {
                plan[row + support[last][j]] = Math.exp(logMasses[j]);
            }
        });
        return plan;
    }

    /** The plan summed over all marginals but two, with a row for each point of k. */
    public double[][] coupling(int k, int l) {
        requirePair(k, l);
        double[][] coupling = new double[shape()[k]][shape()[l]];
        slices.visit(k, l, (i, shares) -> {
            double mass = mass(k, i);
            for (int j = 0; j < shares.length; j++) {
                coupling[prepared.support()[k][i]][prepared.support()[l][j]] = shares[j] > 0 ? mass * shares[j] : 0;
            }
        });
        return coupling;
    }

    /** {@link #coupling} times a vector that has a value at each point of l. */
    public double[] apply(int k, int l, double[] vector) {
        requirePair(k, l);
        if (vector.length != shape()[l] || !Arrays.stream(vector).allMatch(Double::isFinite)) {
            throw new InvalidProblemException("the vector needs a finite value at each of the " + shape()[l]
                    + " points of " + measure(l).label(l));
        }
        double[] product = new double[shape()[k]];
        double[][] means = slices.means(instance.cost(), k, l,
                new double[][] {Arrays.stream(prepared.support()[l]).mapToDouble(j -> vector[j]).toArray()});
        for (int i = 0; i < means.length; i++) {
            product[prepared.support()[k][i]] = means[i].length == 0 || means[i][0] == 0 ? 0 : mass(k, i) * means[i][0];
        }
        return product;
    }

    /** For each point of k, the point of l that gets most of its mass; -1 if it sends none. */
    public int[] bestPartners(int k, int l) {
        requirePair(k, l);
        int[] partners = new int[shape()[k]];
        Arrays.fill(partners, -1);
        int[] support = prepared.support()[l];
        slices.visit(k, l, (i, shares) -> {
            int best = 0;
            for (int j = 1; j < shares.length; j++) {
                best = shares[j] > shares[best] || (shares[j] == shares[best] && support[j] < support[best]) ? j : best;
            }
            partners[prepared.support()[k][i]] = shares[best] > 0 ? support[best] : -1;
        });
        return partners;
    }

    /** For each point of k, the mean of the points of l that it is sent to. */
    public double[][] barycentricMap(int k, int l) {
        requirePair(k, l);
        Job.MAP.check(prepared.problem());
        BarycentricMaps maps = new BarycentricMaps(prepared, potentials);
        return prepared.problem().tensor().isEmpty() ? maps.of(k, l, measure(k).points()) : maps.ofOwnPoints(k, l);
    }

    /** The same for any points, each sent where a point of k with a vanishing weight would go from there. */
    public double[][] barycentricMap(int k, int l, double[][] points) {
        requirePair(k, l);
        Job.MAP_OF_NEW_POINTS.check(prepared.problem());
        return new BarycentricMaps(prepared, potentials).of(k, l, points);
    }

    /** Tuples drawn independently in proportion to their mass, one a row. The same seed gives the same tuples. */
    public int[][] sample(int count, long seed) {
        return Arrays.stream(slices.sample(requireCount(count), seed)).map(this::outer).toArray(int[][]::new);
    }

    /** The nearby plan that has the marginals exactly, with bounds on the unregularised optimum. */
    public RoundedPlan rounded() {
        return new RoundedPlan(prepared, potentials);
    }

    Conditionals slices() {
        return slices;
    }

    private TopEntries peaks() {
        return new TopEntries(instance.cost(), logScales, prepared.eta());
    }

    private Measure measure(int k) {
        return prepared.problem().marginals().get(k);
    }

    private double mass(int k, int i) {
        return Math.exp(instance.logWeights(k)[i] + logRatios[k][i]);
    }

    /** The user's indices of an engine's tuple. */
    private int[] outer(int[] tuple) {
        return IntStream.range(0, tuple.length).map(k -> prepared.support()[k][tuple[k]]).toArray();
    }

    private void requirePair(int k, int l) {
        if (Objects.checkIndex(k, potentials.length) == Objects.checkIndex(l, potentials.length)) {
            throw new IllegalArgumentException("the two marginals must differ, but both are " + k);
        }
    }

    private static int requireCount(int count) {
        if (count < 0) {
            throw new IllegalArgumentException("the count must not be negative, not " + count);
        }
        return count;
    }
}
