package dev.greenkhorn.internal.solver;

import dev.greenkhorn.Bottleneck;
import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Stop;
import dev.greenkhorn.internal.geometry.StandIns;
import dev.greenkhorn.internal.problem.Feasibility;
import dev.greenkhorn.internal.problem.PreparedProblem;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** Looks for a reason why a solve that stopped short would not converge with more steps either. */
public final class Obstacles {
    /** More rounding than this comes from large potentials, which shrink as η grows. */
    private static final double ROUNDING_AT_ANY_ETA = 1e-12;

    private Obstacles() {}

    /** The reason and its remedy, in whole sentences. It may read a cost tensor a few times. */
    public static Optional<Message> of(PreparedProblem prepared, Options options, Outcome outcome) {
        if (outcome.stop() == Stop.CONVERGED || outcome.stop() == Stop.CANCELLED || prepared.eta() == 0) {
            return Optional.empty();
        }
        if (outcome.error() <= options.tolerance()) {
            return outcome.stop() == Stop.STALLED ? Optional.of(costIsOff(prepared, options)) : Optional.empty();
        }
        Instance instance = prepared.instance();
        if (prepared.problem().partialMass().isPresent()) {
            // The other reasons rest on every point sending its whole weight.
            return rounding(instance, outcome);
        }
        // The default method climbs a huge cost by ε-scaling, so one is in its way only if it has stalled.
        boolean mayClimb = climbs(options) && outcome.stop() != Stop.STALLED;
        double[] huge = mayClimb ? new double[0] : hugeCosts(prepared);
        Optional<Bottleneck> forced = forcedToPay(prepared, options, huge);
        if (forced.isPresent()) {
            return Optional.of(Message.of("Some ", outOfReach(huge[0], forced.get()), "."));
        }
        Optional<Message> rounding = rounding(instance, outcome);
        if (rounding.isPresent()) {
            return rounding;
        }
        boolean many = IntStream.range(0, instance.marginals()).filter(instance::isFixed).count() > 2;
        if (!Feasibility.isDecided(instance) || (many && huge.length > 0)) {
            return Optional.of(Message.of("It is not known whether any plan avoids the ",
                    huge.length > 0 ? "huge or " : "", "infinite costs, and more steps can help only if one does."
                    + " With ", Setting.UNBALANCED,
                    " there is always a plan, and its marginals show which points fall short."));
        }
        return Optional.empty();
    }

    /**
     * Refuses a problem on which the default method has stalled because some mass must take a huge cost. The potentials
     * would have to be as huge, and doubles cannot then hold them to the tolerance. A stall of another method proves
     * less, since it has no ε-scaling.
     *
     * @throws InvalidProblemException with the {@link Bottleneck} that the smaller costs leave
     */
    public static void refuseIfOutOfReach(PreparedProblem prepared, Options options, Outcome outcome) {
        double[] huge = climbs(options) && outcome.stop() == Stop.STALLED ? hugeCosts(prepared) : new double[0];
        Optional<Bottleneck> forced = forcedToPay(prepared, options, huge);
        if (forced.isPresent()) {
            throw new InvalidProblemException(ErrorCode.INFEASIBLE, "some ", outOfReach(huge[0], forced.get()));
        }
    }

    private static Message costIsOff(PreparedProblem prepared, Options options) {
        return Message.of("A little mass has so far to go that rounding hides its share of the cost. Remove the"
                + " outliers, or relax the marginals with ", Setting.UNBALANCED,
                options.method() == Method.AUTO || prepared.problem().partialMass().isPresent() ? "."
                        : Message.of(", or try ", Message.naming(Setting.METHOD, "auto"), "."));
    }

    private static Optional<Message> rounding(Instance instance, Outcome outcome) {
        if (outcome.error() > StallDetector.roundingFloor(instance, outcome.potentials())) {
            return Optional.empty();
        }
        return Optional.of(Message.of("Rounding in double precision explains that error; raise ", Setting.TOLERANCE,
                outcome.error() > ROUNDING_AT_ANY_ETA ? ", or eta, which is tiny beside these costs." : "."));
    }

    private static boolean climbs(Options options) {
        return options.method() == Method.AUTO && options.batch().isAuto();
    }

    /** The least cost of each tier of stand-ins that is out of reach, in ascending order. */
    private static double[] hugeCosts(PreparedProblem prepared) {
        return Arrays.stream(StandIns.tiers(prepared.geometry().plain(), prepared.eta()))
                .filter(cost -> cost / prepared.eta() >= StallDetector.OUT_OF_REACH).toArray();
    }

    private static Optional<Bottleneck> forcedToPay(PreparedProblem prepared, Options options, double[] huge) {
        return huge.length == 0 ? Optional.empty() : Feasibility.below(prepared, huge[0], options.tolerance());
    }

    private static Message outOfReach(double cost, Bottleneck forced) {
        return Message.of("mass must take a cost of ", cost, " or more, which is out of reach at this eta. If such"
                + " costs count as infinite, ", forced, ". Lower those costs, change the weights, or relax the"
                + " marginals with ", Setting.UNBALANCED);
    }
}
