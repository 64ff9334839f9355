package dev.greenkhorn.internal.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.api.java.function.PairFlatMapFunction;
import scala.Tuple2;

/**
 * Adds up the tasks' sums. The driver adds small ones. Large ones are cut into stripes, and a shuffle brings each
 * stripe of every task to one executor, so the driver receives only the total. Both ways give the same bits.
 */
final class Reduction {
    /** The most bytes of partial sums that the driver, or a task of the shuffle, should take in. */
    private static final long MOST_BYTES = 16 << 20;
    /** The rest of spark.driver.maxResultSize is left for the blocks' own results. */
    private static final double SHARE_OF_RESULT_LIMIT = 0.25;

    private record Split(int stripes) implements PairFlatMapFunction<byte[], Integer, byte[]> {
        @Override
        public Iterator<Tuple2<Integer, byte[]>> call(byte[] bytes) {
            Sums sums = Serialization.read(bytes, Sums.class);
            return IntStream.range(0, stripes)
                    .mapToObj(s -> new Tuple2<>(s, Serialization.of(sums.stripe(s, stripes)))).iterator();
        }
    }

    private record Add() implements Function<Tuple2<Integer, Iterable<byte[]>>, byte[]> {
        @Override
        public byte[] call(Tuple2<Integer, Iterable<byte[]>> stripe) {
            return Serialization.of(Sums.add(stripe._1(), read(stripe._2())));
        }
    }

    private Reduction() {}

    /** Runs the tasks, each of which gives one {@link Sums} with this many shared ratios. */
    static Sums run(Cluster cluster, JavaRDD<byte[]> parts, int sharedLength) throws Exception {
        int tasks = parts.getNumPartitions();
        double room = Math.min(MOST_BYTES, SHARE_OF_RESULT_LIMIT * cluster.resultLimit());
        int stripes = (int) Math.min(tasks, Math.ceil((double) Double.BYTES * sharedLength * tasks / room));
        if (stripes <= 1 || tasks <= TaskCount.FEWEST) {
            return Sums.add(0, read(cluster.collect(parts)));
        }
        JavaRDD<byte[]> totals = parts.flatMapToPair(new Split(stripes)).groupByKey(stripes).map(new Add());
        try {
            return Sums.join(read(cluster.collect(totals)));
        } finally {
            // Spark would keep each step's files until the driver next collects its garbage.
            if (!cluster.isStopped()) {
                totals.rdd().cleanShuffleDependencies(false);
            }
        }
    }

    private static List<Sums> read(Iterable<byte[]> parts) {
        List<Sums> sums = new ArrayList<>();
        parts.forEach(bytes -> sums.add(Serialization.read(bytes, Sums.class)));
        return sums;
    }
}
