package dev.greenkhorn.cli.option;

import dev.greenkhorn.Batch;
import dev.greenkhorn.Device;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Method;
import dev.greenkhorn.Options;
import dev.greenkhorn.Precision;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how to solve. */
public final class SolverFlags {
    /** The device that {@code --master} configures. */
    private static final Device SPARK = Device.of("spark");

    @Option(names = "--tolerance", paramLabel = "ERROR", order = 20,
            description = "Stop at this marginal error (default 1e-6).")
    double tolerance = Options.defaults().tolerance();

    @Option(names = "--method", paramLabel = "METHOD", order = 21, completionCandidates = EnumWords.Methods.class,
            description = "auto (default): the fastest; greedy: Batch Greenkhorn's exact iterates; or cyclic.")
    String method = "auto";

    @Option(names = "--batch", paramLabel = "SIZE", order = 22,
            description = "Points a step: 1, one size a marginal as 3,4,2, a share as 25%%, or auto (default). "
                    + "Any but auto turns off the acceleration of --method auto.")
    String batch = "auto";

    @Option(names = "--max-iterations", paramLabel = "STEPS", order = 23,
            description = "Stop after this many steps. By default a solve goes on while it makes progress.")
    long maxIterations = Options.defaults().maxIterations();

    @Option(names = "--time-limit", paramLabel = "TIME", order = 23,
            description = "Stop after this long, as in 90, 15m or 2h, with the result so far.")
    @Nullable String timeLimit;

    @Option(names = "--device", paramLabel = "DEVICE", order = 24,
            description = "auto (default), or one that `greenkhorn devices` lists, such as cpu, tornado or opencl:1.")
    @Nullable String device;

    @Option(names = "--master", paramLabel = "URL", order = 24,
            description = "The Spark cluster to run on. It implies --device spark. With --device auto, a solve that"
                    + " takes linear time on one machine stays there.")
    @Nullable String master;

    @Option(names = "--precision", paramLabel = "KIND", order = 25, completionCandidates = EnumWords.Precisions.class,
            description = "auto (default), double or mixed.")
    String precision = "auto";

    @Option(names = "--threads", paramLabel = "COUNT", order = 26, description = "CPU threads (default: all cores).")
    int threads = Options.defaults().threads();

    @Option(names = "--allow-large", order = 27, description = "Start even a problem that looks too large to finish.")
    public boolean allowLarge;

    public Options options() {
        Options options = allowLarge ? Options.defaults().allowingLarge() : Options.defaults();
        options = timeLimit == null ? options : options.withTimeLimit(Durations.parse("--time-limit", timeLimit));
        options = master != null && "auto".equalsIgnoreCase(device) ? options.keepingLinearSolvesLocal() : options;
        return options.withTolerance(tolerance).withMaxIterations(maxIterations).withThreads(threads)
                .withMethod(EnumWords.parse("--method", method, Method.values())).withBatch(Batch.parse(batch))
                .withPrecision(EnumWords.parse("--precision", precision, Precision.values()))
                .withDevice(device());
    }

    private Device device() {
        Device named = device == null ? Device.AUTO : Device.of(device);
        if (master == null) {
            return named;
        } else if (!named.equals(Device.AUTO) && !named.kind().equals(SPARK.kind())) {
            throw new InvalidProblemException("--master is for --device spark, not " + device);
        }
        System.setProperty("spark.master", master);
        return named.equals(Device.AUTO) ? SPARK : named;
    }
}
