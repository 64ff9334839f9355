package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.sparse.ConvexLine;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The plan of an unregularised solve, which is a list of entries. */
public final class SparsePlan implements PlanReader {
    private final PreparedProblem prepared;
    private final double[][] potentials;
    private final QueryEngines engines;
    private final int[] shape;
    /** The entries in the user's row-major order: each as one key, by the user's points, and by mass. */
    private final long[] keys;
    private final int[][] points;
    private final double[] masses;

    /** Takes the potentials f and g over the points that have weight, in the cost's units. */
    public SparsePlan(PreparedProblem prepared, SparseEntries entries, double[][] potentials, QueryEngines engines) {
        this.engines = engines;
        this.prepared = prepared;
        this.potentials = potentials;
        shape = prepared.fullCost().shape();
        long[] unsorted = IntStream.range(0, entries.masses().length)
                .mapToLong(e -> key(entries.points()[0][e], entries.points()[1][e])).toArray();
        keys = Arrays.stream(unsorted).sorted().toArray();
        points = new int[][] {Arrays.stream(keys).mapToInt(key -> (int) (key / shape[1])).toArray(),
            Arrays.stream(keys).mapToInt(key -> (int) (key % shape[1])).toArray()};
        masses = new double[keys.length];
        for (int e = 0; e < keys.length; e++) {
            masses[Arrays.binarySearch(keys, unsorted[e])] = entries.masses()[e];
        }
    }

    private long key(int innerRow, int innerColumn) {
        return (long) prepared.support()[0][innerRow] * shape[1] + prepared.support()[1][innerColumn];
    }

    /** The potentials at all points. A point of zero weight has the greatest that keeps f ⊕ g ≤ C. */
    public Potentials potentials() {
        double[][] all = Tuples.zeros(shape);
        for (int k = 0; k < 2; k++) {
            int[] places = prepared.places()[k];
            int[] missing = IntStream.range(0, shape[k]).filter(i -> places[i] < 0).toArray();
            double[] found = missing.length == 0 ? new double[0]
                    : CostScan.transform(cheapest(withPoints(k, missing), k,
                            cost -> new CostScan(cost, engines.threads())), potentials[1 - k]);
            int next = 0;
            for (int i = 0; i < shape[k]; i++) {
                all[k][i] = places[i] < 0 ? found[next++] : potentials[k][places[i]];
            }
        }
        return Potentials.of(0, all);
    }

    /** For each of a cost's points of marginal k, the entry whose reduced cost is least. */
    private EntryList cheapest(Cost cost, int k, Function<Cost, CostScan> scan) {
        return ConvexLine.of(cost).map(line -> line.cheapest(k, potentials[1 - k]))
                .orElseGet(() -> scan.apply(cost).cheapest(k, cost.shape()[k], potentials[1 - k]));
    }

    /** The cost between these points of marginal k, and those of the other that have weight. */
    private Cost withPoints(int k, int[] chosen) {
        int[][] kept = prepared.support().clone();
        kept[k] = chosen;
        return prepared.fullCost().restrictedTo(kept);
    }

    @Override
    public double at(int[] inner) {
        int e = Arrays.binarySearch(keys, key(inner[0], inner[1]));
        return e < 0 ? 0 : masses[e];
    }

    @Override
    public double total() {
        return Arrays.stream(masses).sum();
    }

    /** The plan's marginal k. */
    public double[] marginal(int k) {
        return new SparseEntries(points, masses).marginal(k, shape[k]);
    }

    @Override
    public List<PlanEntry> top(int count) {
        return IntStream.range(0, masses.length).boxed().sorted(Comparator.comparingDouble(e -> -masses[e]))
                .limit(count).map(e -> new PlanEntry(List.of(points[0][e], points[1][e]), masses[e])).toList();
    }

    @Override
    public void fill(double[] plan) {
        for (int e = 0; e < masses.length; e++) {
            plan[(int) keys[e]] = masses[e];
        }
    }

