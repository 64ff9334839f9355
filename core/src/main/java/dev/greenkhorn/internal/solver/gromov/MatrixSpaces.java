package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.contract.Multiplier;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * Two spaces whose costs are stored. With each cost split into its symmetric part S and its antisymmetric part A,
 * ∇E = −4·(S₁πS₂ + A₁πA₂ᵀ) plus terms of one point. That is two matrix products, or four if neither cost is symmetric.
 * See Peyré, Cuturi and Solomon, "Gromov-Wasserstein Averaging of Kernel and Distance Matrices", 2016.
 *
 * <p>The state is the gradient itself: a matrix whose rows and columns have the mean 0, and then the term of each
 * point.
 */
final class MatrixSpaces implements Spaces {
    /** Entries below this share of their row's mean add less than a rounding error, and could be slow subnormals. */
    private static final double NEGLIGIBLE = 0x1p-56;
    /** A plan with less than this share of its entries is multiplied entry by entry. */
    private static final double SPARSE_SHARE = 0.05;

    private final Relations[] relations = new Relations[2];
    private final Optional<double[][]> across;
    private final double[][] shares;
    private final double shift;
    private final double alpha;
    private final int threads;
    private final int rows;
    private final int columns;
    private final double[] stateWeights;
    private final Multiplier multiplier;
    /** Holds the plan, and then its product with both costs. */
    private final double[][] work;
    /** The plan times each part of the second cost that the first has too. */
    private final double[][][] halves;

    MatrixSpaces(GromovProblem problem, double[][] shares, int threads) {
        this.shares = shares;
        this.threads = threads;
        alpha = problem.alpha();
        rows = shares[0].length;
        columns = shares[1].length;
        double[][][] within = {StoredCosts.within(problem, 0, threads), StoredCosts.within(problem, 1, threads)};
        across = StoredCosts.across(problem, threads);
        // E depends only on differences, so what all the costs share is taken off, and loses no digits in the squares.
        DoubleSummaryStatistics range = Relations.range(within[0]);
        range.combine(Relations.range(within[1]));
        shift = Math.max(range.getMin(), Math.min(0, range.getMax()));
        Arrays.setAll(relations, k -> Relations.split(within[k], shift, k == 1));
        work = new double[rows][columns];
        halves = new double[Math.min(relations[0].parts().size(), relations[1].parts().size())][rows][columns];
        multiplier = Multiplier.open(Math.max(rows, columns), columns, threads);
        stateWeights = new double[place(1) + columns];
        for (int i = 0; i < rows; i++) {
            System.arraycopy(Vectors.scaled(shares[0][i], shares[1]), 0, stateWeights, i * columns, columns);
        }
        IntStream.range(0, 2).filter(k -> Double.isFinite(problem.constraints().penalty(k)))
                .forEach(k -> System.arraycopy(shares[k], 0, stateWeights, place(k), shares[k].length));
    }

    @Override
    public Reading read(Coupling plan) {
        return read(plan.toArray(), new double[][] {plan.marginal(0), plan.marginal(1)});
    }

    private Reading read(double[] plan, double[][] marginals) {
        multiply(plan, marginals[0]);
        double[][] terms = {relations[0].squares(marginals[0]), relations[1].squares(marginals[1])};
        double gromovCost = Vectors.dot(terms[0], marginals[0]) + Vectors.dot(terms[1], marginals[1])
                - 2 * dot(work, plan);
        double[] columnMeans = Cloud.mean(work, shares[0]);
        double grandMean = Vectors.dot(columnMeans, shares[1]);
        Arrays.setAll(columnMeans, j -> columnMeans[j] - grandMean);
        double[] state = new double[stateWeights.length];
        Shares.forEach(threads, rows, i -> {
            double[] row = work[i];
            double mean = Vectors.dot(row, shares[1]);
            for (int j = 0; j < columns; j++) {
                row[j] = -4 * (row[j] - mean - columnMeans[j]);
            }
            System.arraycopy(row, 0, state, i * columns, columns);
            state[place(0) + i] = 2 * terms[0][i] - 4 * mean;
        });
        for (int j = 0; j < columns; j++) {
            state[place(1) + j] = 2 * terms[1][j] - 4 * columnMeans[j];
        }
        return new Reading(state, Math.max(0, gromovCost), across.map(cost -> dot(cost, plan)).orElse(0.0));
    }

