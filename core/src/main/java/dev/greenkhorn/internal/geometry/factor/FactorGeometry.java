package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Geometry;
import dev.greenkhorn.internal.geometry.Tensors;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;

/**
 * Adds up the terms of a user's cost, and prepares the sum for engines. Each factor gets its axes in ascending order
 * and offsets of its own, and those over the same marginals become one table.
 */
public final class FactorGeometry {
    /** A prepared term, whose axes are these marginals in any order. */
    private record Term(int[] marginals, Geometry geometry) {}

    private final int[] sizes;
    private final int[][] support;
    private final IntPredicate absorbing;
    private final int threads;
    private final double[][] unary;
    private final Map<List<Integer>, List<Term>> terms = new LinkedHashMap<>();

    /**
     * Starts at a cost of 0.
     *
     * @param sizes the points of each marginal, with those of zero weight
     * @param absorbing the marginals whose potentials can take up a term of the cost
     */
    public FactorGeometry(int[] sizes, int[][] support, IntPredicate absorbing, int threads) {
        this.sizes = sizes;
        this.support = support;
        this.absorbing = absorbing;
        this.threads = threads;
        unary = Tuples.zeros(sizes);
    }

    /** Checks and adds a table, whose axes are these marginals. For one marginal it is a column. */
    public void addTable(int[] marginals, CostTensor table) {
        if (marginals.length > 1) {
            add(marginals, prepare(marginals, table));
            return;
        }
        double[] sums = unary[marginals[0]];
        Cost column = Tensors.prepare(table, new int[][] {Tuples.range(sums.length), {0}}, axis -> false, 1).full();
        Arrays.setAll(sums, j -> sums[j] + column.at(new int[] {j, 0}));
    }

    /** Adds a prepared cost, whose axes are these marginals. */
    public void add(int[] marginals, Geometry geometry) {
        terms.computeIfAbsent(Arrays.stream(marginals).sorted().boxed().toList(), scope -> new ArrayList<>())
                .add(new Term(marginals, geometry));
    }

    /** The sum. If a factor has every marginal there is no structure to keep, and the sum is a tensor. */
    public Geometry sum() {
        List<Term> merged = terms.values().stream().map(this::merged).toList();
        boolean whole = merged.stream().anyMatch(term -> term.marginals.length == sizes.length);
        if (whole && merged.size() == 1 && Arrays.stream(unary).flatMapToDouble(Arrays::stream).allMatch(c -> c == 0)) {
            return merged.get(0).geometry;
        }
        FactorCost full = new FactorCost(unary, factors(merged, Geometry::full));
        if (whole || sizes.length == 2) {
            return prepare(Tuples.range(sizes.length), Tensors.stored(full.tensor()));
        }
        double[][] plain = new double[sizes.length][];
        Arrays.setAll(plain, k -> Arrays.stream(support[k]).mapToDouble(j -> unary[k][j]).toArray());
        double[][] reduced = Tuples.copy(plain);
        double[][] offsets = new double[sizes.length][];
        double reach = merged.stream().mapToDouble(term -> term.geometry.reach()).sum();
        for (int k = 0; k < sizes.length; k++) {
            offsets[k] = new double[plain[k].length];
            for (int j = 0; j < plain[k].length && absorbing.test(k); j++) {
                offsets[k][j] = Double.isFinite(plain[k][j]) ? plain[k][j] : 0;
                reduced[k][j] -= offsets[k][j];
            }
            reach -= Math.min(0, Arrays.stream(plain[k]).min().orElseThrow());
        }
        for (Term term : merged) {
            for (int a = 0; a < term.marginals.length; a++) {
                double[] sums = offsets[term.marginals[a]];
                double[] own = term.geometry.offsets()[a];
                Arrays.setAll(sums, j -> sums[j] + own[j]);
            }
        }
        return new Geometry(full, new FactorCost(plain, factors(merged, Geometry::plain)),
                new FactorCost(reduced, factors(merged, Geometry::reduced)), offsets, reach);
    }

    /** One term with ascending axes, for all those over some marginals. */
    private Term merged(List<Term> same) {
        int[] scope = Arrays.stream(same.get(0).marginals).sorted().toArray();
        if (same.size() == 1 && Arrays.equals(scope, same.get(0).marginals)) {
            return same.get(0);
        }
        int[][] axes = same.stream().map(term -> Arrays.stream(term.marginals).map(k -> Arrays.binarySearch(scope, k))
                .toArray()).toArray(int[][]::new);
        int[] shape = Arrays.stream(scope).map(k -> sizes[k]).toArray();
        return new Term(scope, prepare(scope, CostTensor.of(shape, index -> {
            double sum = 0;
            int[] own = new int[index.length];
            for (int t = 0; t < axes.length; t++) {
                for (int a = 0; a < own.length; a++) {
                    own[a] = index[axes[t][a]];
                }
                sum += same.get(t).geometry.full().at(own);
            }
            return sum;
        }).named("the sum of the factors")));
    }

    private Geometry prepare(int[] marginals, CostTensor table) {
        return Tensors.prepare(table, Arrays.stream(marginals).mapToObj(k -> support[k]).toArray(int[][]::new),
                axis -> absorbing.test(marginals[axis]), threads);
    }

    private static List<CostFactor> factors(List<Term> merged, Function<Geometry, Cost> view) {
        return merged.stream().map(term -> new CostFactor(term.marginals, view.apply(term.geometry))).toList();
    }
}
