package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Measure;
import dev.greenkhorn.Options;
import dev.greenkhorn.Potentials;
import dev.greenkhorn.Precision;
import dev.greenkhorn.Problem;
import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.UserUnits;
import java.util.Arrays;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small problems, and solves of them on the {@link BruteForceEngine}. */
public final class Fixtures {
    private Fixtures() {}

    /** A problem with these costs, in row-major order, and fixed marginals. */
    public static Instance tensor(double[] costs, double[]... weights) {
        int[] shape = Arrays.stream(weights).mapToInt(axis -> axis.length).toArray();
        boolean forbids = Arrays.stream(costs).anyMatch(Double::isInfinite);
        return new Instance(DenseCost.of(CostTensor.of(shape, costs), forbids), weights);
    }

    /** Random costs in [0, 1), and random weights that total 1. */
    public static Instance random(long seed, int... shape) {
        Random random = new Random(seed);
        double[][] weights = Arrays.stream(shape).mapToObj(n -> weights(random, n)).toArray(double[][]::new);
        return tensor(random.doubles(Arrays.stream(shape).reduce(1, (a, b) -> a * b)).toArray(), weights);
    }

    /** Random weights that total 1. */
    public static double[] weights(Random random, int size) {
        double[] weights = random.doubles(size, 0.2, 1).toArray();
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(w -> w / total).toArray();
    }

    /** A solve that starts at v = 0, in double precision. */
    public static TransportState start(Instance instance, double eta) {
        return start(instance, eta, Options.defaults());
    }

    /** The same, under the tolerance and the limits of these options. */
    public static TransportState start(Instance instance, double eta, Options options) {
        return new TransportState(instance, new BruteForceEngine(instance), new Iterate(instance.shape(), eta),
                settings(instance, options));
    }

    /** The settings of a solve in double precision, under the tolerance and the limits of these options. */
    public static SolveSettings settings(Instance instance, Options options) {
        UserUnits units = new UserUnits() {
            @Override
            public int[][] support() {
                return Arrays.stream(instance.shape()).mapToObj(Tuples::range).toArray(int[][]::new);
            }

            @Override
            public double offset() {
                return 0;
            }

            @Override
            public Potentials potentials(Iterate iterate) {
                return Potentials.of(iterate.eta, iterate.potentials);
            }
        };
        return new SolveSettings(options.withPrecision(Precision.DOUBLE), instance.shape(), Optional.empty(), 0,
                Optional::empty, null, units, System.nanoTime(), new DecisionLog());
    }

    /** A free support of 5 random points, at the centre of a star of three small measures with this penalty. */
    public static PreparedProblem star(double eta, double rho) {
        Random random = new Random(7);
        Problem problem = Problem.of(IntStream.of(5, 4, 6, 2).mapToObj(size -> {
            double[][] points = Stream.generate(() -> random.doubles(2).toArray()).limit(size).toArray(double[][]::new);
            return size == 5 ? Measure.uniform(points) : Measure.of(points, weights(random, size));
        }).toList()).withGraph(Graph.star()).withEta(eta).withUnbalanced(rho).withFree(0);
        return PreparedProblem.of(problem, false);
    }

    /** Takes Sinkhorn steps, each onto the next marginal, and then measures the error. */
    public static void sinkhorn(TransportState state, int steps) {
        for (int step = 0; step < steps; step++) {
            state.balance(step % state.instance().marginals());
        }
        state.certify();
    }
}
