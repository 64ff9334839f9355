package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.geometry.DenseCost;
import dev.greenkhorn.internal.geometry.PairCosts;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import java.nio.IntBuffer;
import java.util.Arrays;
import java.util.Locale;

/** The part of a problem that stays on the device for a whole solve, and where each piece of it lies. */
final class Residence {
    /** Kernels index a buffer by int, and a runtime may put a header before it. */
    private static final int MAX_ELEMENTS = Integer.MAX_VALUE - 64;
    /** The state is one NIO buffer, which holds under 2 GiB. */
    private static final int MAX_POINTS = 80_000_000;
    private static final int CHUNK = 1 << 16;

    private final Instance instance;
    private final int[] starts;
    private final int points;
    private final int dimension;
    private final int cost;
    private final int size;

    /** Refuses a problem that the device cannot hold. */
    Residence(Instance instance, long bufferBytes) {
        this.instance = instance;
        int m = instance.marginals();
        long total = Arrays.stream(instance.shape()).asLongStream().sum();
        if (total > MAX_POINTS || m > Layout.TILE_POINTS) {
            throw new DeviceUnavailableException("it takes at most " + MAX_POINTS + " points in " + Layout.TILE_POINTS
                    + " marginals, and there are " + total + " in " + m + "; use --device cpu");
        }
        points = (int) total;
        starts = new int[m];
        for (int k = 1; k < m; k++) {
            starts[k] = starts[k - 1] + instance.shape()[k - 1];
        }
        dimension = instance.cost() instanceof PairCosts pairs ? pairs.dimension() : 0;
        cost = Layout.WEIGHTS + 2 * points;
        double elements = cost
                + (dimension > 0 ? (double) m * m + (double) dimension * points : instance.cost().entries());
        long room = Math.min(MAX_ELEMENTS, bufferBytes / Double.BYTES - 64);
        if (elements > room) {
            throw new DeviceUnavailableException(String.format(Locale.ROOT,
                    "the cost needs %.0f MB, and its largest buffer holds %.0f MB; use --device cpu",
                    elements * Double.BYTES / 1e6, room * Double.BYTES / 1e6));
        }
        size = (int) elements;
    }

    /** The number of the first point of marginal k. */
    int start(int k) {
        return starts[k];
    }

    /** The number of points of all the marginals, N. */
    int points() {
        return points;
    }

    /** The number of coordinates of a point; 0 for a dense cost. */
    int dimension() {
        return dimension;
    }

    /** The elements of the data buffer. */
    int size() {
        return size;
    }

    /** Fills the data buffer, and the part of the plan that describes it. */
    void store(Program program) {
        double[] table = new double[Layout.WEIGHTS];
        for (int i = 0; i < table.length - 1; i++) {
            table[i] = StrictMath.exp(-(double) i / Layout.TABLE_STEPS);
        }
        program.store(0, table, table.length);
        int[] shape = instance.shape();
        IntBuffer plan = program.plan();
        plan.put(Layout.MARGINALS, shape.length).put(Layout.POINTS, points).put(Layout.DIMENSION, dimension)
                .put(Layout.COST, cost);
        for (int k = 0; k < shape.length; k++) {
            program.store(Layout.WEIGHTS + starts[k], instance.weights(k), shape[k]);
            program.store(Layout.WEIGHTS + points + starts[k], instance.logWeights(k), shape[k]);
            plan.put(axis(k) + Layout.SIZE, shape[k]).put(axis(k) + Layout.START, starts[k])
                    .put(axis(k) + Layout.STRIDE, 0);
        }
        if (instance.cost() instanceof PairCosts pairs) {
            storePoints(program, pairs);
        } else {
            storeTensor(program, (DenseCost) instance.cost());
        }
    }

    private void storePoints(Program program, PairCosts pairs) {
        int m = starts.length;
        int coordinates = cost + m * m;
        program.plan().put(Layout.COORDINATES, coordinates).put(Layout.FORM, switch (pairs.form()) {
            case SQUARED -> Layout.SQUARED;
            case CITYBLOCK -> Layout.CITYBLOCK;
            case ROOT -> Layout.ROOT;
            case INVERSE_ROOT -> Layout.INVERSE_ROOT;
            case ARC -> Layout.ARC;
        });
        double[] edges = new double[m];
        for (int k = 0; k < m; k++) {
            for (int l = 0; l < m; l++) {
                edges[l] = pairs.weight(k, l);
            }
            program.store(cost + k * m, edges, m);
            for (int d = 0; d < dimension; d++) {
                program.store(coordinates + d * points + starts[k], pairs.coordinates(k)[d], pairs.shape()[k]);
            }
        }
    }

    private void storeTensor(Program program, DenseCost tensor) {
        IntBuffer plan = program.plan().put(Layout.COORDINATES, 0).put(Layout.FORM, Layout.DENSE);
        int entries = 1;
        for (int k = starts.length - 1; k >= 0; k--) {
            plan.put(axis(k) + Layout.STRIDE, entries);
            entries *= tensor.shape()[k];
        }
        double[] chunk = new double[Math.min(CHUNK, entries)];
        int done = 0;
        while (done < entries) {
            int count = Math.min(chunk.length, entries - done);
            tensor.read(done, count, chunk, 0);
            for (int i = 0; i < count; i++) {
                chunk[i] = Math.min(chunk[i], Layout.FORBIDDEN);
            }
            program.store(cost + done, chunk, count);
            done += count;
        }
    }

    private static int axis(int k) {
        return Layout.AXES + k * Layout.AXIS_FIELDS;
    }
}
