package dev.greenkhorn.internal.geometry.latent;

import dev.greenkhorn.internal.geometry.Cutoff;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** A closed interval of one axis. */
record Interval(double low, double high) {
    /** A cloud that is no more than this many gaps long is taken as one interval, which saves sorting it. */
    private static final int SHORT = 4;
    /** Beyond this many intervals, gaps are filled until there are fewer. */
    private static final int MOST = 64;

    /**
     * Intervals, in ascending order and over {@code gap} apart, that hold coordinate d of every tuple's weighted mean.
     */
    static List<Interval> ofMeans(CentredClouds clouds, int d, double gap) {
        List<Interval> sums = List.of(new Interval(0, 0));
        for (int k = 0; k < clouds.shape().length; k++) {
            Cutoff.check();
            List<Interval> own = covering(clouds.coordinates(k, d), clouds.lambda(k) / clouds.totalLambda(), gap);
            sums = merged(sums.stream()
                    .flatMap(sum -> own.stream().map(part -> new Interval(sum.low + part.low, sum.high + part.high)))
                    .sorted(Comparator.comparingDouble(Interval::low)).toList(), gap);
        }
        return sums;
    }

    /** Intervals that hold the values times a share. It may reorder the values. */
    private static List<Interval> covering(double[] values, double share, double gap) {
        double low = values[0];
        double high = low;
        for (double value : values) {
            low = value < low ? value : low;
            high = value > high ? value : high;
        }
        if (share * (high - low) <= SHORT * gap) {
            return List.of(new Interval(share * low, share * high));
        }
        Arrays.sort(values);
        List<Interval> intervals = new ArrayList<>();
        int from = 0;
        for (int j = 1; j <= values.length; j++) {
            if (j == values.length || share * (values[j] - values[j - 1]) > gap) {
                intervals.add(new Interval(share * values[from], share * values[j - 1]));
                from = j;
            }
        }
        return merged(intervals, gap);
    }

    private static List<Interval> merged(List<Interval> ascending, double gap) {
        List<Interval> merged = new ArrayList<>();
        Interval open = ascending.get(0);
        for (Interval next : ascending) {
            if (next.low - open.high > gap) {
                merged.add(open);
                open = next;
            }
            open = new Interval(open.low, Math.max(open.high, next.high));
        }
        merged.add(open);
        return merged.size() > MOST ? merged(merged, 2 * gap) : merged;
    }
}
