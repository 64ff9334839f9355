package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.internal.engine.Instance;
import dev.greenkhorn.internal.engine.Iterate;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Moves the points' potentials and sums between the host's logarithms and the device's powers of two. */
final class DeviceState {
    private static final double LN_2 = Math.log(2);
    /** A level further than this from its marginal's mean leaves an exponent fewer than two good decimals. */
    private static final double FLOAT_LEVEL_REACH = 3e4;
    /** A sum whose logarithm is this large has lost its digits in single precision, or has lost all its terms. */
    private static final double FLOAT_SUM_REACH = 1e5;

    private final Instance instance;
    private final SlotLayout layout;
    private final Program program;
    private final Real real;
    /** By marginal, the whole number that is taken out of the levels, so that a float holds the rest well. */
    private final double[] shifts;
    private final double[] levels;
    private final double[] factors;
    private double eta;

    DeviceState(Instance instance, SlotLayout layout, Program program, Real real) {
        this.instance = instance;
        this.layout = layout;
        this.program = program;
        this.real = real;
        shifts = new double[instance.marginals()];
        levels = new double[SlotLayout.padded(layout.longest)];
        factors = new double[levels.length];
        for (int k = 0; k < shifts.length; k++) {
            double[] logWeights = instance.logWeights(k);
            writeTerms(k, j -> logWeights[j], 0, BufferLayout.WEIGHT_LEVEL, BufferLayout.WEIGHT_FACTOR);
            // A projection leaves the empty slots after a marginal's points as they are.
            writeTerms(k, j -> 0, 0, BufferLayout.LEVEL, BufferLayout.FACTOR);
            write(BufferLayout.WEIGHT, k, Arrays.stream(instance.weights(k)).map(a -> a / instance.mass()).toArray());
        }
        setScalar(BufferLayout.NEGLIGIBLE, negligible());
    }

    /** How many powers of two below a row's largest entry all its other entries together are lost in rounding. */
    double negligible() {
        return real.bits() + 2 + Math.log(instance.cost().entries() / Arrays.stream(layout.shape).min().orElseThrow())
                / LN_2;
    }

    /** log₂e / η, as last sent. */
    double slope() {
        return 1 / (LN_2 * eta);
    }

    /**
     * Sends η, and the potentials of every marginal but {@code skipped}, which may be -1.
     *
     * @throws FloatRangeException in single precision, if a marginal's terms are too far apart
     */
    void sendPotentials(Iterate iterate, int skipped) {
        if (iterate.eta != eta) {
            eta = iterate.eta;
            setScalar(BufferLayout.SLOPE, slope());
        }
        for (int k = 0; k < shifts.length; k++) {
            if (k != skipped) {
                send(k, iterate.potentials[k], instance.logWeights(k));
            }
        }
    }

    /** Notes that the device has projected onto marginal k, whose levels now cancel the others' shifts. */
    void balanced(int k) {
        shifts[k] = -shiftsBut(k);
    }

    /** Makes the iterate's potentials and marginals the device's own, for a run of steps. */
    void sendIterate(Iterate iterate) {
        sendPotentials(iterate, -1);
        setScalar(BufferLayout.SHIFT, shiftsBut(-1));
        for (int k = 0; k < shifts.length; k++) {
            double[] ratios = Arrays.stream(iterate.logRatios[k]).map(x -> Math.max(x, real.empty())).toArray();
            write(BufferLayout.RATIO, k, ratios);
            write(BufferLayout.PEAK, k, ratios);
        }
    }

    /**
     * Reads the logarithms of the sums of a box's rows, which leave out each row's own term.
     *
     * @throws FloatRangeException in single precision, if a sum is out of its reach
     */
    double[] readLogSums(Box box, int target) {
        double[] logs = readLogScales(box, target);
        double[] sums = read(BufferLayout.SUM, box, target);
        for (int i = 0; i < logs.length; i++) {
            boolean empty = logs[i] == Double.NEGATIVE_INFINITY;
            if (real == Real.FLOAT && !(Math.abs(logs[i]) < FLOAT_SUM_REACH && Double.isFinite(sums[i]))) {
                throw new FloatRangeException(true);
            } else if (!empty && !Double.isFinite(logs[i] + sums[i])) {
                throw new DeviceUnavailableException("the device computed " + sums[i] + " at level " + logs[i]
                        + " for a marginal; check its driver, or use the CPU");
            }
            logs[i] += empty ? 0 : Math.log(sums[i]);
        }
        return logs;
    }

