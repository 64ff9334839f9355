package dev.greenkhorn.internal.geometry;

import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A matrix that stores only its finite entries. Every other pair is forbidden. */
public final class SparseCost implements Cost {
    /** Offsets take a copy of the costs, so they are subtracted only if one is this many times a typical cost. */
    private static final double LARGE_OFFSET = 16;

    private final EntryList rows;
    private final int[] shape;
    private @Nullable EntryList columns;

    public SparseCost(EntryList rows, int columnCount) {
        this.rows = rows;
        shape = new int[] {rows.rows(), columnCount};
    }

    /** As {@link Tensors#prepare}. */
    static Geometry prepare(SparseSource source, int[][] support, boolean offset) {
        SparseCost full = new SparseCost(source.entries(), source.columns());
        SparseCost plain = full.restrictedTo(support);
        double[][] offsets = Tuples.zeros(plain.shape);
        double reach = -Math.min(0, Arrays.stream(full.rows.costs()).min().orElse(0));
        double[][] least = offset ? plain.leastEntries() : offsets;
        double large = LARGE_OFFSET * CostScale.of(plain);
        return Arrays.stream(least).flatMapToDouble(Arrays::stream).anyMatch(entry -> Math.abs(entry) > large)
                ? new Geometry(full, plain, plain.less(least), least, reach)
                : new Geometry(full, plain, plain, offsets, reach);
    }

    /** The least entry of each row, and then of each column once those are subtracted; 0 where there is none. */
    private double[][] leastEntries() {
        double[][] least = Tuples.zeros(shape);
        Arrays.stream(least).forEach(axis -> Arrays.fill(axis, Double.POSITIVE_INFINITY));
        for (int i = 0; i < shape[0]; i++) {
            for (int e = rows.starts()[i]; e < rows.starts()[i + 1]; e++) {
                least[0][i] = Math.min(least[0][i], rows.costs()[e]);
            }
            for (int e = rows.starts()[i]; e < rows.starts()[i + 1]; e++) {
                int j = rows.columns()[e];
                least[1][j] = Math.min(least[1][j], rows.costs()[e] - least[0][i]);
            }
        }
        Arrays.stream(least).forEach(axis -> Arrays.setAll(axis, j -> Double.isFinite(axis[j]) ? axis[j] : 0));
        return least;
    }

    private SparseCost less(double[][] offsets) {
        double[] costs = new double[rows.size()];
        for (int i = 0; i < shape[0]; i++) {
            for (int e = rows.starts()[i]; e < rows.starts()[i + 1]; e++) {
                costs[e] = rows.costs()[e] - offsets[0][i] - offsets[1][rows.columns()[e]];
            }
        }
        return new SparseCost(new EntryList(rows.starts(), rows.columns(), costs), shape[1]);
    }

    /** The entries, with a row for each point of marginal k. Those by column are made on first use. */
    public EntryList byPointsOf(int k) {
        return k == 0 ? rows : transposed();
    }

    private synchronized EntryList transposed() {
        if (columns == null) {
            columns = rows.transposed(shape[1]);
        }
        return columns;
    }

    @Override
    public int[] shape() {
        return shape;
    }

    @Override
    public double at(int[] index) {
        int e = rows.find(index[0], index[1]);
        return e < 0 ? Double.POSITIVE_INFINITY : rows.costs()[e];
    }

    @Override
    public void line(int[] index, int axis, double[] into) {
        edgeLine(1 - axis, index[1 - axis], axis, into);
    }

    @Override
    public void edgeLine(int k, int i, int l, double[] into) {
        new SparseSource(byPointsOf(k), shape[l]).read((long) i * shape[l], shape[l], into, 0);
    }

    @Override
    public SparseCost restrictedTo(int[][] points) {
        if (points[0].length == shape[0] && points[1].length == shape[1]) {
            return this;
        }
        int[] places = new int[shape[1]];
        Arrays.fill(places, -1);
        for (int j = 0; j < points[1].length; j++) {
            places[points[1][j]] = j;
        }
        int[] starts = new int[points[0].length + 1];
        for (int i = 0; i < points[0].length; i++) {
            starts[i + 1] = starts[i];
            for (int e = rows.starts()[points[0][i]]; e < rows.starts()[points[0][i] + 1]; e++) {
                starts[i + 1] += places[rows.columns()[e]] < 0 ? 0 : 1;
            }
        }
        int size = starts[points[0].length];
        EntryList kept = new EntryList(starts, new int[size], new double[size]);
        int at = 0;
        for (int i : points[0]) {
            for (int e = rows.starts()[i]; e < rows.starts()[i + 1]; e++) {
                if (places[rows.columns()[e]] >= 0) {
                    kept.columns()[at] = places[rows.columns()[e]];
                    kept.costs()[at++] = rows.costs()[e];
                }
            }
        }
        return new SparseCost(kept, points[1].length);
    }

    @Override
    public void draw(SplittableRandom random, int[] index) {
        if (rows.size() == 0) {
            Arrays.fill(index, 0);
            return;
        }
        int e = random.nextInt(rows.size());
        int row = 0;
        for (int span = shape[0]; span > 1; span -= span / 2) {
            row += rows.starts()[row + span / 2] <= e ? span / 2 : 0;
        }
        index[0] = row;
        index[1] = rows.columns()[e];
    }

    @Override
    public boolean mayForbid() {
        return rows.size() < tuples();
    }

    @Override
    public boolean mayHaveStandIns() {
        return true;
    }

    @Override
    public Optional<PairCosts> fromPoints() {
        return Optional.empty();
    }

    @Override
    public Optional<SparseCost> sparse() {
        return Optional.of(this);
    }

    @Override
    public <T> T match(Function<PairCosts, T> ifPoints, Function<DenseCost, T> ifTensor,
            Function<SparseCost, T> ifSparse) {
        return ifSparse.apply(this);
    }

    /** It is at least 1, since work is counted in shares of it. */
    @Override
    public double entries() {
        return Math.max(1, rows.size());
    }
}
