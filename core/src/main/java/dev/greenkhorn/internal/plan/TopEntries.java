package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.LeastOverall;
import dev.greenkhorn.internal.engine.sparse.TupleSifter;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.FactorCost;
import dev.greenkhorn.internal.geometry.factor.MinSum;
import dev.greenkhorn.internal.geometry.factor.MinSum.Minima;
import dev.greenkhorn.internal.geometry.factor.Searches;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The largest values of ⊕u − C/η over the tuples. They are found by min-sum messages where the cost has a thin graph,
 * and otherwise by the primitive <em>scan</em>.
 */
public final class TopEntries {
    /** A tuple and its value. */
    public record Peak(double value, int[] index) {}

    /** Receives a line of the cost through an index, with the value of each of the line's entries. */
    public interface LineVisitor {
        void visit(int[] index, CostLine line, double[] values);
    }

    private static final Comparator<Peak> ASCENDING =
            Comparator.comparingDouble(Peak::value).thenComparing((a, b) -> Arrays.compare(b.index(), a.index()));

    private final Cost cost;
    private final double[][] terms;
    private final double eta;
    private final Function<Cost, CostScan> scans;
    private final Optional<FactorCost> factors;

    /** The terms are u, by marginal and point. They are read at each call. */
    public TopEntries(Cost cost, double[][] terms, double eta, Function<Cost, CostScan> scans) {
        this.scans = scans;
        this.cost = cost;
        this.terms = terms;
        this.eta = eta;
        factors = Searches.byMessages(cost);
    }

    /** The largest, in descending order and without the forbidden. */
    public List<Peak> top(int count) {
        if (terms.length == 2) {
            List<Peak> found = new ArrayList<>();
            LeastOverall.visit(cost, inCostUnits(0), inCostUnits(1), count, scans,
                    (i, j, entry) -> found.add(new Peak(terms[0][i] + terms[1][j] - entry / eta, new int[] {i, j})));
            found.sort(ASCENDING.reversed());
            return found;
        }
        PriorityQueue<Peak> best = new PriorityQueue<>(ASCENDING);
        if (factors.isPresent()) {
            Searches.inParts(factors.get(), (part, points) -> new BestTuples(part.tree(), minima(part, points), count,
                    -eta * least(best, count)).forEach(tuple -> offer(best, count, peak(tuple, points))));
        } else {
            TupleSifter sifter = CostScan.sifter(cost, 0, inCostUnits());
            for (int point = 0; point < terms[0].length; point++) {
                sifter.sift(point, (tuple, entry, reduced) -> {
                    offer(best, count, new Peak(-reduced / eta, tuple.clone()));
                    return -eta * least(best, count);
                }, -eta * least(best, count));
            }
            return best.stream().map(rough -> peak(rough.index())).sorted(ASCENDING.reversed()).toList();
        }
        return best.stream().sorted(ASCENDING.reversed()).toList();
    }

    /** The marginals that {@link #through} serves. */
    public int[] axes() {
        return factors.map(sum -> new int[] {sum.tree().order()[0]}).orElse(Tuples.range(terms.length));
    }

    /** For each point of marginal k, the largest value among its tuples. */
    public double[] through(int k) {
        double[] peaks = new double[terms[k].length];
        Arrays.fill(peaks, Double.NEGATIVE_INFINITY);
        if (terms.length == 2) {
            EntryList best = scans.apply(cost).cheapest(k, peaks.length, inCostUnits(1 - k));
            for (int i = 0; i < peaks.length; i++) {
                for (int e = best.starts()[i]; e < best.starts()[i + 1]; e++) {
                    peaks[i] = terms[k][i] + terms[1 - k][best.columns()[e]] - best.costs()[e] / eta;
                }
            }
        } else if (factors.isPresent()) {
            Searches.inParts(factors.get(), (part, points) -> {
                double[] least = minima(part, points).leastThrough(k);
                for (int j = 0; j < least.length; j++) {
                    peaks[points[k][j]] = Math.max(peaks[points[k][j]], -least[j] / eta);
                }
            });
        } else {
            int[][] tuples = scans.apply(cost).ofTuples().scan(inCostUnits()).tuples()[k];
            Arrays.setAll(peaks, j -> tuples[j].length == 0 ? Double.NEGATIVE_INFINITY : peak(tuples[j]).value());
        }
        return peaks;
    }

    private double[][] inCostUnits() {
        return IntStream.range(0, terms.length).mapToObj(this::inCostUnits).toArray(double[][]::new);
    }

    private double[] inCostUnits(int k) {
        return Arrays.stream(terms[k]).map(term -> eta * term).toArray();
    }

    /** Visits every line along the last axis. */
    public void scan(LineVisitor visitor) {
        int[] shape = cost.shape();
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        CostLine line = new CostLine(cost, last);
        double[] values = new double[shape[last]];
        do {
            double outer = 0;
            for (int k = 0; k < last; k++) {
                outer += terms[k][index[k]];
            }
            line.through(index);
            for (int e = 0; e < line.size(); e++) {
                values[e] = outer + terms[last][line.point(e)] - line.cost(e) / eta;
            }
            visitor.visit(index, line, values);
        } while (Tuples.next(index, shape, last, -1));
    }

    private Minima minima(FactorCost part, int[][] points) {
        return new MinSum(part).reducedBy(IntStream.range(0, terms.length)
                .mapToObj(k -> Arrays.stream(points[k]).mapToDouble(j -> eta * terms[k][j]).toArray())
                .toArray(double[][]::new));
    }

    /** A tuple of the part of the cost that has these points. */
    private Peak peak(int[] inPart, int[][] points) {
        return peak(IntStream.range(0, terms.length).map(k -> points[k][inPart[k]]).toArray());
    }

    private Peak peak(int[] tuple) {
        double value = 0;
        for (int k = 0; k < tuple.length; k++) {
            value += terms[k][tuple[k]];
        }
        return new Peak(value - (factors.isPresent() ? factors.get() : cost).at(tuple) / eta, tuple);
    }

    private static double least(PriorityQueue<Peak> best, int count) {
        return best.size() < count ? Double.NEGATIVE_INFINITY : best.element().value();
    }

    private static void offer(PriorityQueue<Peak> best, int count, Peak candidate) {
        best.add(candidate);
        if (best.size() > count) {
            best.remove();
        }
    }
}
