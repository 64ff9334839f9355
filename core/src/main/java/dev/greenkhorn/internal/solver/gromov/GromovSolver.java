package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.GromovProblem;
import dev.greenkhorn.Message;
import dev.greenkhorn.Options;
import dev.greenkhorn.Progress;
import dev.greenkhorn.internal.engine.Deadline;
import dev.greenkhorn.internal.engine.DecisionLog;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.problem.MarginalTotals;
import dev.greenkhorn.internal.solver.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The outer loop of a Gromov-Wasserstein solve. Each step is an ordinary solve under the gradient at the last plan.
 *
 * @param <P> the kind of plan
 */
public final class GromovSolver<P extends SolvedPlan> {
    private final GromovProblem problem;
    private final Options options;
    private final OrdinarySolver<P> solver;
    private final Deadline deadline;
    private final DecisionLog decisions;
    private Optional<Descent<P>> best = Optional.empty();
    private long steps;

    /** Does no work yet. */
    public GromovSolver(GromovProblem problem, Options options, OrdinarySolver<P> solver, Deadline deadline,
            Consumer<Progress> listener, DecisionLog decisions) {
        this.problem = problem;
        this.options = options;
        this.solver = solver;
        this.deadline = deadline;
        this.decisions = decisions;
    }

    /** Solves, and says why it ended. */
    public Stop solve() {
        double[][] weights = MarginalTotals.weights(problem.constraints(), problem.constraints().labels());
        double[][] shares = Arrays.stream(weights).map(all -> Vectors.scaled(1 / Arrays.stream(all).sum(), all))
                .toArray(double[][]::new);
        Spaces spaces = SpacesChoice.of(problem, shares, options, decisions);
        Linearisation map = new Linearisation(problem, spaces, weights);
        Spaces.Reading first = spaces.read(problem.startPlan().<Coupling>map(Couplings.Given::of)
                .orElseGet(() -> new Couplings.Product(shares[0], shares[1])));
        double[] vector = problem.startState().map(map::vector)
                .orElseGet(() -> map.vector(first.state(), first.gromovCost()));
        List<Double> history = new ArrayList<>();
        while (true) {
            Step<P> step = map.step(vector, eta(), options.tolerance() / 100, solver);
            history.add(step.merit());
            best = Optional.of(new Descent<>(0, step, history));
            steps++;
            if (step.movement() <= 10 * options.tolerance() || map.distance(vector, step.image()) == 0) {
                return Stop.CONVERGED;
            }
            if (deadline.reached().isPresent() || steps >= Math.min(1000, options.maxIterations())) {
                return deadline.reached().orElse(Stop.ITERATION_LIMIT);
            }
            vector = step.image();
        }
    }

    /** The η of the solve. */
    public double eta() {
        return problem.eta().orElse(0.01);
    }

    /** The lowest plan so far. */
    public Optional<Descent<P>> best() {
        return best;
    }

    /** The steps taken. */
    public long steps() {
        return steps;
    }

    /** What a user should know. */
    public List<Message> notes() {
        return List.of();
    }
}
