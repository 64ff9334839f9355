package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Message;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Factor;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.SparseSource;
import dev.greenkhorn.internal.geometry.SquareCost;
import dev.greenkhorn.internal.geometry.Tensors;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** The cost matrix of a barycenter: a row for each bin of the histograms, and a column for each of the barycenter. */
public final class BarycenterMatrix {
    private static final String CENTRE = "the barycenter";

    private final CostTensor table;
    private final Cost cost;

    /** Checks the entries. */
    public BarycenterMatrix(CostTensor given, int threads) {
        table = Tensors.tabulated(given);
        cost = Tensors.prepare(table, Arrays.stream(table.shape()).mapToObj(Tuples::range).toArray(int[][]::new),
                axis -> false, threads).full();
    }

    /** The entries, which every histogram's plan reads in place. */
    public CostTensor table() {
        return table;
    }

    /** The same entries as a cost. */
    public Cost cost() {
        return cost;
    }

    /**
     * A star whose centre, marginal 0, has weight in the bins where the barycenter can have mass.
     *
     * @param histograms each has a name
     * @param rays what the cost of each histogram is multiplied by
     * @param balanced whether every histogram must supply each bin of the barycenter, or else any one
     */
    public Problem star(List<Measure> histograms, double[] rays, boolean balanced) {
        CostTensor fromCentre = transposed();
        List<Factor> factors = IntStream.range(0, rays.length)
                .mapToObj(k -> Factor.of(scaled(fromCentre, rays[k]), 0, k + 1).named(table.name())).toList();
        List<Measure> marginals = new ArrayList<>(histograms);
        marginals.add(0, Measure.uniform(cost.shape()[1]).named(CENTRE));
        if (cost.mayForbid()) {
            List<String> labels = Problem.ofFactors(factors, marginals).labels();
            marginals.set(0, centre(histograms, labels.subList(1, labels.size()), balanced).named(CENTRE));
        }
        return Problem.ofFactors(factors, marginals);
    }

    /** The columns in which a matrix has a finite entry. */
    public static BitSet reached(Cost matrix) {
        return reached(matrix, Tuples.range(matrix.shape()[0]));
    }

    private static BitSet reached(Cost matrix, int... rows) {
        BitSet columns = new BitSet();
        if (!matrix.mayForbid()) {
            columns.set(0, matrix.shape()[1]);
            return columns;
        }
        CostLine line = new CostLine(matrix, 1);
        for (int row : rows) {
            IntStream.range(0, line.of(row).size()).filter(e -> Double.isFinite(line.cost(e))).map(line::point)
                    .forEach(columns::set);
        }
        return columns;
    }

    private Measure centre(List<Measure> histograms, List<String> labels, boolean balanced) {
        List<int[]> filled = histograms.stream().map(Measure::weights)
                .map(weights -> IntStream.range(0, weights.length).filter(i -> weights[i] > 0).toArray()).toList();
        BitSet usable = reached(cost, filled.get(0));
        for (int[] bins : filled.subList(1, filled.size())) {
            if (balanced) {
                usable.and(reached(cost, bins));
            } else {
                usable.or(reached(cost, bins));
            }
        }
        for (int k = 0; k < filled.size(); k++) {
            for (int bin : filled.get(k)) {
                BitSet own = reached(cost, bin);
                if (!own.intersects(usable)) {
                    throw stranded(labels.get(k), bin, own.isEmpty());
                }
            }
        }
        return Measure.ofWeights(IntStream.range(0, cost.shape()[1]).mapToDouble(j -> usable.get(j) ? 1 : 0).toArray());
    }

    private InvalidProblemException stranded(String histogram, int bin, boolean forbiddenThroughout) {
        Message start = Message.of("infeasible: bin ", Message.index(bin), Message.countedFrom(),
                " of " + histogram + " has weight, but " + table.name());
        return forbiddenThroughout ? new InvalidProblemException(ErrorCode.INFEASIBLE, start, " allows it no pair")
                : new InvalidProblemException(ErrorCode.INFEASIBLE, start, " lets it reach no bin that all the"
                        + " histograms reach. Allow more pairs, or relax the marginals with ", Setting.UNBALANCED);
    }

    /** One copy serves every ray of the star. */
    private CostTensor transposed() {
        int rows = table.shape()[0];
        int columns = table.shape()[1];
        if (table.source() instanceof SparseSource sparse) {
            EntryList list = sparse.entries();
            return CostTensor.sparseColumns(columns, list.starts(), list.columns(), list.costs());
        } else if (rows == columns && SquareCost.isSymmetric(table)) {
            return table;
        }
        return Tensors.stored(CostTensor.view(new int[] {columns, rows}, (from, count, into, at) -> {
            for (int e = 0; e < count; e++) {
                table.read((from + e) % rows * columns + (from + e) / rows, 1, into, at + e);
            }
        }));
    }

    private static CostTensor scaled(CostTensor matrix, double factor) {
        if (factor == 1) {
            return matrix;
        } else if (matrix.source() instanceof SparseSource sparse) {
            EntryList list = sparse.entries();
            return CostTensor.sparseRows(sparse.columns(), list.starts(), list.columns(),
                    Arrays.stream(list.costs()).map(entry -> factor * entry).toArray());
        }
        return CostTensor.view(matrix.shape(), (from, count, into, at) -> {
            matrix.read(from, count, into, at);
            for (int e = at; e < at + count; e++) {
                into[e] *= factor;
            }
        });
    }
}
