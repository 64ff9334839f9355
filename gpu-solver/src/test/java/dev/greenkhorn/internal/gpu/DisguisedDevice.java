package dev.greenkhorn.internal.gpu;

import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.gpu.kernel.Buffer;
import dev.greenkhorn.internal.gpu.kernel.Kernel;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/** A real device that claims other traits or goes wrong, and notes what it is asked for. */
final class DisguisedDevice implements Accelerator {
    boolean gpu;
    boolean doubles;
    int units;
    long bufferBytes;
    int kernelGroup = Integer.MAX_VALUE;
    /** The read, from 1, from which on everything comes back as NaN. */
    int spoiltRead = Integer.MAX_VALUE;
    /** A kernel whose launches are dropped in silence. */
    Kernel dropped;
    UnaryOperator<Variant> compiled = UnaryOperator.identity();
    /** Changes what the kernels are told of a command. */
    UnaryOperator<int[]> command = UnaryOperator.identity();

    /** For each program that has run, whether it was in single precision. */
    final Set<Boolean> precisions = new HashSet<>();
    final Set<Kernel> launched = EnumSet.noneOf(Kernel.class);
    int open;
    int largestGroup;
    int launches;
    int reads;
    long largestBuffer;

    private final Accelerator real;
    private final List<Program> programs = new ArrayList<>();

    DisguisedDevice(Accelerator real) {
        this.real = real;
        gpu = real.traits().gpu();
        doubles = real.traits().doubles();
        units = real.traits().units();
        bufferBytes = real.traits().bufferBytes();
    }

    /** The launches that the runtime has made for all programs, with any that it adds to those asked for. */
    long realLaunches() {
        return programs.stream().mapToLong(program -> program.traffic().counts().launches()).sum();
    }

    @Override
    public Traits traits() {
        return new Traits("a disguise", gpu, doubles, real.traits().groupSize(), units, bufferBytes);
    }

    @Override
    public long compilations() {
        return real.compilations();
    }

    @Override
    public Program load(Variant variant, Sizes sizes) {
        Program program = real.load(compiled.apply(variant), sizes);
        programs.add(program);
        open++;
        largestBuffer = Math.max(largestBuffer, (long) Math.max(sizes.costs(), sizes.state()) * variant.real().bytes());
        return new Program() {
            @Override
            public int groupSize(Kernel kernel) {
                return Math.min(kernelGroup, program.groupSize(kernel));
            }

            @Override
            public void write(int at, int[] values, int count) {
                int[] told = at == 0 ? command.apply(values.clone()) : values;
                // The host writes only as far as its own changes reach, and ours may lie beyond.
                program.write(at, told, Arrays.equals(told, values) ? count : told.length);
            }

            @Override
            public void write(Buffer buffer, int at, double[] values, int count) {
                program.write(buffer, at, values, count);
            }

            @Override
            public void launch(Kernel kernel, int groups, int groupSize) {
                precisions.add(variant.real() == Real.FLOAT);
                launched.add(kernel);
                launches++;
                largestGroup = Math.max(largestGroup, groupSize);
                if (kernel != dropped) {
                    program.launch(kernel, groups, groupSize);
                }
            }

            @Override
            public void read(Buffer buffer, int at, double[] into, int count) {
                program.read(buffer, at, into, count);
                if (++reads >= spoiltRead) {
                    Arrays.fill(into, Double.NaN);
                }
            }

            @Override
            public TimedTraffic traffic() {
                return program.traffic();
            }

            @Override
            public void close() {
                open--;
                program.close();
            }
        };
    }
}