    /** Leaves S₁πS₂ + A₁πA₂ᵀ in {@link #work}. */
    private void multiply(double[] plan, double[] rowMasses) {
        int[] kept = new int[rows];
        Shares.forEach(threads, rows, i -> {
            double[] row = work[i];
            double least = NEGLIGIBLE * rowMasses[i] / columns;
            int count = 0;
            for (int j = 0; j < columns; j++) {
                double mass = plan[i * columns + j];
                row[j] = mass > least ? mass : 0;
                count += mass > least ? 1 : 0;
            }
            kept[i] = count;
        });
        boolean sparse = Arrays.stream(kept).sum() < SPARSE_SHARE * plan.length;
        for (int part = 0; part < halves.length; part++) {
            clear(halves[part]);
            if (sparse) {
                Multiplier.addSparse(work, relations[1].parts().get(part), halves[part], threads);
            } else {
                multiplier.add(work, relations[1].parts().get(part), halves[part]);
            }
        }
        clear(work);
        for (int part = 0; part < halves.length; part++) {
            multiplier.add(relations[0].parts().get(part), halves[part], work);
        }
    }

    @Override
    public LinearCost linearise(double[] state) {
        double[] cost = new double[rows * columns];
        Shares.forEach(threads, rows, i -> {
            int start = i * columns;
            for (int e = start; e < start + columns; e++) {
                cost[e] = alpha * state[e];
            }
            across.ifPresent(matrix -> {
                for (int j = 0; j < columns; j++) {
                    cost[start + j] += (1 - alpha) * matrix[i][j];
                }
            });
        });
        return LinearCost.ofMatrix(StoredCosts.view(new int[] {rows, columns}, cost),
                IntStream.range(0, 2).mapToObj(k -> Vectors.scaled(alpha,
                        Arrays.copyOfRange(state, place(k), place(k) + shares[k].length))).toArray(double[][]::new));
    }

    @Override
    public double[] stateWeights() {
        return stateWeights;
    }

    @Override
    public double within(int space, int i, int k) {
        // The second space holds its transpose.
        return shift + relations[space].parts().stream().mapToDouble(part ->
                space == 0 ? part[i][k] : part[k][i]).sum();
    }

    /** Draws a point of each space, and matches the others in the order of their costs from those two. */
    @Override
    public double[] restart(int index, SplittableRandom random) {
        int[] from = nearestFirst(0, random.nextInt(rows));
        int[] to = nearestFirst(1, random.nextInt(columns));
        double[] plan = new double[rows * columns];
        double[][] left = {shares[0].clone(), shares[1].clone()};
        int i = 0;
        int j = 0;
        while (i < rows && j < columns) {
            double mass = Math.min(left[0][from[i]], left[1][to[j]]);
            plan[from[i] * columns + to[j]] = mass;
            left[0][from[i]] -= mass;
            left[1][to[j]] -= mass;
            i += left[0][from[i]] == 0 ? 1 : 0;
            j += left[1][to[j]] == 0 ? 1 : 0;
        }
        return read(plan, shares).state();
    }

    private int[] nearestFirst(int space, int anchor) {
        double[] costs = relations[space].parts().get(0)[anchor];
        return IntStream.range(0, costs.length).boxed().sorted(Comparator.comparingDouble(k -> costs[k]))
                .mapToInt(Integer::intValue).toArray();
    }

    /** Where the terms of a space's points start in a state. */
    private int place(int space) {
        return rows * (columns + space);
    }

    private double dot(double[][] matrix, double[] plan) {
        double[] sums = new double[rows];
        Shares.forEach(threads, rows, i -> {
            double sum = 0;
            for (int j = 0; j < columns; j++) {
                sum += matrix[i][j] * plan[i * columns + j];
            }
            sums[i] = sum;
        });
        return Arrays.stream(sums).sum();
    }

    private static void clear(double[][] matrix) {
        Arrays.stream(matrix).forEach(row -> Arrays.fill(row, 0));
    }
}
