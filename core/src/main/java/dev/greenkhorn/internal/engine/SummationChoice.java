package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.engine.Summation.Way;
import dev.greenkhorn.internal.geometry.AxisGroups;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.latent.CentredClouds;
import dev.greenkhorn.internal.geometry.latent.LatentGrid;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Derives the {@link Summation} of one cost for each set of ways that a device may have, and remembers it. */
final class SummationChoice {
    /** The estimates are rough, and an exact engine is the better choice at equal speed. */
    private static final double LEAST_LATENT_GAIN = 1.5;
    /** A grid that gains less than this on the CPU is not priced on a GPU. */
    private static final double LEAST_RIVAL_GAIN = 0.25;
    /** A smaller cost is summed before a latent grid could be set up. */
    private static final double FEWEST_LATENT_ENTRIES = 4e6;
    /** A latent grid rounds more than an exact engine, so below this error it is taken only for want of one. */
    private static final double FINEST_LATENT_BY_CHOICE = 1e-13;

    private final Cost cost;
    private final @Nullable Goal goal;
    private final int pivot;
    private final Map<Set<Way>, Summation> derived = new HashMap<>();
    private final Map<List<Integer>, SummationChoice> edges = new HashMap<>();
    private @Nullable LatentChoice imposed;
    private @Nullable SortedTuples offered;

    /** Without a goal, every summation is exact. The pivot is the axis that whole passes run along. */
    SummationChoice(Cost cost, @Nullable Goal goal, int pivot) {
        this.cost = cost;
        this.goal = goal;
        this.pivot = pivot;
    }

    /** The same, except that a device which can use this grid does so. */
    SummationChoice imposing(LatentChoice grid) {
        SummationChoice other = new SummationChoice(cost, goal, pivot);
        other.imposed = grid;
        return other;
    }

    /** The same, for identical marginals that may share one potential. */
    SummationChoice offering(SortedTuples sorted) {
        SummationChoice other = new SummationChoice(cost, goal, pivot);
        other.offered = sorted;
        return other;
    }

    /** The summation with the least work among those that a device has. */
    synchronized Summation on(Capabilities device) {
        Summation found = derived.get(device.ways());
        if (found == null) {
            found = latent(device, LEAST_LATENT_GAIN).orElseGet(() -> sortedOr(otherwise(device), device));
            derived.put(device.ways(), found);
        }
        return found;
    }

    /** The other of a latent grid and an exact way. The prices of {@link #on} are the CPU's, and a GPU's differ. */
    synchronized Optional<Summation> rival(Capabilities device) {
        Summation first = on(device);
        if (imposed != null || first.way() == Way.GRAPH) {
            return Optional.empty();
        }
        return first.way() != Way.LATENT_GRID ? latent(device, LEAST_RIVAL_GAIN)
                : Optional.of(on(device.without(Way.LATENT_GRID)))
                        .filter(exact -> exact.way() != Way.GRAPH && exact.entries() <= WorkEstimate.MOST_ENTRIES);
    }

    /** The choice for a factor between two marginals. */
    synchronized SummationChoice edge(int[] ends, Cost edge) {
        return edges.computeIfAbsent(List.of(ends[0], ends[1]),
                unused -> new SummationChoice(edge, goal, 0));
    }

    private Optional<Summation> latent(Capabilities device, double leastGain) {
        Goal known = goal;
        if (!device.sums(Way.LATENT_GRID)) {
            return Optional.empty();
        } else if (imposed != null || known == null || cost.entries() < FEWEST_LATENT_ENTRIES) {
            return Optional.ofNullable(imposed);
        }
        return CentredClouds.of(cost).flatMap(clouds -> {
            Summation exact = on(device.without(Way.LATENT_GRID));
            boolean feasible = exact.entries() <= WorkEstimate.MOST_ENTRIES;
            if (feasible && known.error() < FINEST_LATENT_BY_CHOICE) {
                return Optional.empty();
            }
            double most = (feasible ? exact.stepWork(known) : exact.entries()) / leastGain;
            return LatentGrid.of(clouds, known.eta(), known.error()).flatMap(grid -> LatentChoice.below(most, grid));
        });
    }

    /** Sorted tuples, if they are on offer and less work than another way. */
    private Summation sortedOr(Summation other, Capabilities device) {
        return offered != null && goal != null && device.sums(Way.SORTED_TUPLES)
                && offered.work() < other.stepWork(goal) ? offered : other;
    }

    /** The best summation that is neither one latent grid for the whole cost nor sorted tuples. */
    private Summation otherwise(Capabilities device) {
        if (device.sums(Way.SPARSE) && cost.sparse().isPresent()) {
            return new Summation.Sparse(cost);
        }
        Optional<MessageTree> tree = device.sums(Way.GRAPH) ? MessageTree.ifWorthwhile(cost) : Optional.empty();
        if (tree.isPresent()) {
            return new Summation.Graph(tree.get(), tree.get().cliques().stream().filter(tree.get()::isEdge)
                    .map(clique -> clique.factors().get(0)).map(edge -> edge(edge.scope(), edge.cost()).on(device))
                    .toList());
        }
        Optional<List<PointGrid>> grids = device.sums(Way.POINT_GRID) ? PointGrid.ifWorthwhile(cost) : Optional.empty();
        if (grids.isPresent()) {
            return new Summation.PointGrids(grids.get());
        }
        return device.sums(Way.PAIR_PRODUCTS) && cost.shape().length > 2 && cost.fromPoints().isPresent()
                && AxisGroups.of(cost.shape(), pivot).suitProducts()
                ? new Summation.PairProducts(cost.tuples()) : new Summation.Dense(cost);
    }
}
