package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;

/** The queue of the kernels that work on boxes of the tensor. */
final class CommandQueue extends LaunchQueue {
    private final SlotLayout layout;

    CommandQueue(Program program, SlotLayout layout, int mostItems) {
        super(program, layout.shape.length, mostItems);
        this.layout = layout;
        set(BufferLayout.MARGINALS, layout.shape.length).set(BufferLayout.SLOTS, layout.slots)
                .set(BufferLayout.BOUNDS, layout.bounds()).set(BufferLayout.EDGES, layout.edges());
        for (int k = 0; k < layout.shape.length; k++) {
            setAxis(k, BufferLayout.SIZE, layout.shape[k]).setAxis(k, BufferLayout.START, layout.start(k));
        }
        program.write(layout.identityList(), Tuples.range(layout.longest), layout.longest);
    }

    /** Sends the batch of a box. The box's parts share it. */
    void sendBatch(Box box) {
        if (box.listed() >= 0) {
            program.write(layout.batchList(), box.batch(), box.extents()[box.listed()]);
        }
    }

    /** Makes this the box of the next launches. With {@code ownTables}, the tables of costs hold only this box. */
    CommandQueue setBox(Box box, boolean ownTables) {
        for (int k = 0; k < layout.shape.length; k++) {
            boolean listed = k == box.listed();
            int list = (listed ? layout.batchList() : layout.identityList()) + box.from()[k];
            setAxis(k, BufferLayout.EXTENT, box.extents()[k]).setAxis(k, BufferLayout.LIST, list)
                    .setAxis(k, BufferLayout.PLACES, ownTables ? layout.identityList() : list)
                    .setAxis(k, BufferLayout.TERMS, (listed ? layout.batchStart() : layout.start(k)) + box.from()[k]);
        }
        return this;
    }
}
