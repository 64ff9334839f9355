package dev.greenkhorn.internal.geometry.factor;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A cost that is a sum of factors: C(j) = Σ_k unary_k(j_k) + Σ_f C_f(j at the scope of f). To an engine that visits
 * every tuple it is a tensor, whose entries are added up as they are read.
 */
public final class FactorCost implements Cost {
    private final double[][] unary;
    private final List<CostFactor> factors;
    private final int[] shape;
    private final boolean mayForbid;
    private volatile @Nullable JunctionTree tree;

    /**
     * Keeps the arrays, without copying them.
     *
     * @param unary the term of each marginal and point on its own; +∞ forbids the point
     * @param factors no two have the same scope
     */
    public FactorCost(double[][] unary, List<CostFactor> factors) {
        this.unary = unary;
        this.factors = List.copyOf(factors);
        shape = Arrays.stream(unary).mapToInt(terms -> terms.length).toArray();
        mayForbid = factors.stream().anyMatch(factor -> factor.cost().mayForbid())
                || Arrays.stream(unary).flatMapToDouble(Arrays::stream).anyMatch(Double::isInfinite);
    }

    /** A cost as its factors, if it has any structure. A cost from points has one factor for each edge. */
    public static Optional<FactorCost> of(Cost cost) {
        return cost instanceof FactorCost sum ? Optional.of(sum) : cost.fromPoints().map(FactorCost::ofEdges);
    }

    private static FactorCost ofEdges(PairCosts pairs) {
        List<CostFactor> edges = new ArrayList<>();
        for (int k = 0; k < pairs.shape().length; k++) {
            for (int l = k + 1; l < pairs.shape().length; l++) {
                if (pairs.weight(k, l) != 0) {
                    edges.add(new CostFactor(new int[] {k, l}, pairs.among(k, l)));
                }
            }
        }
        return new FactorCost(Tuples.zeros(pairs.shape()), edges);
    }

    /** The factors over two or more marginals. No two have the same scope. */
    public List<CostFactor> factors() {
        return factors;
    }

    /** The term of each point of marginal k on its own, as a rule 0. Callers must not change the array. */
    public double[] unary(int k) {
        return unary[k];
    }

    /** The junction tree, whose factors are numbered as in {@link #factors}. It is found once. */
    public JunctionTree tree() {
        JunctionTree found = tree;
        if (found == null) {
            found = JunctionTree.of(shape, factors.stream().map(CostFactor::scope).toList());
            tree = found;
        }
        return found;
    }

    /** The terms among some marginals, in ascending order. Between two they are a plain matrix. */
    public Cost among(int... marginals) {
        FactorCost part = new FactorCost(Arrays.stream(marginals).mapToObj(k -> unary[k]).toArray(double[][]::new),
                factors.stream().map(factor -> new CostFactor(Arrays.stream(factor.scope())
                        .map(k -> Arrays.binarySearch(marginals, k)).toArray(), factor.cost()))
                        .filter(factor -> Arrays.stream(factor.scope()).allMatch(k -> k >= 0)).toList());
        if (marginals.length > 2) {
            return part;
        }
        return part.factors.size() == 1 && Arrays.stream(part.unary).flatMapToDouble(Arrays::stream)
                .allMatch(term -> term == 0) ? part.factors.get(0).cost() : DenseCost.of(part.tensor(), part.mayForbid);
    }

    /** The factor over just marginals k and l, if there is one. */
    public Optional<CostFactor> between(int k, int l) {
        return factors.stream().filter(factor -> factor.scope().length == 2 && factor.axisOf(k) >= 0
                && factor.axisOf(l) >= 0).findFirst();
    }

    /** In ascending order, k, l and the marginals that l reaches without passing k. Only they affect l, given k. */
    public int[] beyond(int k, int l) {
        BitSet found = new BitSet();
        Deque<Integer> ahead = new ArrayDeque<>(List.of(l));
        found.set(k);
        found.set(l);
        while (!ahead.isEmpty()) {
            int from = ahead.remove();
            for (CostFactor factor : factors) {
                for (int next : factor.axisOf(from) < 0 ? new int[0] : factor.scope()) {
                    if (!found.get(next)) {
                        found.set(next);
                        ahead.add(next);
                    }
                }
            }
        }
        return found.stream().toArray();
    }

    @Override
    public int[] shape() {
        return shape;
    }

    @Override
    public double at(int[] index) {
        double sum = without(index, -1);
        for (CostFactor factor : factors) {
            sum += factor.at(index);
        }
        return sum;
    }

    @Override
    public void line(int[] index, int axis, double[] into) {
        double rest = without(index, axis);
        double[] line = new double[shape[axis]];
        System.arraycopy(unary[axis], 0, into, 0, line.length);
        for (CostFactor factor : factors) {
            if (factor.axisOf(axis) < 0) {
                rest += factor.at(index);
            } else {
                factor.line(index, axis, line);
                for (int j = 0; j < line.length; j++) {
                    into[j] += line[j];
                }
            }
        }
        for (int j = 0; j < line.length; j++) {
            into[j] += rest;
        }
    }

    /** The unary terms of all marginals but one. */
    private double without(int[] index, int axis) {
        double sum = 0;
        for (int k = 0; k < shape.length; k++) {
            sum += k == axis ? 0 : unary[k][index[k]];
        }
        return sum;
    }

    @Override
    public FactorCost restrictedTo(int[][] points) {
        return new FactorCost(IntStream.range(0, shape.length)
                .mapToObj(k -> Arrays.stream(points[k]).mapToDouble(j -> unary[k][j]).toArray())
                .toArray(double[][]::new),
                factors.stream().map(factor -> new CostFactor(factor.scope(), factor.cost().restrictedTo(
                        Arrays.stream(factor.scope()).mapToObj(k -> points[k]).toArray(int[][]::new)))).toList());
    }

    @Override
    public boolean mayForbid() {
        return mayForbid;
    }

    @Override
    public boolean mayHaveStandIns() {
        return factors.stream().anyMatch(factor -> factor.cost().mayHaveStandIns());
    }

    @Override
    public Optional<PairCosts> fromPoints() {
        return Optional.empty();
    }

    @Override
    public void edgeLine(int k, int i, int l, double[] into) {
        line(new int[] {i, i}, l, into);
    }

    @Override
    public <T> T match(Function<PairCosts, T> ifPoints, Function<DenseCost, T> ifTensor,
            Function<SparseCost, T> ifSparse) {
        return ifTensor.apply(DenseCost.of(tensor(), mayForbid));
    }

    /** The same entries in row-major order. There must be at most 2⁶² of them. */
    public CostTensor tensor() {
        int last = shape.length - 1;
        return CostTensor.view(shape, (from, count, into, at) -> {
            int[] index = Tuples.place(from, shape, new int[shape.length]);
            if (count == 1) {
                into[at] = at(index);
                return;
            }
            double[] line = new double[shape[last]];
            for (int done = 0, first = index[last]; done < count; done += line.length - first, first = 0) {
                line(index, last, line);
                System.arraycopy(line, first, into, at + done, Math.min(count - done, line.length - first));
                Tuples.next(index, shape, last, -1);
            }
        });
    }
}
