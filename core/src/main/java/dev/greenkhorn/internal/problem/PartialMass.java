package dev.greenkhorn.internal.problem;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Setting;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.flow.AllowedPairs;
import dev.greenkhorn.internal.geometry.flow.MaximumFlow;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** The mass that a partial problem moves, checked against the weights and the allowed pairs. */
public final class PartialMass {
    /** A mass that passes a total by this share differs from it only by 32-bit rounding, and is cut to it. */
    private static final double SLACK = 1e-6;
    /** A shortfall is accepted up to this share of the tolerance, as in {@link Feasibility}. */
    private static final double SHARE_OF_TOLERANCE = 0.45;

    private PartialMass() {}

    /**
     * The mass to solve for.
     *
     * @param cancelled whether to give up on the allowed pairs, and leave that question open
     * @throws InvalidProblemException if that much cannot be moved
     */
    public static double of(PreparedProblem prepared, double tolerance, BooleanSupplier cancelled) {
        Instance instance = prepared.instance();
        double asked = prepared.problem().partialMass().orElseThrow();
        double mass = asked;
        for (int k = 0; k < 2; k++) {
            double total = Arrays.stream(instance.weights(k)).sum();
            if (asked > total * (1 + SLACK)) {
                throw new InvalidProblemException(Setting.PARTIAL,
                        Message.naming(Setting.PARTIAL, MarginalTotals.plain(asked)),
                        " is more than the weights of " + prepared.labels().get(k) + ", which total "
                        + MarginalTotals.plain(total) + "; give a mass of at most that", counting(prepared, asked));
            }
            mass = Math.min(mass, total);
        }
        if (instance.cost().mayForbid() && AllowedPairs.fit(instance.cost())) {
            checkPairs(prepared, mass, tolerance, cancelled);
        }
        return mass;
    }

    /** Advice for a mass that looks like a number of pairs. */
    private static Message counting(PreparedProblem prepared, double asked) {
        boolean counts = asked == Math.rint(asked) && !prepared.problem().isNormalized()
                && prepared.problem().marginals().stream().allMatch(side -> side.isUniform() && asked <= side.size());
        return counts ? Message.of(", or add ", Setting.ASSIGNMENT, " to match that many points one to one")
                : Message.of();
    }

    private static void checkPairs(PreparedProblem prepared, double mass, double tolerance, BooleanSupplier cancelled) {
        // No point can use more than the mass. Cutting off the rest keeps a small mass from being lost in the totals.
        double[][] weights = new double[2][];
        Arrays.setAll(weights,
                k -> Arrays.stream(prepared.instance().weights(k)).map(a -> Math.min(a, mass)).toArray());
        double supply = Arrays.stream(weights[0]).sum();
        double slack = Math.max(MaximumFlow.ROUNDING * supply, SHARE_OF_TOLERANCE * Math.min(1, tolerance) * mass);
        MaximumFlow flow = new MaximumFlow(AllowedPairs.below(prepared.geometry().plain(), Double.POSITIVE_INFINITY),
                weights[0], weights[1]);
        if (!flow.sendsAllBut(supply - mass + slack, cancelled) && !cancelled.getAsBoolean()) {
            flow.maximise();
            double most = supply - flow.unsent();
            throw new InvalidProblemException(ErrorCode.INFEASIBLE, "infeasible: the allowed pairs"
                    + prepared.problem().tensor().map(tensor -> " in " + tensor.name()).orElse("")
                    + " can move a mass of at most " + MarginalTotals.plain(most) + ", which is less than ",
                    Message.naming(Setting.PARTIAL, MarginalTotals.plain(mass)), ". Move less, or allow more pairs");
        }
    }
}
