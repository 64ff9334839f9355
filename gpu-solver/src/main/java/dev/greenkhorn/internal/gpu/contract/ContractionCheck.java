package dev.greenkhorn.internal.gpu.contract;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.LogSum;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * Repeats a few of a device's products and sums on the host, term by term. That stands in for a check of the marginals,
 * whose tuples are far too many to visit. The last row and column are among them, where a short launch would show.
 */
final class ContractionCheck {
    /** The host checks the first operation of each kind, and then one in this many. */
    private static final int PERIOD = 256;
    /** The allowed error of a logarithm: a constant, and a share of the size of its terms. */
    private static final double TOLERANCE = 1e-10;
    private static final double ROUNDING = 1e-13;

    private final Layout layout;
    private final DeviceTables tables;
    /** By edge and side, by the table of a product, and for the sums of columns and of rows. */
    private final int[] contractions;
    private final int[] products;
    private final int[] sums = new int[2];

    ContractionCheck(Layout layout, DeviceTables tables) {
        this.layout = layout;
        this.tables = tables;
        contractions = new int[2 * layout.edges().size()];
        products = new int[layout.columns().length];
    }

    /** Takes a contraction once it has been launched, and throws if it went wrong. */
    void contraction(Operation.Contract product, int rows) {
        int side = product.side();
        if (contractions[2 * product.edge() + side]++ % PERIOD == 0) {
            Layout.Edge edge = layout.edges().get(product.edge());
            expectLastRow(product.left(), rows, product.table(), j -> {
                double[] line = new double[product.left().columns()];
                edge.cost().edgeLine(side, j, 1 - side, line);
                Arrays.setAll(line, k -> edge.logWeights()[1 - side][k] - line[k] / product.eta());
                return line;
            }, 0);
        }
    }

    /** The same for a batch of products. */
    void product(Operation.Multiply product, int rows) {
        if (products[product.table()]++ % PERIOD == 0) {
            int lastBatch = (rows / product.batchRows() - 1) * layout.columns()[product.table()];
            expectLastRow(product.left(), rows, product.table(), j -> row(product.right(), lastBatch + j),
                    size(product.right()));
        }
    }

    /** The same for the sums of an operand's rows, or of its columns. */
    void sums(Operand source, int rows, boolean ofRows, double[] found) {
        if (sums[ofRows ? 1 : 0]++ % PERIOD == 0) {
            double[] terms = ofRows ? row(source, rows - 1) : lastColumn(source, rows);
            expect(found[found.length - 1], terms, size(terms) + size(source));
        }
    }

    private void expectLastRow(Operand left, int rows, int table, IntFunction<double[]> right, double rightSize) {
        int columns = layout.columns()[table];
        double[] last = row(left, rows - 1);
        double[] found = row(new Operand(new int[] {table}, new double[rows], new double[columns]), rows - 1);
        for (int j : new int[] {columns - 1, columns / 3}) {
            double[] terms = right.apply(j);
            Arrays.setAll(terms, k -> last[k] + terms[k]);
            expect(found[j], terms, size(last) + size(terms) + size(left) + rightSize);
        }
    }

    private double[] row(Operand source, int i) {
        double[][] row = new double[1][source.columns()];
        tables.read(source, i, 0, row);
        return row[0];
    }

    private double[] lastColumn(Operand source, int rows) {
        double[][] column = new double[rows][1];
        tables.read(source, 0, source.columns() - 1, column);
        return Arrays.stream(column).mapToDouble(entry -> entry[0]).toArray();
    }

    private static void expect(double found, double[] terms, double size) {
        LogSum sum = new LogSum();
        Arrays.stream(terms).forEach(sum::add);
        double right = sum.value();
        if (found != right && !(Math.abs(found - right) <= TOLERANCE + ROUNDING * size)) {
            throw new DeviceUnavailableException("it computed " + found + " for a message that is " + right
                    + "; update the device's driver, or use the CPU");
        }
    }

    private static double size(Operand source) {
        return size(source.rowTerms()) + size(source.columnTerms());
    }

    private static double size(double[] terms) {
        return Arrays.stream(terms).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    }
}
