package dev.greenkhorn.internal.solver.exact;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.EntryList;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.SparseCost;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Partial transport at η = 0 as a balanced problem (Caffarelli and McCann, 2010; Chapel, Alaya and Gasso, 2020). Each
 * side gains a dummy point, which takes at no cost what the other side keeps back. The pair of dummies is forbidden.
 */
public final class DummyPoints {
    /** A surplus below this share of a total is rounding, and gets no dummy. */
    private static final double ROUNDING = 1e-14;
    private static final double LEAST_TOLERANCE = 1e-12;

    private final Instance real;
    private final double mass;
    private final int[] sizes;
    /** The weights, with each dummy last. */
    private final double[][] weights = new double[2][];

    private DummyPoints(Instance real, double mass) {
        this.real = real;
        this.mass = mass;
        sizes = real.shape();
        // No point can use more than the mass. Cutting off the rest keeps a small mass from being lost in the totals.
        Arrays.setAll(weights, k -> Arrays.stream(real.weights(k)).map(weight -> Math.min(weight, 2 * mass)).toArray());
        double[] totals = Arrays.stream(weights).mapToDouble(side -> Arrays.stream(side).sum()).toArray();
        for (int k = 0; k < 2; k++) {
            if (totals[1 - k] - mass > ROUNDING * totals[1 - k]) {
                weights[k] = Arrays.copyOf(weights[k], sizes[k] + 1);
                weights[k][sizes[k]] = totals[1 - k] - mass;
            }
        }
    }

    /**
     * As {@link ExactSolver#solve}, for plans of this total whose marginals are at most the weights.
     *
     * @param start potentials of both marginals to start from, in the cost's units
     */
    public static ExactOutcome solve(Instance instance, double mass, Optional<double[][]> start,
            SolveSettings settings, Optional<Function<Instance, Engine>> device) {
        DummyPoints padded = new DummyPoints(instance, mass);
        return padded.withoutDummies(ExactSolver.solve(new Instance(padded.cost(), padded.weights),
                start.map(padded::start), settings, device), Math.max(LEAST_TOLERANCE, settings.options().tolerance()));
    }

    private double[] start(double[][] potentials) {
        double[] columns = Arrays.copyOf(potentials[1], weights[1].length);
        Arrays.fill(columns, sizes[1], columns.length, -Arrays.stream(potentials[0]).max().orElseThrow());
        return columns;
    }

    private Cost cost() {
        int[] shape = {weights[0].length, weights[1].length};
        if (Arrays.equals(shape, sizes)) {
            return real.cost();
        }
        return real.cost().sparse().<Cost>map(sparse -> padded(sparse.byPointsOf(0)))
                .orElseGet(() -> DenseCost.of(CostTensor.view(shape, this::read), true));
    }

    private SparseCost padded(EntryList rows) {
        int added = weights[1].length - sizes[1];
        int[] starts = new int[weights[0].length + 1];
        for (int i = 0; i < weights[0].length; i++) {
            starts[i + 1] = starts[i] + (i < sizes[0] ? rows.starts()[i + 1] - rows.starts()[i] + added : sizes[1]);
        }
        int size = starts[weights[0].length];
        EntryList all = new EntryList(starts, new int[size], new double[size]);
        Arrays.fill(all.columns(), sizes[1]);
        for (int i = 0; i < sizes[0]; i++) {
            int count = rows.starts()[i + 1] - rows.starts()[i];
            System.arraycopy(rows.columns(), rows.starts()[i], all.columns(), starts[i], count);
            System.arraycopy(rows.costs(), rows.starts()[i], all.costs(), starts[i], count);
        }
        System.arraycopy(Tuples.range(sizes[1]), 0, all.columns(), starts[sizes[0]], size - starts[sizes[0]]);
        return new SparseCost(all, weights[1].length);
    }

    /** The padded matrix as a {@link CostTensor.Source}. Scans ask for rows, and all else for single entries. */
    private void read(long from, int count, double[] into, int at) {
        int width = weights[1].length;
        int row = (int) (from / width);
        int column = (int) (from % width);
        int done = count > 1 && row < sizes[0] ? Math.min(count, sizes[1] - column) : 0;
        if (done > 0 && real.cost() instanceof PairCosts pairs) {
            pairs.edgeLine(0, row, 1, column, done, into, at);
        } else if (done > 0) {
            ((DenseCost) real.cost()).read((long) row * sizes[1] + column, done, into, at);
        }
        for (; done < count; done++) {
            int[] index = {(int) ((from + done) / width), (int) ((from + done) % width)};
            int dummies = (index[0] == sizes[0] ? 1 : 0) + (index[1] == sizes[1] ? 1 : 0);
            into[at + done] = dummies == 0 ? real.cost().at(index) : dummies == 1 ? 0 : Double.POSITIVE_INFINITY;
        }
    }

    /** The plan between the real points, with its error measured against the mass that was asked for. */
    private ExactOutcome withoutDummies(ExactOutcome padded, double tolerance) {
        SparseEntries.Builder builder = new SparseEntries.Builder();
        int[][] points = padded.plan().points();
        for (int e = 0; e < padded.plan().masses().length; e++) {
            if (points[0][e] < sizes[0] && points[1][e] < sizes[1]) {
                builder.add(points[0][e], points[1][e], padded.plan().masses()[e]);
            }
        }
        SparseEntries plan = builder.build();
        Outcome found = padded.outcome();
        double error = Math.abs(Arrays.stream(plan.masses()).sum() / mass - 1);
        double[][] logRatios = new double[2][];
        double[][] potentials = new double[2][];
        for (int k = 0; k < 2; k++) {
            double[] given = real.weights(k);
            double[] marginal = plan.marginal(k, given.length);
            logRatios[k] = IntStream.range(0, given.length).mapToDouble(j -> Math.log(marginal[j] / given[j]))
                    .toArray();
            potentials[k] = Arrays.copyOf(found.potentials()[k], given.length);
            error = Math.max(error, IntStream.range(0, given.length)
                    .mapToDouble(j -> Math.max(0, marginal[j] - given[j])).sum() / mass);
        }
        Stop stop = found.stop() == Stop.CONVERGED && error > tolerance ? Stop.STALLED : found.stop();
        return new ExactOutcome(new Outcome(stop, error, found.cost(), found.iterations(), found.passes(), potentials,
                logRatios, found.engine()), plan, padded.lowerBound(),
                error > tolerance ? Double.POSITIVE_INFINITY : padded.upperBound());
    }
}
