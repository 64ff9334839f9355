package dev.greenkhorn.internal.cpu.contract;

import dev.greenkhorn.internal.cpu.simd.VectorOps;
import dev.greenkhorn.internal.cpu.sweep.StorageBudget;
import dev.greenkhorn.internal.engine.Shares;
import dev.greenkhorn.internal.engine.WorkEstimate;
import dev.greenkhorn.internal.engine.contract.Contractor;
import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Contracts by matrix products. Each thread takes a fixed share of the rows through all the operations of a run, so the
 * threads meet only at its end, and the same input and thread count give the same bits.
 */
public final class CpuContractor implements Contractor {
    /** With fewer rows than this, preparing a kernel takes longer than a few passes by the edge's own engine. */
    public static final int LEAST_ROWS = 4;

    /** Computing and packing one entry of a kernel, in entries of a pass with exponentials. */
    private static final double PREPARING = 8;
    /** The multiply-adds that plain loops do before the vector loops take over, which are slow until compiled. */
    private static final double PLAIN_WORK = 1e8;
    /** The same in a JVM that has compiled none of them yet, and ends after this solve. */
    private static final double COLD_PLAIN_WORK = 1e9;
    /** The vector loops start at once if this many passes would use that up. */
    private static final double FEW_PASSES = 25;
    /** The fewest multiply-adds in a run that are worth waking a thread for. */
    private static final double THREAD_WORK = 1e6;
    /** However short memory is, a thread gets this many rows, to spread the work of computing its own panels. */
    private static final int LEAST_SHARE = LogProduct.STRIP;
    /** The part of the memory that the tables get, if there is too little for them and the kernels. */
    private static final double TABLES_SHARE = 0.5;
    /** Less memory than this is not worth asking for again. */
    private static final double LEAST_BYTES = 1 << 20;

    private final Layout layout;
    private final int threads;
    private final StorageBudget budget;
    private final double[][][] tables;
    private final double[][] spare;
    private final EdgeKernel[][] kernels;
    private final List<RowShare> shares = new ArrayList<>();
    private final double kernelRoom;
    private VectorOps ops;
    /** It counts work and not time, so that the same input still gives the same bits. */
    private double workBeforeBest = Double.POSITIVE_INFINITY;

    /** A contractor that may fill this many bytes with tables and kernels, beyond the few rows that it must have. */
    public CpuContractor(Layout layout, VectorOps ops, int threads, double bytes) {
        this.layout = layout;
        this.ops = ops;
        this.threads = threads;
        budget = new StorageBudget(bytes);
        int[] widths = Arrays.stream(layout.columns()).map(VectorOps::padded).toArray();
        int widest = Arrays.stream(widths).max().orElseThrow();
        double rowBytes = Double.BYTES * (Arrays.stream(widths).asDoubleStream().sum() + widest);
        double kernelBytes = layout.edges().stream()
                .mapToDouble(edge -> EdgeKernel.bytes(edge, 0) + EdgeKernel.bytes(edge, 1)).sum();
        double tableBytes = !layout.isWhole() ? layout.rows() * rowBytes : Double.BYTES
                * IntStream.range(0, widths.length).mapToDouble(t -> (double) layout.heights()[t] * widths[t]).sum();
        double room = reserve(Math.min(bytes, tableBytes + kernelBytes));
        double forTables = Math.max(room - kernelBytes, TABLES_SHARE * room);
        int rows = layout.isWhole() ? layout.rows()
                : (int) Math.min(layout.rows(), Math.max(threads * LEAST_SHARE, forTables / rowBytes));
        spare = layout.isWhole() ? spareOf(layout) : new double[rows][widest];
        tables = new double[widths.length][][];
        Arrays.setAll(tables, t -> new double[Math.min(rows, layout.heights()[t])][widths[t]]);
        kernels = new EdgeKernel[layout.edges().size()][2];
        kernelRoom = room - (layout.isWhole() ? tableBytes : rows * rowBytes);
        makeKernels();
    }

    /** Scratch space in which each row is as long as the widest operand that has such a row. */
    private static double[][] spareOf(Layout layout) {
        int[] widths = new int[layout.rows() + 1];
        for (Layout.Shape shape : layout.operands()) {
            int last = Math.min(shape.rows(), layout.rows()) - 1;
            widths[last] = Math.max(widths[last], shape.columns());
        }
        widths[0] = Math.max(widths[0], Arrays.stream(layout.columns()).max().orElseThrow());
        double[][] rows = new double[layout.rows()][];
        for (int i = rows.length - 1; i >= 0; i--) {
            widths[i] = Math.max(widths[i], widths[i + 1]);
            rows[i] = new double[VectorOps.padded(widths[i])];
        }
        return rows;
    }

    private void makeKernels() {
        double room = kernelRoom;
        for (int edge = 0; edge < kernels.length; edge++) {
            for (int side = 0; side < 2; side++) {
                kernels[edge][side] = new EdgeKernel(layout.edges().get(edge), side, ops, room);
                room -= EdgeKernel.bytes(layout.edges().get(edge), side);
            }
        }
    }