    /** Reads the share of the transport cost that the last sum onto the whole of marginal k found. */
    double readCost(Iterate iterate, int k) {
        Box whole = Box.whole(layout.shape);
        double[] logScales = readLogScales(whole, k);
        double[] sums = read(BufferLayout.COST_SUM, whole, k);
        return IntStream.range(0, sums.length).filter(j -> sums[j] != 0 && logScales[j] > Double.NEGATIVE_INFINITY)
                .mapToDouble(j -> sums[j] * Math.exp(logScales[j] + iterate.potentials[k][j]
                + instance.logWeights(k)[j]))
                .sum();
    }

    /** Reads the log-ratios of marginal k, as {@link #logRatio} gives them. */
    double[] readLogRatios(int k) {
        return Arrays.stream(read(BufferLayout.RATIO, Box.whole(layout.shape), k)).map(this::logRatio).toArray();
    }

    /** A log-ratio of the device's, with NaN for a ruined one. */
    double logRatio(double held) {
        if (Double.isNaN(held) || held == Double.POSITIVE_INFINITY) {
            throw real == Real.FLOAT ? new FloatRangeException(true) : new DeviceUnavailableException(
                    "the device computed " + held + " for a marginal; check its driver, or use the CPU");
        }
        return held < 1.5 * real.empty() ? Double.NaN : held < real.empty() / 2 ? Double.NEGATIVE_INFINITY : held;
    }

    /** Sets a number of the state's header. */
    void setScalar(int at, double value) {
        program.write(Buffer.STATE, at, new double[] {value}, 1);
    }

    private void send(int k, double[] potentials, double[] logWeights) {
        shifts[k] = 0;
        if (real == Real.FLOAT) {
            DoubleSummaryStatistics range = IntStream.range(0, potentials.length)
                    .mapToDouble(j -> potentials[j] + logWeights[j]).summaryStatistics();
            double mean = range.getAverage();
            if (!(Math.max(range.getMax() - mean, mean - range.getMin()) < FLOAT_LEVEL_REACH)) {
                throw new FloatRangeException(false);
            }
            shifts[k] = Math.rint(mean / LN_2);
        }
        writeTerms(k, j -> potentials[j] + logWeights[j], shifts[k], BufferLayout.LEVEL, BufferLayout.FACTOR);
    }

    private void writeTerms(int k, IntToDoubleFunction logTerm, double shift, int levelField, int factorField) {
        int size = layout.shape[k];
        for (int j = 0; j < size; j++) {
            double exponent = logTerm.applyAsDouble(j) / LN_2 - shift;
            levels[j] = Math.rint(exponent);
            factors[j] = Math.exp((exponent - levels[j]) * LN_2);
        }
        int padded = SlotLayout.padded(size);
        Arrays.fill(levels, size, padded, real.empty());
        Arrays.fill(factors, size, padded, 0);
        program.write(Buffer.STATE, layout.at(levelField, layout.start(k)), levels, padded);
        program.write(Buffer.STATE, layout.at(factorField, layout.start(k)), factors, padded);
    }

    private void write(int field, int k, double[] values) {
        program.write(Buffer.STATE, layout.at(field, layout.start(k)), values, values.length);
    }

    private double[] readLogScales(Box box, int target) {
        double shift = shiftsBut(target);
        return Arrays.stream(read(BufferLayout.TOP, box, target))
                .map(top -> top < real.empty() / 2 ? Double.NEGATIVE_INFINITY : (top + shift) * LN_2).toArray();
    }

    private double[] read(int field, Box box, int k) {
        double[] values = new double[box.extents()[k]];
        program.read(Buffer.STATE, layout.at(field, k == box.listed() ? layout.batchStart() : layout.start(k)), values,
                values.length);
        return values;
    }

    private double shiftsBut(int k) {
        return IntStream.range(0, shifts.length).filter(l -> l != k).mapToDouble(l -> shifts[l]).sum();
    }
}
