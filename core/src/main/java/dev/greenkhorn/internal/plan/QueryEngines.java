package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.engine.Summation;
import dev.greenkhorn.internal.engine.device.Engines;
import dev.greenkhorn.internal.engine.sparse.CostScan;
import dev.greenkhorn.internal.geometry.Cost;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * Where the queries on a plan run.
 *
 * @param device opens an engine on the OpenCL or TornadoVM device that solved, if one did
 * @param threads the most threads that a query may use
 * @param coldJvm whether the JVM ends after this solve and its queries
 */
public record QueryEngines(Optional<Function<Instance, Engine>> device, int threads, boolean coldJvm) {
    /**
     * A device without a loop for a sum takes up to two passes for each function, and the CPU takes one for them all.
     * So the CPU finds the means of more functions than this.
     */
    private static final int MOST_DEVICE_FUNCTIONS = 16;

    /** The same without the device. */
    public QueryEngines onHost() {
        return new QueryEngines(Optional.empty(), threads, coldJvm);
    }

    /** Opens an engine on the device, or on the CPU if there is none. */
    public Engine open(Instance instance) {
        return device.map(opener -> opener.apply(instance)).orElseGet(() -> Engines.onCpu(instance, threads));
    }

    /**
     * The primitive <em>sum</em>, by the first of these that serves: the device's own loop, the device's passes, the
     * CPU's own loop, and passes over a structure on the CPU.
     *
     * @return as {@link Engine#sum}. It is empty only for three or more marginals.
     */
    public Optional<double[][]> sum(Instance instance, Iterate iterate, Sum sum) {
        Summation way = instance.summation();
        boolean cycle = way instanceof Summation.Graph graph && !graph.tree().isTree();
        // Over these structures, to visit the entries would take far longer than the solve did.
        boolean onlyByPasses = way.usesLatentGrid() || way instanceof Summation.PointGrids
                || (way instanceof Summation.Graph && !cycle);
        Optional<double[][]> means = Optional.empty();
        boolean few = sum instanceof Sum.Values given && given.values().length <= MOST_DEVICE_FUNCTIONS;
        if (device.isPresent() && (few || instance.marginals() == 2)) {
            means = sum(open(instance), iterate, sum, few, onlyByPasses);
        }
        if (means.isEmpty() && (instance.marginals() == 2 || onlyByPasses || cycle)) {
            means = sum(Engines.onCpu(coldJvm ? instance.inColdJvm() : instance, threads), iterate, sum, true,
                    onlyByPasses);
        }
        return means;
    }

    /** The primitive <em>scan</em> of a cost between two marginals: the device's own loop, or else the CPU's. */
    public CostScan scan(Cost cost) {
        return new CostScan(cost, threads, scan -> device.flatMap(opener -> {
            // A scan reads no weights.
            double[][] weights = Tuples.zeros(cost.shape());
            Arrays.stream(weights).forEach(all -> Arrays.fill(all, 1.0 / all.length));
            try (Engine engine = opener.apply(new Instance(cost, weights))) {
                return engine.scan(scan);
            }
        }));
    }

    private static Optional<double[][]> sum(Engine opened, Iterate iterate, Sum sum, boolean mayTakePasses,
            boolean onlyByPasses) {
        try (Engine engine = opened) {
            return engine.sum(iterate, sum).or(() -> mayTakePasses && sum instanceof Sum.Values given
                    ? MeansByPasses.of(engine, iterate, given, !onlyByPasses) : Optional.empty());
        }
    }
}
