package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.LatentChoice;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.engine.latent.LatentGridEngine;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import java.util.Locale;
import java.util.Optional;

/** Chooses a device's engine: the one over a grid of latent centres, or the one that visits the tensor. */
final class DeviceEngines {
    private DeviceEngines() {}

    /** Takes the device's name, such as {@code tornado:0}, and the most host threads to use. */
    static Engine open(String device, Accelerator accelerator, Instance instance, int threads) {
        return latent(accelerator.traits(), instance)
                .<Engine>map(choice -> new LatentGridEngine(instance, choice.grid(),
                        new DevicePowerSums(device, accelerator, instance.shape(), 1), threads))
                .orElseGet(() -> new DeviceEngine(device, accelerator, instance, threads));
    }

    /** The grid that the device sums over. Throws if it can neither use the grid nor do without. */
    static Optional<LatentChoice> latent(Traits traits, Instance instance) {
        if (traits.doubles() || instance.latent().isEmpty()) {
            return instance.latent();
        }
        if (instance.cost().entries() > WorkEstimate.MOST_ENTRIES) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT, "%s has no double precision, which a latent"
                    + " grid needs, and without one each pass would visit over %.0e entries; use the CPU",
                    traits.description(), WorkEstimate.MOST_ENTRIES));
        }
        return Optional.empty();
    }
}
