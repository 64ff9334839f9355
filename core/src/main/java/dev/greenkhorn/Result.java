package dev.greenkhorn;

import dev.greenkhorn.Solution.Stop;
import java.util.List;
import java.util.Optional;

/**
 * How a job went, whatever it computed. A job of several solves adds up their work, and reports their largest error.
 * Every result is immutable. Only Greenkhorn implements this, and a later release may add results and methods.
 */
public sealed interface Result permits Solution, Divergence, Barycenter, Pairwise, GromovSolution {
    /** {@return whether the job reached its tolerance} */
    default boolean converged() {
        return stop() == Stop.CONVERGED;
    }

    /** {@return why the job ended} */
    Stop stop();

    /** {@return the error that is compared with the tolerance} */
    double marginalError();

    /** {@return the η that was used} */
    double eta();

    /**
     * {@return how far the η schedule had come} It is above {@link #eta()} if the job was stopped before its schedule
     * got there. The figures are still those of a plan at {@link #eta()}. A table of divergences and a barycenter on a
     * free support have no one schedule, and give {@link #eta()}.
     */
    default double etaReached() {
        return eta();
    }

    /** {@return the steps taken} */
    long iterations();

    /** {@return the work done, in visits to every entry of a cost} */
    double passes();

    /** {@return the time that the job took, in seconds} */
    double seconds();

    /** {@return the engine that ran, starting with its {@link Device} name} */
    String engine();

    /** {@return what passed between the host and OpenCL or TornadoVM devices, or empty if the job used none} */
    default Optional<Traffic> traffic() {
        return timedTraffic().map(TimedTraffic::counts);
    }

    /** {@return the {@link #traffic()}, with the time that the host spent waiting and compiling} */
    Optional<TimedTraffic> timedTraffic();

    /**
     * {@return what the job chose, when and why, in order} A divergence gives those of its three solves, one after the
     * other. A table of divergences, and a barycenter on a free support, give those of the solve that took the most
     * passes, with that solve's own steps and times. Of a long solve, only the first and the latest few dozen on each
     * topic are kept.
     */
    List<Decision> decisions();

    /** {@return what a user should know about the job, for a front end to show in its own {@link Wording}} */
    List<Message> messages();

    /** {@return those of the {@link #messages()} that are guesses or doubts about the numbers} */
    default List<Message> warnings() {
        return messages().stream().filter(Message::isWarning).toList();
    }

    /** {@return the {@link #messages()}, as text that names settings by their Java methods} */
    default List<String> notes() {
        return messages().stream().map(Message::toString).toList();
    }
}
