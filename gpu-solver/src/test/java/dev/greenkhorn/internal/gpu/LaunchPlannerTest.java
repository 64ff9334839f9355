package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;

import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.ground.SquaredEuclidean;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Plans for sizes that no test could run, on a card of 80 compute units, with 3-D points in double precision. */
class LaunchPlannerTest {
    private static final int UNITS = 80;
    private static final int GROUP = BufferLayout.MAX_GROUP;

    @Test
    void everyEntryOfAHugeProblemIsInOneShortLaunch() {
        for (int[] shape : new int[][] {{1_000_000, 1_000_000}, {5000, 5000, 5000}, {1, 60_000, 60_000}}) {
            LaunchPlanner planner = planner(shape);
            List<Box> boxes = new ArrayList<>();
            planner.cut(Box.whole(shape), -1, boxes::add);

            assertThat(boxes.stream().mapToDouble(Box::entries).sum()).isEqualTo(Box.whole(shape).entries());
            for (Box box : boxes) {
                // An entry takes at least 29 instructions in double precision.
                assertThat(box.entries() * 29).isLessThanOrEqualTo(planner.launchInstructions());
                for (int k = 0; k < shape.length; k++) {
                    LaunchPlanner.Grid grid = planner.plan(box, k, -1, GROUP, false);
                    assertThat((double) grid.outerTuples() * box.extents()[grid.inner()] * box.extents()[k])
                            .isEqualTo(box.entries());
                    assertThat(3L * box.extents()[k] * grid.parts()).isLessThanOrEqualTo(planner.partialsSize());
                }
            }
        }
    }

    @Test
    void aFewRowsAreSplitOverManyWorkGroups() {
        int[] shape = {100_000, 100_000};

        assertThat(planner(shape).plan(Box.ofBatch(shape, 0, new int[300], 300), 0, -1, GROUP, false).groups())
                .isGreaterThan(4 * UNITS);
    }

    @Test
    void rowsThatSkipTilesKeepAllTheirColumns() {
        int[] shape = {200_000, 200_000};
        List<Box> boxes = new ArrayList<>();

        planner(shape).cut(Box.whole(shape), 1, boxes::add);

        assertThat(boxes).hasSizeGreaterThan(1).allMatch(box -> box.extents()[0] >= shape[0] / 4);
    }

    private static LaunchPlanner planner(int[] shape) {
        Instance instance = Instances.points(new SquaredEuclidean(), 3, shape);
        return new LaunchPlanner(shape, CostPlacement.of(instance, Real.DOUBLE, 1L << 32), Real.DOUBLE, UNITS, 1);
    }
}
