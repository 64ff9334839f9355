package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import dev.greenkhorn.internal.gpu.sparse.CompressedRows;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** One problem on a device, in one precision, and the launches that sum boxes of its plan. None of them waits. */
final class DeviceSums implements AutoCloseable {
    final CommandQueue queue;
    final DeviceState state;

    private final Program program;
    private final CostPlacement placement;
    private final LaunchPlanner planner;
    private final CostTables tables;
    private final TileSkipping skipping;
    private final Optional<CompressedRows> sparse;
    private final int marginals;

    /** With launches {@code launchScale} times as long as usual. */
    DeviceSums(Accelerator accelerator, Instance instance, Real real, double launchScale) {
        Traits traits = accelerator.traits();
        marginals = instance.marginals();
        placement = CostPlacement.of(instance, real, traits.bufferBytes());
        placement.report(instance.decisions(), real);
        SlotLayout layout = new SlotLayout(instance.shape(), placement.dimension(), real, traits.bufferBytes());
        planner = new LaunchPlanner(instance.shape(), placement, real, traits.units(), launchScale);
        skipping = new TileSkipping(instance.cost(), placement);
        sparse = instance.cost().sparse().map(CompressedRows::new);
        int commandSize =
                layout.commandSize() + instance.cost().sparse().map(CompressedRows::ints).orElse(0L).intValue();
        program = accelerator.load(new Variant(real, placement.formula(), placement.dimension() <= 3, !traits.gpu()),
                new Sizes(commandSize, layout.stateSize(), BufferLayout.TABLES + placement.room(),
                        planner.partialsSize(), layout.reportSize()));
        try {
            queue = new CommandQueue(program, layout, traits.groupSize());
            state = new DeviceState(instance, layout, program, real);
            tables = new CostTables(instance.cost(), placement, layout, program, queue, planner.launchInstructions());
            tables.storeOnce();
            queue.set(BufferLayout.MULTIPLIES,
                    instance.cost().fromPoints().filter(DeviceSums::hasNegativeEdge).isPresent() ? 0 : 1);
        } catch (RuntimeException | Error e) {
            try {
                program.close();
            } catch (RuntimeException another) {
                e.addSuppressed(another);
            }
            throw e;
        }
    }

    /**
     * Sums a box onto each target, and then applies one of {@link BufferLayout}'s actions to each row. The box's batch
     * must have been sent.
     */
    void sum(Box box, int[] targets, int action) {
        sum(box, targets, action, false);
    }

    /**
     * Sums the whole plan onto every marginal. In double precision, each also takes its share of the transport cost.
     */
    void sumWithCost(Box whole) {
        sum(whole, Tuples.range(marginals), BufferLayout.KEEP, true);
    }

    TimedTraffic traffic() {
        return program.traffic();
    }

    @Override
    public void close() {
        program.close();
    }

    private void sum(Box box, int[] targets, int action, boolean withCost) {
        if (sparse.isPresent()) {
            Arrays.stream(targets).forEach(target -> sumSparse(sparse.get(), box, target, action));
            return;
        }
        if (placement.byBox()) {
            planner.cut(box, -1, part -> {
                tables.store(part);
                Arrays.stream(targets).forEach(target -> launch(box, part, target, action, withCost));
            });
            return;
        }
        for (int target : targets) {
            // A tile is skipped beside the best of its own box, so rows that skip keep all their columns together.
            planner.cut(box, skips(box, target) ? target : -1, part -> launch(box, part, target, action, withCost));
        }
    }

    /** A launch takes whole rows, since their entries lie together. */
    private void sumSparse(CompressedRows rows, Box box, int target, int action) {
        rows.cut(target, i -> box.index(target, i), box.extents()[target], box.extents()[1 - target],
                planner.sparseLimits(), (first, count, parts) -> {
                    queue.setBox(box.narrowed(target, first, count), false).set(BufferLayout.TARGET, target)
                            .set(BufferLayout.PARTS, parts).set(BufferLayout.ACTION, action);
                    queue.launchItems(Kernel.SUM_SPARSE, count * parts);
                    queue.launchItems(Kernel.FOLD, count);
                });
    }

    private boolean skips(Box box, int target) {
        return marginals == 2 && box.listed() != 1 - target
                && skipping.repays(1 - target, state.slope(), state.negligible());
    }

    private void launch(Box whole, Box box, int target, int action, boolean withCost) {
        Kernel kernel = placement.kernel();
        boolean skips = skips(whole, target);
        // sumProducts cannot weigh the inner axis's edges, so for the cost each axis is the inner one in turn.
        boolean rotates = withCost && kernel == Kernel.SUM_PRODUCTS;
        int group = queue.groupSize(kernel);
        LaunchPlanner.Grid grid = planner.plan(box, target, rotates ? (target + 1) % marginals : -1, group, skips);
        int boundedTiles = skips ? SlotLayout.ceilDiv(box.extents()[1 - target], BufferLayout.TILE) : 0;
        queue.setBox(box, placement.byBox()).set(BufferLayout.TARGET, target).set(BufferLayout.INNER, grid.inner())
                .set(BufferLayout.OUTER_TUPLES, grid.outerTuples()).set(BufferLayout.GROUP, group)
                .set(BufferLayout.ROW_GROUPS, grid.rowGroups()).set(BufferLayout.PARTS, grid.parts())
                .set(BufferLayout.LANES, grid.lanes()).set(BufferLayout.BOUNDED_TILES, boundedTiles)
                .set(BufferLayout.PREVIOUS, rotates ? (target + marginals - 1) % marginals : -1)
                .set(BufferLayout.CONTINUES, box.continues(target) ? 1 : 0)
                .set(BufferLayout.ACTION, box.completes(whole, target) ? action : BufferLayout.KEEP);
        int outer = 0;
        for (int k = 0; k < marginals; k++) {
            if (k != target && k != grid.inner()) {
                queue.setAxis(outer++, BufferLayout.OUTER_AXIS, k);
            }
        }
        if (skips) {
            queue.launchItems(Kernel.BOUND_TILES, boundedTiles);
        }
        queue.launchGroups(kernel, grid.groups());
        queue.launchItems(Kernel.FOLD, box.extents()[target]);
    }

    private static boolean hasNegativeEdge(PairCosts pairs) {
        int m = pairs.shape().length;
        return IntStream.range(0, m * m).anyMatch(edge -> pairs.weight(edge / m, edge % m) < 0);
    }
}
