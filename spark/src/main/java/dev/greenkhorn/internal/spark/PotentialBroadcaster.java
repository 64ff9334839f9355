package dev.greenkhorn.internal.spark;

import dev.greenkhorn.internal.geometry.Tuples;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;

/** Gets the potentials to the executors: one broadcast, and with each job the entries that have changed since. */
final class PotentialBroadcaster implements AutoCloseable {
    /** The potentials, as a task's closure holds them. */
    record Parcel(Broadcast<double[][]> base, int[][] places, double[][] values) implements Serializable {
        double[][] open() {
            double[][] potentials = Tuples.copy(base.value());
            for (int k = 0; k < places.length; k++) {
                for (int p = 0; p < places[k].length; p++) {
                    potentials[k][places[k][p]] = values[k][p];
                }
            }
            return potentials;
        }
    }

    private final JavaSparkContext context;
    private double[][] sent;
    private Broadcast<double[][]> base;

    PotentialBroadcaster(JavaSparkContext context, int[] shape) {
        this.context = context;
        sent = Tuples.zeros(shape);
        base = context.broadcast(sent);
    }

    /** Every marginal's, but for one whose potentials travel with a batch; that is −1 if there is none. */
    Parcel pack(double[][] potentials, int without) {
        int[][] places = new int[potentials.length][];
        Arrays.setAll(places, k -> IntStream.range(0, k == without ? 0 : sent[k].length)
                .filter(j -> potentials[k][j] != sent[k][j]).toArray());
        if (IntStream.range(0, sent.length).anyMatch(k -> places[k].length > sent[k].length / 2)) {
            base.destroy();
            sent = Tuples.copy(potentials);
            base = context.broadcast(sent);
            Arrays.fill(places, new int[0]);
        }
        return new Parcel(base, places, IntStream.range(0, places.length)
                .mapToObj(k -> Arrays.stream(places[k]).mapToDouble(j -> potentials[k][j]).toArray())
                .toArray(double[][]::new));
    }

    @Override
    public void close() {
        base.destroy();
    }
}
