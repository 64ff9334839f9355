package dev.greenkhorn.internal.ortools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.Options;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.plan.SparseEntries;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.columns.ColumnSolver;
import dev.greenkhorn.internal.solver.columns.Prices;
import dev.greenkhorn.internal.solver.columns.PricingOracle;
import dev.greenkhorn.internal.solver.exact.ExactOutcome;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.ojalgo.optimisation.Expression;
import org.ojalgo.optimisation.ExpressionsBasedModel;
import org.ojalgo.optimisation.Optimisation;
import org.ojalgo.optimisation.Variable;

/** A problem whose tuples can all be visited. As an oracle, it gives only one tuple, the least that it may. */
final class SmallProblem implements PricingOracle {
    static {
        System.setProperty("shut.up.ojAlgo", "true");
    }

    final double[][] weights;
    private final ToDoubleFunction<int[]> cost;
    private final List<int[]> allowed = new ArrayList<>();

    SmallProblem(double[][] weights, ToDoubleFunction<int[]> cost) {
        this.weights = weights;
        this.cost = cost;
        int[] shape = Arrays.stream(weights).mapToInt(side -> side.length).toArray();
        int[] tuple = new int[shape.length];
        do {
            if (Double.isFinite(cost(tuple))) {
                allowed.add(tuple.clone());
            }
        } while (Tuples.next(tuple, shape));
    }

    @Override
    public double cost(int[] tuple) {
        return cost.applyAsDouble(tuple);
    }

    @Override
    public double largestCost() {
        return allowed.stream().mapToDouble(cost).max().orElse(0);
    }

    @Override
    public Prices price(double[][] potentials) {
        double least = Double.POSITIVE_INFINITY;
        List<int[]> best = List.of();
        for (int[] tuple : allowed) {
            double reduced = cost(tuple);
            for (int k = 0; k < tuple.length; k++) {
                reduced -= potentials[k][tuple[k]];
            }
            if (reduced < least) {
                least = reduced;
                best = List.of(tuple.clone());
            }
        }
        return Prices.of(least, weights[0].length, best);
    }

    ExactOutcome solve(PricingOracle oracle, Options options) {
        return ColumnSolver.solve(weights, oracle, Optional.empty(), List.of(), new SolveSettings(options, new int[0],
                Optional.empty(), 0, Optional::empty, null, null, System.nanoTime(), new DecisionLog()));
    }

    /** The optimum of the whole linear program by ojAlgo's simplex, or nothing if it is infeasible. */
    OptionalDouble optimum() {
        ExpressionsBasedModel model = new ExpressionsBasedModel();
        Expression[][] marginals = Arrays.stream(weights).map(side -> Arrays.stream(side)
                .mapToObj(weight -> model.addExpression().level(weight)).toArray(Expression[]::new))
                .toArray(Expression[][]::new);
        for (int[] tuple : allowed) {
            Variable mass = model.addVariable().lower(0).weight(cost(tuple));
            IntStream.range(0, tuple.length).forEach(k -> marginals[k][tuple[k]].set(mass, 1));
        }
        Optimisation.Result result = model.minimise();
        return result.getState().isOptimal() ? OptionalDouble.of(result.getValue()) : OptionalDouble.empty();
    }

    /** Checks from the definitions that the plan gives the upper bound, and the potentials the lower one. */
    void assertCertifies(ExactOutcome found) {
        double mass = Arrays.stream(weights[0]).sum();
        double[][] potentials = found.outcome().potentials();
        double dual = mass * Math.min(0, price(potentials).least()[0]);
        double size = 0;
        for (int k = 0; k < weights.length; k++) {
            for (int j = 0; j < weights[k].length; j++) {
                dual += weights[k][j] * potentials[k][j];
                size += weights[k][j] * Math.abs(potentials[k][j]);
            }
        }
        assertThat(found.lowerBound()).isLessThanOrEqualTo(dual + 1e-14 * size);
        if (Double.isFinite(found.upperBound())) {
            SparseEntries plan = found.plan();
            assertThat(Arrays.stream(plan.masses()).min().orElseThrow()).isPositive();
            for (int k = 0; k < weights.length; k++) {
                assertThat(plan.marginal(k, weights[k].length)).containsExactly(weights[k], within(1e-12 * mass));
            }
            double[] terms = IntStream.range(0, plan.masses().length).mapToDouble(e -> plan.masses()[e]
                    * cost(Arrays.stream(plan.points()).mapToInt(side -> side[e]).toArray())).toArray();
            assertThat(found.upperBound()).isCloseTo(Arrays.stream(terms).sum(),
                    within(1e-14 * Arrays.stream(terms).map(Math::abs).sum()));
        }
    }
}
