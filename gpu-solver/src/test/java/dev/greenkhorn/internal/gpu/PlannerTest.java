package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.geometry.Form;
import dev.greenkhorn.internal.geometry.Tuples;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.Accelerator.Traits;
import dev.greenkhorn.internal.gpu.Planner.Grid;
import java.nio.IntBuffer;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Plans for sizes that no test could run, on a card of 80 compute units, with 3-D points in double precision. */
class PlannerTest {
    private static final Traits CARD = new Traits("a card", true, true, 1024, 80, 1L << 32);

    @Test
    void aQuarterOfALargeProblemIsOneRun() {
        int[] shape = {290_000, 290_000};
        assertThat(cut(shape, Box.whole(shape).with(0, Tuples.range(72_500), 0, 72_500), 1)).hasSize(1);
    }

    @Test
    void everyEntryOfAHugeProblemIsInOneShortLaunch() {
        for (int[] shape : new int[][] {{1_000_000, 1_000_000}, {5000, 5000, 5000}, {1, 60_000, 60_000}}) {
            Planner planner = planner(shape);
            Sizes sizes = planner.sizes();
            IntBuffer plan = IntBuffer.allocate(sizes.plan());
            double entries = 0;
            for (Box box : cut(shape, Box.whole(shape), shape.length)) {
                entries += box.entries();
                Grid grid = planner.plan(plan, 1024, box, Tuples.range(shape.length));
                assertThat(grid.launches()).isBetween(1, Layout.MAX_LAUNCHES);
                // An entry takes at least 29 operations.
                assertThat(box.entries() * shape.length / grid.launches() * 29)
                        .isLessThanOrEqualTo(CARD.units() * Planner.DOUBLE_OPERATIONS);
                for (int k = 0; k < shape.length; k++) {
                    int job = plan.get(Layout.JOBS) + k * Layout.JOB_FIELDS;
                    assertThat((double) plan.get(job + Layout.COLUMNS) * box.extent(k)).isEqualTo(box.entries());
                    assertThat(plan.get(job + Layout.PARTIALS) + 2L * box.extent(k) * plan.get(job + Layout.SPLITS))
                            .isLessThanOrEqualTo(sizes.partials());
                }
            }
            assertThat(entries).isEqualTo(Box.whole(shape).entries());
        }
    }

    private static List<Box> cut(int[] shape, Box box, int jobs) {
        List<Box> boxes = new ArrayList<>();
        planner(shape).cut(box, jobs, boxes::add);
        return boxes;
    }

    private static Planner planner(int[] shape) {
        Residence residence = new Residence(Instances.points(Form.SQUARED, 3, shape).cost(), false, CARD.bufferBytes());
        return new Planner(shape, residence, CARD, false, Planner.DOUBLE_OPERATIONS);
    }
}
