package dev.greenkhorn;

import dev.greenkhorn.cost.CostTensor;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Every iterate of a small run, as a whole tensor that is built here from its potentials and the cost. */
final class History {
    /** The step that led to an iterate. */
    record Step(int marginal, int[] batch, double gain, double dual) {}

    final int[] shape;
    final double[][] weights;
    final double eta;
    final double costNorm;
    /** From v = 0 on. */
    final List<double[][]> potentials = new ArrayList<>();
    final List<Step> steps = new ArrayList<>();
    final double[][] optimum;
    final Solution solution;

    private final double[] costs;

    /** The problem has a tensor, and the optimum is the oracle's. */
    History(Problem problem, Function<Options, Solution> solver, Options options) {
        CostTensor tensor = problem.tensor().orElseThrow();
        shape = tensor.shape();
        costs = new double[(int) tensor.entries()];
        tensor.read(0, costs.length, costs, 0);
        costNorm = Arrays.stream(costs).max().orElseThrow();
        weights = problem.marginals().stream().map(Measure::weights).toArray(double[][]::new);
        eta = problem.eta().orElseThrow();
        optimum = values(Subject.ORACLE.solve(problem, Options.defaults().withTolerance(1e-14)).potentials());
        potentials.add(Tuples.zeros(shape));
        solution = solver.apply(options.withListener(p -> {
            potentials.add(values(p.potentials().orElseThrow()));
            steps.add(new Step(p.marginal(), p.batch(), p.gain().orElseThrow(), p.dualObjective().orElseThrow()));
        }));
    }

    private static double[][] values(Potentials found) {
        return IntStream.range(0, found.marginals()).mapToObj(found::get).toArray(double[][]::new);
    }

    /** Equation (3.12). */
    double[] plan(double[][] v) {
        double[] plan = new double[costs.length];
        int[] index = new int[shape.length];
        for (int e = 0; e < plan.length; e++) {
            plan[e] = Math.exp(-costs[e] / eta);
            for (int k = 0; k < shape.length; k++) {
                plan[e] *= Math.exp(v[k][index[k]]) * weights[k][index[k]];
            }
            Tuples.next(index, shape);
        }
        return plan;
    }

    double[] plan(int t) {
        return plan(potentials.get(t));
    }

    /** The index along axis k of an entry. */
    int index(int entry, int k) {
        return entry / Arrays.stream(shape, k + 1, shape.length).reduce(1, (a, b) -> a * b) % shape[k];
    }

    double[] marginal(double[] plan, int k) {
        double[] marginal = new double[shape[k]];
        IntStream.range(0, plan.length).forEach(e -> marginal[index(e, k)] += plan[e]);
        return marginal;
    }

    /** KL(π*, πᵗ). */
    double distance(int t) {
        return kl(plan(optimum), plan(t));
    }

    /** ‖⊕v‖∞. */
    static double size(double[][] v) {
        return Math.max(Arrays.stream(v).mapToDouble(x -> Arrays.stream(x).max().orElseThrow()).sum(),
                -Arrays.stream(v).mapToDouble(x -> Arrays.stream(x).min().orElseThrow()).sum());
    }

    /** The least Σ‖v_k‖∞ among the potentials with the same ⊕v, which is ‖⊕v‖∞. M₂ is that of v* − vᵗ. */
    double gap(int t) {
        double[][] gap = Tuples.copy(optimum);
        for (int k = 0; k < gap.length; k++) {
            for (int j = 0; j < gap[k].length; j++) {
                gap[k][j] -= potentials.get(t)[k][j];
            }
        }
        return size(gap);
    }

    static double kl(double p, double q) {
        double d = q / p - 1;
        return p * (d - Math.log1p(d));
    }

    static double kl(double[] p, double[] q) {
        return IntStream.range(0, p.length).mapToDouble(e -> kl(p[e], q[e])).sum();
    }
}
