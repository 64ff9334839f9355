package dev.greenkhorn.internal.gpu.tornado;

import dev.greenkhorn.Traffic;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import uk.ac.manchester.tornado.api.TornadoExecutionPlan;
import uk.ac.manchester.tornado.api.common.TornadoDevice;
import uk.ac.manchester.tornado.api.enums.TornadoVMBackendType;

/**
 * One of TornadoVM's devices, with its queue and its compiled kernels, which last as long as the process. Only
 * {@link TornadoThread} may compile, launch and wait.
 */
final class TornadoAccelerator implements Accelerator {
    private record Key(Kernel kernel, Variant variant) {}

    private final TornadoDevice device;
    private final Traits traits;
    /** The runtime files queues and compiled code under the number of a plan. This one is never closed. */
    private final long plan = new TornadoExecutionPlan().getId();
    private final Map<Key, KernelGraph> graphs = new HashMap<>();
    private final Set<Object> compiled = Collections.newSetFromMap(new IdentityHashMap<>());

    TornadoAccelerator(TornadoDevice device, Traits traits) {
        this.device = device;
        this.traits = traits;
    }

    @Override
    public Traits traits() {
        return traits;
    }

    @Override
    public Program load(Variant variant, Sizes sizes) {
        return TornadoThread.call("set aside its memory",
                () -> new TornadoProgram(this, new DeviceMemory(device, plan), variant, sizes));
    }

    @Override
    public long compilations() {
        return TornadoThread.call("list its compiled kernels", () -> {
            graphs.values().forEach(graph -> compiled.add(graph.installedCode()));
            return compiled.size();
        });
    }

    /** Compiles a kernel, unless an earlier solve has. */
    KernelGraph graph(Kernel kernel, Variant variant) {
        return graphs.computeIfAbsent(new Key(kernel, variant.of(kernel)), key -> {
            KernelGraph graph = OutputRedirect.divertJava(() -> new KernelGraph(device, plan, kernel, key.variant()));
            compiled.add(graph.installedCode());
            return graph;
        });
    }

    /** Queues a launch. */
    void launch(Kernel kernel, Variant variant, long[] buffers, int groups, int groupSize) {
        KernelGraph graph = graph(kernel, variant);
        try {
            graph.launch(buffers, groups, groupSize);
        } catch (RuntimeException | Error e) {
            // A graph that has failed would go on from the middle of its bytecode.
            graphs.values().remove(graph);
            throw e;
        }
        // Launches that a driver submits as one batch would count as one to a watchdog. CUDA submits each at once.
        if (device.getTornadoVMBackend() == TornadoVMBackendType.OPENCL) {
            device.flush(plan);
        }
    }

    /** With each launch TornadoVM sends the three sizes of its grid. Under OpenCL it waits until they have gone. */
    Traffic launchTraffic() {
        return new Traffic(1, device.getTornadoVMBackend() == TornadoVMBackendType.OPENCL ? 1 : 0, 3 * Long.BYTES, 0);
    }

    /** Waits for all that is queued. */
    void finish() {
        device.sync(plan);
    }
}
