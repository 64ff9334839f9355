package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.engine.sparse.LeastOverall;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.CostTree;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The largest values of ⊕u − C/η over the tuples. Two marginals take the primitive <em>scan</em>. More take max-sum
 * messages where the cost has a skeleton, and are otherwise read line by line.
 */
public final class TopEntries {
    /** A tuple and its value. */
    public record Peak(double value, int[] index) {}

    /** Receives a line of the cost through an index, with the value of each of the line's entries. */
    public interface LineVisitor {
        void visit(int[] index, CostLine line, double[] values);
    }

    /** The start of a tuple, with the value of its best completion. */
    private record Prefix(double value, @Nullable Prefix before, int point) {}

    private static final Comparator<Peak> ASCENDING =
            Comparator.comparingDouble(Peak::value).thenComparing((a, b) -> Arrays.compare(b.index(), a.index()));

    private static final Comparator<Prefix> BEST_FIRST = (a, b) -> Double.compare(b.value(), a.value());

    private final Cost cost;
    private final double[][] terms;
    private final double eta;
    private final Function<Cost, CostScan> scans;
    private final Optional<CostTree> skeleton;

    /** The terms are u, by marginal and point. They are read at each call. */
    public TopEntries(Cost cost, double[][] terms, double eta, Function<Cost, CostScan> scans) {
        this.scans = scans;
        this.cost = cost;
        this.terms = terms;
        this.eta = eta;
        skeleton = CostTree.ifWorthwhile(cost);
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
        if (skeleton.isPresent()) {
            for (int point = 0; point < skeleton.get().cases(); point++) {
                search(skeleton.get(), point, best, count);
            }
        } else {
            scan((index, line, values) -> {
                double least = least(best, count);
                for (int j = 0; j < line.size(); j++) {
                    if (values[j] > least) {
                        int[] tuple = index.clone();
                        tuple[tuple.length - 1] = line.point(j);
                        offer(best, count, new Peak(values[j], tuple));
                        least = least(best, count);
                    }
                }
            });
        }
        return best.stream().sorted(ASCENDING.reversed()).toList();
    }

    /** The marginals that {@link #through} serves. */
    public int[] axes() {
        return skeleton.map(found -> new int[] {found.order()[0]}).orElse(Tuples.range(terms.length));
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
        } else if (skeleton.isPresent()) {
            for (int point = 0; point < skeleton.get().cases(); point++) {
                double[] best = skeleton.get().bestBelow(point, terms, 1 / eta)[k];
                Arrays.setAll(peaks, j -> Math.max(peaks[j], best[j]));
            }
        } else {
            scan((index, line, values) -> {
                for (int j = 0; j < line.size(); j++) {
                    int at = k == index.length - 1 ? line.point(j) : index[k];
                    peaks[at] = values[j] > peaks[at] ? values[j] : peaks[at];
                }
            });
        }
        return peaks;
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

    /** A beam search, which is exact: a prefix of one of the best tuples is among the best prefixes. */
    private void search(CostTree tree, int heldPoint, PriorityQueue<Peak> best, int count) {
        double[][] below = tree.bestBelow(heldPoint, terms, 1 / eta);
        double floor = least(best, count);
        int[] order = tree.order();
        List<Prefix> beam = List.of(new Prefix(Arrays.stream(below[order[0]]).max().orElseThrow(), null, 0));
        for (int at = 0; at < order.length; at++) {
            int k = order[at];
            int parent = tree.parents()[k];
            int back = parent < 0 ? 0 : at - 1 - Arrays.stream(order).boxed().toList().indexOf(parent);
            Map<Integer, List<Prefix>> ranked = new HashMap<>();
            List<Prefix> next = new ArrayList<>();
            double least = floor;
            // Each prefix has a child as good as itself, so a full beam leaves no room for anything worse.
            double cut = beam.size() < count ? floor : beam.get(count - 1).value();
            for (Prefix prefix : beam) {
                Prefix above = prefix;
                for (int step = 0; step < back; step++) {
                    above = Objects.requireNonNull(above.before());
                }
                List<Prefix> choices = ranked.computeIfAbsent(above.point(),
                        i -> rank(tree, k, i, below[k], prefix.value() - cut, count));
                for (Prefix choice : choices) {
                    double value = prefix.value() + (choice.value() - choices.get(0).value());
                    if (!(value > least)) {
                        break;
                    }
                    next.add(new Prefix(value, prefix, choice.point()));
                    if (next.size() >= 2L * count) {
                        keepBest(next, count);
                        least = next.get(count - 1).value();
                    }
                }
            }
            keepBest(next, count);
            beam = next;
        }
        for (Prefix whole : beam) {
            int[] tuple = new int[terms.length];
            Arrays.fill(tuple, heldPoint);
            Prefix prefix = whole;
            for (int at = order.length - 1; at >= 0; at--) {
                tuple[order[at]] = prefix.point();
                prefix = Objects.requireNonNull(prefix.before());
            }
            offer(best, count, new Peak(whole.value(), tuple));
        }
    }

    /** The points of marginal k within a margin of the best, in descending order, given its parent's. */
    private List<Prefix> rank(CostTree tree, int k, int parentPoint, double[] below, double margin, int count) {
        int parent = tree.parents()[k];
        double[] values = new double[below.length];
        Arrays.setAll(values, j -> below[j] - (parent < 0 ? 0 : tree.cost().pair(parent, parentPoint, k, j) / eta));
        double least = Arrays.stream(values).max().orElseThrow() - margin;
        return IntStream.range(0, values.length).filter(j -> values[j] >= least)
                .mapToObj(j -> new Prefix(values[j], null, j))
                .sorted(BEST_FIRST).limit(count).toList();
    }

    /** Prefixes arrive in sorted runs, so merging them is faster than keeping a heap. */
    private static void keepBest(List<Prefix> prefixes, int count) {
        prefixes.sort(BEST_FIRST);
        prefixes.subList(Math.min(count, prefixes.size()), prefixes.size()).clear();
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
