package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.LaunchPlanner.Grid;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Plans for sizes that no test could run, on a card of 80 compute units, with 3-D points in double precision. */
class LaunchPlannerTest {
    private static final Traits CARD = new Traits("a card", true, true, 1024, 80, 1L << 32);

    @Test
    void aQuarterOfALargeProblemIsOneRun() {
        int[] shape = {290_000, 290_000};
        assertThat(cut(shape, IndexBox.whole(shape).with(0, Tuples.range(72_500), 0, 72_500), 1)).hasSize(1);
    }

    @Test
    void everyEntryOfAHugeProblemIsInOneShortLaunch() {
        for (int[] shape : new int[][] {{1_000_000, 1_000_000}, {5000, 5000, 5000}, {1, 60_000, 60_000}}) {
            LaunchPlanner planner = planner(shape);
            Sizes sizes = planner.sizes();
            IntBuffer plan = IntBuffer.allocate(sizes.plan());
            double entries = 0;
            for (IndexBox box : cut(shape, IndexBox.whole(shape), shape.length)) {
                entries += box.entries();
                Grid grid = planner.plan(plan, 1024, box, Tuples.range(shape.length));
                assertThat(grid.launches()).isBetween(1, BufferLayout.MAX_LAUNCHES);
                // An entry takes at least 29 operations.
                assertThat(box.entries() * shape.length / grid.launches() * 29)
                        .isLessThanOrEqualTo(CARD.units() * LaunchPlanner.DOUBLE_OPERATIONS);
                for (int k = 0; k < shape.length; k++) {
                    int job = plan.get(BufferLayout.JOBS) + k * BufferLayout.JOB_FIELDS;
                    assertThat((double) plan.get(job + BufferLayout.COLUMNS) * box.extent(k)).isEqualTo(box.entries());
                    assertThat(plan.get(job + BufferLayout.PARTIALS)
                            + 2L * box.extent(k) * plan.get(job + BufferLayout.SPLITS))
                            .isLessThanOrEqualTo(sizes.partials());
                }
            }
            assertThat(entries).isEqualTo(IndexBox.whole(shape).entries());
        }
    }

    private static List<IndexBox> cut(int[] shape, IndexBox box, int jobs) {
        List<IndexBox> boxes = new ArrayList<>();
        planner(shape).cut(box, jobs, boxes::add);
        return boxes;
    }

    private static LaunchPlanner planner(int[] shape) {
        DeviceCostBuffer residence =
                new DeviceCostBuffer(Instances.points(new SquaredEuclidean(), 3, shape).cost(), false,
                CARD.bufferBytes());
        return new LaunchPlanner(shape, residence, CARD, false, LaunchPlanner.DOUBLE_OPERATIONS);
    }
}
