package dev.greenkhorn.internal.reference;

import dev.greenkhorn.internal.engine.Capabilities;
import dev.greenkhorn.internal.engine.Capabilities.Role;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.EngineProvider;
import dev.greenkhorn.internal.engine.Instance;
import java.util.List;

/** Offers the oracle as {@code --device reference}. */
public final class ReferenceProvider implements EngineProvider {
    @Override
    public String kind() {
        return "reference";
    }

    @Override
    public List<Hardware> devices() {
        return List.of(new Hardware("Algorithm 1 in plain Java, on one thread", false));
    }

    @Override
    public Capabilities capabilities() {
        return Capabilities.of(Role.ORACLE);
    }

    @Override
    public Engine open(int device, Instance instance, int threads) {
        return new ReferenceEngine(instance);
    }
}
