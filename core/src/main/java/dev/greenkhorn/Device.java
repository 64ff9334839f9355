package dev.greenkhorn;

import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a solve runs. A named device is used, or the solve throws {@link DeviceUnavailableException}. */
public final class Device {
    /** The GPU or the CPU, whichever should solve the problem sooner. A small problem loads no GPU driver. */
    public static final Device AUTO = new Device("auto", -1);
    /** TornadoVM, on a GPU, which is discrete if any is known to be, or else on its first device. */
    public static final Device TORNADO = new Device("tornado", -1);
    /** OpenCL, on a GPU, which is discrete if any is, or else on its first device. */
    public static final Device OPENCL = new Device("opencl", -1);
    /** The tuned CPU engine. */
    public static final Device CPU = new Device("cpu", -1);
    /** The reference engine, which follows the paper literally on one thread. It is slow, and checks the others. */
    public static final Device REFERENCE = new Device("reference", -1);

    private static final List<String> KINDS = List.of("auto", "tornado", "opencl", "cpu", "reference", "spark");
    private static final Pattern NAME = Pattern.compile("([a-z]+)(?::(\\d{1,4}))?");

    private final String kind;
    private final int index;

    private Device(String kind, int index) {
        this.kind = kind;
        this.index = index;
    }

    /**
     * Finds a device by its name.
     *
     * @param name a name such as {@code cpu}, or {@code tornado:1} for one of several
     * @return the device
     * @throws InvalidProblemException if the name is unknown
     */
    public static Device of(String name) {
        Matcher parts = NAME.matcher(name.toLowerCase(Locale.ROOT));
        if (!parts.matches() || !KINDS.contains(parts.group(1))
                || (parts.group(1).equals("auto") && parts.group(2) != null)) {
            throw new InvalidProblemException(Setting.DEVICE,
                    "unknown device '" + name + "': use one of " + String.join(", ", KINDS)
                    + ", or a numbered one such as tornado:1");
        }
        return new Device(parts.group(1), parts.group(2) == null ? -1 : Integer.parseInt(parts.group(2)));
    }

    /** {@return the name without its number} */
    public String kind() {
        return kind;
    }

    /** {@return the number among the devices of its kind, counted from 0, if one was given} */
    public OptionalInt index() {
        return index < 0 ? OptionalInt.empty() : OptionalInt.of(index);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Device device && kind.equals(device.kind) && index == device.index;
    }

    @Override
    public int hashCode() {
        return 31 * kind.hashCode() + index;
    }

    @Override
    public String toString() {
        return index < 0 ? kind : kind + ":" + index;
    }
}
