package dev.greenkhorn;

import dev.greenkhorn.cost.PointCost;
import dev.greenkhorn.internal.plan.EntropicPlan;
import dev.greenkhorn.internal.plan.PlanReader;
import dev.greenkhorn.internal.plan.QueryEngines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.QueryWork;
import dev.greenkhorn.internal.solver.result.Bounds;
import dev.greenkhorn.internal.solver.result.Figures;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A transport plan, computed on demand from the potentials. Immutable. Indices count from 0.
 *
 * <p>At η = 0 it is instead a list of fewer entries than there are points, and its methods read that list on the CPU.
 * The rest of this description is about η &gt; 0.
 *
 * <p>{@link #apply} and the barycentric map run on the OpenCL or TornadoVM device that solved, if one did. If it has
 * since failed, the CPU takes over under {@link Device#AUTO}, and a named device throws {@link
 * DeviceUnavailableException}. The other methods run on the CPU. None uses more than {@link Options#threads()}.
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

        /**
         * Lists the indices of some entries.
         *
         * @param entries the entries
         * @return a row for each
         */
        public static int[][] indices(List<Entry> entries) {
            return entries.stream().map(entry -> entry.index.stream().mapToInt(Integer::intValue).toArray())
                    .toArray(int[][]::new);
        }

        /**
         * Lists the masses of some entries.
         *
         * @param entries the entries
         * @return a mass for each
         */
        public static double[] masses(List<Entry> entries) {
            return entries.stream().mapToDouble(Entry::mass).toArray();
        }
    }

    /** A problem with the user's measures, and the cost within each. */
    private record Spaces(Problem measures, List<PointCost> costs) {}

    private static final int LONGEST_ARRAY = Integer.MAX_VALUE - 8;

    private final PreparedProblem prepared;
    private final QueryWork work;
    private final double[][] potentials;
    private final QueryEngines engines;
    private final PlanReader reader;
    private final Optional<Bounds> proved;
    /** Present for a Gromov-Wasserstein solve. The prepared problem is then that of its last step. */
    private final Optional<Spaces> spaces;

    /** The plan of a solve. */
    Plan(Figures figures, QueryWork work, QueryEngines engines) {
        this(figures.prepared(), work, figures.outcome().potentials(), engines, figures.reader(work, engines),
                figures.bounds(), Optional.empty());
    }

    /** The entropic plan of some potentials. */
    Plan(PreparedProblem prepared, QueryWork work, double[][] potentials, double[][] logRatios,
            QueryEngines engines) {
        this(prepared, work, potentials, engines, new EntropicPlan(prepared, work, potentials, logRatios, engines),
                Optional.empty(), Optional.empty());
    }

    private Plan(PreparedProblem prepared, QueryWork work, double[][] potentials, QueryEngines engines,
            PlanReader reader, Optional<Bounds> proved, Optional<Spaces> spaces) {
        this.spaces = spaces;
        this.engines = engines;
        this.proved = proved;
        this.prepared = prepared;
        this.work = work;
        this.potentials = potentials;
        this.reader = reader;
    }

    /** This plan as that of a Gromov-Wasserstein solve. */
    Plan between(Problem measures, List<PointCost> costs) {
        return new Plan(prepared, work, potentials, engines, reader, proved, Optional.of(new Spaces(measures, costs)));
    }

    /** {@return the number of points of each marginal} */
    public int[] shape() {
        return prepared.fullCost().shape().clone();
    }

    /**
     * Computes one entry. For η &gt; 0 it is π = exp(−C/η + Σ v_k) · Π a_k.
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
        for (int k = 0; k < shape.length; k++) {
            inner[k] = prepared.places()[k][index[k]];
            if (inner[k] < 0) {
                return 0;
            }
        }
        return reader.at(inner);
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
        return reader.top(count).stream().map(entry -> new Entry(entry.index(), entry.mass())).toList();
    }

    /**
     * Computes the mass that some entries leave out.
     *
     * @param entries distinct entries, such as those of {@link #top}
     * @return the plan's total less theirs
     */
    public double massOutside(List<Entry> entries) {
        return Math.max(0, reader.total() - entries.stream().mapToDouble(Entry::mass).sum());
    }

    /**
     * Computes the whole plan.
     *
     * @return the entries in row-major order
     * @throws IllegalStateException if no array can hold them
     */
    public double[] toArray() {
        if (prepared.fullCost().tuples() > LONGEST_ARRAY) {
            throw new IllegalStateException(
                    "a plan of shape " + Arrays.toString(shape()) + " is too large for an array; use top(count)");
        }
        double[] plan = new double[(int) prepared.fullCost().tuples()];
        reader.fill(plan);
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
        return reader.coupling(k, l);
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
        double[][] column = Arrays.stream(vector).mapToObj(value -> new double[] {value}).toArray(double[][]::new);
        return Arrays.stream(reader.apply(k, l, column)).mapToDouble(row -> row[0]).toArray();
    }

    /**
     * Multiplies {@link #coupling} by a matrix, without storing the coupling. Where the entries must be visited, one
     * visit serves all the columns.
     *
     * @param k a marginal
     * @param l another marginal
     * @param matrix a row V_j for each point of l
     * @return a row Σ_j π_ij·V_j for each point i of k
     * @throws InvalidProblemException if the matrix has another number of rows, rows of different lengths, no column,
     *     or a value that is not finite
     * @throws IllegalArgumentException if k equals l
     * @throws IndexOutOfBoundsException if there is no such marginal
     */
    public double[][] apply(int k, int l, double[][] matrix) {
        requirePair(k, l);
        if (matrix.length != shape()[l] || matrix[0].length == 0 || !Arrays.stream(matrix)
                .allMatch(row -> row.length == matrix[0].length && Arrays.stream(row).allMatch(Double::isFinite))) {
            throw new InvalidProblemException("the matrix needs a row for each of the " + shape()[l] + " points of "
                    + measure(l).label(l) + ", and the same number of finite values in each");
        }
        return reader.apply(k, l, matrix);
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
        return reader.bestPartners(k, l);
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
        if (measure(l).dimension() == 0) {
            throw new InvalidProblemException("a barycentric map needs points, but "
                    + spaces.map(given -> given.measures().labels()).orElse(prepared.labels()).get(l)
                    + " has none");
        }
        Job.MAP.check(spaces.map(given -> Problem.of(measure(l), measure(l)).withPointCost(given.costs().get(l)))
                .orElse(prepared.problem()));
        return reader.mapOnto(k, l, measure(l).points());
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
        Job.MAP_OF_NEW_POINTS.checkPlan(prepared.problem(), spaces.isPresent());
        return reader.map(k, l, points);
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
        return reader.sample(requireCount(count), seed);
    }

    /**
     * Rounds this plan to a nearby one that has the marginals exactly. At η = 0 that is this plan itself.
     *
     * @return that plan, with bounds on the unregularised optimum
     * @throws InvalidProblemException if a marginal is unbalanced or free, or if the solve used a latent grid and there
     *     are too many entries to visit
     */
    public RoundedPlan rounded() {
        spaces.ifPresent(given -> Job.ROUNDING.checkPlan(given.measures(), true));
        return proved.map(bounds -> new RoundedPlan(prepared, this, bounds.lower(), bounds.upper()))
                .orElseGet(() -> new RoundedPlan(prepared, work, potentials, engines.onHost()));
    }

    /**
     * Computes the Wasserstein barycenter of the plan's marginals. At η = 0 it is exact if the solve converged. At a
     * positive η it takes one pass over a latent grid, whether or not the solve used one.
     *
     * @return the barycenter, with the width of its blur
     * @throws InvalidProblemException unless the cost is the squared Euclidean distance, on a complete graph whose edge
     *     weights are products λ_k·λ_l; or if a positive η comes with over three dimensions, or is so small that the
     *     grid cannot be held
     */
    public PlanBarycenter barycenter() {
        Job.PLAN_BARYCENTER.checkPlan(prepared.problem(), spaces.isPresent());
        return proved.isPresent() ? new PlanBarycenter(prepared, top(Integer.MAX_VALUE))
                : new PlanBarycenter(prepared, potentials, engines.threads());
    }

    PlanReader reader() {
        return reader;
    }

    private Measure measure(int k) {
        return spaces.map(Spaces::measures).orElse(prepared.problem()).marginals().get(k);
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
