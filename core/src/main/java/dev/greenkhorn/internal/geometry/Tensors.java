package dev.greenkhorn.internal.geometry;

import dev.greenkhorn.ErrorCode;
import dev.greenkhorn.InvalidProblemException;
import dev.greenkhorn.Message;
import dev.greenkhorn.cost.CostTensor;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntPredicate;

/** Checks a cost tensor and prepares it for engines. */
public final class Tensors {
    private Tensors() {}

    /** Checks the entries. Along each of the {@code absorbing} axes in turn, subtracts each slice's least entry. */
    public static Geometry prepare(CostTensor given, int[][] support, IntPredicate absorbing, int threads) {
        boolean both = absorbing.test(0) && absorbing.test(1);
        if (given.source() instanceof SparseSource sparse) {
            return SparseCost.prepare(sparse, support, both);
        }
        CostTensor tensor = tabulated(given);
        int[] shape = tensor.shape();
        boolean whole = shape.length == 2 && support[0].length == shape[0] && support[1].length == shape[1];
        Optional<MatrixScan> scan = whole ? MatrixScan.of(tensor, threads) : Optional.empty();
        if (scan.isPresent()) {
            DenseCost plain = DenseCost.of(tensor, scan.get().forbids());
            double[][] offsets = both ? scan.get().offsets() : offsets(plain, absorbing);
            DenseCost reduced = absorbing.test(0) || absorbing.test(1) ? plain.withOffsets(offsets)
                    : plain.withMinima(scan.get().offsets());
            return new Geometry(plain, plain, reduced, offsets, -scan.get().least());
        }
        int last = shape.length - 1;
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        double least = 0;
        boolean forbids = false;
        long position = 0;
        do {
            tensor.read(position, line.length, line, 0);
            position += line.length;
            for (int j = 0; j < line.length; j++) {
                if (!(line[j] > Double.NEGATIVE_INFINITY)) {
                    index[last] = j;
                    throw new InvalidProblemException(ErrorCode.INVALID_VALUE,
                            tensor.name() + " is " + line[j] + " at ", place(index),
                            "; a cost must be a number, or inf to forbid the tuple");
                }
                least = line[j] < least ? line[j] : least;
                forbids |= line[j] == Double.POSITIVE_INFINITY;
            }
        } while (Tuples.next(index, shape, last, -1));

        DenseCost plain = new DenseCost(tensor, support,
                Arrays.stream(support).map(axis -> new double[axis.length]).toArray(double[][]::new), forbids);
        double[][] offsets = offsets(plain, absorbing);
        return new Geometry(DenseCost.of(tensor, forbids), plain, plain.withOffsets(offsets), offsets, -least);
    }

    /** Stores the values of a cost function, if they fit in a quarter of the heap, so that each is computed once. */
    public static CostTensor tabulated(CostTensor tensor) {
        return tensor.isComputed() ? stored(tensor) : tensor;
    }

    /** The same for a tensor of any kind. */
    public static CostTensor stored(CostTensor tensor) {
        if (tensor.entries() > Math.min(Runtime.getRuntime().maxMemory() / 4 / Double.BYTES, 1 << 28)) {
            return tensor;
        }
        double[] values = new double[(int) tensor.entries()];
        tensor.read(0, values.length, values, 0);
        CostTensor.Source table = (from, count, into, at) -> System.arraycopy(values, (int) from, into, at, count);
        return CostTensor.view(tensor.shape(), table).named(tensor.name());
    }

    private static double[][] offsets(DenseCost plain, IntPredicate absorbing) {
        double[][] offsets = Tuples.zeros(plain.shape());
        for (int k = 0; k < offsets.length; k++) {
            if (absorbing.test(k)) {
                offsets[k] = leastOfSlices(plain.withOffsets(offsets), k);
            }
        }
        return offsets;
    }

    /** The least entry of each slice along an axis, or 0 for a slice that is forbidden throughout. */
    private static double[] leastOfSlices(DenseCost cost, int axis) {
        int[] shape = cost.shape();
        int last = shape.length - 1;
        double[] least = new double[shape[axis]];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        int[] index = new int[shape.length];
        double[] line = new double[shape[last]];
        do {
            cost.line(index, last, line);
            for (int j = 0; j < line.length; j++) {
                int slice = axis == last ? j : index[axis];
                if (line[j] < least[slice]) {
                    least[slice] = line[j];
                }
            }
        } while (Tuples.next(index, shape, last, -1));
        return Arrays.stream(least).map(c -> Double.isFinite(c) ? c : 0).toArray();
    }

    private static Message place(int[] index) {
        if (index.length == 2) {
            return Message.of("row ", Message.index(index[0]), ", column ", Message.index(index[1]));
        }
        return Message.of("(", Arrays.stream(index).mapToObj(Message::index)
                .reduce((before, next) -> Message.of(before, ", ", next)).orElseThrow(), ")", Message.countedFrom());
    }
}
