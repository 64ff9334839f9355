package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.solver.gromov.Descent;
import dev.greenkhorn.internal.solver.gromov.GromovSolver;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Runs a Gromov-Wasserstein solve, and gathers its result. */
final class GromovSolves {
    private GromovSolves() {}

    static GromovSolution solve(GromovProblem problem, Run run) {
        Options options = run.options();
        try (OrdinarySolves solves = new OrdinarySolves(run)) {
            GromovSolver<OrdinarySolves.Solved> solver = new GromovSolver<>(problem, options, solves, run.deadline(),
                    options.listener().orElse(progress -> { }), run.decisions());
            Stop stop;
            try {
                stop = run.deadline().enforce(solver::solve);
            } catch (Overdue cut) {
                stop = cut.reason();
            }
            run.chose(solver.eta());
            Optional<Descent<OrdinarySolves.Solved>> best = solver.best();
            List<Message> notes = new ArrayList<>(solver.notes());
            best.map(found -> found.last().plan().solution()).ifPresentOrElse(last -> {
                run.decisions().include(last.decisions());
                notes.addAll(last.messages());
            }, () -> notes.add(Solution.UNMEASURED));
            return new GromovSolution(problem, best, Solution.Stop.of(stop), solver.steps(), solves, run, notes);
        }
    }
}
