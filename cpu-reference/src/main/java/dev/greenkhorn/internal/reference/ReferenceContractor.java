package dev.greenkhorn.internal.reference;

import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.View;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** The oracle's contractions: each operation's formula as it is written, with an exponential for every term. */
final class ReferenceContractor implements Contractor, Operation.Visitor {
    private final Layout layout;
    private final double[][][] tables;
    private int rows;

    ReferenceContractor(Layout layout) {
        this.layout = layout;
        tables = new double[layout.columns().length][][];
        Arrays.setAll(tables, table -> new double[layout.heights()[table]][layout.columns()[table]]);
    }

    @Override
    public String name() {
        return "reference";
    }

    @Override
    public int rows() {
        return layout.rows();
    }

    @Override
    public void run(int count, List<Operation> operations) {
        rows = count;
        for (Operation operation : operations) {
            operation.accept(this);
        }
    }

    @Override
    public void write(Operation.Write operation) {
        IntStream.range(0, rows).forEach(i -> tables[operation.table()][i] = operation.values()[i].clone());
    }

    @Override
    public void read(Operation.Read operation) {
        IntStream.range(0, rows).forEach(i -> Arrays.setAll(operation.into()[i], j -> at(operation.source(), i, j)));
    }

    @Override
    public void contract(Operation.Contract operation) {
        Layout.Edge edge = layout.edges().get(operation.edge());
        ToDoubleFunction<int[]> cost = ReferenceCost.of(edge.cost());
        double[] logWeights = edge.logWeights()[1 - operation.side()];
        IntStream.range(0, rows).forEach(i -> Arrays.setAll(tables[operation.table()][i],
                j -> logSum(logWeights.length, k -> logWeights[k] + at(operation.left(), i, k) - cost.applyAsDouble(
                        operation.side() == 1 ? new int[] {k, j} : new int[] {j, k}) / operation.eta())));
    }

    @Override
    public void multiply(Operation.Multiply operation) {
        int columns = layout.columns()[operation.table()];
        IntStream.range(0, rows).forEach(i -> Arrays.setAll(tables[operation.table()][i],
                j -> logSum(operation.left().columns(), k -> at(operation.left(), i, k)
                        + at(operation.right(), i / operation.batchRows() * columns + j, k))));
    }

    @Override
    public void sumRows(Operation.SumRows operation) {
        Operand source = operation.source();
        IntStream.range(0, rows).forEach(i -> operation.into()[i] = logSum(source.columns(), j -> at(source, i, j)));
    }

    @Override
    public void sumColumns(Operation.SumColumns operation) {
        double[] into = operation.into();
        Arrays.setAll(into, j -> logSum(rows + 1, i -> i == rows ? into[j] : at(operation.source(), i, j)));
    }

    @Override
    public void sumCosts(Operation.SumCosts operation) {
        Layout.Edge edge = layout.edges().get(operation.edge());
        ToDoubleFunction<int[]> costs = ReferenceCost.of(edge.cost());
        for (int i = 0; i < rows; i++) {
            for (int k = 0; k < operation.first().columns(); k++) {
                for (int j = 0; j < operation.second().columns(); j++) {
                    double cost = costs.applyAsDouble(new int[] {k, j});
                    double mass = Math.exp(edge.logWeights()[0][k] + edge.logWeights()[1][j]
                            + at(operation.first(), i, k) + at(operation.second(), i, j) - cost / operation.eta());
                    operation.into()[i] += mass == 0 ? 0 : mass * cost;
                }
            }
        }
    }

    @Override
    public void close() {
        // It holds only arrays.
    }

    private double at(Operand operand, int i, int j) {
        double sum = operand.rowTerms()[i] + operand.columnTerms()[j];
        for (int table : operand.tables()) {
            sum += tables[table][i][j];
        }
        for (View view : operand.views()) {
            sum += tables[view.table()][view.ofRows().rows()[i] + view.ofColumns().rows()[j]]
                    [view.ofRows().columns()[i] + view.ofColumns().columns()[j]];
        }
        return sum;
    }

    private static double logSum(int count, IntToDoubleFunction term) {
        double[] terms = IntStream.range(0, count).mapToDouble(term).toArray();
        double largest = Arrays.stream(terms).max().orElseThrow();
        return largest == Double.NEGATIVE_INFINITY ? largest
                : largest + Math.log(Arrays.stream(terms).map(value -> Math.exp(value - largest)).sum());
    }
}
