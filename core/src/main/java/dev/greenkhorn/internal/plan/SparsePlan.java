package dev.greenkhorn.internal.plan;

import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.internal.engine.sparse.BoxBound;
import dev.greenkhorn.internal.engine.sparse.ConvexLine;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.factor.Searches;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The plan of an unregularised solve, which is a list of tuples. */
public final class SparsePlan implements PlanReader {
    /** Points of zero weight get their greatest potentials if they are this few, or in this few tuples. */
    private static final int FEW_POINTS = 16;
    private static final double FEW_ENTRIES = 2e8;

    private final PreparedProblem prepared;
    private final double[][] potentials;
    private final Completion completion;
    private final QueryEngines engines;
    private final int[] shape;
    /** The entries by the user's points, in row-major order. */
    private final SparseEntries entries;
    private final int[][] points;
    private final double[] masses;

    /** Takes the potentials over the points that have weight, in the cost's units. */
    public SparsePlan(PreparedProblem prepared, SparseEntries found, double[][] potentials, Completion completion,
            QueryEngines engines) {
        this.engines = engines;
        this.prepared = prepared;
        this.potentials = potentials;
        this.completion = completion;
        shape = prepared.fullCost().shape();
        points = new int[shape.length][];
        Arrays.setAll(points, k -> Arrays.stream(found.points()[k]).map(j -> prepared.support()[k][j]).toArray());
        int[] order = new SparseEntries(points, found.masses()).order(Tuples.range(shape.length));
        Arrays.setAll(points, k -> Arrays.stream(order).map(e -> points[k][e]).toArray());
        masses = Arrays.stream(order).mapToDouble(e -> found.masses()[e]).toArray();
        entries = new SparseEntries(points, masses);
    }

    /**
     * The potentials of marginal k at all its points. One of zero weight has the greatest that keeps ⊕f ≤ C.
     *
     * @param quickly whether a lower one will do where the greatest would take a long search, as for sparse images
     */
    public double[] potentials(int k, boolean quickly) {
        int[] places = prepared.places()[k];
        double[] all = Arrays.stream(places).mapToDouble(place -> place < 0 ? 0 : potentials[k][place]).toArray();
        int[] missing = IntStream.range(0, shape[k]).filter(i -> places[i] < 0).toArray();
        if (missing.length == 0 || prepared.instance().isFree(k)) {
            return all;
        }
        Cost cost = withPoints(k, missing);
        if (quickly && shape.length > 2 && missing.length > FEW_POINTS && cost.squaredDistances().isPresent()
                && ConvexLine.of(cost).isEmpty() && Searches.entries(cost) > FEW_ENTRIES) {
            double[] safe = BoxBound.potentials(prepared.geometry().plain().fromPoints().orElseThrow(), k,
                    potentials[k], cost.fromPoints().orElseThrow().coordinates(k));
            IntStream.range(0, missing.length).forEach(p -> all[missing[p]] = safe[p]);
            return all;
        }
        int[][] tuples = cheapest(cost, k, engines.onHost());
        for (int p = 0; p < missing.length; p++) {
            double value = tuples[p].length == 0 ? 0 : cost.at(tuples[p]);
            for (int l = 0; l < tuples[p].length; l++) {
                value -= l == k ? 0 : potentials[l][tuples[p][l]];
            }
            all[missing[p]] = value;
        }
        return all;
    }

    /** For each of a cost's points of marginal k, the tuple whose reduced cost is least. */
    private int[][] cheapest(Cost cost, int k, QueryEngines where) {
        double[][] others = potentials.clone();
        others[k] = new double[cost.shape()[k]];
        return completion.cheapest(cost, k, others, where);
    }

    /** The cost between these points of marginal k, and those of the others that have weight. */
    private Cost withPoints(int k, int[] chosen) {
        int[][] kept = prepared.support().clone();
        kept[k] = chosen;
        return prepared.fullCost().restrictedTo(kept);
    }

    @Override
    public double at(int[] inner) {
        int[] tuple = IntStream.range(0, inner.length).map(k -> prepared.support()[k][inner[k]]).toArray();
        int from = 0;
        int to = masses.length;
        while (from < to) {
            int middle = (from + to) >>> 1;
            int side = Arrays.compare(entries.tuple(middle), tuple);
            if (side == 0) {
                return masses[middle];
            }
            from = side < 0 ? middle + 1 : from;
            to = side < 0 ? to : middle;
        }
        return 0;
    }

