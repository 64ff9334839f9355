package dev.greenkhorn.internal.cpu.sweep;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Shares the slices of a sweep among threads. The shares depend only on the counts, and their sums are added in a
 * fixed order, so the same input and thread count give the same bits.
 */
public final class WorkerPool {
    /** The mass that a slice adds to the other marginals. */
    public interface Masses {
        double of(int point, double logMass);
    }

    /** Fewer entries than this do not repay waking a thread (PassBenchmark). */
    private static final double ENTRIES_EACH = 60_000;
    /** Several shares a thread even out a busy core and skipped tiles, if each is long and their slices fit. */
    private static final int SHARES_EACH = 6;
    private static final double SHARE_ENTRIES = 2e6;
    private static final double HELD_ENTRIES = 1e6;
    private static final double[] NONE = {};

    private final Sweep sweep;
    private final int threads;
    private final double sliceEntries;
    private final List<Member> members = new ArrayList<>();
    private int busy;

    public WorkerPool(Sweep sweep, int threads, double sliceEntries) {
        this.sweep = sweep;
        this.threads = threads;
        this.sliceEntries = sliceEntries;
    }

    public Sweep sweep() {
        return sweep;
    }

    /**
     * Visits slices of a sweep that has been loaded.
     *
     * @param logMasses by point: holds guesses, and receives the log mass of each slice visited
     */
    public void visit(int[] points, int count, double[] logMasses, Masses masses, boolean withCost) {
        double entries = count * sliceEntries;
        int running = (int) Math.max(1, Math.min(Math.min(threads, count), entries / ENTRIES_EACH));
        int most = (int) Math.min(Math.min(count, SHARES_EACH * running), HELD_ENTRIES / sliceEntries);
        busy = running == 1 ? 1 : (int) Math.max(running, Math.min(most, entries / SHARE_ENTRIES));
        while (members.size() < busy) {
            members.add(new Member(sweep.worker()));
        }
        if (busy == 1) {
            members.get(0).visit(0, points, count, logMasses, masses, withCost);
            return;
        }
        List<ForkJoinTask<?>> tasks = new ArrayList<>();
        AtomicInteger next = new AtomicInteger();
        for (int t = 0; t < running; t++) {
            tasks.add(ForkJoinTask.adapt(() -> {
                for (int share = next.getAndIncrement(); share < busy; share = next.getAndIncrement()) {
                    members.get(share).visit(share, points, count, logMasses, masses, withCost);
                }
            }));
        }
        ForkJoinTask.invokeAll(tasks);
    }

    /** Adds what the last visit gave the other marginals, and returns the total size of the masses. */
    public double drain(double[][] sums) {
        double size = 0;
        for (int t = 0; t < busy; t++) {
            members.get(t).worker.drain(sums);
            size += members.get(t).size;
        }
        return size;
    }

    /** Σ mass·cost over the last visit, if it asked for that. */
    public double cost() {
        return members.subList(0, busy).stream().mapToDouble(member -> member.cost).sum();
    }

    private final class Member {
        private final Sweep.Worker worker;
        private final double[] values = new double[Sweep.BLOCK];
        private final double[] meanCosts = new double[Sweep.BLOCK];
        private double size;
        private double cost;

        Member(Sweep.Worker worker) {
            this.worker = worker;
        }

        void visit(int share, int[] points, int count, double[] logMasses, Masses masses, boolean withCost) {
            double sizeSoFar = 0;
            double costSoFar = 0;
            int end = (int) ((long) count * (share + 1) / busy);
            for (int at = (int) ((long) count * share / busy); at < end; at += Sweep.BLOCK) {
                int block = Math.min(Sweep.BLOCK, end - at);
                for (int r = 0; r < block; r++) {
                    values[r] = logMasses[points[at + r]];
                }
                worker.compute(points, at, block, values, withCost ? meanCosts : NONE);
                boolean any = false;
                for (int r = 0; r < block; r++) {
                    int point = points[at + r];
                    logMasses[point] = values[r];
                    values[r] = values[r] == Double.NEGATIVE_INFINITY ? 0 : masses.of(point, values[r]);
                    any |= values[r] != 0;
                    sizeSoFar += Math.abs(values[r]);
                    costSoFar += withCost && values[r] != 0 ? values[r] * meanCosts[r] : 0;
                }
                if (any) {
                    worker.add(values, block);
                }
            }
            size = sizeSoFar;
            cost = costSoFar;
        }
    }
}
