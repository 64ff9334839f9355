package dev.greenkhorn.internal.gpu.query;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.Sum;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.query.BlockSweep.Lines;
import java.util.Arrays;
import java.util.Optional;

/** The primitive <em>sum</em> on a device. It visits each entry once, unless the values do not fit in a buffer. */
public final class BlockSum {
    private static final double LN_2 = Math.log(2);
    /** Roughly the instructions that an entry takes for its mass, and for each function. */
    private static final int MASS_INSTRUCTIONS = 40;
    private static final int FUNCTION_INSTRUCTIONS = 6;

    private final CostBlocks blocks;
    private final Instance instance;
    private final Iterate iterate;
    private final int k;
    private final int size;
    private final double[][] means;

    private BlockSum(CostBlocks blocks, Iterate iterate, int k, int size) {
        this.blocks = blocks;
        this.iterate = iterate;
        this.k = k;
        this.size = size;
        instance = blocks.instance;
        means = new double[instance.shape()[k]][size];
    }

    /** As {@link Engine#sum}. */
    public static Optional<double[][]> means(CostBlocks blocks, Iterate iterate, Sum sum) {
        return sum instanceof Sum.Values given
                ? new BlockSum(blocks, iterate, sum.k(), given.values().length).ofValues(given.values())
                : new BlockSum(blocks, iterate, sum.k(), blocks.instance.points().dimension()).ofSlopes();
    }

    private Optional<double[][]> ofValues(double[][] values) {
        int most = (int) Math.max(1, Math.min(size, blocks.freeFields()));
        return blocks.prepare(k, most, BufferLayout.LINE_SUMS + most, MASS_INSTRUCTIONS + FUNCTION_INSTRUCTIONS * most)
                .map(sweep -> {
                    for (int first = 0; first < size; first += most) {
                        int count = Math.min(most, size - first);
                        for (int f = 0; f < count; f++) {
                            blocks.send(blocks.freeField() + f, 1 - k, values[first + f]);
                        }
                        add(sweep, blocks.freeField(), first, count, 1);
                    }
                    return means;
                });
    }

    private Optional<double[][]> ofSlopes() {
        // A slope takes about as many powers as its cost, and takes the cost's own again.
        return blocks.prepare(k, 0, BufferLayout.LINE_SUMS + size,
                MASS_INSTRUCTIONS + FUNCTION_INSTRUCTIONS * size + blocks.placement.instructions()).map(sweep -> {
                    add(sweep, BufferLayout.COORDINATES, 0, size, instance.points().weight(0, 1));
                    return means;
                });
    }

    /** Finds some of the means, from the summands in consecutive fields of the state. */
    private void add(BlockSweep sweep, int field, int first, int count, double factor) {
        double[] levels = iterate.potentials[1 - k].clone();
        Arrays.setAll(levels, j -> (levels[j] + instance.logWeights(1 - k)[j]) / LN_2);
        blocks.send(BufferLayout.LEVEL, 1 - k, levels);
        blocks.set(BufferLayout.SLOPE, 1 / LN_2 / iterate.eta);
        blocks.set(BufferLayout.COLUMN_SHARE, 0.25 / Integer.highestOneBit(levels.length));
        boolean sharesAFactor = field == BufferLayout.COORDINATES
                && (blocks.placement.formula() > BufferLayout.CITYBLOCK || blocks.placement.powers() > 0);
        blocks.sweep(sweep, (queue, lines, entries) -> {
            queue.set(BufferLayout.SUMMANDS, field).set(BufferLayout.LINE_LENGTH, count)
                    .launchItems(Kernel.WEIGH_ROWS, lines);
            if (sharesAFactor) {
                queue.launchItems(Kernel.WEIGH_SLOPES, entries);
            }
            queue.launchItems(Kernel.SUM_ROWS, lines * ((count - 1) / BufferLayout.ITEM_FUNCTIONS + 1));
        }, lines -> {
            for (int r = 0; r < lines.rows(); r++) {
                merge(lines, r, first, count, factor);
            }
        });
    }

    private void merge(Lines lines, int r, int first, int count, double factor) {
        double top = Double.NEGATIVE_INFINITY;
        for (int part = 0; part < lines.parts(); part++) {
            top = Math.max(top, lines.get(r, part, BufferLayout.LINE_TOP));
        }
        double mass = 0;
        double[] sums = new double[count];
        for (int part = 0; part < lines.parts(); part++) {
            double scale = Math.exp((lines.get(r, part, BufferLayout.LINE_TOP) - top) * LN_2);
            mass += scale * lines.get(r, part, BufferLayout.LINE_MASS);
            for (int f = 0; f < count; f++) {
                sums[f] += scale * lines.get(r, part, BufferLayout.LINE_SUMS + f);
            }
        }
        int i = lines.firstRow() + r;
        means[i] = mass == 0 ? new double[0] : means[i];
        for (int f = 0; f < count && means[i].length > 0; f++) {
            means[i][first + f] = sums[f] / mass * factor;
        }
    }
}
