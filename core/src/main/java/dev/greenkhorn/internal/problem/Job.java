package dev.greenkhorn.internal.problem;

import static dev.greenkhorn.internal.problem.Feature.BATCH_SIZE;
import static dev.greenkhorn.internal.problem.Feature.COST_NOT_SQUARE;
import static dev.greenkhorn.internal.problem.Feature.COST_NOT_SYMMETRIC;
import static dev.greenkhorn.internal.problem.Feature.COST_TENSOR;
import static dev.greenkhorn.internal.problem.Feature.COST_TO_ITSELF_AT_ZERO_ETA;
import static dev.greenkhorn.internal.problem.Feature.COST_WITHOUT_MEAN;
import static dev.greenkhorn.internal.problem.Feature.CYCLIC_METHOD;
import static dev.greenkhorn.internal.problem.Feature.FACTORS;
import static dev.greenkhorn.internal.problem.Feature.FORBIDDEN_DIAGONAL;
import static dev.greenkhorn.internal.problem.Feature.FREE_MARGINAL;
import static dev.greenkhorn.internal.problem.Feature.GRAPH;
import static dev.greenkhorn.internal.problem.Feature.GREEDY_METHOD;
import static dev.greenkhorn.internal.problem.Feature.GROMOV_PLAN;
import static dev.greenkhorn.internal.problem.Feature.MANY_MARGINALS;
import static dev.greenkhorn.internal.problem.Feature.NEGATIVE_EDGE;
import static dev.greenkhorn.internal.problem.Feature.OTHER_THAN_SQUARED_COST;
import static dev.greenkhorn.internal.problem.Feature.OWN_MARGINAL_FREE;
import static dev.greenkhorn.internal.problem.Feature.PARTIAL;
import static dev.greenkhorn.internal.problem.Feature.SINGULAR_COST;
import static dev.greenkhorn.internal.problem.Feature.UNBALANCED;
import static dev.greenkhorn.internal.problem.Feature.UNEQUAL_PENALTIES;
import static dev.greenkhorn.internal.problem.Feature.WARM_START;
import static dev.greenkhorn.internal.problem.Feature.ZERO_ETA;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.Options;
import dev.greenkhorn.Problem;
import dev.greenkhorn.Setting;
import java.util.List;

/** The table of supported combinations. A job supports every {@link Feature} that {@link #unsupported} leaves out. */
public enum Job {
    /** A solve at η = 0. */
    EXACT,
    /** A solve that moves only a given mass. */
    PARTIAL_TRANSPORT,
    DIVERGENCE,
    /** The gradient of a divergence in the weights. */
    DIVERGENCE_GRADIENT,
    /** A table of divergences at η = 0, beyond what {@link #PAIRWISE} refuses. */
    EXACT_PAIRWISE,
    PAIRWISE,
    /** A barycenter of any kind. */
    BARYCENTER,
    /** A debiased barycenter, which needs the transport from its support to itself. */
    DEBIASED_BARYCENTER,
    /** A barycenter on a free support. */
    FREE_BARYCENTER,
    /** A barycenter of a kind other than the entropic. */
    DEBIASED_OR_STAR_BARYCENTER,
    /** An entropic or debiased barycenter, whose steps project whole marginals. */
    PROJECTED_BARYCENTER,
    /** A Gromov-Wasserstein solve. It is asked about the problem from each space to itself. */
    GROMOV,
    /** A barycentric map of a marginal's own points. */
    MAP,
    /** A barycentric map of other points. */
    MAP_OF_NEW_POINTS,
    POINT_GRADIENT,
    WEIGHT_GRADIENT,
    /** The gradients of ⟨C,π⟩, by implicit differentiation. */
    TRANSPORT_COST_GRADIENT,
    ROUNDING,
    /** The barycenter that is read off a plan. */
    PLAN_BARYCENTER,
    /** A solve whose steps project less than a whole marginal. */
    PARTIAL_BATCH;

