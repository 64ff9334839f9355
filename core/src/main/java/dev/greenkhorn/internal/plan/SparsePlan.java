package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.CostLine;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The plan of an unregularised solve, which is a list of entries. */
public final class SparsePlan implements PlanReader {
    private final PreparedProblem prepared;
    private final double[][] potentials;
    private final int[] shape;
    /** The entries in the user's row-major order: each as one key, by the user's points, and by mass. */
    private final long[] keys;
    private final int[][] points;
    private final double[] masses;

    /** Takes the potentials f and g over the points that have weight, in the cost's units. */
    public SparsePlan(PreparedProblem prepared, SparseEntries entries, double[][] potentials) {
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
            CostLine line = new CostLine(withAllPoints(k), 1 - k);
            for (int i = 0; i < shape[k]; i++) {
                if (prepared.places()[k][i] >= 0) {
                    all[k][i] = potentials[k][prepared.places()[k][i]];
                } else {
                    int best = line.of(i).cheapest(potentials[1 - k]);
                    all[k][i] = best < 0 ? 0 : line.cost(best) - potentials[1 - k][line.point(best)];
                }
            }
        }
        return Potentials.of(0, all);
    }

    /** The cost between all points of marginal k, and those of the other that have weight. */
    private Cost withAllPoints(int k) {
        int[][] kept = prepared.support().clone();
        kept[k] = Tuples.range(shape[k]);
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
    public double[] apply(int k, int l, double[] vector) {
        double[] product = new double[shape[k]];
        for (int e = 0; e < masses.length; e++) {
            product[points[k][e]] += masses[e] * vector[points[l][e]];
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
        Cost cost = withAllPoints(k);
        Arrays.setAll(means, i -> sent[i] > 0 ? means[i] : image(cost, k, i, targets));
        return means;
    }

    @Override
    public double[][] map(int k, int l, double[][] given) {
        PairCosts plain = prepared.geometry().plain().fromPoints().orElseThrow();
        double[][][] clouds = {plain.coordinates(0), plain.coordinates(1)};
        clouds[k] = BarycentricMaps.embedded(prepared, k, given);
        Cost cost = plain.over(clouds);
        double[][] targets = BarycentricMaps.targets(prepared, l);
        return IntStream.range(0, given.length).parallel().mapToObj(i -> image(cost, k, i, targets))
                .toArray(double[][]::new);
    }

    /** Where point i of marginal k would go if it had a vanishing weight. */
    private double[] image(Cost cost, int k, int i, double[][] targets) {
        CostLine line = new CostLine(cost, 1 - k).of(i);
        int best = line.cheapest(potentials[1 - k]);
        if (best < 0) {
            throw BarycentricMaps.noPartner(i);
        }
        return targets[prepared.support()[1 - k][line.point(best)]].clone();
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
