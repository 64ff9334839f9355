package dev.greenkhorn.internal.engine;

import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PointGrid;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * How a device sums the plan of a cost. {@link Instance#summation(Capabilities)} derives it, once, and whatever opens
 * an engine, estimates its work or reports it reads this value.
 */
public sealed interface Summation permits Summation.Dense, Summation.Sparse, Summation.PairProducts,
        Summation.PointGrids, LatentChoice, SortedTuples, Summation.Graph {
    /** The kinds of summation. */
    enum Way {
        DENSE("dense"),
        SPARSE("sparse"),
        PAIR_PRODUCTS("pair products"),
        SORTED_TUPLES("sorted tuples"),
        POINT_GRID("grid of points"),
        LATENT_GRID("latent grid"),
        GRAPH("graph");

        private final String words;

        Way(String words) {
            this.words = words;
        }

        @Override
        public String toString() {
            return words;
        }
    }

    /** Its kind. */
    Way way();

    /** The entries that a pass visits. A grid's work is given as the entries of a dense pass that take as long. */
    double entries();

    /** The time of one step towards a goal, in entries of a dense pass. By default any step takes a whole pass. */
    default double stepWork(Goal goal) {
        return entries();
    }

    /** Whether it uses a latent grid, for the whole cost or for an edge. If not, it is exact. */
    default boolean usesLatentGrid() {
        return false;
    }

    /** Why it is taken, and what a pass then does. */
    String reason();

    /** A count for a {@link #reason}. */
    static String count(double count) {
        return count < 1e7 ? Long.toString(Math.round(count))
                : Double.isFinite(count) ? String.format(Locale.ROOT, "%.1e", count) : "over 1e308";
    }

    /** Takes an exponential for every tuple. */
    record Dense(Cost cost) implements Summation {
        @Override
        public Way way() {
            return Way.DENSE;
        }

        @Override
        public double entries() {
            return cost.tuples();
        }

        @Override
        public double stepWork(Goal goal) {
            return entries() * goal.batchShare()
                    * (cost.shape().length == 2 ? WorkEstimate.visitedShare(cost, goal.eta()) : 1);
        }

        @Override
        public String reason() {
            return "this device has no faster way than to sum all " + count(entries()) + " entries";
        }
    }

    /** Visits only the pairs that a sparse cost stores. */
    record Sparse(Cost cost) implements Summation {
        @Override
        public Way way() {
            return Way.SPARSE;
        }

        @Override
        public double entries() {
            return cost.entries();
        }

        @Override
        public String reason() {
            return "the cost allows only " + count(entries()) + " of its " + count(cost.tuples()) + " pairs";
        }
    }

    /** Visits every tuple of three or more clouds, by multiplying the kernels of their pairs. */
    record PairProducts(double entries) implements Summation {
        @Override
        public Way way() {
            return Way.PAIR_PRODUCTS;
        }

        @Override
        public double stepWork(Goal goal) {
            return entries * goal.batchShare() * WorkEstimate.PRODUCT_ENTRY;
        }

        @Override
        public String reason() {
            return "the cost is a sum over pairs of clouds, so its " + count(entries)
                    + " entries are products of small kernels";
        }
    }

    /** Applies the kernel between two grids of points one axis at a time. */
    record PointGrids(List<PointGrid> grids) implements Summation {
        @Override
        public Way way() {
            return Way.POINT_GRID;
        }

        @Override
        public double entries() {
            return PointGrid.entries(grids);
        }

        @Override
        public String reason() {
            return "both clouds lie on grids, so a pass goes axis by axis, in the time of " + count(entries())
                    + " entries";
        }
    }

    /**
     * Passes messages on a junction tree. A clique that is an edge is a problem of two marginals, with its own
     * summation.
     *
     * @param edges one for each clique that is an edge
     */
    record Graph(MessageTree tree, List<Summation> edges) implements Summation {
        @Override
        public Way way() {
            return Way.GRAPH;
        }

        @Override
        public double entries() {
            return wideEntries() + tree.cases() * edges.stream().mapToDouble(Summation::entries).sum();
        }

        /** The rows that each engine beneath multiplies in a pass. A wide graph has one engine, for one pair. */
        public int rows() {
            return tree.isOfEdges() ? tree.cases() : (int) wideEntries();
        }

        private double wideEntries() {
            return tree.cliques().stream().filter(clique -> !tree.isEdge(clique))
                    .mapToDouble(clique -> tree.tuples(clique.scope())).sum();
        }

        @Override
        public boolean usesLatentGrid() {
            return edges.stream().anyMatch(Summation::usesLatentGrid);
        }

        @Override
        public String reason() {
            Map<Way, Integer> counts = new EnumMap<>(Way.class);
            edges.forEach(edge -> counts.merge(edge.way(), 1, Integer::sum));
            return tree.describe() + " sum " + count(entries()) + " entries, in place of " + count(tree.cost().tuples())
                    + (edges.isEmpty() ? "" : "; the edges are ") + counts.entrySet().stream().map(kind -> kind.getKey()
                            + (counts.size() == 1 ? "" : " (" + kind.getValue() + ")"))
                            .collect(Collectors.joining(", "));
        }
    }
}
