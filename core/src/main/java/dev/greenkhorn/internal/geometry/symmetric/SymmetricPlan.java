package dev.greenkhorn.internal.geometry.symmetric;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The plan exp(⊕terms − C/η), in which every marginal has the same terms. Each question takes one scan of the sorted
 * tuples.
 */
public record SymmetricPlan(SymmetricCost cost, double[] terms, double eta, int threads) {
    /** The threads' matrices together have at most about this many entries. */
    private static final int MOST_ENTRIES = 1 << 24;
    /** All the sorted tuples with a smaller logarithm of their share of the mass are less than a rounding error. */
    private static final double NEVER_DRAWN = -70;

    /** Receives the sorted tuples that differ only in their last point, which runs from 0 to the walk's limit. */
    private interface LineVisitor {
        /** The values are the logarithms of the entries. */
        void visit(SortedWalk walk, int limit, double[] values);
    }

    private record Ranked(double value, int[] tuple) {}

    /** The same plan, divided by a mass with this logarithm. */
    public SymmetricPlan dividedBy(double logMass) {
        return new SymmetricPlan(cost, Arrays.stream(terms).map(term -> term - logMass / cost.marginals()).toArray(),
                eta, threads);
    }

    /**
     * The lower triangle of the coupling of any two marginals.
     *
     * @param logFloor a sorted tuple is left out if the logarithm of the mass of all its orders is not above this
     */
    public double[][] coupling(double logFloor) {
        int n = cost.points();
        int last = cost.marginals() - 1;
        double share = 1.0 / (last + 1) / last;
        double[][][] parts = new double[Math.max(1, Math.min(threads, MOST_ENTRIES / n / n))][n][];
        Cutoff.inParallel(parts.length, part -> {
            double[][] sums = parts[part];
            Arrays.setAll(sums, i -> new double[i + 1]);
            scan(part, parts.length, (walk, limit, values) -> {
                int[] index = walk.index;
                double total = 0;
                for (int j = 0; j <= limit; j++) {
                    double mass = share * mass(walk, j, values[j], logFloor);
                    total += mass;
                    for (int k = 0; mass > 0 && k < last; k++) {
                        sums[index[k]][j] += index[k] == j ? 2 * mass : mass;
                    }
                }
                for (int k = 0; total > 0 && k < last; k++) {
                    for (int l = k + 1; l < last; l++) {
                        sums[index[k]][index[l]] += index[k] == index[l] ? 2 * total : total;
                    }
                }
            });
        });
        for (int part = 1; part < parts.length; part++) {
            for (int i = 0; i < n; i++) {
                for (int j = 0; j <= i; j++) {
                    parts[0][i][j] += parts[part][i][j];
                }
            }
        }
        return parts[0];
    }

    /** For each point, the largest logarithm of an entry that holds it. */
    public double[] peaks() {
        double[][] parts = new double[threads][cost.points()];
        Cutoff.inParallel(threads, part -> {
            double[] peaks = parts[part];
            Arrays.fill(peaks, Double.NEGATIVE_INFINITY);
            scan(part, threads, (walk, limit, values) -> {
                double best = Double.NEGATIVE_INFINITY;
                for (int j = 0; j <= limit; j++) {
                    peaks[j] = values[j] > peaks[j] ? values[j] : peaks[j];
                    best = values[j] > best ? values[j] : best;
                }
                for (int k = 0; k < walk.index.length - 1; k++) {
                    peaks[walk.index[k]] = Math.max(peaks[walk.index[k]], best);
                }
            });
        });
        double[] peaks = new double[cost.points()];
        Arrays.setAll(peaks, j -> Arrays.stream(parts).mapToDouble(part -> part[j]).max().orElseThrow());
        return peaks;
    }

