package dev.greenkhorn.internal.problem;

/**
 * A setting that a message tells the user to change. A message names it as a Java call, such as
 * {@code Problem.normalized()} or {@code Options.withBatch(1)}. The command line rewrites each such call as its flag.
 * That works on text, so it also reaches a message that another one quotes, or that a result lists among its faults.
 */
public enum Setting {
    NORMALIZED("Problem.normalized"),
    GRAPH("Problem.withGraph"),
    UNBALANCED("Problem.withUnbalanced"),
    FREE("Problem.withFree"),
    PARTIAL("Problem.withPartial"),
    SUPPORT("BarycenterProblem.withSupport"),
    FREE_SUPPORT("BarycenterProblem.withFreeSupport"),
    METHOD("Options.withMethod"),
    TOLERANCE("Options.withTolerance"),
    BATCH("Options.withBatch"),
    ALLOW_LARGE("Options.allowingLarge"),
    SPARK_MASTER("SparkConf.setMaster");

    private final String method;

    Setting(String method) {
        this.method = method;
    }

    /** The Java method that changes this setting, with its class. */
    public String method() {
        return method;
    }

    /** Names this setting at a value. */
    public String at(Object value) {
        return method + "(" + value + ")";
    }

    @Override
    public String toString() {
        return at("");
    }
}
