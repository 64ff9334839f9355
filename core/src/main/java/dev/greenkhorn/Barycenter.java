package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import dev.greenkhorn.internal.engine.device.DeviceLog;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.problem.Job;
import dev.greenkhorn.internal.problem.PreparedProblem;
import dev.greenkhorn.internal.problem.WorkloadLimit;
import dev.greenkhorn.internal.solver.SolveSettings;
import dev.greenkhorn.internal.solver.barycenter.BarycenterSolver;
import java.util.List;
import java.util.Optional;

/** The result of a {@link BarycenterProblem}. Immutable. */
public final class Barycenter {
    private final Measure support;
    private final BarycenterSolver.Result result;
    private final double eta;
    private final double seconds;
    private final List<String> notes;
    private final Optional<Traffic> traffic;

    private Barycenter(Problem star, BarycenterSolver.Result result, double eta, double seconds, List<String> notes,
            Optional<Traffic> traffic) {
        support = star.marginals().get(0);
        this.result = result;
        this.eta = eta;
        this.seconds = seconds;
        this.notes = notes;
        this.traffic = traffic;
    }

    static Barycenter solve(BarycenterProblem problem, Options options, Engines engines) {
        long started = System.nanoTime();
        Problem star = problem.star();
        Job.BARYCENTER.check(star);
        if (problem.kind() == BarycenterProblem.Kind.STAR) {
            Solution solution = Greenkhorn.solve(star, options, engines);
            return new Barycenter(star, new BarycenterSolver.Result(solution.stop(), solution.marginalError(),
                    solution.transportCost(), solution.iterations(), solution.passes(), solution.marginal(0),
                    solution.engine()), solution.eta(), solution.seconds(), solution.notes(), solution.traffic());
        }
        Job.PROJECTED_BARYCENTER.check(star, options, options.warmStart().isPresent());
        PreparedProblem plain = star.prepare(false);
        PreparedProblem prepared = plain.aimingAt(options.tolerance(), plain.instance().shape());
        for (int k = 1; k < prepared.instance().marginals() && !options.allowsLarge(); k++) {
            WorkloadLimit.check(prepared.instance().part(0, k), options.device());
        }
        SolveSettings controls = options.controls(prepared.instance().shape(), prepared, started);
        DeviceLog log = new DeviceLog();
        BarycenterSolver.Result result = BarycenterSolver.solve(prepared.instance(), problem.coefficients(),
                problem.kind() == BarycenterProblem.Kind.DEBIASED, prepared.eta(),
                options.opener(engines, prepared, controls.batch(), log), controls);
        return new Barycenter(star, result, prepared.eta(), controls.seconds(), log.notes(), log.traffic());
    }

    /** {@return the points of the support, one in each row} */
    public double[][] points() {
        return support.points();
    }

    /** {@return the weight of each point} The weights have the same total as each measure. */
    public double[] weights() {
        return result.weights().clone();
    }

    /** {@return whether {@link #marginalError()} is within the tolerance} */
    public boolean converged() {
        return result.stop() == Stop.CONVERGED;
    }

    /** {@return why the solve ended} */
    public Stop stop() {
        return result.stop();
    }

    /** {@return the largest L1 distance between a plan's marginal and its target, divided by the mass} */
    public double marginalError() {
        return result.error();
    }

    /** {@return Σ w_k·⟨C,π_k⟩, where π_k is the plan between measure k and the barycenter} */
    public double transportCost() {
        return result.cost();
    }

    /** {@return the η that was used} */
    public double eta() {
        return eta;
    }

    /** {@return the steps taken} */
    public long iterations() {
        return result.iterations();
    }

    /** {@return the work done, in visits to every plan} */
    public double passes() {
        return result.passes();
    }

    /** {@return the time that the solve took, in seconds} */
    public double seconds() {
        return seconds;
    }

    /** {@return the engine that ran, as {@link Solution#engine()} describes it} */
    public String engine() {
        return result.engine();
    }

    /** {@return what passed between the host and a device, as in {@link Solution#traffic()}} */
    public Optional<Traffic> traffic() {
        return traffic;
    }

    /** {@return the notes on how it was solved, as in {@link Solution#notes()}} */
    public List<String> notes() {
        return notes;
    }
}