    @Override
    public double total() {
        return Arrays.stream(masses).sum();
    }

    /** The plan's marginal k. */
    public double[] marginal(int k) {
        return entries.marginal(k, shape[k]);
    }

    @Override
    public List<PlanEntry> top(int count) {
        return IntStream.range(0, masses.length).boxed().sorted(Comparator.comparingDouble(e -> -masses[e]))
                .limit(count).map(e -> new PlanEntry(Arrays.stream(entries.tuple(e)).boxed().toList(), masses[e]))
                .toList();
    }

    @Override
    public void fill(double[] plan) {
        for (int e = 0; e < masses.length; e++) {
            int place = 0;
            for (int k = 0; k < shape.length; k++) {
                place = place * shape[k] + points[k][e];
            }
            plan[place] = masses[e];
        }
    }

    @Override
    public double[][] coupling(int k, int l) {
        double[][] coupling = new double[shape[k]][shape[l]];
        for (int e = 0; e < masses.length; e++) {
            coupling[points[k][e]][points[l][e]] += masses[e];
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
        int before = -1;
        double sent = 0;
        for (int e : entries.order(k, l)) {
            boolean samePair = before >= 0 && points[k][before] == points[k][e] && points[l][before] == points[l][e];
            sent = masses[e] + (samePair ? sent : 0);
            before = e;
            if (sent > most[points[k][e]]) {
                most[points[k][e]] = sent;
                partners[points[k][e]] = points[l][e];
            }
        }
        return partners;
    }

    @Override
    public double[][] mapOnto(int k, int l, double[][] targets) {
        double[] sent = marginal(k);
        double[][] means = new double[shape[k]][targets[0].length];
        for (int e = 0; e < masses.length; e++) {
            for (int d = 0; d < targets[0].length; d++) {
                means[points[k][e]][d] += masses[e] / sent[points[k][e]] * targets[points[l][e]][d];
            }
        }
        int[] idle = IntStream.range(0, sent.length).filter(i -> !(sent[i] > 0)).toArray();
        double[][] images = idle.length == 0 ? new double[0][] : images(withPoints(k, idle), k, l, idle, targets);
        for (int p = 0; p < idle.length; p++) {
            means[idle[p]] = images[p];
        }
        return means;
    }

    @Override
    public double[][] map(int k, int l, double[][] given) {
        PairCosts plain = prepared.geometry().plain().fromPoints().orElseThrow();
        double[][][] clouds = new double[shape.length][][];
        Arrays.setAll(clouds, h -> h == k ? BarycentricMaps.embedded(prepared, k, given) : plain.coordinates(h));
        return images(plain.over(clouds), k, l, Tuples.range(given.length),
                prepared.problem().marginals().get(l).points());
    }

    /** Where in l each of the cost's points of marginal k would go with a vanishing weight. They bear these numbers. */
    private double[][] images(Cost cost, int k, int l, int[] numbers, double[][] targets) {
        int[][] tuples = cheapest(cost, k, engines);
        double[][] images = new double[numbers.length][];
        for (int i = 0; i < images.length; i++) {
            if (tuples[i].length == 0) {
                throw BarycentricMaps.noPartner(numbers[i]);
            }
            images[i] = targets[prepared.support()[l][tuples[i][l]]].clone();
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
                .mapToObj(entries::tuple).toArray(int[][]::new);
    }

    @Override
    public double[][] pointGradient(int k) {
        Job.POINT_GRADIENT.check(prepared.problem());
        PairCosts cost = prepared.fullCost().fromPoints().orElseThrow();
        double[][] sums = new double[shape[k]][cost.dimension()];
        for (int l = 0; l < shape.length; l++) {
            for (int e = 0; cost.weight(k, l) != 0 && e < masses.length; e++) {
                cost.groundCost().addSlope(cost.coordinates(k), points[k][e], cost.coordinates(l), points[l][e],
                        cost.weight(k, l) * masses[e], sums[points[k][e]]);
            }
        }
        double[][] own = prepared.problem().marginals().get(k).points();
        Arrays.setAll(sums, i -> cost.groundCost().pullBack(own[i], sums[i]));
        return sums;
    }
}
