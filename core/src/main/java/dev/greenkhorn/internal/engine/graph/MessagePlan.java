package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.graph.Tables.Table;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.MessageTree;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Clique;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Link;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Separator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;

/** The tables of a {@link MessageTree}, and the product that makes each message. It knows no iterate. */
final class MessagePlan {
    /** A sum over part of a clique, and the table that it is written to. */
    record Product(Elimination way, Table table) {}

    final MessageTree tree;
    /** Whether the graph is wider than a cycle, so that its layout is whole. */
    final boolean whole;
    final Tables tables;
    /** By link. */
    final List<Product> messages = new ArrayList<>();
    /** The factors whose kernels are multiplied by, in the layout's order. */
    final List<CostFactor> edges = new ArrayList<>();
    /** The first of them that is left to {@link LoneEdges}, as are all after it. */
    final int firstLone;
    /** The factors that are held as tables of −C/η, which are all but those of the cliques that are edges. */
    final List<CostFactor> tabled = new ArrayList<>();
    /** By marginal, the links whose messages sum it out. */
    final List<List<Link>> summing = new ArrayList<>();

    private final IdentityHashMap<CostFactor, Integer> edgePlaces = new IdentityHashMap<>();
    private final IdentityHashMap<CostFactor, Table> factorTables = new IdentityHashMap<>();
    private final IdentityHashMap<CostFactor, Product> couplings = new IdentityHashMap<>();

    MessagePlan(MessageTree tree) {
        this.tree = tree;
        whole = !tree.isOfEdges();
        int[] shape = tree.cost().shape();
        tables = new Tables(shape);
        Arrays.stream(shape).forEach(size -> summing.add(new ArrayList<>()));
        for (Link link : tree.links()) {
            Product message = product(clique(link), separator(link).scope(), link.place());
            messages.add(message);
            Arrays.stream(message.way.summed()).forEach(k -> summing.get(k).add(link));
        }
        tree.separators().forEach(separator -> separator.factors().forEach(this::addTable));
        for (Clique clique : tree.cliques()) {
            for (CostFactor factor : tree.isEdge(clique) ? List.<CostFactor>of() : clique.factors()) {
                addTable(factor);
                if (factor.scope().length < clique.scope().length) {
                    couplings.put(factor, product(clique, factor.scope(), -1));
                }
            }
        }
        for (Separator separator : tree.separators()) {
            int last = separator.scope().length - 1;
            tables.expect(Arrays.copyOf(separator.scope(), last), new int[] {separator.scope()[last]});
        }
        firstLone = edges.size();
        tree.cliques().stream().filter(this::isLone).forEach(clique -> addEdge(clique.factors().get(0)));
        for (int k = 0; k < shape.length; k++) {
            tables.expect(beside(k), new int[] {k});
        }
    }

    private Product product(Clique clique, int[] kept, int without) {
        Elimination way = Elimination.of(tree, clique, kept, clique.links().stream()
                .filter(link -> link.place() != without).map(this::separator)
                .filter(separator -> separator.links().size() + separator.factors().size() > 1)
                .map(Separator::scope).toList());
        way.edge().filter(edge -> !isLone(clique)).ifPresent(this::addEdge);
        tables.expect(way.rows(), way.summed());
        if (way.edge().isEmpty()) {
            tables.expect(way.rightRows(), way.summed());
        }
        return new Product(way, tables.add(way.rows(), way.columns()));
    }

    private boolean isLone(Clique clique) {
        return whole && tree.held() < 0 && tree.isEdge(clique);
    }

    private void addEdge(CostFactor edge) {
        if (edgePlaces.putIfAbsent(edge, edges.size()) == null) {
            edges.add(edge);
        }
    }

    /** A factor's table has its last marginal as columns, unless that one is held. */
    private void addTable(CostFactor factor) {
        int[] scope = factor.scope();
        int last = scope[scope.length - (scope[scope.length - 1] == tree.held() ? 2 : 1)];
        tabled.add(factor);
        factorTables.put(factor, tables.add(Tables.only(scope, k -> k != last), new int[] {last}));
    }

    Clique clique(Link link) {
        return tree.cliques().get(link.clique());
    }

    Separator separator(Link link) {
        return tree.separators().get(link.separator());
    }

    /** The other marginals of the separator at which marginal k is read. */
    int[] beside(int k) {
        return Tables.only(tree.home(k).scope(), l -> l != k);
    }

    /** The place in the layout of one of the {@link #edges}. */
    int edge(CostFactor factor) {
        return Optional.ofNullable(edgePlaces.get(factor)).orElseThrow();
    }

    /** The table of one of the {@link #tabled} factors. */
    Table table(CostFactor factor) {
        return Optional.ofNullable(factorTables.get(factor)).orElseThrow();
    }

    /** The sum of a clique down to the scope of one of its factors, unless that is the whole clique. */
    Optional<Product> coupling(CostFactor factor) {
        return Optional.ofNullable(couplings.get(factor));
    }
}
