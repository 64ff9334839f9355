package dev.greenkhorn.internal.gpu.contract;

import dev.greenkhorn.DeviceUnavailableException;
import dev.greenkhorn.TimedTraffic;
import dev.greenkhorn.internal.engine.Logarithms;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.Operation;
import dev.greenkhorn.internal.gpu.Accelerator;
import dev.greenkhorn.internal.gpu.Accelerator.Program;
import dev.greenkhorn.internal.gpu.LaunchQueue;
import dev.greenkhorn.internal.gpu.Limits;
import dev.greenkhorn.internal.gpu.contract.ContractKernels.Product;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import dev.greenkhorn.internal.gpu.kernel.Real;
import dev.greenkhorn.internal.gpu.kernel.Variant;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Contracts by matrix products on an {@link Accelerator}, in double precision. The tables stay on the device, and so do
 * the edges' costs as far as they fit. The host sends the operands' terms, and each view's offsets once. It waits only
 * for sums.
 */
public final class DeviceContractor implements Contractor, Operation.Visitor {
    /** With fewer rows than this, preparing an edge's kernel takes longer than a few passes by the edge's engine. */
    public static final int LEAST_ROWS = 4;
    /** Three buffers may each be this part of the largest, which is often a quarter of the device's memory. */
    private static final int BUFFER_SHARE = 2;

    private final String name;
    private final Layout layout;
    private final TablePlan plan;
    private final Program program;
    private final DeviceTables tables;
    private final ContractKernels kernels;
    private final ContractionCheck check;
    private int used;
    private boolean closed;

    private DeviceContractor(String name, Accelerator accelerator, Layout layout, TablePlan plan, Limits limits) {
        this.name = name;
        this.layout = layout;
        this.plan = plan;
        program = accelerator.load(new Variant(Real.DOUBLE, BufferLayout.SQUARED, false, false), plan.sizes());
        try {
            LaunchQueue queue = new LaunchQueue(program, plan.tables().length, accelerator.traits().groupSize());
            tables = new DeviceTables(layout, plan, program, queue);
            kernels = new ContractKernels(plan, tables, queue, limits.launchInstructions());
        } catch (RuntimeException | Error e) {
            program.close();
            throw e;
        }
        check = new ContractionCheck(layout, tables);
    }

    /**
     * A contractor for a device that has doubles, unless a cycle's rows are too few or too wide, and so are better
     * taken one at a time. It throws if a whole layout does not fit. Launches are {@code launchScale} times as long as
     * usual.
     */
    public static Optional<DeviceContractor> open(String name, Accelerator accelerator, Layout layout,
            double launchScale) {
        Limits limits = Limits.of(accelerator.traits(), Real.DOUBLE, launchScale);
        Optional<TablePlan> plan = TablePlan.of(layout, limits.elements() / BUFFER_SHARE)
                .filter(any -> layout.isWhole() || layout.rows() >= LEAST_ROWS);
        if (plan.isEmpty() && layout.isWhole()) {
            throw new DeviceUnavailableException("half of its largest buffer, which has "
                    + (accelerator.traits().bufferBytes() >> 20) + " MiB, cannot hold the tables of this graph; use the"
                    + " CPU");
        }
        return plan.map(fitting -> new DeviceContractor(name, accelerator, layout, fitting, limits));
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public int rows() {
        return plan.rows();
    }

    @Override
    public void run(int rows, List<Operation> operations) {
        used = rows;
        operations.forEach(operation -> operation.accept(this));
    }

    @Override
    public void write(Operation.Write operation) {
        tables.write(operation.values(), operation.table(), used);
    }

    @Override
    public void read(Operation.Read operation) {
        tables.read(operation.source(), 0, 0, Arrays.copyOf(operation.into(), used));
    }

    @Override
    public void contract(Operation.Contract operation) {
        multiplyByKernel(operation, 0);
        check.contraction(operation, used);
    }

    @Override
    public void multiply(Operation.Multiply operation) {
        kernels.multiply(new Product(operation.left(),
                (first, count) -> tables.describeRows(operation.right(), first, count), used / operation.batchRows(),
                operation.batchRows(), layout.columns()[operation.table()], operation.table()));
        check.product(operation, used);
    }

    @Override
    public void sumRows(Operation.SumRows operation) {
        System.arraycopy(logSums(operation.source(), true), 0, operation.into(), 0, used);
    }

    @Override
    public void sumColumns(Operation.SumColumns operation) {
        double[] sums = logSums(operation.source(), false);
        Arrays.setAll(operation.into(), j -> Logarithms.add(operation.into()[j], sums[j]));
    }

    /** The cost's positive and negative parts are each a factor with a logarithm. */
    @Override
    public void sumCosts(Operation.SumCosts operation) {
        Operand second = operation.second();
        Objects.checkFromIndexSize(plan.tables()[plan.spare()], used * second.columns(), plan.sizes().state());
        double[] terms = layout.edges().get(operation.edge()).logWeights()[1].clone();
        Arrays.setAll(terms, j -> terms[j] + second.columnTerms()[j]);
        Operand both = new Operand(IntStream.concat(Arrays.stream(second.tables()), IntStream.of(plan.spare()))
                .toArray(), second.views(), second.rowTerms(), terms);
        for (int sign : new int[] {1, -1}) {
            if (sign > 0 || tables.mayBeNegative(operation.edge())) {
                multiplyByKernel(new Operation.Contract(operation.first(), operation.edge(), 1, operation.eta(),
                        plan.spare()), sign);
                double[] sums = logSums(both, true);
                for (int i = 0; i < used; i++) {
                    operation.into()[i] += sign * Math.exp(sums[i]);
                }
            }
        }
    }

    /** What has passed between the host and the device. It may be asked after closing. */
    public TimedTraffic traffic() {
        return program.traffic();
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            program.close();
        }
    }

    private void multiplyByKernel(Operation.Contract product, int sign) {
        int side = product.side();
        kernels.multiply(new Product(product.left(),
                (first, count) -> tables.describeKernel(product.edge(), side, product.eta(), sign, first, count), 1,
                used, layout.edges().get(product.edge()).cost().shape()[side], product.table()));
    }

    private double[] logSums(Operand source, boolean ofRows) {
        double[] sums = kernels.logSums(source, used, ofRows);
        check.sums(source, used, ofRows, sums);
        return sums;
    }
}
