package dev.greenkhorn.internal.cpu.contract;

import static dev.greenkhorn.internal.cpu.simd.VectorOps.LOG2_E;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.View;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** One thread's part of a {@link CpuContractor}: it runs every operation on a range of the rows. */
final class RowShare implements Operation.Visitor {
    private final Layout layout;
    private final double[][][] tables;
    private final EdgeKernel[][] kernels;
    private final VectorOps ops;
    private final LogLoops loops;
    /** By the rows of a strip and the size of the factors. */
    private final Map<List<Integer>, LogProduct> products = new HashMap<>();
    /** By row, scratch space for the whole of an operand or a product. The threads share it as they do a table. */
    private final double[][] spare;
    private final double[] terms;
    private final double[] zeros;
    private final double[] line;
    private final double[] laneSums = new double[VectorOps.PAD];
    private final List<Runnable> merges = new ArrayList<>();
    private int from;
    private int to;

    /** The tables hold logarithms in base 2, in padded rows. The kernels are by edge and side. */
    RowShare(Layout layout, double[][][] tables, double[][] spare, EdgeKernel[][] kernels, VectorOps ops) {
        this.layout = layout;
        this.tables = tables;
        this.spare = spare;
        this.kernels = kernels;
        this.ops = ops;
        loops = LogLoops.of(ops);
        terms = new double[spare[0].length];
        zeros = new double[terms.length];
        line = new double[terms.length];
    }

    void run(int first, int end, List<Operation> operations) {
        from = first;
        to = end;
        merges.clear();
        operations.forEach(operation -> operation.accept(this));
    }

    /** Adds this share's sums of columns to the caller's. The shares do so one after another, in order. */
    void merge() {
        merges.forEach(Runnable::run);
    }

    @Override
    public void write(Operation.Write operation) {
        for (int i = from; i < to; i++) {
            double[] values = operation.values()[i];
            double[] row = tables[operation.table()][i];
            for (int j = 0; j < values.length; j++) {
                row[j] = values[j] * LOG2_E;
            }
        }
    }

    @Override
    public void read(Operation.Read operation) {
        Operand source = operation.source();
        load(source);
        for (int i = from; i < to; i++) {
            gather(source, i, spare[i]);
            for (int j = 0; j < source.columns(); j++) {
                operation.into()[i][j] = spare[i][j] / LOG2_E;
            }
        }
    }

    @Override
    public void contract(Operation.Contract operation) {
        EdgeKernel kernel = kernels[operation.edge()][operation.side()];
        load(operation.left());
        for (int p = 0; p < kernel.panels(); p++) {
            multiply(operation.left(), from, to, kernel.panel(p, operation.eta()), tables[operation.table()],
                    p * kernel.width);
        }
    }

    @Override
    public void multiply(Operation.Multiply operation) {
        int columns = layout.columns()[operation.table()];
        for (int first = from; first < to;) {
            int batch = first / operation.batchRows();
            int end = Math.min(to, (batch + 1) * operation.batchRows());
            if (Math.min(end - first, columns) < CpuContractor.LEAST_ROWS) {
                multiplyTermByTerm(operation, first, end, batch * columns, columns);
            } else {
                multiplyByPanels(operation, first, end, batch * columns, columns);
            }
            first = end;
        }
    }

    private void multiplyTermByTerm(Operation.Multiply operation, int first, int end, int rightRow, int columns) {
        int size = load(operation.left());
        for (int i = first; i < end; i++) {
            gather(operation.left(), i, spare[i]);
        }
        load(operation.right());
        for (int i = first; i < end; i++) {
            Cutoff.check();
            for (int j = 0; j < columns; j++) {
                gather(operation.right(), rightRow + j, line);
                ops.add(line, 1, spare[i], 0, size, line);
                tables[operation.table()][i][j] = logSum(line, 0, size) * LOG2_E;
            }
        }
    }

    private void multiplyByPanels(Operation.Multiply operation, int first, int end, int rightRow, int columns) {
        int most = EdgeKernel.width(operation.left().columns(), columns);
        for (int start = 0; start < columns; start += most) {
            int top = rightRow + start;
            int width = Math.min(most, columns - start);
            Supplier<double[][]> logs = () -> transposed(operation.right(), top, width);
            load(operation.left());
            multiply(operation.left(), first, end, new Panel(logs.get(), width, logs, () -> Tuples.range(width), ops),
                    tables[operation.table()], start);
        }
    }

    /** Some rows of an operand that has only views, as padded columns. The loaded operand stays loaded. */
    private double[][] transposed(Operand operand, int top, int count) {
        double[][] values = new double[operand.columns()][VectorOps.padded(count)];
        for (int j = 0; j < count; j++) {
            for (int k = 0; k < values.length; k++) {
                line[k] = (operand.rowTerms()[top + j] + operand.columnTerms()[k]) * LOG2_E;
            }
            for (View view : operand.views()) {
                view.addRow(tables[view.table()], top + j, line);
            }
            for (int k = 0; k < values.length; k++) {
                values[k][j] = line[k];
            }
        }
        return values;
    }

