package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.problem.Feasibility;
import dev.greenkhorn.internal.problem.InfeasibleException;
import dev.greenkhorn.internal.problem.PartialMass;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.solver.Obstacles;
import dev.greenkhorn.internal.solver.Outcome;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.dispatch.Solver;
import dev.greenkhorn.internal.solver.partial.PartialSolver;
import dev.greenkhorn.internal.solver.result.EntropicFigures;
import dev.greenkhorn.internal.solver.result.Outliers;
import java.util.ArrayList;
import java.util.List;

/** Runs a solve at a positive η, by the method and on the device that the options choose. */
final class EntropicSolves {
    private EntropicSolves() {}

    static Solution solve(PreparedProblem prepared, Run run) {
        Options options = run.options();
        int[] batch = Greenkhorn.batch(prepared, options);
        Iterate iterate = new Iterate(prepared.instance().shape(), prepared.eta());
        options.warmStart().ifPresent(potentials -> prepared.load(potentials, iterate));
        SolveSettings controls = run.controls(batch, prepared);
        DeviceLog log = run.deviceLog();
        List<Message> notes = new ArrayList<>();
        try {
            Outcome outcome;
            if (prepared.problem().partialMass().isPresent()) {
                outcome = PartialSolver.solve(prepared.instance(),
                        PartialMass.of(prepared, options.tolerance(), run::isOverdue),
                        run.opener(prepared, controls, log), iterate, controls);
            } else {
                Feasibility.check(prepared, options.tolerance(), run::isOverdue).ifPresent(notes::add);
                outcome = Solver.solve(prepared.instance(), run.opener(prepared, controls, log), iterate, controls);
                Obstacles.refuseIfOutOfReach(prepared, options, outcome);
            }
            log.notes().stream().map(Message::of).forEach(notes::add);
            if (options.method() == Method.AUTO && !options.batch().isAuto()) {
                notes.add(Message.of(Message.naming(Setting.BATCH, options.batch()), " turned off the default method's"
                        + " acceleration, so it took plain greedy steps; for speed, leave the batch on auto"));
            }
            EntropicFigures figures = new EntropicFigures(prepared, outcome);
            Outliers.note(figures).ifPresent(notes::add);
            Solution solution = new Solution(figures, run, controls, List.copyOf(notes), log.traffic(),
                    run.engines().forQueries(run.device(), options.threads(), log));
            if (solution.converged() && Double.isInfinite(solution.mass())) {
                throw new InvalidProblemException(ErrorCode.OUT_OF_RANGE,
                        "the optimal plan's mass overflows; raise the unbalanced rho, raise"
                        + " the negative costs, or scale the weights down");
            }
            return solution;
        } catch (InfeasibleException e) {
            throw Feasibility.refusal(prepared, e);
        }
    }
}