    /** The tuples of the largest entries, in descending order and without the forbidden. */
    public List<int[]> top(int count) {
        PriorityQueue<Ranked> best = new PriorityQueue<>(Comparator.comparingDouble(Ranked::value));
        scan(0, 1, (walk, limit, values) -> {
            for (int j = 0; count > 0 && j <= limit; j++) {
                if (values[j] > (best.size() < count ? Double.NEGATIVE_INFINITY : best.element().value())) {
                    best.add(new Ranked(values[j], tuple(walk, j)));
                    if (best.size() > count) {
                        best.remove();
                    }
                }
            }
        });
        List<int[]> tuples = new ArrayList<>();
        for (Ranked each : best.stream().sorted(Comparator.comparingDouble(Ranked::value).reversed()).toList()) {
            int[] order = Arrays.stream(each.tuple()).sorted().toArray();
            for (boolean more = true; more && tuples.size() < count; more = nextOrder(order)) {
                tuples.add(order.clone());
            }
        }
        return tuples;
    }

    /** Draws tuples from a plan of mass 1: each a sorted one, by inverting their distribution, in a random order. */
    public int[][] sample(int count, SplittableRandom random) {
        double[] draws = random.doubles(count).sorted().toArray();
        List<int[]> drawn = new ArrayList<>();
        double[] below = {0};
        scan(0, 1, (walk, limit, values) -> {
            for (int j = 0; j <= limit && drawn.size() < count; j++) {
                below[0] += mass(walk, j, values[j], NEVER_DRAWN);
                while (drawn.size() < count && draws[drawn.size()] < below[0]) {
                    drawn.add(tuple(walk, j));
                }
            }
        });
        // Rounding may leave the total just short of a draw.
        Supplier<int[]> heaviest = () -> top(1).get(0);
        int[][] tuples = Stream.concat(drawn.stream(), Stream.generate(heaviest).limit(count - drawn.size()))
                .toArray(int[][]::new);
        int[][] shuffled = new int[count][];
        int[] places = shuffled(count, random);
        Arrays.setAll(shuffled,
                s -> Arrays.stream(shuffled(cost.marginals(), random)).map(k -> tuples[places[s]][k]).toArray());
        return shuffled;
    }

    /** Visits every so many lines. */
    private void scan(int part, int parts, LineVisitor visitor) {
        int last = cost.marginals() - 1;
        SortedWalk walk = new SortedWalk(cost);
        double[] values = new double[cost.points()];
        double scale = 1 / eta;
        long[] turn = {0};
        // With no terms, the walk's exponent is the logarithm of the orders.
        walk.start(new double[cost.points()]);
        walk.visit(last, () -> {
            if (turn[0]++ % parts == part) {
                double outer = -scale * walk.within(last);
                for (int k = 0; k < last; k++) {
                    outer += terms[walk.index[k]];
                }
                int limit = walk.limit(last);
                double[] line = walk.line(last);
                for (int j = 0; j <= limit; j++) {
                    values[j] = outer + terms[j] - scale * line[j];
                }
                visitor.visit(walk, limit, values);
            }
        });
    }

    /** The mass of all the orders of a line's tuple, or 0 if its logarithm is about the floor or less. */
    private static double mass(SortedWalk walk, int j, double value, double logFloor) {
        int last = walk.index.length - 1;
        double logMass = value + walk.exponent(last);
        return logMass > logFloor ? Math.exp(logMass) / (j == walk.limit(last) ? walk.run(last) + 1 : 1) : 0;
    }

    private static int[] tuple(SortedWalk walk, int j) {
        int[] tuple = walk.index.clone();
        tuple[tuple.length - 1] = j;
        return tuple;
    }

    /** Steps to the next distinct order of some points, lexicographically, and says whether there was one. */
    private static boolean nextOrder(int[] order) {
        int place = order.length - 2;
        while (place >= 0 && order[place] >= order[place + 1]) {
            place--;
        }
        if (place < 0) {
            return false;
        }
        int larger = order.length - 1;
        while (order[larger] <= order[place]) {
            larger--;
        }
        int moved = order[place];
        order[place] = order[larger];
        order[larger] = moved;
        Arrays.sort(order, place + 1, order.length);
        return true;
    }

    /** The numbers below a count, in a random order. */
    private static int[] shuffled(int count, SplittableRandom random) {
        int[] numbers = new int[count];
        for (int i = 1; i < count; i++) {
            int place = random.nextInt(i + 1);
            numbers[i] = numbers[place];
            numbers[place] = i;
        }
        return numbers;
    }
}
