package dev.greenkhorn;

/** A setting of a problem, its options or its files that a {@link Message} can name. A later release may add more. */
public enum Setting {
    /** The strength of the regularisation. */
    ETA("Problem.withEta"),
    /** Scaling each marginal to total 1. */
    NORMALIZED("Problem.normalized"),
    /** The cost between two points. */
    COST("Problem.withPointCost"),
    /** The pairs of marginals that the cost joins. */
    GRAPH("Problem.withGraph"),
    /** The terms of a cost that depend on a few marginals. */
    FACTOR("Problem.withFactors"),
    /** The penalties of unbalanced marginals. */
    UNBALANCED("Problem.withUnbalanced"),
    /** The marginals that carry no constraint. */
    FREE("Problem.withFree"),
    /** The mass of partial transport. */
    PARTIAL("Problem.withPartial"),
    /** Matching points one to one. */
    ASSIGNMENT("Problem.asAssignment"),
    /** A table of transport costs in place of divergences. */
    PLAIN_COSTS("Greenkhorn.pairwiseCosts"),
    /** A barycenter's fixed points. */
    SUPPORT("BarycenterProblem.withSupport"),
    /** The number of a barycenter's moving points. */
    FREE_SUPPORT("BarycenterProblem.withFreeSupport"),
    /** How much each measure counts in a barycenter. */
    COEFFICIENTS("BarycenterProblem.withCoefficients"),
    /** The method. */
    METHOD("Options.withMethod"),
    /** The error to stop at. */
    TOLERANCE("Options.withTolerance"),
    /** The points that a step projects. */
    BATCH("Options.withBatch"),
    /** The limit on the steps. */
    MAX_ITERATIONS("Options.withMaxIterations"),
    /** The limit on the time. */
    TIME_LIMIT("Options.withTimeLimit"),
    /** The number of threads. */
    THREADS("Options.withThreads"),
    /** Where the solve runs. */
    DEVICE("Options.withDevice"),
    /** The potentials to start from. */
    WARM_START("Options.withWarmStart"),
    /** Allowing work that would take very long. */
    ALLOW_LARGE("Options.allowingLarge"),
    /** A table's columns of coordinates or costs. */
    COLUMNS("InputReader.withColumns"),
    /** A table's column of weights. */
    WEIGHT_COLUMN("InputReader.withWeightColumn"),
    /** A table's columns of labels. */
    LABEL_COLUMNS("InputReader.withLabelColumns"),
    /** The column whose values divide a file into marginals. */
    SPLIT_BY("InputReader.withSplitBy"),
    /** Reading a table's first row of numbers as a header. */
    HEADER("InputReader.withHeader"),
    /** Reading a table's first row of numbers as data. */
    NO_HEADER("InputReader.withoutHeader"),
    /** What separates a table's cells. */
    DELIMITER("InputReader.withDelimiter"),
    /** A table's decimal mark. */
    DECIMAL("InputReader.withDecimal"),
    /** A table's code page. */
    ENCODING("InputReader.withEncoding"),
    /** Reading a matrix as weights on a grid. */
    GRID("InputReader.asGrids"),
    /** Reading an array of three axes as several clouds. */
    STACK("InputReader.asStacks"),
    /** Giving the mass to an image's dark pixels. */
    INVERT("InputReader.inverted"),
    /** Weights in files of their own. */
    WEIGHTS("InputReader.withWeights");

    private final String method;

    Setting(String method) {
        this.method = method;
    }

    /** {@return the Java method that changes this setting, with its class} */
    public String method() {
        return method;
    }
}
