package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.LogSum;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Contracts through any engine: each row of a product is one reduction by the engine of its edge. So it runs on every
 * device, and keeps an edge's grid or latent grid. The tables are on the host.
 */
public final class RowByRow implements Contractor, Operation.Visitor {
    /** Stands for −∞ among an engine's potentials. */
    private static final double NOTHING = -1e30;
    /** The tables take at most 32 MB, and a sixteenth of the heap, unless one row takes more. */
    private static final double MOST_ENTRIES =
            Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 16.0) / Double.BYTES;

    private final IntFunction<Engine> engines;
    private final Iterate[] iterates;
    private final double[][][] tables;
    private final int rows;
    private int used;

    /** Takes the engine of each edge, which stays the caller's to close. Without edges, engine 0 gives the name. */
    public RowByRow(Layout layout, IntFunction<Engine> engines) {
        this.engines = engines;
        rows = layout.isWhole() ? layout.rows()
                : (int) Math.max(1, Math.min(layout.rows(), MOST_ENTRIES / layout.rowEntries()));
        tables = new double[layout.columns().length][][];
        Arrays.setAll(tables, t -> new double[Math.min(rows, layout.heights()[t])][layout.columns()[t]]);
        iterates = layout.edges().stream().map(edge -> new Iterate(edge.cost().shape(), 1)).toArray(Iterate[]::new);
    }

    @Override
    public String name() {
        return IntStream.range(0, Math.max(1, iterates.length)).mapToObj(edge -> engines.apply(edge).name()).distinct()
                .collect(Collectors.joining(" and "));
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public void run(int count, List<Operation> operations) {
        used = count;
        operations.forEach(operation -> operation.accept(this));
    }

    /** Has each edge's engine check itself, at the potentials of its last row. */
    void verify() {
        IntStream.range(0, iterates.length).forEach(edge -> engines.apply(edge).verify(iterates[edge]));
    }

    /** An entry is a product over the edges, and so is 1 plus its relative error. */
    double errorBound() {
        return Math.expm1(IntStream.range(0, iterates.length)
                .mapToDouble(edge -> Math.log1p(engines.apply(edge).errorBound())).sum());
    }

    @Override
    public void write(Operation.Write operation) {
        for (int i = 0; i < used; i++) {
            double[] row = tables[operation.table()][i];
            System.arraycopy(operation.values()[i], 0, row, 0, row.length);
        }
    }

    @Override
    public void read(Operation.Read operation) {
        for (int i = 0; i < used; i++) {
            gather(operation.source(), i, operation.into()[i]);
        }
    }

    @Override
    public void contract(Operation.Contract operation) {
        Iterate iterate = iterates[operation.edge()];
        int side = operation.side();
        int[] all = Tuples.range(iterate.potentials[side].length);
        iterate.eta = operation.eta();
        Arrays.fill(iterate.potentials[side], 0);
        for (int i = 0; i < used; i++) {
            load(operation.left(), i, iterate.potentials[1 - side]);
            engines.apply(operation.edge()).recompute(iterate, side, all, all.length);
            Arrays.setAll(tables[operation.table()][i], j -> iterate.logRatios[side][j] > NOTHING / 2
                    ? iterate.logRatios[side][j] : Double.NEGATIVE_INFINITY);
        }
    }

    @Override
    public void multiply(Operation.Multiply operation) {
        double[] left = new double[operation.left().columns()];
        double[] right = new double[left.length];
        for (int i = 0; i < used; i++) {
            Cutoff.check();
            gather(operation.left(), i, left);
            double[] row = tables[operation.table()][i];
            for (int j = 0; j < row.length; j++) {
                gather(operation.right(), i / operation.batchRows() * row.length + j, right);
                LogSum sum = new LogSum();
                for (int k = 0; k < left.length; k++) {
                    sum.add(left[k] + right[k]);
                }
                row[j] = sum.value();
            }
        }
    }

    @Override
    public void sumRows(Operation.SumRows operation) {
        double[] row = new double[operation.source().columns()];
        for (int i = 0; i < used; i++) {
            gather(operation.source(), i, row);
            operation.into()[i] = Arrays.stream(row).reduce(Double.NEGATIVE_INFINITY, Logarithms::add);
        }
    }

    @Override
    public void sumColumns(Operation.SumColumns operation) {
        double[] sums = operation.into();
        double[] row = new double[sums.length];
        for (int i = 0; i < used; i++) {
            gather(operation.source(), i, row);
            for (int j = 0; j < sums.length; j++) {
                sums[j] = Logarithms.add(sums[j], row[j]);
            }
        }
    }

    @Override
    public void sumCosts(Operation.SumCosts operation) {
        Iterate iterate = iterates[operation.edge()];
        iterate.eta = operation.eta();
        for (int i = 0; i < used; i++) {
            load(operation.first(), i, iterate.potentials[0]);
            load(operation.second(), i, iterate.potentials[1]);
            operation.into()[i] += engines.apply(operation.edge()).evaluate(iterate);
        }
    }

    @Override
    public void close() {
        // The tables are ordinary arrays.
    }

    /** Writes one row of an operand as potentials, which must be finite. */
    private void load(Operand operand, int i, double[] potentials) {
        gather(operand, i, potentials);
        makeFinite(potentials);
    }

    /** Replaces −∞ by a number that an engine can take as a potential. */
    static void makeFinite(double[] potentials) {
        Arrays.setAll(potentials, j -> Math.max(potentials[j], NOTHING));
    }

    private void gather(Operand operand, int i, double[] into) {
        for (int j = 0; j < into.length; j++) {
            into[j] = operand.rowTerms()[i] + operand.columnTerms()[j];
        }
        for (int table : operand.tables()) {
            double[] row = tables[table][i];
            for (int j = 0; j < into.length; j++) {
                into[j] += row[j];
            }
        }
        operand.views().forEach(view -> view.addRow(tables[view.table()], i, into));
    }
}