    @Override
    public double[][] coupling(int k, int l) {
        double[][] coupling = new double[shape[k]][shape[l]];
        for (int e = 0; e < masses.length; e++) {
            coupling[points[k][e]][points[l][e]] = masses[e];
        }
        return coupling;
    }

    @Override
    public double[][] apply(int k, int l, double[][] matrix) {
        double[][] product = new double[shape[k]][matrix[0].length];
        for (int e = 0; e < masses.length; e++) {
            for (int f = 0; f < matrix[0].length; f++) {
                product[points[k][e]][f] += masses[e] * matrix[points[l][e]][f];
            }
        }
        return product;
    }

    @Override
    public int[] bestPartners(int k, int l) {
        int[] partners = new int[shape[k]];
        Arrays.fill(partners, -1);
        double[] most = new double[shape[k]];
        for (int e = 0; e < masses.length; e++) {
            if (masses[e] > most[points[k][e]]) {
                most[points[k][e]] = masses[e];
                partners[points[k][e]] = points[l][e];
            }
        }
        return partners;
    }

    @Override
    public double[][] map(int k, int l) {
        double[][] targets = BarycentricMaps.targets(prepared, l);
        double[] sent = marginal(k);
        double[][] means = new double[shape[k]][targets[0].length];
        for (int e = 0; e < masses.length; e++) {
            for (int d = 0; d < targets[0].length; d++) {
                means[points[k][e]][d] += masses[e] / sent[points[k][e]] * targets[points[l][e]][d];
            }
        }
        int[] idle = IntStream.range(0, sent.length).filter(i -> !(sent[i] > 0)).toArray();
        double[][] images = idle.length == 0 ? new double[0][] : images(withPoints(k, idle), k, idle, targets);
        for (int p = 0; p < idle.length; p++) {
            means[idle[p]] = images[p];
        }
        return means;
    }

    @Override
    public double[][] map(int k, int l, double[][] given) {
        PairCosts plain = prepared.geometry().plain().fromPoints().orElseThrow();
        double[][][] clouds = {plain.coordinates(0), plain.coordinates(1)};
        clouds[k] = BarycentricMaps.embedded(prepared, k, given);
        return images(plain.over(clouds), k, Tuples.range(given.length), BarycentricMaps.targets(prepared, l));
    }

    /** Where each of the cost's points of marginal k would go with a vanishing weight. They bear these numbers. */
    private double[][] images(Cost cost, int k, int[] numbers, double[][] targets) {
        EntryList best = cheapest(cost, k, engines::scan);
        double[][] images = new double[numbers.length][];
        for (int i = 0; i < images.length; i++) {
            if (best.starts()[i] == best.starts()[i + 1]) {
                throw BarycentricMaps.noPartner(numbers[i]);
            }
            images[i] = targets[prepared.support()[1 - k][best.columns()[best.starts()[i]]]].clone();
        }
        return images;
    }

    @Override
    public int[][] sample(int count, long seed) {
        if (masses.length == 0 && count > 0) {
            throw new InvalidProblemException("the solve stopped before it sent any mass, so there is none to draw");
        }
        double[] sums = masses.clone();
        for (int e = 1; e < sums.length; e++) {
            sums[e] += sums[e - 1];
        }
        return new SplittableRandom(seed).doubles(count).mapToInt(draw -> GaussianDraws.pick(sums, draw))
                .mapToObj(e -> new int[] {points[0][e], points[1][e]}).toArray(int[][]::new);
    }

    @Override
    public double[][] pointGradient(int k) {
        Job.POINT_GRADIENT.check(prepared.problem());
        PairCosts cost = prepared.fullCost().fromPoints().orElseThrow();
        double[][] sums = new double[shape[k]][cost.dimension()];
        for (int e = 0; e < masses.length; e++) {
            cost.groundCost().addSlope(cost.coordinates(k), points[k][e], cost.coordinates(1 - k), points[1 - k][e],
                    cost.weight(0, 1) * masses[e], sums[points[k][e]]);
        }
        double[][] own = prepared.problem().marginals().get(k).points();
        Arrays.setAll(sums, i -> cost.groundCost().pullBack(own[i], sums[i]));
        return sums;
    }
}
