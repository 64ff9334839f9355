package dev.greenkhorn;

import dev.greenkhorn.internal.engine.Overdue;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.problem.Job;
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
        check(problem, options);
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
            List<Message> notes = new ArrayList<>(solver.notes(stop));
            best.map(found -> found.last().plan().solution()).ifPresentOrElse(last -> {
                run.decisions().include(last.decisions());
                notes.addAll(last.messages());
            }, () -> notes.add(Solution.UNMEASURED));
            return new GromovSolution(problem, best, Solution.Stop.of(stop), solver.steps(), solves, run, notes);
        }
    }

    private static void check(GromovProblem problem, Options options) {
        if (problem.across().isEmpty() && problem.alpha() != 1) {
            throw new InvalidProblemException("alpha weighs the distortion against features or a cross cost, but the"
                    + " problem has neither");
        }
        for (int k = 0; k < 2; k++) {
            Job.GROMOV.check(problem.within(k), options, options.warmStart().isPresent());
        }
        if (problem.eta().orElse(1) == 0) {
            Job.EXACT.check(problem.constraints(), options, false);
        }
    }
}
