package dev.greenkhorn.internal.reference;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Scan;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The oracle: steps 4 and 5 of the paper's Algorithm 1 as printed, so every step sums the whole tensor again. It shares
 * no arithmetic with the other engines. It differs only in summing in the log domain, as exp(−C/η) underflows.
 */
final class ReferenceEngine implements Engine {
    private final Instance instance;
    private final int[] shape;
    private final ToDoubleFunction<int[]> cost;

    ReferenceEngine(Instance instance) {
        this.instance = instance;
        this.shape = instance.shape();
        cost = ReferenceCost.of(instance.cost());
    }

    @Override
    public String name() {
        return "reference";
    }

    /** Step 4, v ← v + log a − log r on the batch, and then step 5. */
    @Override
    public void project(Iterate iterate, int k, int[] batch, int count) {
        for (int b = 0; b < count; b++) {
            double logRatio = iterate.logRatios[k][batch[b]];
            if (logRatio != Double.NEGATIVE_INFINITY) {
                iterate.potentials[k][batch[b]] -= logRatio;
            }
        }
        recompute(iterate);
    }

    @Override
    public void balance(Iterate iterate, int k) {
        recompute(iterate);
        project(iterate, k, Tuples.range(shape[k]), shape[k]);
    }

    @Override
    public boolean hasSingle() {
        return false;
    }

