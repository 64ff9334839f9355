package dev.greenkhorn.internal.cpu;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import java.util.List;

/** Offers the tuned engine as {@code --device cpu}. */
public final class CpuProvider implements EngineProvider {
    /** Vector code crawls until it is compiled, and a cost this small is solved before then (cold-start benchmark). */
    private static final double VECTOR_ENTRIES = 20_000;

    @Override
    public String kind() {
        return "cpu";
    }

    @Override
    public List<Hardware> devices() {
        int cores = Runtime.getRuntime().availableProcessors();
        return List.of(new Hardware(cores + (cores == 1 ? " core, " : " cores, ") + Lanes.best().name(), false));
    }

    @Override
    public Engine open(int device, Instance instance, int threads) {
        return instance.cost().entries() < VECTOR_ENTRIES ? scalar(instance, threads) : vector(instance, threads);
    }

    /** The engine on its scalar path, for tests and benchmarks. */
    public static Engine scalar(Instance instance, int threads) {
        return new CpuEngine(instance, new ScalarLanes(), threads);
    }

    /** The engine on the Vector API, if this JVM has it, whatever the problem's size. */
    public static Engine vector(Instance instance, int threads) {
        return new CpuEngine(instance, Lanes.best(), threads);
    }
}
