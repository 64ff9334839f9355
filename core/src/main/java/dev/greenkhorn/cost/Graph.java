package dev.greenkhorn.cost;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** The pairs of marginals whose costs are summed: C(x₁…x_m) = Σ w·metric(x_k, x_l) over the edges (k, l, w). */
public final class Graph {
    /**
     * One term of the cost.
     *
     * @param from a marginal, counted from 0
     * @param to another marginal
     * @param weight the factor on the pair's cost
     */
    public record Edge(int from, int to, double weight) {
        /**
         * Checks the edge.
         *
         * @param from a marginal, counted from 0
         * @param to another marginal
         * @param weight the factor on the pair's cost
         * @throws InvalidProblemException if the ends are equal or negative, or the weight is not finite
         */
        public Edge {
            if (from < 0 || to < 0 || from == to) {
                throw new InvalidProblemException(Setting.GRAPH, "an edge must join two different marginals");
            }
            if (!Double.isFinite(weight)) {
                throw new InvalidProblemException(Setting.GRAPH, "an edge's weight must be finite, not " + weight);
            }
        }
    }

    /** There is one instance, so that a problem with the default graph can be recognised. */
    private static final Graph COMPLETE = new Graph("complete", Graph::allPairs);

    private final String name;
    private final IntFunction<List<Edge>> edges;

    private Graph(String name, IntFunction<List<Edge>> edges) {
        this.name = name;
        this.edges = edges;
    }

    /** {@return the graph that joins every pair of marginals} */
    public static Graph complete() {
        return COMPLETE;
    }

    /** {@return the graph that joins each marginal to the next} */
    public static Graph chain() {
        return new Graph("chain", m -> path(m, false));
    }

    /** {@return a chain whose two ends are joined too} With two marginals, their pair counts once. */
    public static Graph cycle() {
        return new Graph("cycle", m -> path(m, m > 2));
    }

    /** {@return the graph that joins the first marginal to each of the others} */
    public static Graph star() {
        return new Graph("star", m -> {
            List<Edge> rays = new ArrayList<>();
            for (int k = 1; k < m; k++) {
                rays.add(new Edge(0, k, 1));
            }
            return rays;
        });
    }

    /**
     * Makes a graph from its edges.
     *
     * @param edges the edges. The weights of a repeated pair add up.
     * @return the graph
     * @throws InvalidProblemException if there is no edge
     */
    public static Graph of(List<Edge> edges) {
        List<Edge> copy = List.copyOf(edges);
        if (copy.isEmpty()) {
            throw new InvalidProblemException(Setting.GRAPH, "a graph needs at least one edge");
        }
        return new Graph("edges", m -> copy);
    }

    /**
     * Lists the edges of this graph in a problem.
     *
     * @param marginals the number of marginals of the problem
     * @return the edges
     * @throws InvalidProblemException if an edge names a marginal beyond that number
     */
    public List<Edge> edges(int marginals) {
        List<Edge> all = List.copyOf(edges.apply(marginals));
        for (Edge edge : all) {
            int last = Math.max(edge.from(), edge.to());
            if (last >= marginals) {
                throw new InvalidProblemException(Setting.GRAPH, "the graph names marginal " + (last + 1)
                        + " (counted from 1), but there are only " + marginals);
            }
        }
        return all;
    }

    private static List<Edge> allPairs(int marginals) {
        List<Edge> all = new ArrayList<>();
        for (int k = 0; k < marginals; k++) {
            for (int l = k + 1; l < marginals; l++) {
                all.add(new Edge(k, l, 1));
            }
        }
        return all;
    }

    private static List<Edge> path(int marginals, boolean closed) {
        List<Edge> links = new ArrayList<>();
        for (int k = 1; k < marginals; k++) {
            links.add(new Edge(k - 1, k, 1));
        }
        if (closed) {
            links.add(new Edge(0, marginals - 1, 1));
        }
        return links;
    }

    @Override
    public String toString() {
        return name;
    }
}
