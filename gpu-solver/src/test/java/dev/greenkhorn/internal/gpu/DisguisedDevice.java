package dev.greenkhorn.internal.gpu;

import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.function.UnaryOperator;

/** A real device that claims other traits or goes wrong, and notes what it is asked for. */
final class DisguisedDevice implements Accelerator {
    boolean doubles;
    int units;
    long bufferBytes;
    int kernelGroup = Integer.MAX_VALUE;
    /** The run, from 1, whose sums come back as NaN. */
    int spoiltRun;
    UnaryOperator<Variant> compiled = UnaryOperator.identity();

    /** For each program that has run, whether it was in single precision. */
    final Set<Boolean> precisions = new HashSet<>();
    int open;
    int largestGroup;
    int mostLaunches;
    long largestData;

    private final Accelerator real;
    private int runs;

    DisguisedDevice(Accelerator real) {
        this.real = real;
        doubles = real.traits().doubles();
        units = real.traits().units();
        bufferBytes = real.traits().bufferBytes();
    }

    @Override
    public Traits traits() {
        return new Traits("a disguise", true, doubles, real.traits().groupSize(), units, bufferBytes);
    }

    @Override
    public Program load(Variant variant, Sizes sizes) {
        Program program = real.load(compiled.apply(variant), sizes);
        open++;
        largestData = Math.max(largestData, (long) sizes.data() * variant.bytes());
        return new Program() {
            @Override
            public int groupSize() {
                return Math.min(kernelGroup, program.groupSize());
            }

            @Override
            public boolean rigid() {
                return program.rigid();
            }

            @Override
            public void store(int at, double[] values, int count) {
                program.store(at, values, count);
            }

            @Override
            public IntBuffer plan() {
                return program.plan();
            }

            @Override
            public ByteBuffer input() {
                return program.input();
            }

            @Override
            public ByteBuffer output() {
                return program.output();
            }

            @Override
            public void run(int group, int launches, int sumGroups, int foldGroups) {
                precisions.add(variant.single());
                largestGroup = Math.max(largestGroup, group);
                mostLaunches = Math.max(mostLaunches, launches);
                program.run(group, launches, sumGroups, foldGroups);
                runs++;
                for (int at = BufferLayout.RESULTS; runs == spoiltRun && at < sizes.output(); at++) {
                    output().putDouble(at * Double.BYTES, Double.NaN);
                }
            }

            @Override
            public void close() {
                open--;
                program.close();
            }
        };
    }
}
