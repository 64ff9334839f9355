package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.internal.engine.Engine;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.engine.MarginalSummary;
import dev.greenkhorn.internal.engine.StepReport;
import dev.greenkhorn.internal.engine.StepRequest;
import dev.greenkhorn.internal.gpu.Buckets.Candidate;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Steps on batches, with the potentials, marginals and scores kept on the device. A step sends its batch, and fetches a
 * summary of each bucket and the log-ratios that the batch had. From those the host keeps its own copy of the
 * potentials, so that another engine can take over at any step.
 */
final class ResidentSteps {
    private final Instance instance;
    private final int[] shape;
    private final DeviceSums device;
    /** What the device's marginals are kept under, or null if the iterate must be sent first. */
    private @Nullable StepRequest loaded;
    /** All the log-ratios, if they have been read since the last report. */
    private double @Nullable [][] fetched;
    /** By marginal; empty if the batches are so large that each step fetches all the log-ratios. */
    private final List<Buckets> buckets = new ArrayList<>();

    ResidentSteps(Instance instance, DeviceSums device) {
        this.instance = instance;
        this.device = device;
        shape = instance.shape();
    }

    /** Notes that another call has used the device's state. */
    void forget() {
        loaded = null;
    }

    /** As {@link Engine#step}. The iterate changes only once the device has done all its work. */
    StepReport step(Iterate iterate, int k, int[] batch, int count, StepRequest request) {
        if (!request.equals(loaded)) {
            load(iterate, request);
        }
        loaded = null;
        Box box = Box.ofBatch(shape, k, batch, count);
        int batchReport = summariesEnd();
        device.queue.sendBatch(box);
        device.queue.setBox(box, false).set(BufferLayout.TARGET, k)
                .launchItems(Kernel.PROJECT, SlotLayout.padded(count));
        device.sum(box, IntStream.range(0, shape.length).filter(l -> l != k).toArray(), BufferLayout.GAIN);
        double[] report = summarise(batchReport + count);
        double[] projected = Arrays.stream(report, batchReport, report.length).map(device.state::logRatio).toArray();

        double passes = 0;
        List<int[]> ruined = ruined(report);
        for (int l = 0; l < shape.length; l++) {
            if (ruined.get(l).length > 0) {
                Box rows = Box.ofBatch(shape, l, ruined.get(l), ruined.get(l).length);
                device.queue.sendBatch(rows);
                device.sum(rows, new int[] {l}, BufferLayout.REFRESH);
                passes += (double) ruined.get(l).length / shape[l];
            }
        }
        Optional<MarginalSummary> summary = summary(passes > 0 ? summarise(batchReport) : report);
        double[][] all = summary.isPresent() ? new double[0][] : readAll();
        loaded = request;

        for (int l = 0; l < all.length; l++) {
            for (int j = 0; j < shape[l]; j++) {
                iterate.logRatios[l][j] = all[l][j];
                iterate.scores[l][j] = score(l, j, all[l][j]);
            }
        }
        iterate.summary = summary.orElse(null);
        double gain = 0;
        for (int b = 0; b < count; b++) {
            iterate.potentials[k][batch[b]] -= projected[b] == Double.NEGATIVE_INFINITY ? 0 : projected[b];
            gain += Iterate.divergence(instance.weights(k)[batch[b]], projected[b]);
        }
        return new StepReport(gain, passes);
    }

    private void load(Iterate iterate, StepRequest request) {
        loaded = null;
        device.state.sendIterate(iterate);
        device.state.setScalar(BufferLayout.FALL, request.fall());
        device.state.setScalar(BufferLayout.RISE, request.rise());
        buckets.clear();
        int[] sizes = request.batchSizes();
        boolean searches = IntStream.range(0, shape.length).allMatch(k -> Buckets.repays(shape[k], sizes[k]));
        for (int k = 0; searches && k < shape.length; k++) {
            Buckets own = Buckets.of(shape[k], sizes[k], summariesEnd());
            buckets.add(own);
            device.queue.setAxis(k, BufferLayout.BUCKETS, own.count()).setAxis(k, BufferLayout.KEPT, own.kept())
                    .setAxis(k, BufferLayout.SUMMARY, own.at());
        }
        device.queue.set(BufferLayout.BATCH_REPORT, summariesEnd());
        if (searches) {
            device.queue.set(BufferLayout.MOST_BUCKETS, mostBuckets())
                    .set(BufferLayout.SELECT_GROUP, device.queue.groupSize(Kernel.SELECT_BEST));
        }
    }

    /** Scores the points, and reads the first {@code count} numbers of the report. */
    private double[] summarise(int count) {
        if (!buckets.isEmpty()) {
            device.queue.launchGroups(Kernel.SELECT_BEST, shape.length * mostBuckets());
        }
        fetched = null;
        return device.queue.report(count);
    }

    /** Each marginal's ruined points. They are among its candidates, unless there are too many. */
    private List<int[]> ruined(double[] report) {
        List<int[]> ruined = new ArrayList<>();
        for (int k = 0; k < shape.length; k++) {
            int[] seen = buckets.isEmpty() ? new int[0] : buckets.get(k).candidates(report, device.state::logRatio)
                    .stream().filter(candidate -> Double.isNaN(candidate.logRatio())).mapToInt(Candidate::point)
                    .toArray();
            if (buckets.isEmpty() || seen.length < buckets.get(k).total(report, BufferLayout.FLAGGED)) {
                double[] all = readAll()[k];
                seen = IntStream.range(0, all.length).filter(j -> Double.isNaN(all[j])).toArray();
            }
            ruined.add(seen);
        }
        return ruined;
    }

    /** Empty if the report cannot stand for all the log-ratios. */
    private Optional<MarginalSummary> summary(double[] report) {
        if (buckets.isEmpty() || buckets.stream().anyMatch(own -> own.total(report, BufferLayout.FLAGGED) != 0)) {
            return Optional.empty();
        }
        int[][] batches = new int[shape.length][];
        double[] scores = new double[shape.length];
        for (int k = 0; k < shape.length; k++) {
            int l = k;
            Optional<List<Candidate>> best =
                    buckets.get(k).best(buckets.get(k).candidates(report, device.state::logRatio),
                    candidate -> score(l, candidate.point(), candidate.logRatio()));
            if (best.isEmpty()) {
                return Optional.empty();
            }
            batches[k] = best.get().stream().mapToInt(Candidate::point).sorted().toArray();
            scores[k] = best.get().stream().mapToDouble(chosen -> score(l, chosen.point(), chosen.logRatio())).sum();
        }
        double[] errors =
                buckets.stream().mapToDouble(own -> instance.mass() * own.total(report, BufferLayout.ERROR)).toArray();
        return Optional.of(new MarginalSummary(errors,
                instance.mass() * buckets.get(0).total(report, BufferLayout.MASS),
                batches, scores));
    }

    /** All the log-ratios, which are read once for each report. */
    private double[][] readAll() {
        if (fetched == null) {
            fetched = IntStream.range(0, shape.length).mapToObj(device.state::readLogRatios).toArray(double[][]::new);
        }
        return fetched;
    }

    private double score(int k, int j, double logRatio) {
        return instance.weights(k)[j] * Iterate.score(logRatio);
    }

    private int summariesEnd() {
        return buckets.isEmpty() ? BufferLayout.MARKER + 1 : buckets.get(buckets.size() - 1).end();
    }

    private int mostBuckets() {
        return buckets.stream().mapToInt(Buckets::count).max().orElseThrow();
    }
}
