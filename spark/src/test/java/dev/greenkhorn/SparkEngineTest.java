package dev.greenkhorn;

import dev.greenkhorn.internal.engine.device.Engines;

/** The contract suite, on the embedded Spark. */
class SparkEngineTest extends EngineContract {
    @Override
    Subject subject() {
        return new Subject(Engines.installed(), Device.of("spark"));
    }

    @Override
    boolean hasSlowSteps() {
        return true;
    }
}
