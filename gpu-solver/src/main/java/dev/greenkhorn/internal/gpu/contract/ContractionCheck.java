package dev.greenkhorn.internal.gpu.contract;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.gpu.LogSum;
import java.util.Arrays;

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
    private final ContractKernels kernels;
    /** By edge and side, and then for the sums of rows and of columns. */
    private final int[] calls;

    ContractionCheck(Layout layout, ContractKernels kernels) {
        this.layout = layout;
        this.kernels = kernels;
        calls = new int[2 * layout.edges().size() + 2];
    }

    /** Takes a contraction once it has been launched, and throws if it went wrong. */
    void product(Operation.Contract product, int rows) {
        int side = product.side();
        if (calls[2 * product.edge() + side]++ % PERIOD != 0) {
            return;
        }
        Layout.Edge edge = layout.edges().get(product.edge());
        int columns = edge.cost().shape()[side];
        double[] left = kernels.read(product.left(), rows - 1, 1)[0];
        double[] found = kernels.read(new Operand(new int[] {product.table()}, new double[rows], new double[columns]),
                rows - 1, 1)[0];
        double[] terms = new double[left.length];
        for (int j : new int[] {columns - 1, columns / 3}) {
            edge.cost().edgeLine(side, j, 1 - side, terms);
            Arrays.setAll(terms, k -> left[k] + edge.logWeights()[1 - side][k] - terms[k] / product.eta());
            expect(found[j], terms, size(left) + size(terms) + size(product.left().columnTerms()));
        }
    }

    /** The same for the sums of an operand's rows, or of its columns. */
    void sums(Operand source, int rows, boolean ofRows, double[] found) {
        if (calls[calls.length - (ofRows ? 1 : 2)]++ % PERIOD != 0) {
            return;
        }
        double[] terms = ofRows ? kernels.read(source, rows - 1, 1)[0]
                : Arrays.stream(kernels.read(source, 0, rows)).mapToDouble(row -> row[row.length - 1]).toArray();
        expect(found[found.length - 1], terms, size(terms) + size(source.rowTerms()) + size(source.columnTerms()));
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

    private static double size(double[] terms) {
        return Arrays.stream(terms).filter(Double::isFinite).map(Math::abs).max().orElse(0);
    }
}
