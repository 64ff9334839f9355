package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.BarycentricMaps;
import dev.greenkhorn.internal.plan.Conditionals;
import dev.greenkhorn.internal.plan.TopEntries;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A transport plan, computed on demand from the potentials. Immutable. Indices count from 0.
 *
 * <p>{@link #apply} and the barycentric map run on the OpenCL or TornadoVM device that solved, if one did. If it has
 * since failed, the CPU takes over under {@link Device#AUTO}, and a named device throws {@link
 * DeviceUnavailableException}. The other methods read the plan's entries on the CPU.
 *
 * <p>A method on two marginals k and l reads the cost once. Under a tree cost it takes O(n²) if an edge joins them, and
 * otherwise O(m·n³), as it does under a cycle. But {@link #apply} and the barycentric map cost only a few of the
 * solve's passes between any marginals of a tree, and between grids.
 *
 * <p>If passes sum over a latent grid, so do {@link #sample}, {@link #apply} and the barycentric map. They then take
 * time linear in the points, and see each entry to a twentieth of the solve's tolerance. The methods that must visit
 * every entry are then refused above 2·10¹¹ of them, unless the solve was {@link Options#allowingLarge()}.
 */
public final class Plan {
    /**
     * One entry of a plan.
     *
     * @param index one point of each marginal
     * @param mass what the plan moves between them
     */
    public record Entry(List<Integer> index, double mass) {
        /**
         * Keeps a copy of the index.
         *
         * @param index one point of each marginal
         * @param mass what the plan moves between them
         */
        public Entry {
            index = List.copyOf(index);
        }
    }

    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

    private final PreparedProblem prepared;
    private final QueryWork work;
    private final Instance instance;
    private final double[][] potentials;
    private final double[][] logRatios;
    private final double[][] logScales;
    private final Conditionals slices;
    private final Optional<Function<Instance, Engine>> device;

    Plan(PreparedProblem prepared, QueryWork work, double[][] potentials, double[][] logRatios,
            Optional<Function<Instance, Engine>> device) {
        this.device = device;
        this.prepared = prepared;
        this.work = work;
        this.instance = work.instance();
        this.potentials = potentials;
        this.logRatios = logRatios;
        logScales = Tuples.copy(potentials);
        for (int k = 0; k < logScales.length; k++) {
            for (int j = 0; j < logScales[k].length; j++) {
                logScales[k][j] += instance.logWeights(k)[j];
            }
        }
        slices = new Conditionals(instance, potentials, prepared.eta(), device);
    }

    /** {@return the number of points of each marginal} */
    public int[] shape() {
        return prepared.fullCost().shape().clone();
    }

    /**
     * Computes one entry, π = exp(−C/η + Σ v_k) · Π a_k.
     *
     * @param index one point of each marginal
     * @return the mass at that tuple
     * @throws IndexOutOfBoundsException if the index is not in the plan
     */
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

    /**
     * Finds the largest entries.
     *
     * @param count the most entries to return
     * @return the entries in descending order of mass, without zeros
     * @throws InvalidProblemException if the solve used a latent grid, and there are too many entries to search
     * @throws IllegalArgumentException if the count is negative
     */
    public List<Entry> top(int count) {
        if (requireCount(count) == 0) {
            return List.of();
        }
        work.requireScan("Plan.top");
        return peaks().top(count).stream()
                .map(peak -> new Entry(Arrays.stream(outer(peak.index())).boxed().toList(), Math.exp(peak.value())))
                .filter(entry -> entry.mass() > 0).toList();
    }

    /**
     * Computes the mass that some entries leave out.
     *
     * @param entries distinct entries, such as those of {@link #top}
     * @return the plan's total less theirs
     */
    public double massOutside(List<Entry> entries) {
        return Math.max(0, IntStream.range(0, logRatios[0].length).mapToDouble(i -> mass(0, i)).sum()
                - entries.stream().mapToDouble(Entry::mass).sum());
    }

    /**
     * Computes the whole plan.
     *
     * @return the entries in row-major order
     * @throws IllegalStateException if no array can hold them
     */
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

    /**
     * Sums the plan over all marginals but two.
     *
     * @param k a marginal
     * @param l another marginal
     * @return a matrix with a row for each point of k, and a column for each point of l
     * @throws InvalidProblemException if the solve used a latent grid, and there are too many entries to visit
     * @throws IllegalArgumentException if k equals l
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[][] coupling(int k, int l) {
        requirePair(k, l);
        work.requirePairScan("Plan.coupling", k, l);
        double[][] coupling = new double[shape()[k]][shape()[l]];
        slices.visit(k, l, (i, shares) -> {
            double mass = mass(k, i);
            for (int j = 0; j < shares.length; j++) {
                coupling[prepared.support()[k][i]][prepared.support()[l][j]] = shares[j] > 0 ? mass * shares[j] : 0;
            }
        });
        return coupling;
    }

    /**
     * Multiplies {@link #coupling} by a vector, without storing the matrix.
     *
     * @param k a marginal
     * @param l another marginal
     * @param vector a value u_j at each point of l
     * @return Σ_j π_ij·u_j at each point i of k
     * @throws InvalidProblemException if the vector has another length, or a value that is not finite
     * @throws IllegalArgumentException if k equals l
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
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

    /**
     * Finds, for each point of k, the point of l that gets most of its mass.
     *
     * @param k a marginal
     * @param l another marginal
     * @return the index of each partner, or -1 for a point that sends no mass
     * @throws InvalidProblemException if the solve used a latent grid, and there are too many entries to search
     * @throws IllegalArgumentException if k equals l
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public int[] bestPartners(int k, int l) {
        requirePair(k, l);
        work.requirePairScan("Plan.bestPartners", k, l);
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

    /**
     * Maps each point i of k to the mean of the points y of l that it is sent to: Σ_j π_ij·y_j / Σ_j π_ij.
     *
     * @param k a marginal
     * @param l another marginal
     * @return the image of each point, one in each row
     * @throws InvalidProblemException if l has no points, a mean has no meaning under the cost, or a point has no
     *     partner
     * @throws IllegalArgumentException if k equals l
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[][] barycentricMap(int k, int l) {
        requirePair(k, l);
        Job.MAP.check(prepared.problem());
        BarycentricMaps maps = new BarycentricMaps(prepared, work, potentials, device);
        return prepared.problem().tensor().isEmpty() ? maps.of(k, l, measure(k).points()) : maps.ofOwnPoints(k, l);
    }

    /**
     * Maps any points. Each goes where a point of k with a vanishing weight would go from the same place.
     *
     * @param k a marginal
     * @param l another marginal
     * @param points the points to map, one in each row
     * @return the image of each point, one in each row
     * @throws InvalidProblemException if the cost is a tensor or has no mean, or a point is invalid or has no partner
     * @throws IllegalArgumentException if k equals l
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[][] barycentricMap(int k, int l, double[][] points) {
        requirePair(k, l);
        Job.MAP_OF_NEW_POINTS.check(prepared.problem());
        return new BarycentricMaps(prepared, work, potentials, device).of(k, l, points);
    }

    /**
     * Draws tuples independently, each in proportion to its mass.
     *
     * @param count the number of tuples
     * @param seed the random seed. The same seed gives the same tuples.
     * @return the tuples, one in each row
     * @throws IllegalArgumentException if the count is negative
     */
    public int[][] sample(int count, long seed) {
        return Arrays.stream(slices.sample(requireCount(count), seed)).map(this::outer).toArray(int[][]::new);
    }

    /**
     * Rounds this plan to a nearby one that has the marginals exactly.
     *
     * @return that plan, with bounds on the unregularised optimum
     * @throws InvalidProblemException if a marginal is unbalanced or free, or if the solve used a latent grid and there
     *     are too many entries to visit
     */
    public RoundedPlan rounded() {
        return new RoundedPlan(prepared, work, potentials);
    }

    /**
     * Computes the Wasserstein barycenter of the plan's marginals. It takes one pass over a latent grid, whether or not
     * the solve used one.
     *
     * @return the barycenter, with the width of its blur
     * @throws InvalidProblemException unless the cost is the squared Euclidean distance in one to three dimensions, on
     *     a complete graph whose edge weights are products λ_k·λ_l; or if η is so small that the grid cannot be held
     */
    public PlanBarycenter barycenter() {
        return new PlanBarycenter(prepared, potentials);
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
