package dev.greenkhorn.internal.ortools;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPObjective;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPVariable;
import dev.greenkhorn.internal.solver.columns.LinearProgram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** A linear program in GLOP, whose primal simplex starts from the last basis. */
final class GlopProgram implements LinearProgram {
    /**
     * Presolving would lose the basis, and the program comes scaled. The weights of the steepest edge would be computed
     * afresh in each solve. GLOP's loose bound on the condition number would reject good bases. The caller checks the
     * solution itself.
     */
    private static final String PARAMETERS = "use_preprocessing:false use_scaling:false use_dual_simplex:false"
            + " feasibility_rule:DEVEX optimization_rule:DEVEX change_status_to_imprecise:false"
            + " primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9"
            + " initial_condition_number_threshold:inf";
    /** The right-hand side is multiplied by this, so that the tolerance on the values is near their rounding. */
    private static final double MAGNIFIED = 256;
    private static final long MILLISECONDS_BETWEEN_POLLS = 10;

    private final MPSolver solver = new MPSolver("", MPSolver.OptimizationProblemType.GLOP_LINEAR_PROGRAMMING);
    private final MPConstraint[] constraints;
    private final List<MPVariable> variables = new ArrayList<>();
    private final List<int[]> rowsOfColumns = new ArrayList<>();
    /** Native code cannot be interrupted as a thread is, so another thread tells it to stop. */
    private final ScheduledExecutorService watcher = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "greenkhorn-linear-program");
        thread.setDaemon(true);
        return thread;
    });
    private boolean closed;

    GlopProgram(double[] rightHandSide) {
        solver.suppressOutput();
        solver.setSolverSpecificParametersAsString(PARAMETERS);
        constraints = Arrays.stream(rightHandSide).mapToObj(b -> solver.makeConstraint(MAGNIFIED * b, MAGNIFIED * b))
                .toArray(MPConstraint[]::new);
    }

    @Override
    public void setColumn(int column, int[] rows, double coefficient) {
        // GLOP may lose its basis when the number of columns changes, so empty ones are added ahead of need.
        int wanted = column < variables.size() ? 0 : 2 * column + 1;
        while (variables.size() < wanted) {
            variables.add(solver.makeNumVar(0, Double.POSITIVE_INFINITY, ""));
            rowsOfColumns.add(new int[0]);
        }
        for (int row : rowsOfColumns.set(column, rows)) {
            constraints[row].setCoefficient(variables.get(column), 0);
        }
        for (int row : rows) {
            constraints[row].setCoefficient(variables.get(column), coefficient);
        }
    }

    @Override
    public Optional<Vertex> solve(double[] costs, BooleanSupplier stopped) {
        MPObjective objective = solver.objective();
        for (int column = 0; column < costs.length; column++) {
            objective.setCoefficient(variables.get(column), costs[column]);
        }
        Future<?> watch = watcher.scheduleWithFixedDelay(() -> interruptIf(stopped.getAsBoolean()),
                MILLISECONDS_BETWEEN_POLLS, MILLISECONDS_BETWEEN_POLLS, TimeUnit.MILLISECONDS);
        MPSolver.ResultStatus status = solver.solve();
        watch.cancel(false);
        if (status != MPSolver.ResultStatus.OPTIMAL) {
            // The basis may be what failed, so the next solve starts without it.
            solver.reset();
            return Optional.empty();
        }
        return Optional.of(new Vertex(
                variables.stream().limit(costs.length).mapToDouble(x -> x.solutionValue() / MAGNIFIED).toArray(),
                Arrays.stream(constraints).mapToDouble(MPConstraint::dualValue).toArray()));
    }

    private synchronized void interruptIf(boolean stopped) {
        if (stopped && !closed) {
            solver.interruptSolve();
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        watcher.shutdown();
        solver.delete();
    }
}