    @Override
    public void recompute(Iterate iterate) {
        double[][] logMarginals = logMarginals(iterate);
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                store(iterate, k, j, logMarginals[k][j]);
            }
        }
    }

    @Override
    public void recompute(Iterate iterate, int k, int[] points, int count) {
        double[] logMarginal = logMarginals(iterate)[k];
        for (int p = 0; p < count; p++) {
            Cutoff.check();
            store(iterate, k, points[p], logMarginal[points[p]]);
        }
    }

    @Override
    public double evaluate(Iterate iterate) {
        recompute(iterate);
        double total = 0;
        int[] index = new int[shape.length];
        do {
            double mass = Math.exp(logPlan(iterate, index));
            if (mass > 0) {
                total += mass * cost.applyAsDouble(index);
            }
        } while (Tuples.next(index, shape));
        return total;
    }

    /** The mean over every tuple of a slice, each weighted by its entry relative to the slice's largest. */
    @Override
    public Optional<double[][]> sum(Iterate iterate, Sum sum) {
        double[][] means = new double[shape[sum.k()]][];
        for (int i = 0; i < means.length; i++) {
            int[] index = new int[shape.length];
            index[sum.k()] = i;
            double largest = Double.NEGATIVE_INFINITY;
            do {
                largest = Math.max(largest, logPlan(iterate, index));
            } while (Tuples.next(index, shape, sum.k(), -1));
            means[i] = largest == Double.NEGATIVE_INFINITY ? new double[0] : meanOfSlice(iterate, sum, index, largest);
        }
        return Optional.of(means);
    }

    private double[] meanOfSlice(Iterate iterate, Sum sum, int[] index, double largest) {
        double[] sums = new double[summand(sum, index, iterate.eta).length];
        double total = 0;
        do {
            double mass = Math.exp(logPlan(iterate, index) - largest);
            double[] terms = summand(sum, index, iterate.eta);
            total += mass;
            for (int f = 0; mass > 0 && f < sums.length; f++) {
                sums[f] += mass * terms[f];
            }
        } while (Tuples.next(index, shape, sum.k(), -1));
        for (int f = 0; f < sums.length; f++) {
            sums[f] /= total;
        }
        return sums;
    }

    private double[] summand(Sum sum, int[] index, double eta) {
        if (sum instanceof Sum.Weighted weighted) {
            double weight = weighted.levels()[0][index[0]] + weighted.levels()[1][index[1]]
                    - cost.applyAsDouble(index) / eta;
            return Arrays.stream(summand(weighted.plain(), index, eta)).map(term -> weight * term).toArray();
        }
        return sum instanceof Sum.Values given
                ? Arrays.stream(given.values()).mapToDouble(values -> values[index[sum.l()]]).toArray()
                : ReferenceCost.slope(instance.points(), sum.k(), index[sum.k()], sum.l(), index[sum.l()]);
    }

    /** Sorts every row and every column, and keeps the first few of each. */
    @Override
    public Optional<EntryList> scan(Scan scan) {
        boolean[][] listed = new boolean[shape[0]][shape[1]];
        for (int k = 0; k < 2; k++) {
            for (int line = 0; line < shape[k]; line++) {
                firstOfLine(scan, k, line).forEach(pair -> listed[pair[0]][pair[1]] = true);
            }
        }
        int[] starts = new int[shape[0] + 1];
        List<int[]> pairs = new ArrayList<>();
        for (int i = 0; i < shape[0]; i++) {
            for (int j = 0; j < shape[1]; j++) {
                if (listed[i][j]) {
                    pairs.add(new int[] {i, j});
                }
            }
            starts[i + 1] = pairs.size();
        }
        return Optional.of(new EntryList(starts, pairs.stream().mapToInt(pair -> pair[1]).toArray(),
                pairs.stream().mapToDouble(cost).toArray()));
    }

    private List<int[]> firstOfLine(Scan scan, int k, int line) {
        ToDoubleFunction<int[]> key = pair -> scan.key(pair[0], pair[1], cost.applyAsDouble(pair));
        return IntStream.range(0, shape[1 - k])
                .mapToObj(partner -> k == 0 ? new int[] {line, partner} : new int[] {partner, line})
                .filter(pair -> key.applyAsDouble(pair) < scan.ceiling())
                .sorted(Comparator.comparingDouble(key).thenComparingInt(pair -> scan.tieOrder(k, line, pair[1 - k])))
                .limit(k == 0 ? scan.perRow() : scan.perColumn()).toList();
    }

    /** Equation (3.12): log π = −C/η + ⊕v + ⊕log a. */
    private double logPlan(Iterate iterate, int[] index) {
        if (index[shape.length - 1] == 0) {
            Cutoff.check();
        }
        double sum = -cost.applyAsDouble(index) / iterate.eta;
        for (int k = 0; k < shape.length; k++) {
            sum += iterate.potentials[k][index[k]] + instance.logWeights(k)[index[k]];
        }
        return sum;
    }

    /** Step 5: log R_k(π) for each k. Each sum is taken relative to its largest term. */
    private double[][] logMarginals(Iterate iterate) {
        double[][] largest = Tuples.zeros(shape);
        for (double[] marginal : largest) {
            Arrays.fill(marginal, -Double.MAX_VALUE);
        }
        int[] index = new int[shape.length];
        do {
            double entry = logPlan(iterate, index);
            for (int k = 0; k < shape.length; k++) {
                largest[k][index[k]] = Math.max(largest[k][index[k]], entry);
            }
        } while (Tuples.next(index, shape));
        double[][] sums = Tuples.zeros(shape);
        do {
            double entry = logPlan(iterate, index);
            for (int k = 0; k < shape.length; k++) {
                sums[k][index[k]] += Math.exp(entry - largest[k][index[k]]);
            }
        } while (Tuples.next(index, shape));
        for (int k = 0; k < shape.length; k++) {
            for (int j = 0; j < shape[k]; j++) {
                sums[k][j] = largest[k][j] + Math.log(sums[k][j]);
            }
        }
        return sums;
    }

    /** With x = log(r/a), the score KL(a, r) = a·log(a/r) − a + r is a·(eˣ − 1 − x). */
    private void store(Iterate iterate, int k, int j, double logMarginal) {
        iterate.logRatios[k][j] = logMarginal - instance.logWeights(k)[j];
        double x = Math.min(iterate.logRatios[k][j], Iterate.SCORE_CEILING);
        double divergence = Math.abs(x) < 1e-5 ? x * x / 2 + x * x * x / 6 : Math.expm1(x) - x;
        iterate.scores[k][j] = instance.weights(k)[j] * divergence;
    }

    @Override
    public Optional<Contractor> contractor(Layout layout) {
        return Optional.of(new ReferenceContractor(layout));
    }

    @Override
    public void close() {
        // There is nothing to free.
    }
}
