package dev.greenkhorn.internal.solver.gromov;

import dev.greenkhorn.Potentials;
import dev.greenkhorn.internal.engine.Stop;

/** The plan of an ordinary solve, with that solve's figures. */
public interface SolvedPlan extends Coupling {
    /** As {@code Solution.potentials}. */
    Potentials potentials();

    /** ⟨C,π⟩ under the ordinary problem's cost. */
    double transportCost();

    /** As {@code Solution.marginalError}. */
    double marginalError();

    /** Why the solve ended. */
    Stop stop();
}
