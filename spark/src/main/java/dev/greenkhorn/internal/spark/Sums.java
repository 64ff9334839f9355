package dev.greenkhorn.internal.spark;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * What one task found, or several together.
 *
 * @param order its place among those that it is added to or joined with
 * @param shared the logarithms of its part of the ratios that every block adds to, by pass, marginal and position
 */
record Sums(int order, double[] shared, List<Block> blocks) implements Serializable {
    /**
     * What only one block knows of a pass.
     *
     * @param positions those of its points on the axis that was cut, among the points of the pass
     * @param logRatios of those points
     * @param potentials of those points after a projection, and otherwise empty
     */
    record Block(int pass, int index, int[] positions, double[] logRatios, double[] potentials, double cost,
            String engine) implements Serializable {}

    /** Adds the parts in their own order, so that the total does not depend on which arrived first. */
    static Sums add(int order, List<Sums> parts) {
        List<Sums> sorted = sorted(parts);
        double[] largest = new double[sorted.get(0).shared.length];
        Arrays.fill(largest, -Double.MAX_VALUE);
        for (Sums part : sorted) {
            Arrays.setAll(largest, j -> Math.max(largest[j], part.shared[j]));
        }
        double[] total = new double[largest.length];
        for (Sums part : sorted) {
            Arrays.setAll(total, j -> total[j] + Math.exp(part.shared[j] - largest[j]));
        }
        Arrays.setAll(total, j -> largest[j] + Math.log(total[j]));
        return new Sums(order, total, blocksOf(sorted));
    }

    /** Puts stripes end to end. */
    static Sums join(List<Sums> stripes) {
        return new Sums(0, sorted(stripes).stream().flatMapToDouble(stripe -> Arrays.stream(stripe.shared)).toArray(),
                blocksOf(stripes));
    }

    /** One of {@code count} runs of the shared ratios. Exactly one of them carries the blocks. */
    Sums stripe(int index, int count) {
        return new Sums(order, Arrays.copyOfRange(shared, (int) ((long) shared.length * index / count),
                (int) (shared.length * (index + 1L) / count)), order % count == index ? blocks : List.of());
    }

    private static List<Sums> sorted(List<Sums> parts) {
        return parts.stream().sorted(Comparator.comparingInt(Sums::order)).toList();
    }

    private static List<Block> blocksOf(List<Sums> parts) {
        return parts.stream().flatMap(part -> part.blocks.stream())
                .sorted(Comparator.comparingInt(Block::index).thenComparingInt(Block::pass)).toList();
    }
}
