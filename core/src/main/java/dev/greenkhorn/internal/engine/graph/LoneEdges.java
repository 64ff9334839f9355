package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The contractor of a wide graph. An edge that is a clique of its own, as in a tail, has messages of one row. Those are
 * left to its two-marginal engine, which keeps its grid. All else goes to the contractor that holds the tables.
 */
final class LoneEdges implements Contractor {
    private static final int[] NO_TABLES = {};
    private static final double[] ZERO = {0};

    private final Contractor tables;
    private final int first;
    private final RowByRow lone;
    private final int[] columns;

    /**
     * Takes over the edges from some place on.
     *
     * @param edges those edges, which the other contractor's layout need not have
     * @param engines by place among all edges
     */
    LoneEdges(Contractor tables, int first, List<Layout.Edge> edges, IntFunction<Engine> engines) {
        this.tables = tables;
        this.first = first;
        columns = edges.stream().flatMapToInt(edge -> Arrays.stream(edge.cost().shape())).toArray();
        lone = new RowByRow(new Layout(1, columns, edges), edge -> engines.apply(first + edge));
    }

    /** What passes the messages of the lone edges. */
    RowByRow lone() {
        return lone;
    }

    @Override
    public String name() {
        return lone.name().equals(tables.name()) ? tables.name() : tables.name() + " and " + lone.name();
    }

    @Override
    public int rows() {
        return tables.rows();
    }

    @Override
    public void run(int rows, List<Operation> operations) {
        for (Operation operation : operations) {
            if (operation instanceof Operation.Contract product && product.edge() >= first) {
                int edge = product.edge() - first;
                int own = 2 * edge + product.side();
                double[][] message = new double[1][columns[own]];
                lone.run(1, List.of(new Operation.Contract(read(product.left()), edge, product.side(), product.eta(),
                        own), new Operation.Read(new Operand(new int[] {own}, ZERO, new double[columns[own]]),
                        message)));
                tables.run(1, List.of(new Operation.Write(message, product.table())));
            } else if (operation instanceof Operation.SumCosts costs && costs.edge() >= first) {
                lone.run(1, List.of(new Operation.SumCosts(read(costs.first()), read(costs.second()),
                        costs.edge() - first, costs.eta(), costs.into())));
            } else {
                tables.run(rows, List.of(operation));
            }
        }
    }

    /** An operand of one row, with its tables read into its terms. */
    private Operand read(Operand source) {
        double[][] row = new double[1][source.columns()];
        tables.run(1, List.of(new Operation.Read(source, row)));
        return new Operand(NO_TABLES, ZERO, row[0]);
    }

    @Override
    public void close() {
        tables.close();
    }
}
