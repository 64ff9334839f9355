package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Goal;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.SortedTuples;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.factor.Searches;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the queries on a plan sum over a latent grid, and refuses those that would have to visit too many
 * tuples. Where a pass needs no such grid, a query is exact and costs about as much as the solve, so none is refused.
 */
public final class QueryWork {
    /** A scan reads about 3·10⁸ entries a second, so a longer one takes over ten minutes. */
    private static final double LONGEST_SCAN = 2e11;
    /** Other points are taken in parts if their pass is longer than this, and than a few of the solve's as large. */
    private static final double SHORT_PASS = 2e8;
    private static final double FEW_PASSES = 8;

    private final Instance solved;
    private final Capabilities device;
    private final boolean allowLarge;
    private @Nullable Instance instance;

    /** For the instance of a solve on a device. */
    public QueryWork(Instance solved, Capabilities device, boolean allowLarge) {
        this.solved = solved;
        this.device = device;
        this.allowLarge = allowLarge;
    }

    /** The instance to read the plan with. It has a goal only if its passes use a latent grid. */
    public synchronized Instance instance() {
        if (instance == null) {
            // A query takes whole passes, whatever the solve's batches were, and its potentials may be unequal.
            instance = solved.goal().filter(goal -> device.sums(Way.LATENT_GRID))
                    .map(goal -> goal.batchShare() == 1 && solved.sorted().isEmpty() ? solved
                            : solved.aimingAt(new Goal(goal.eta(), goal.error(), 1)))
                    .filter(whole -> whole.summation().usesLatentGrid()).orElseGet(this::exact);
        }
        return instance;
    }

    /** The instance without a goal, which every engine sums exactly. */
    public Instance exact() {
        return new Instance(solved.cost(),
                IntStream.range(0, solved.marginals()).mapToObj(solved::weights).toArray(double[][]::new));
    }

    /** The cost, if the solve summed its sorted tuples and these potentials are the same for every marginal. */
    public Optional<SymmetricCost> symmetric(double[][] potentials) {
        return solved.sorted().map(SortedTuples::cost).filter(cost -> Tuples.areEqual(potentials));
    }

    /** Whether passes use a latent grid, for the whole cost or for an edge. */
    public boolean isOnGrid() {
        return instance().goal().isPresent();
    }

    /** Whether passes use a latent grid, and a search of the tuples would visit more entries than this. */
    public boolean scanExceeds(double entries) {
        return Searches.entries(solved.cost()) > entries && isOnGrid();
    }

    /** Refuses, by its name, a query that searches the tuples if they are too many. */
    public void requireScan(String query) {
        require(query, Searches.entries(solved.cost()));
    }

    /** The same for a query that reads every entry of the plan between marginals k and l. */
    public void requirePairScan(String query, int k, int l) {
        int[] shape = solved.shape();
        if (shape.length == 2 || MessageTree.of(solved.cost())
                .filter(tree -> tree.isTree() && (tree.parent(k) == l || tree.parent(l) == k)).isPresent()) {
            require(query, (double) shape[k] * shape[l]);
        } else if (isOnGrid()) {
            require(query, shape[k] * passWith(solved.cost(), k, new int[1]));
        }
    }

    private void require(String query, double entries) {
        if (entries > LONGEST_SCAN && !allowLarge && isOnGrid()) {
            throw new InvalidProblemException(ErrorCode.TOO_LARGE, query + " is too large to finish: it would visit "
                    + Summation.count(entries)
                    + " entries of the plan, which the solve does not. Samples, maps, products with a vector and"
                    + " gradients take time linear in the points. Use those, or go ahead with ", Setting.ALLOW_LARGE);
        }
    }

    /**
     * Splits the points of marginal k into parts to take one at a time. Points that were not in the solve may be spread
     * too widely for one latent grid, but nearby ones never are.
     *
     * @param cost the plan's, with other points in marginal k
     */
    public List<int[]> parts(Cost cost, int k) {
        int[] all = Tuples.range(cost.shape()[k]);
        if (!isOnGrid() || cost.fromPoints().isEmpty()) {
            return List.of(all);
        }
        List<int[]> parts = new ArrayList<>();
        split(cost.fromPoints().orElseThrow(), k, all, FEW_PASSES * instance().summation().entries(), parts);
        return parts;
    }

    private void split(PairCosts cost, int k, int[] points, double fewPasses, List<int[]> parts) {
        double longest = Math.max(SHORT_PASS, fewPasses * Math.max(1, (double) points.length / solved.shape()[k]));
        if (points.length == 1 || passWith(cost, k, points) <= longest) {
            parts.add(points);
            return;
        }
        double[] widest = Arrays.stream(cost.coordinates(k)).max(Comparator.comparingDouble(
                axis -> Arrays.stream(points).mapToDouble(j -> axis[j]).max().orElseThrow()
                        - Arrays.stream(points).mapToDouble(j -> axis[j]).min().orElseThrow())).orElseThrow();
        int[] sorted = Arrays.stream(points).boxed().sorted(Comparator.comparingDouble(j -> widest[j]))
                .mapToInt(Integer::intValue).toArray();
        split(cost, k, Arrays.copyOf(sorted, sorted.length / 2), fewPasses, parts);
        split(cost, k, Arrays.copyOfRange(sorted, sorted.length / 2, sorted.length), fewPasses, parts);
    }

    private double passWith(Cost cost, int k, int[] points) {
        return replacing(instance(), restricted(cost, k, points), k).summation().entries();
    }

    /** A cost with only some of the points of marginal k. */
    public static Cost restricted(Cost cost, int k, int[] points) {
        int[][] kept = Arrays.stream(cost.shape()).mapToObj(Tuples::range).toArray(int[][]::new);
        boolean whole = Arrays.equals(kept[k], points);
        kept[k] = points;
        return whole ? cost : cost.restrictedTo(kept);
    }

    /** An instance over a cost that has other points in marginal k, which get equal weights. */
    public static Instance replacing(Instance instance, Cost cost, int k) {
        double[][] weights = new double[instance.marginals()][];
        Arrays.setAll(weights, l -> l == k ? new double[cost.shape()[k]] : instance.weights(l));
        Arrays.fill(weights[k], 1.0 / weights[k].length);
        return like(instance, cost, weights);
    }

    /** An instance with the goal of another, if that has one, and with every marginal fixed. */
    public static Instance like(Instance instance, Cost cost, double[][] weights) {
        Instance exact = new Instance(cost, weights);
        return instance.goal().map(exact::aimingAt).orElse(exact);
    }
}
