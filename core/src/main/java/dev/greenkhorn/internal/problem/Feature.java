package dev.greenkhorn.internal.problem;

import dev.greenkhorn.Message;
import dev.greenkhorn.Method;
import dev.greenkhorn.Setting;
import dev.greenkhorn.cost.Graph;
import dev.greenkhorn.internal.geometry.SquareCost;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;

/** Something in a problem or its options that not every {@link Job} supports, with the words that name it. */
enum Feature {
    COST_TENSOR(r -> r.problem().tensor().isPresent(), r -> "a cost tensor, which gives no cost for other points"),
    FACTORS(r -> !r.problem().factors().isEmpty() || !(r.problem().hasGraphCost() || r.problem().tensor().isPresent()),
            r -> Message.of("factors (", Setting.FACTOR, ")")),
    COST_NOT_SQUARE(r -> r.problem().tensor().filter(cost -> !SquareCost.isSquare(cost)).isPresent(),
            r -> "a cost tensor of shape " + Arrays.toString(r.problem().tensor().orElseThrow().shape())
                    + ": it needs a square matrix, whose rows and columns are the same bins"),
    COST_NOT_SYMMETRIC(r -> r.problem().tensor().filter(SquareCost::isSquare)
            .filter(cost -> !SquareCost.isSymmetric(cost)).isPresent(), r -> "a cost matrix that is not symmetric"),
    FORBIDDEN_DIAGONAL(r -> r.problem().tensor().filter(SquareCost::isSquare).filter(SquareCost::isInfiniteOnDiagonal)
            .isPresent(), r -> "a cost that is absent or infinite from a bin to itself; store a cost for each such"
            + " pair, even if it is 0"),
    COST_TO_ITSELF_AT_ZERO_ETA(r -> r.problem().eta().orElse(1) == 0
            && r.problem().tensor().filter(cost -> !SquareCost.isLeastOnDiagonal(cost)).isPresent(),
            r -> "eta 0 and a cost that has a negative entry, or is not 0 on its diagonal"),
    SINGULAR_COST(r -> r.groundCost().isSingular(),
            r -> "the " + r.groundCost().name() + " cost, which is infinite from a point to itself"),
    COST_WITHOUT_MEAN(r -> r.groundCost().whyNoMean().isPresent(), r -> "the " + r.groundCost().name() + " cost: "
            + r.groundCost().whyNoMean().orElseThrow() + ". Use the best partners"),
    OTHER_THAN_SQUARED_COST(r -> !(r.groundCost() instanceof SquaredEuclidean),
            r -> "the " + r.groundCost().name() + " cost"),
    MANY_MARGINALS(r -> r.problem().marginals().size() > 2, r -> "more than two marginals"),
    GRAPH(r -> !r.problem().graph().equals(Graph.complete()), r -> "a graph"),
    NEGATIVE_EDGE(r -> r.problem().graph().edges(r.problem().marginals().size()).stream()
            .anyMatch(edge -> edge.weight() < 0), r -> "a negative edge weight"),
    UNBALANCED(r -> r.penalties().anyMatch(rho -> rho > 0 && Double.isFinite(rho)), r -> Setting.UNBALANCED),
    FREE_MARGINAL(r -> r.penalties().anyMatch(rho -> rho == 0),
            r -> Message.of("a free marginal (", Setting.FREE, ")")),
    PARTIAL(r -> r.problem().partialMass().isPresent(),
            r -> Message.of("partial transport (", Setting.PARTIAL, ")")),
    OWN_MARGINAL_FREE(r -> r.problem().penalty(r.marginal()) == 0, r -> "a free marginal"),
    UNEQUAL_PENALTIES(r -> r.penalties().distinct().count() > 1, r -> "a different rho for each marginal"),
    ZERO_ETA(r -> r.problem().eta().orElse(1) == 0, r -> "eta 0"),
    GROMOV_PLAN(Request::gromovPlan, r -> "a Gromov-Wasserstein plan"),
    WARM_START(Request::warmStart, r -> "a warm start"),
    BATCH_SIZE(r -> !r.options().batch().isAuto(), r -> Message.of("a batch size (", Setting.BATCH, ")")),
    GREEDY_METHOD(r -> r.options().method() == Method.GREEDY, r -> Message.naming(Setting.METHOD, "greedy")),
    CYCLIC_METHOD(r -> r.options().method() == Method.CYCLIC, r -> Message.naming(Setting.METHOD, "cyclic"));

    @SuppressWarnings("ImmutableEnumChecker") // The lambdas capture nothing.
    private final Predicate<Request> test;
    @SuppressWarnings("ImmutableEnumChecker")
    private final Function<Request, Object> words;

    Feature(Predicate<Request> test, Function<Request, Object> words) {
        this.test = test;
        this.words = words;
    }

    boolean isIn(Request request) {
        return test.test(request);
    }

    Message describe(Request request) {
        return Message.of(words.apply(request));
    }

    /** The setting that brings this feature, if one does. */
    Optional<Setting> setting() {
        return Optional.ofNullable(switch (this) {
            case SINGULAR_COST, COST_WITHOUT_MEAN, OTHER_THAN_SQUARED_COST -> Setting.COST;
            case FACTORS -> Setting.FACTOR;
            case GRAPH, NEGATIVE_EDGE -> Setting.GRAPH;
            case UNBALANCED, UNEQUAL_PENALTIES -> Setting.UNBALANCED;
            case FREE_MARGINAL, OWN_MARGINAL_FREE -> Setting.FREE;
            case PARTIAL -> Setting.PARTIAL;
            case ZERO_ETA, COST_TO_ITSELF_AT_ZERO_ETA -> Setting.ETA;
            case WARM_START -> Setting.WARM_START;
            case BATCH_SIZE -> Setting.BATCH;
            case GREEDY_METHOD, CYCLIC_METHOD -> Setting.METHOD;
            case COST_TENSOR, COST_NOT_SQUARE, COST_NOT_SYMMETRIC, FORBIDDEN_DIAGONAL, MANY_MARGINALS, GROMOV_PLAN ->
                    null;
        });
    }
}
