package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.graph.Tables.Table;
import dev.greenkhorn.internal.geometry.factor.CostFactor;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Clique;
import dev.greenkhorn.internal.geometry.factor.MessageTree.Separator;
import java.util.Arrays;
import java.util.List;

/** ⟨C,π⟩ from messages, as the sum of each factor's mean under the plan's marginal on its scope. */
final class FactorCosts {
    private final Messages messages;
    private final MessagePlan plan;
    private final double eta;

    /** For messages that have been loaded at this η. */
    FactorCosts(Messages messages, double eta) {
        this.messages = messages;
        this.eta = eta;
        plan = messages.plan();
    }

    /** The part of the current block. It leaves out the terms of single marginals. */
    double total() {
        double[] ofEdges = new double[messages.rows()];
        double total = 0;
        for (Clique clique : plan.tree.cliques()) {
            for (CostFactor factor : clique.factors()) {
                if (plan.tree.isEdge(clique)) {
                    addEdge(factor, ofEdges);
                } else {
                    total += mean(factor, summedTo(factor, clique));
                }
            }
        }
        messages.flush();
        for (Separator separator : plan.tree.separators()) {
            for (CostFactor factor : separator.factors()) {
                total += mean(factor, messages.reaching(separator, null));
            }
        }
        return total + Arrays.stream(ofEdges).sum();
    }

    private void addEdge(CostFactor edge, double[] into) {
        int[] ends = edge.scope();
        int[] rows = plan.beside(ends[0]);
        if (edge.cost().fromPoints().filter(pair -> pair.weight(0, 1) == 0).isEmpty()) {
            messages.add(rows, new Operation.SumCosts(messages.side(ends[0], ends[1], messages.weighted(rows)),
                    messages.side(ends[1], ends[0], messages.zeros(rows)), plan.edge(edge), eta, into));
        }
    }

    private List<Table> summedTo(CostFactor factor, Clique clique) {
        List<Table> tables = messages.reaching(clique, null);
        plan.coupling(factor).ifPresent(product -> messages.multiply(product, tables));
        return plan.coupling(factor).map(product -> List.of(product.table())).orElse(tables);
    }

    /** Takes the tables whose sum is the plan's marginal on the factor's scope, but for the terms of that scope. */
    private double mean(CostFactor factor, List<Table> tables) {
        Table own = plan.table(factor);
        double[][] logs = messages.read(own.rows(), plan.tables.operand(tables, own.rows(), own.columns(),
                messages.weighted(own.rows()), messages.weighted(own.columns())));
        double[][] costs = messages.costs(factor);
        double total = 0;
        for (int i = 0; i < logs.length; i++) {
            for (int j = 0; j < logs[i].length; j++) {
                double mass = Math.exp(logs[i][j]);
                total += mass == 0 ? 0 : mass * costs[i][j];
            }
        }
        return total;
    }
}
