package dev.greenkhorn.internal.formats.market;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.files.FileException;
import dev.greenkhorn.internal.formats.DecompressionLimit;
import dev.greenkhorn.internal.formats.InputFile;
import dev.greenkhorn.internal.formats.NumericArray;
import dev.greenkhorn.internal.formats.Tokens;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A Matrix Market file whose header has been read. Arrays grow as entries arrive, so a false size takes no room. */
final class MarketMatrix {
    private static final int MOST_ENTRIES = Integer.MAX_VALUE - 8;
    private static final int FIRST_ROOM = 1 << 10;
    private static final String GENERAL = "general";
    private static final String SKEW = "skew-symmetric";

    private final String file;
    private final MarketLines lines;
    private final boolean sparse;
    private final String symmetry;
    private final int rows;
    private final int columns;
    /** The entries that the file must hold. */
    private final int count;

    MarketMatrix(InputFile input) throws IOException {
        file = input.name();
        lines = new MarketLines(file, input.stream());
        if (lines.next() != 5 || !lines.word(1).equalsIgnoreCase("matrix")) {
            throw lines.fault("the banner needs five words, as in '%%MatrixMarket matrix coordinate real general'");
        }
        sparse = choice(2, "coordinate", "array").equals("coordinate");
        if (lines.word(3).equalsIgnoreCase("pattern")) {
            throw lines.fault("a pattern says what pairs are allowed but not what they cost; write a real matrix");
        }
        choice(3, "real", "double", "integer", "unsigned-integer");
        // A real matrix that is Hermitian is symmetric.
        symmetry = choice(4, GENERAL, "symmetric", SKEW, "hermitian");
        if (lines.next() != (sparse ? 3 : 2)) {
            throw lines.fault("expected the numbers of rows" + (sparse ? ", columns and entries" : " and columns"));
        }
        rows = lines.whole(0, 1, MOST_ENTRIES, "the number of rows");
        columns = lines.whole(1, 1, MOST_ENTRIES, "the number of columns");
        if (isMirrored() && rows != columns) {
            throw lines.fault("a " + symmetry + " matrix must be square, not " + rows + " x " + columns);
        } else if (!sparse && (long) rows * columns > MOST_ENTRIES) {
            throw lines.fault("an array may have at most " + MOST_ENTRIES + " entries; save a larger one as NPY");
        }
        count = sparse ? lines.whole(2, 0, MOST_ENTRIES / (isMirrored() ? 2 : 1), "the number of entries")
                : !isMirrored() ? rows * columns : (int) (rows * (rows + (symmetry.equals(SKEW) ? -1L : 1L)) / 2);
    }

    boolean isSparse() {
        return sparse;
    }

    String symmetry() {
        return symmetry;
    }

    /** Reads an array. It is stored by columns, and only from the diagonal down if it has a symmetry. */
    NumericArray dense() throws IOException {
        if (sparse) {
            throw new FileException(file, "it is a sparse matrix, which can only be a cost; for points or weights,"
                    + " write it in the array format");
        }
        double[] stored = {};
        for (int e = 0; e < count; e++) {
            expect(1, e, "one number");
            stored = e < stored.length ? stored : Arrays.copyOf(stored, room(e, count));
            stored[e] = lines.number(0);
        }
        expectEnd();
        double[] values = new double[rows * columns];
        int e = 0;
        for (int j = 0; j < columns; j++) {
            for (int i = !isMirrored() ? 0 : symmetry.equals(SKEW) ? j + 1 : j; i < rows; i++, e++) {
                values[i * columns + j] = stored[e];
                if (isMirrored()) {
                    values[j * columns + i] = mirrored(stored[e]);
                }
            }
        }
        return new NumericArray(new int[] {rows, columns}, values);
    }

    /** Reads a list of entries. Under a symmetry, each off the diagonal stands for its mirror image too. */
    CostTensor sparse() throws IOException {
        int[] rowIndices = {};
        int[] columnIndices = {};
        double[] costs = {};
        int size = 0;
        for (int e = 0; e < count; e++) {
            expect(3, e, "a row, a column and a cost");
            int i = lines.whole(0, 1, rows, "the row") - 1;
            int j = lines.whole(1, 1, columns, "the column") - 1;
            double cost = lines.number(2);
            int copies = isMirrored() && i != j ? 2 : 1;
            if (size + copies > costs.length) {
                costs = Arrays.copyOf(costs, room(size, isMirrored() ? 2 * count : count));
                rowIndices = Arrays.copyOf(rowIndices, costs.length);
                columnIndices = Arrays.copyOf(columnIndices, costs.length);
            }
            for (int copy = 0; copy < copies; copy++, size++) {
                rowIndices[size] = copy == 0 ? i : j;
                columnIndices[size] = copy == 0 ? j : i;
                costs[size] = copy == 0 ? cost : mirrored(cost);
            }
        }
        expectEnd();
        DecompressionLimit.checkPoints(file, rows, columns, size);
        return size == costs.length ? CostTensor.sparse(rows, columns, rowIndices, columnIndices, costs)
                : CostTensor.sparse(rows, columns, Arrays.copyOf(rowIndices, size),
                        Arrays.copyOf(columnIndices, size), Arrays.copyOf(costs, size));
    }

    private static int room(int used, int most) {
        return (int) Math.min(most, Math.max(FIRST_ROOM, 4L * used));
    }

    private boolean isMirrored() {
        return !symmetry.equals(GENERAL);
    }

    private double mirrored(double value) {
        return symmetry.equals(SKEW) ? -value : value;
    }

    private void expect(int words, int entriesRead, String what) throws IOException {
        int found = lines.next();
        if (found == 0) {
            throw new FileException(file, "it is cut off after " + entriesRead + " of its " + count + " entries");
        } else if (found != words) {
            throw lines.fault("expected " + what + ", but the line has " + found + (found == 1 ? " word" : " words"));
        }
    }

    private void expectEnd() throws IOException {
        if (lines.next() > 0) {
            throw lines.fault("the file goes on after the " + count + " entries that its header announces");
        }
    }

    private String choice(int w, String... allowed) {
        String word = lines.word(w).toLowerCase(Locale.ROOT);
        if (!List.of(allowed).contains(word)) {
            throw lines.fault(Tokens.quote(word) + " is not one of " + Tokens.list(List.of(allowed)));
        }
        return word;
    }
}
