package dev.greenkhorn.internal.gpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.LogSum;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.engine.contract.View;
import dev.greenkhorn.internal.gpu.contract.DeviceContractor;
import java.util.List;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Holds a device's log Σ_k exp(A_bk + B_ik + C_jk + terms) to the literal sum. Its operands outgrow its tables. */
record ViewComparison(int batches, int each, int width, int depth) {
    /** Each round makes new views, so that after some the device has no room to keep them all. */
    void compare(Accelerator device, double eta, double launchScale, int rounds) {
        int rows = batches * each;
        int[] heights = {batches, each, width, rows};
        Layout layout = new Layout(Math.max(rows, width), heights, new int[] {depth, depth, depth, width}, List.of(),
                List.of(new Layout.Shape(rows, depth), new Layout.Shape(batches * width, depth),
                        new Layout.Shape(rows, width)));
        Random random = new Random(3);
        double[][][] values = new double[3][][];
        try (Contractor contractor = DeviceContractor.open("device", device, layout, launchScale).orElseThrow()) {
            for (int t = 0; t < values.length; t++) {
                values[t] = Stream.generate(() -> random.doubles(depth, -1 / eta, 0).toArray()).limit(heights[t])
                        .toArray(double[][]::new);
                contractor.run(heights[t], List.of(new Operation.Write(values[t], t)));
            }
            for (int round = 0; round < rounds; round++) {
                Operand left = new Operand(new int[0], List.of(view(0, rows, i -> i / each),
                        view(1, rows, i -> i % each)), random.doubles(rows).toArray(), new double[depth]);
                Operand right = new Operand(new int[0], List.of(view(2, batches * width, l -> l % width)),
                        random.doubles(batches * width).toArray(), new double[depth]);
                double[][] found = new double[rows][width];
                contractor.run(rows, List.of(new Operation.Multiply(left, right, each, 3),
                        new Operation.Read(new Operand(new int[] {3}, new double[rows], new double[width]), found)));
                for (int at = 0; at < rows * width; at++) {
                    int i = at / width;
                    int j = at % width;
                    LogSum sum = new LogSum();
                    for (int k = 0; k < depth; k++) {
                        sum.add(values[0][i / each][k] + values[1][i % each][k] + values[2][j][k]);
                    }
                    assertThat(found[i][j]).isCloseTo(
                            sum.value() + left.rowTerms()[i] + right.rowTerms()[i / each * width + j],
                            within(1e-13 * (1 + 1 / eta)));
                }
            }
        }
    }

    private View view(int table, int rows, IntUnaryOperator row) {
        return new View(table, new View.Steps(IntStream.range(0, rows).map(row).toArray(), new int[rows]),
                new View.Steps(new int[depth], IntStream.range(0, depth).toArray()));
    }
}