    /** The features that this job refuses. A refusal names the first of them that the request has. */
    List<Feature> unsupported() {
        return switch (this) {
            case EXACT -> List.of(UNBALANCED, GREEDY_METHOD, CYCLIC_METHOD, BATCH_SIZE);
            case PARTIAL_TRANSPORT -> List.of(MANY_MARGINALS, UNBALANCED, FREE_MARGINAL, GREEDY_METHOD, CYCLIC_METHOD,
                    BATCH_SIZE);
            case EXACT_PAIRWISE -> List.of(UNBALANCED, GREEDY_METHOD, CYCLIC_METHOD);
            case PLAN_BARYCENTER -> List.of(GROMOV_PLAN, PARTIAL, FACTORS);
            case DIVERGENCE -> List.of(COST_NOT_SQUARE, MANY_MARGINALS, SINGULAR_COST, NEGATIVE_EDGE, FREE_MARGINAL,
                    UNEQUAL_PENALTIES, WARM_START, PARTIAL, FORBIDDEN_DIAGONAL, FACTORS);
            case DIVERGENCE_GRADIENT -> List.of(COST_TO_ITSELF_AT_ZERO_ETA);
            case PAIRWISE -> List.of(COST_NOT_SQUARE, SINGULAR_COST, GRAPH, FREE_MARGINAL, UNEQUAL_PENALTIES,
                    WARM_START, BATCH_SIZE, PARTIAL, FORBIDDEN_DIAGONAL, FACTORS);
            case BARYCENTER -> List.of(SINGULAR_COST);
            case DEBIASED_BARYCENTER -> List.of(ZERO_ETA, COST_NOT_SQUARE, COST_NOT_SYMMETRIC, FORBIDDEN_DIAGONAL);
            case FREE_BARYCENTER -> List.of(OTHER_THAN_SQUARED_COST, UNBALANCED, WARM_START);
            case DEBIASED_OR_STAR_BARYCENTER -> List.of(UNBALANCED);
            case PROJECTED_BARYCENTER -> List.of(GREEDY_METHOD, BATCH_SIZE, WARM_START);
            case GROMOV -> List.of(SINGULAR_COST, WARM_START);
            case MAP -> List.of(COST_WITHOUT_MEAN);
            case MAP_OF_NEW_POINTS -> List.of(GROMOV_PLAN, COST_TENSOR, COST_WITHOUT_MEAN, FACTORS);
            case POINT_GRADIENT -> List.of(COST_TENSOR, FACTORS);
            case WEIGHT_GRADIENT -> List.of(OWN_MARGINAL_FREE, PARTIAL);
            case TRANSPORT_COST_GRADIENT -> List.of(MANY_MARGINALS, FREE_MARGINAL, PARTIAL, FACTORS);
            case ROUNDING -> List.of(GROMOV_PLAN, UNBALANCED, FREE_MARGINAL, PARTIAL);
            case PARTIAL_BATCH -> List.of(UNBALANCED);
        };
    }

    private Message refusal(Message feature, Options options) {
        return switch (this) {
            case EXACT, EXACT_PAIRWISE ->
                    Message.of("eta 0 is not supported with ", feature, "; choose a positive eta");
            case PARTIAL_TRANSPORT ->
                    Message.of("partial transport (", Setting.PARTIAL, ") is not supported with ", feature);
            case PLAN_BARYCENTER -> Message.of("a plan's barycenter is not supported with ", feature);
            case DIVERGENCE -> Message.of("a divergence is not supported with ", feature);
            case DIVERGENCE_GRADIENT -> Message.of("the gradient of a divergence is not supported with ", feature);
            case PAIRWISE -> Message.of("pairwise divergences are not supported with ", feature);
            case BARYCENTER -> Message.of("a barycenter is not supported with ", feature);
            case DEBIASED_BARYCENTER -> Message.of("a debiased barycenter is not supported with ", feature);
            case FREE_BARYCENTER -> Message.of(Setting.FREE_SUPPORT, " is not supported with ", feature);
            case DEBIASED_OR_STAR_BARYCENTER ->
                    Message.of("a debiased or star barycenter is not supported with ", feature);
            case PROJECTED_BARYCENTER -> Message.of("this barycenter is not supported with ", feature,
                    ", because its steps project whole marginals; only the star kind takes that");
            case GROMOV -> Message.of("Gromov-Wasserstein transport is not supported with ", feature);
            case MAP -> Message.of("a barycentric map is not supported with ", feature);
            case MAP_OF_NEW_POINTS -> Message.of("mapping new points is not supported with ", feature);
            case POINT_GRADIENT -> Message.of("a gradient in the points is not supported with ", feature);
            case WEIGHT_GRADIENT -> Message.of("a gradient in the weights of ", feature, " is not supported");
            case TRANSPORT_COST_GRADIENT ->
                    Message.of("the gradient of the transport cost is not supported with ", feature);
            case ROUNDING -> Message.of("rounding is not supported with ", feature);
            case PARTIAL_BATCH ->
                    Message.of(Message.naming(Setting.BATCH, options.batch()), " with ", feature,
                            " is not supported: an unbalanced problem is projected a whole marginal at a time,"
                            + " so leave the batch on auto");
        };
    }

    /** Refuses a problem or options that this job does not support, with an {@link InvalidProblemException}. */
    public void check(Problem problem, Options options, boolean warmStart) {
        check(new Request(problem, options, warmStart, -1, false));
    }

    /** The same, for a job that takes no options. */
    public void check(Problem problem) {
        check(problem, -1);
    }

    /** The same, for a query about one marginal. */
    public void check(Problem problem, int marginal) {
        check(new Request(problem, Options.defaults(), false, marginal, false));
    }

    /** The same, for a query about a plan that may be that of a Gromov-Wasserstein solve. */
    public void checkPlan(Problem problem, boolean gromovPlan) {
        check(new Request(problem, Options.defaults(), false, -1, gromovPlan));
    }

    private void check(Request request) {
        for (Feature feature : unsupported()) {
            if (feature.isIn(request)) {
                InvalidProblemException refused = new InvalidProblemException(ErrorCode.UNSUPPORTED,
                        refusal(feature.describe(request), request.options()));
                throw feature.setting().map(refused::about).orElse(refused);
            }
        }
    }
}
