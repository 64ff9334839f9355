package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Measure;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Problem;
import dev.greenkhorn.internal.engine.Goal;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.FarPoints;
import dev.greenkhorn.internal.geometry.Geometry;
import dev.greenkhorn.internal.geometry.PointClouds;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.GroundCost;
import dev.greenkhorn.internal.geometry.symmetric.SymmetricCost;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * A problem as engines see it, with the way back to the user's indices and units.
 *
 * @param labels what messages call each marginal
 * @param support for each marginal, the user's index of each point of positive weight
 * @param places the inverse of the support, with -1 at each point of zero weight
 */
public record PreparedProblem(Problem problem, List<String> labels, Geometry geometry, Instance instance,
        int[][] support, int[][] places, double eta) implements UserUnits {
    /** Checks and prepares a problem, under its own labels, on the calling thread. */
    public static PreparedProblem of(Problem problem, boolean anyIterates) {
        return of(problem, problem.labels(), anyIterates);
    }

    /** Checks and prepares a problem on the calling thread. */
    public static PreparedProblem of(Problem problem, List<String> labels, boolean anyIterates) {
        return of(problem, labels, anyIterates, 1);
    }

    /**
     * Checks and prepares a problem, on up to this many threads.
     *
     * @param labels what messages call each marginal
     * @param anyIterates whether the method may take any path to the optimum. The separable part of the cost is then
     *     taken out, and the points may be reordered, which moves the start and the ties but not the optimum.
     */
    public static PreparedProblem of(Problem problem, List<String> labels, boolean anyIterates, int threads) {
        double[][] all = MarginalTotals.weights(problem, labels);
        int[][] support = new int[all.length][];
        double[][] weights = new double[all.length][];
        for (int k = 0; k < all.length; k++) {
            double[] given = all[k];
            support[k] = IntStream.range(0, given.length).filter(j -> given[j] > 0).toArray();
        }
        PointClouds clouds = problem.hasGraphCost() && problem.factors().isEmpty() ? clouds(problem, labels) : null;
        if (clouds != null && anyIterates) {
            clouds.sort(support, threads);
        }
        int[][] places = new int[all.length][];
        for (int k = 0; k < all.length; k++) {
            weights[k] = new double[support[k].length];
            places[k] = new int[all[k].length];
            Arrays.fill(places[k], -1);
            for (int j = 0; j < support[k].length; j++) {
                weights[k][j] = all[k][support[k][j]];
                places[k][support[k][j]] = j;
            }
        }
        double[] penalties = IntStream.range(0, all.length).mapToDouble(problem::penalty).toArray();
        IntPredicate absorbing = k -> anyIterates && absorbs(problem, k);
        Geometry geometry = clouds != null
                ? clouds.prepare(support, weights, IntStream.range(0, all.length).allMatch(absorbing))
                : FactorProblems.prepare(problem, labels, support, weights, absorbing, threads);
        double eta = problem.eta().orElseGet(() -> DefaultEta.of(geometry.plain()));
        if (!(geometry.reach() / (eta == 0 ? 1 : eta) < 1e290)) {
            throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE,
                    "costs of size " + geometry.reach() + " overflow at eta " + eta
                    + "; rescale the data, or raise eta");
        }
        Instance instance = new Instance(geometry.reduced(), weights, penalties);
        return new PreparedProblem(problem, labels, geometry, instance, support, places, eta);
    }

    /** Only a fixed marginal's potentials can take up a term of the cost. */
    private static boolean absorbs(Problem problem, int k) {
        return Double.isInfinite(problem.penalty(k)) && problem.partialMass().isEmpty();
    }

    private static PointClouds clouds(Problem problem, List<String> labels) {
        PointClouds clouds = new PointClouds(problem.marginals().stream().map(Measure::points).toList(), labels::get,
                GroundCost.of(problem.pointCost()), problem.graph());
        if (problem.eta().orElse(0) == 0) {
            clouds.refuseUnderflow();
        }
        return clouds;
    }

    /** The same, with the costs of any {@link FarPoints} absorbed, for a method that may take any path. */
    public PreparedProblem absorbingFarPoints(double tolerance, int threads) {
        return FarPoints.absorbed(geometry, eta, k -> absorbs(problem, k), tolerance, threads)
                .map(absorbed -> new PreparedProblem(problem, labels, absorbed, instance.over(absorbed.reduced(),
                        IntStream.range(0, support.length).mapToObj(instance::weights).toArray(double[][]::new)),
                        support, places, eta)).orElse(this);
    }

    /** The same, for a solve to this tolerance whose steps project these many points of each marginal. */
    public PreparedProblem aimingAt(double tolerance, int[] batch) {
        double share = IntStream.range(0, batch.length)
                .mapToDouble(k -> Math.min(1, (double) batch[k] / instance.shape()[k])).average().orElseThrow();
        return new PreparedProblem(problem, labels, geometry,
                instance.aimingAt(Goal.of(eta, tolerance, batch.length, share)),
                support, places, eta);
    }

    /** The same, summed over sorted tuples if the marginals are identical and that is the least work. */
    public PreparedProblem sharingOnePotential() {
        return instance.goal().filter(goal -> instance.hasIdenticalMarginals())
                .flatMap(goal -> SymmetricCost.of(geometry, eta, goal.error()))
                .map(symmetric -> new PreparedProblem(problem, labels, symmetric.geometry(),
                        instance.offering(symmetric), support, places, eta))
                .filter(shared -> shared.instance.sorted().isPresent()).orElse(this);
    }

    /** The user's cost over all points, those of zero weight included. */
    public Cost fullCost() {
        return geometry.full();
    }

    /** The user's v at a point of the support, from an engine's. */
    public double potential(double[][] enginePotentials, int k, int j) {
        return enginePotentials[k][j] + geometry.offsets()[k][j] / eta;
    }

    @Override
    public Optional<Geometry> geometryOf(Instance solved) {
        return solved.equals(instance) ? Optional.of(geometry) : Optional.empty();
    }

    @Override
    public double offset() {
        double offset = 0;
        for (int k = 0; k < support.length; k++) {
            for (int j = 0; j < support[k].length; j++) {
                offset += instance.weights(k)[j] * geometry.offsets()[k][j];
            }
        }
        return offset;
    }

    @Override
    public Potentials potentials(Iterate iterate) {
        double[][] all = Tuples.zeros(fullCost().shape());
        for (int k = 0; k < all.length; k++) {
            for (int j = 0; j < support[k].length; j++) {
                all[k][support[k][j]] = iterate.potentials[k][j] + geometry.offsets()[k][j] / unit(iterate.eta);
            }
        }
        return Potentials.of(iterate.eta, all);
    }

    /** What potentials at some η are multiplied by to be in the cost's units. */
    private static double unit(double eta) {
        return eta == 0 ? 1 : eta;
    }

    /** For a problem at η = 0, the user's potentials over the points that have weight. */
    public double[][] inCostUnits(Potentials potentials) {
        Iterate iterate = new Iterate(instance.shape(), eta);
        load(potentials, iterate);
        return iterate.potentials;
    }

    /** Starts an iterate at the user's potentials. */
    public void load(Potentials potentials, Iterate iterate) {
        int[] shape = IntStream.range(0, potentials.marginals()).map(k -> potentials.get(k).length).toArray();
        if (!Arrays.equals(shape, fullCost().shape())) {
            throw new InvalidProblemException(ErrorCode.WRONG_SHAPE,
                    "the warm start has the shape " + Arrays.toString(shape)
                    + ", but the problem has " + Arrays.toString(fullCost().shape()));
        }
        for (int k = 0; k < shape.length; k++) {
            double[] given = potentials.get(k);
            for (int j = 0; j < support[k].length; j++) {
                double value = given[support[k][j]] * (unit(potentials.eta()) / unit(eta))
                        - geometry.offsets()[k][j] / unit(eta);
                if (!(Math.abs(value) < 1e290)) {
                    throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE, "the warm start overflows at eta " + eta);
                }
                iterate.potentials[k][j] = instance.isFree(k) ? 0 : value;
            }
        }
    }
}