    @Override
    public void sumRows(Operation.SumRows operation) {
        int size = load(operation.source());
        for (int i = from; i < to; i++) {
            gather(operation.source(), i, spare[i]);
            operation.into()[i] = logSum(spare[i], 0, size);
        }
    }

    @Override
    public void sumColumns(Operation.SumColumns operation) {
        Operand source = operation.source();
        int size = load(source);
        double[] peaks = new double[size];
        Arrays.fill(peaks, -Double.MAX_VALUE);
        for (int i = from; i < to; i++) {
            gatherColumns(source, i, spare[i]);
            loops.raise(spare[i], source.rowTerms()[i] * LOG2_E, size, peaks);
        }
        double[] sums = new double[size];
        for (int i = from; i < to; i++) {
            ops.exp(peaks, 1, spare[i], 0, 0, size, terms, laneSums);
            ops.add(sums, 1, terms, 0, size, sums);
        }
        loops.log(sums, size, 0, peaks, 0, 0, sums, 0);
        double[] into = operation.into();
        merges.add(() -> Arrays.setAll(into,
                j -> peaks[j] == -Double.MAX_VALUE ? into[j] : Logarithms.add(into[j], sums[j] / LOG2_E)));
    }

    /** The cost's positive and negative parts are each a factor with a logarithm. */
    @Override
    public void sumCosts(Operation.SumCosts operation) {
        EdgeKernel kernel = kernels[operation.edge()][1];
        for (int p = 0; p < kernel.panels(); p++) {
            int start = p * kernel.width;
            for (int sign : new int[] {1, -1}) {
                kernel.timesCost(p, operation.eta(), sign).ifPresent(panel -> {
                    load(operation.first());
                    multiply(operation.first(), from, to, panel, spare, start);
                    addCosts(operation, kernel.logWeights(), start, start + VectorOps.padded(panel.width), sign);
                });
            }
        }
    }

    private void addCosts(Operation.SumCosts operation, double[] logWeights, int start, int end, int sign) {
        load(operation.second());
        for (int j = 0; j < logWeights.length; j++) {
            terms[j] += logWeights[j] * LOG2_E;
        }
        double[] row = line;
        for (int i = from; i < to; i++) {
            gather(operation.second(), i, row);
            ops.add(row, 1, spare[i], start, end, row);
            operation.into()[i] += sign * Math.exp(logSum(row, start, end));
        }
    }

    private void multiply(Operand left, int first, int end, Panel panel, double[][] out, int column) {
        LogProduct product = products.computeIfAbsent(layout.isWhole()
                ? List.of(Math.min(LogProduct.STRIP, end - first), VectorOps.padded(Math.max(panel.depth, panel.width)))
                : List.of(spare.length, terms.length), size -> new LogProduct(size.get(0), size.get(1), ops));
        for (int top = first; top < end; top += LogProduct.STRIP) {
            Cutoff.check();
            int rows = Math.min(LogProduct.STRIP, end - top);
            for (int r = 0; r < rows; r++) {
                gather(left, top + r, product.left[r]);
            }
            product.multiply(rows, panel, out, top, column);
        }
    }

    /** The natural logarithm of the sum of the powers of 2. It overwrites the row. */
    private double logSum(double[] row, int start, int end) {
        double peak = ops.largest(zeros, 0, row, start, end);
        return peak == Double.NEGATIVE_INFINITY ? peak
                : peak / LOG2_E + Math.log(ops.exp(zeros, 0, row, -peak, start, end, row, laneSums));
    }

    /** Takes an operand's terms for the columns, and returns their padded number. */
    private int load(Operand operand) {
        int size = VectorOps.padded(operand.columns());
        for (int j = 0; j < operand.columns(); j++) {
            terms[j] = operand.columnTerms()[j] * LOG2_E;
        }
        Arrays.fill(terms, operand.columns(), size, Double.NEGATIVE_INFINITY);
        return size;
    }

    /** Writes a row of the operand that was loaded last. */
    private void gather(Operand operand, int i, double[] into) {
        gatherColumns(operand, i, into);
        double term = operand.rowTerms()[i] * LOG2_E;
        for (int j = 0; term != 0 && j < operand.columns(); j++) {
            into[j] += term;
        }
    }

    /** The same, without the row's term. */
    private void gatherColumns(Operand operand, int i, double[] into) {
        int size = VectorOps.padded(operand.columns());
        int[] named = operand.tables();
        ops.add(terms, 1, named.length == 0 ? zeros : tables[named[0]][i], 0, size, into);
        for (int t = 1; t < named.length; t++) {
            ops.add(into, 1, tables[named[t]][i], 0, size, into);
        }
        for (View view : operand.views()) {
            view.addRow(tables[view.table()], i, into);
        }
    }
}
