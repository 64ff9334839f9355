package dev.greenkhorn.internal.plan;

import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.geometry.SpatialOrder;
import dev.greenkhorn.internal.geometry.Tuples;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Draws points x of a cloud in proportion to exp(level(x) − α‖x − c‖²), for any centre c, by rejection sampling. A
 * block of nearby points is proposed as if they all lay at the place in its box that is nearest to c. So a centre costs
 * one exp for each block, and not for each point. The draws are exact. Safe to share.
 */
final class GaussianDraws {
    /** More blocks cost more for each centre, and fewer are rejected more often. */
    private static final int MOST_BLOCKS = 2048;
    /** A proposal takes about as long as this many points of a scan. */
    private static final int PROPOSAL_POINTS = 8;

    private final double[][] coordinates;
    private final double[] levels;
    private final double sharpness;
    private final int[] order;
    private final int blockSize;
    /** By block: the corners of its box, the running totals of its points' shares, and the logarithm of its total. */
    private final double[][] lows;
    private final double[][] highs;
    private final double[][] totals;
    private final double[] blockLevels;

    /** Takes the coordinates by axis and point, and α, which is not negative. It keeps the arrays. */
    GaussianDraws(double[][] coordinates, double[] levels, double sharpness) {
        this.coordinates = coordinates;
        this.levels = levels;
        this.sharpness = sharpness;
        order = Tuples.range(levels.length);
        SpatialOrder.sort(coordinates, order);
        blockSize = Math.max(SpatialOrder.LEAF, 2 * Integer.highestOneBit(levels.length / MOST_BLOCKS));
        int blocks = (levels.length - 1) / blockSize + 1;
        lows = new double[blocks][coordinates.length];
        highs = new double[blocks][coordinates.length];
        totals = new double[blocks][];
        blockLevels = new double[blocks];
        for (int b = 0; b < blocks; b++) {
            int[] points = Arrays.copyOfRange(order, b * blockSize, Math.min(order.length, (b + 1) * blockSize));
            Arrays.setAll(lows[b], d -> Arrays.stream(points).mapToDouble(j -> coordinates[d][j]).min().orElseThrow());
            Arrays.setAll(highs[b], d -> Arrays.stream(points).mapToDouble(j -> coordinates[d][j]).max().orElseThrow());
            totals[b] = Arrays.stream(points).mapToDouble(j -> levels[j]).toArray();
            blockLevels[b] = accumulate(totals[b]);
        }
    }

    /**
     * Draws a point for each of some centres. The result does not depend on the threads.
     *
     * @param centres by axis and centre
     * @param chosen the number of the centre for each draw
     */
    int[] drawEach(double[][] centres, int[] chosen, SplittableRandom random, int threads) {
        List<List<Integer>> groups = List.copyOf(IntStream.range(0, chosen.length).boxed()
                .collect(Collectors.groupingBy(s -> chosen[s], TreeMap::new, Collectors.toList())).values());
        List<SplittableRandom> randoms = Stream.generate(random::split).limit(groups.size()).toList();
        int[] drawn = new int[chosen.length];
        Shares.forEach(threads, groups.size(), g -> {
            List<Integer> group = groups.get(g);
            double[] centre = Arrays.stream(centres).mapToDouble(axis -> axis[chosen[group.get(0)]]).toArray();
            int[] points = draw(centre, group.size(), randoms.get(g));
            for (int p = 0; p < points.length; p++) {
                drawn[group.get(p)] = points[p];
            }
        });
        return drawn;
    }

    /** Draws independent points for one centre. Once rejections have cost as much as a scan, it scans. */
    private int[] draw(double[] centre, int count, SplittableRandom random) {
        double[] gaps = new double[blockLevels.length];
        double[] proposals = new double[gaps.length];
        for (int b = 0; b < gaps.length; b++) {
            for (int d = 0; d < centre.length; d++) {
                double gap = Math.max(0, Math.max(lows[b][d] - centre[d], centre[d] - highs[b][d]));
                gaps[b] += gap * gap;
            }
            proposals[b] = blockLevels[b] - sharpness * gaps[b];
        }
        accumulate(proposals);
        int[] drawn = new int[count];
        int done = 0;
        for (int rejected = 0; done < count && rejected < levels.length / PROPOSAL_POINTS;) {
            int b = pick(proposals, random.nextDouble());
            int j = order[b * blockSize + pick(totals[b], random.nextDouble())];
            if (random.nextDouble() < Math.exp(sharpness * (gaps[b] - squaredDistance(j, centre)))) {
                drawn[done++] = j;
            } else {
                rejected++;
            }
        }
        if (done < count) {
            double[] all = new double[levels.length];
            Arrays.setAll(all, j -> levels[j] - sharpness * squaredDistance(j, centre));
            accumulate(all);
            while (done < count) {
                drawn[done++] = pick(all, random.nextDouble());
            }
        }
        return drawn;
    }

    private double squaredDistance(int j, double[] centre) {
        double sum = 0;
        for (int d = 0; d < centre.length; d++) {
            double difference = coordinates[d][j] - centre[d];
            sum += difference * difference;
        }
        return sum;
    }

    /** Turns logarithms into running totals of the values, up to a factor, and returns the logarithm of their sum. */
    static double accumulate(double[] logarithms) {
        double largest = -Double.MAX_VALUE;
        for (double logarithm : logarithms) {
            largest = logarithm > largest ? logarithm : largest;
        }
        double total = 0;
        for (int j = 0; j < logarithms.length; j++) {
            total += Math.exp(logarithms[j] - largest);
            logarithms[j] = total;
        }
        return largest + Math.log(total);
    }

    /** The first index whose running total is above a share of the whole. */
    static int pick(double[] totals, double share) {
        double value = share * totals[totals.length - 1];
        int low = 0;
        int high = totals.length - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (totals[middle] > value) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }
}
