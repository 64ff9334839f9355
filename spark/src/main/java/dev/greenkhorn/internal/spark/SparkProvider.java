package dev.greenkhorn.internal.spark;

import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.PairJobs;
import dev.greenkhorn.internal.engine.Summation.Way;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Offers Spark as the device {@code spark}. It links to no class of Spark's, so it can say that they are missing. */
public final class SparkProvider implements EngineProvider {
    @Override
    public String kind() {
        return "spark";
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Role.CLUSTER, Way.PAIR_PRODUCTS, Way.GRAPH);
    }

    @Override
    public List<Hardware> devices() {
        return List.of(new Hardware("Apache Spark, on " + Sessions.master(), false));
    }

    @Override
    public Engine open(int device, Instance instance, int threads) {
        return open(device, instance, threads, () -> false);
    }

    @Override
    public Engine open(int device, Instance instance, int threads, BooleanSupplier overdue) {
        return SparkEngine.open(instance, overdue);
    }

    @Override
    public Optional<PairJobs.Runner> spread(PairJobs jobs, BooleanSupplier overdue) {
        return Optional.of(SparkPairJobs.open(jobs, overdue));
    }
}
