package dev.greenkhorn.internal.geometry.latent;

import dev.greenkhorn.internal.geometry.Cutoff;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One cloud cut into boxes that are small enough for plain products. Over a patch of the grid, the Gaussians of a
 * cell's points differ from its centre's by factors within exp(±{@link #REACH}), so whatever the potentials are, no sum
 * underflows or overflows. A smaller η only makes more cells.
 */
public final class CloudCells {
    /**
     * One box.
     *
     * @param from its first place in {@link CloudCells#order}
     * @param to the place after its last
     */
    public record Cell(int from, int to, double[] centre) {}

    /** Four times this, and the digits of a sum, fit within the 1400 nats of a double's range. */
    public static final double REACH = 330;

    private final int[] order;
    private final double[][] coordinates;
    private final List<Cell> cells = new ArrayList<>();
    /** For each axis, the logarithm of the largest factor for each unit of a cell's width. */
    private final double[] slopes;
    private final double mostReach;

    /** Cuts marginal k for a grid's patches, in double precision. */
    public CloudCells(LatentGrid grid, int k) {
        this(grid, k, IntStream.range(0, grid.clouds().dimension()).map(d -> grid.patches().stream()
                .mapToInt(patch -> patch.runs().get(d).count()).max().orElseThrow()).toArray(), REACH);
    }

    /** Cuts it for boxes with at most so many nodes along each axis, and for another reach. */
    public CloudCells(LatentGrid grid, int k, int[] sides, double mostReach) {
        this.mostReach = mostReach;
        CentredClouds clouds = grid.clouds();
        order = Tuples.range(clouds.shape()[k]);
        coordinates = new double[clouds.dimension()][];
        Arrays.setAll(coordinates, d -> clouds.coordinates(k, d));
        slopes = new double[clouds.dimension()];
        Arrays.setAll(slopes, d -> grid.sharpness(k) * grid.step() * (sides[d] - 1));
        cut(0, order.length);
    }

    /** The index of the point at each place. The points of a cell are consecutive. */
    public int[] order() {
        return order;
    }

    /** The centred coordinates, by axis and place. */
    public double[][] coordinates() {
        return coordinates;
    }

    /** The cells, in the order of their places. */
    public List<Cell> all() {
        return cells;
    }

    private void cut(int from, int to) {
        Cutoff.check();
        double[] centre = new double[slopes.length];
        double reach = 0;
        double longest = -1;
        int widest = 0;
        for (int d = 0; d < slopes.length; d++) {
            double[] axis = coordinates[d];
            double low = axis[from];
            double high = low;
            for (int p = from; p < to; p++) {
                low = axis[p] < low ? axis[p] : low;
                high = axis[p] > high ? axis[p] : high;
            }
            centre[d] = (low + high) / 2;
            reach += slopes[d] * (high - low);
            widest = slopes[d] * (high - low) > longest ? d : widest;
            longest = Math.max(longest, slopes[d] * (high - low));
        }
        int middle = reach <= mostReach ? from : partition(from, to, widest, centre[widest]);
        if (middle == from) {
            cells.add(new Cell(from, to, centre));
        } else {
            cut(from, middle);
            cut(middle, to);
        }
    }

    /** Moves the points below a value on one axis to the front, and returns where the others start. */
    private int partition(int from, int to, int axis, double value) {
        int middle = from;
        for (int p = from; p < to; p++) {
            if (coordinates[axis][p] < value) {
                for (double[] values : coordinates) {
                    double held = values[p];
                    values[p] = values[middle];
                    values[middle] = held;
                }
                int index = order[p];
                order[p] = order[middle];
                order[middle++] = index;
            }
        }
        return middle;
    }
}
