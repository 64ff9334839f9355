package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * The engines of a graph's edges, each opened when it is first needed, and the contractor that passes messages along
 * them. That is the first engine's own if it offers one, and otherwise {@link RowByRow}. A wider graph than a cycle
 * may have no edge, so it asks an engine for one pair of points, which stands for its device.
 */
final class EdgeEngines implements AutoCloseable {
    private final List<Instance> pairs = new ArrayList<>();
    private final Function<Instance, Engine> opener;
    private final Map<Integer, Engine> opened = new TreeMap<>();
    private final Layout layout;
    private final List<Layout.Edge> loneEdges;
    /** Those parts of the contractor whose messages the edges' engines compute. */
    private final List<RowByRow> byEngines = new ArrayList<>();
    private Contractor contractor;
    private boolean multiplies;

    EdgeEngines(Instance instance, MessagePlan plan, Function<Instance, Engine> opener) {
        this.opener = opener;
        plan.edges.forEach(edge -> pairs.add(instance.pair(edge.scope(), edge.cost(), plan.edges.size())));
        List<Layout.Edge> edges = pairs.stream().map(pair -> new Layout.Edge(pair.cost(),
                new double[][] {pair.logWeights(0), pair.logWeights(1)}, pair.summation().entries())).toList();
        layout = plan.tables.layout(edges.subList(0, plan.firstLone), plan.whole);
        loneEdges = edges.subList(plan.firstLone, edges.size());
        if (layout.isWhole()) {
            pairs.add(instance.onePair());
        }
        contractor = openContractor();
    }

    /** Opens a new contractor, once the last has lost its tables. */
    void reopen() {
        contractor = openContractor();
    }

    private Contractor openContractor() {
        Optional<Contractor> offered = layout.isWhole() ? engine(pairs.size() - 1).contractor(layout)
                : layout.rows() == 1 ? Optional.empty() : engine(0).contractor(layout);
        multiplies = offered.isPresent();
        byEngines.clear();
        Contractor tables = offered.orElseGet(() -> watched(new RowByRow(layout, this::engine)));
        if (loneEdges.isEmpty()) {
            return tables;
        }
        LoneEdges both = new LoneEdges(tables, layout.edges().size(), loneEdges, this::engine);
        watched(both.lone());
        return both;
    }

    private RowByRow watched(RowByRow part) {
        byEngines.add(part);
        return part;
    }

    private Engine engine(int edge) {
        return opened.computeIfAbsent(edge, at -> opener.apply(pairs.get(at)));
    }

    Contractor contractor() {
        return contractor;
    }

    /** Whether a message is one matrix product, and not a reduction for each row. */
    boolean multiplies() {
        return multiplies;
    }

    /** Has the edges' engines check themselves, if they compute the messages. */
    void verify() {
        byEngines.forEach(RowByRow::verify);
    }

    double errorBound() {
        return byEngines.stream().mapToDouble(RowByRow::errorBound).reduce(0, (a, b) -> a + b + a * b);
    }

    Optional<TimedTraffic> traffic() {
        return opened.values().stream().flatMap(engine -> engine.traffic().stream()).reduce(TimedTraffic::plus);
    }

    @Override
    public void close() {
        contractor.close();
        opened.values().forEach(Engine::close);
    }
}