    /** Takes from the budget as much of this as it and the heap have, to a factor of 2. */
    private double reserve(double wanted) {
        double bytes = wanted;
        while (budget.allocate(bytes, () -> budget).isEmpty()) {
            if (bytes < LEAST_BYTES) {
                return 0;
            }
            bytes /= 2;
        }
        return bytes;
    }

    /**
     * A contractor, unless the edges' own engines would be faster a row at a time. They are if there are few rows, or
     * if large grids shorten their passes. They also serve if memory is too short for even a few rows.
     *
     * @param ops the loops to start with if there is little work; more takes the best that this JVM has
     * @param coldJvm whether the JVM has compiled no vector loop yet, and ends after this solve
     */
    public static Optional<Contractor> ifFaster(Layout layout, VectorOps ops, int threads, boolean coldJvm) {
        double entries = layout.edges().stream().mapToDouble(edge -> edge.cost().entries()).sum();
        double bytes = StorageBudget.total();
        double plainWork = coldJvm ? COLD_PLAIN_WORK : PLAIN_WORK;
        if (layout.isWhole()) {
            CpuContractor contractor = new CpuContractor(layout, ops, threads, bytes);
            contractor.workBeforeBest = plainWork;
            return Optional.of(contractor);
        }
        double rowsOfThread = Math.ceil((double) layout.rows() / threads);
        double unstored = Math.max(0, 1 - (1 - TABLES_SHARE) * bytes / (2 * Panel.ENTRY_BYTES * entries));
        double byProducts = entries * (rowsOfThread * WorkEstimate.PRODUCT_ENTRY + unstored * PREPARING);
        double byEngines = layout.edges().stream().mapToDouble(Layout.Edge::passEntries).sum()
                * layout.rows() / threads;
        if (layout.rows() < LEAST_ROWS || byProducts > byEngines || leastBytes(layout, threads, unstored > 0) > bytes) {
            return Optional.empty();
        }
        boolean little = 2 * entries * layout.rows() * FEW_PASSES < plainWork;
        CpuContractor contractor = new CpuContractor(layout, little ? ops : VectorOps.best(), threads, bytes);
        contractor.workBeforeBest = plainWork;
        return Optional.of(contractor);
    }

    /** The memory that the threads cannot do without: a few rows each, and a panel if they must make their own. */
    private static double leastBytes(Layout layout, int threads, boolean ownPanels) {
        int widest = Arrays.stream(layout.columns()).max().orElseThrow();
        double rowBytes = Double.BYTES * layout.rowEntries() + (double) LogProduct.ENTRY_BYTES * widest;
        double panel = (double) widest * EdgeKernel.width(widest, widest) * (Panel.ENTRY_BYTES + Double.BYTES);
        return Math.min(layout.rows(), threads * LEAST_SHARE) * rowBytes + (ownPanels ? threads * panel : 0);
    }

    @Override
    public String name() {
        return "cpu (" + ops.name() + ", " + threads + (threads == 1 ? " thread)" : " threads)");
    }

    @Override
    public int rows() {
        return spare.length;
    }

    @Override
    public void run(int rows, List<Operation> operations) {
        if (workBeforeBest < 0 && !ops.name().equals(VectorOps.best().name())) {
            ops = VectorOps.best();
            makeKernels();
            shares.clear();
        }
        List<Runnable> storing = new ArrayList<>();
        double rowWork = 1;
        for (Operation operation : operations) {
            // An entry of any operation takes an exponential or a copy, and one of a product its multiply-adds too.
            rowWork += spare[rows - 1].length / WorkEstimate.PRODUCT_ENTRY;
            if (operation instanceof Operation.Contract contract) {
                storing.addAll(kernels[contract.edge()][contract.side()].storing(contract.eta()));
                rowWork += layout.edges().get(contract.edge()).cost().entries();
            } else if (operation instanceof Operation.Multiply product) {
                rowWork += (double) product.left().columns() * layout.columns()[product.table()]
                        / (product.batchRows() < LEAST_ROWS ? WorkEstimate.PRODUCT_ENTRY : 1);
            } else if (operation instanceof Operation.SumCosts costs) {
                rowWork += layout.edges().get(costs.edge()).cost().entries();
            }
        }
        workBeforeBest -= rows * rowWork;
        int running = (int) Math.max(1, Math.min(Math.min(threads, rows), rows * rowWork / THREAD_WORK));
        Shares.run(running, 0, storing.size(), 1,
                (share, from, to) -> storing.subList(from, to).forEach(Runnable::run));
        while (shares.size() < running) {
            shares.add(new RowShare(layout, tables, spare, kernels, ops));
        }
        int count = Shares.run(running, 0, rows, 1, (share, from, to) -> shares.get(share).run(from, to, operations));
        shares.subList(0, count).forEach(RowShare::merge);
    }

    @Override
    public void close() {
        budget.close();
    }
}
