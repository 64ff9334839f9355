package dev.greenkhorn.internal.geometry.flow;

import static dev.greenkhorn.internal.geometry.flow.Shipments.END;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Sends the rows' supplies to the columns' demands over allowed pairs, by Goldberg and Tarjan's push-relabel method in
 * first-in, first-out order, with global relabelling.
 *
 * <p>A column that is full takes mass only by handing as much back to another row. So only rows hold an excess, and the
 * state is a valid flow at every moment. A point's label is a lower bound on the number of such exchanges between it
 * and a column that has room. The number of steps does not depend on the weights, which may be any real numbers.
 */
public final class MaximumFlow {
    /** The share of the total by which rounding in the weights, and in the flow, can leave a flow short. */
    public static final double ROUNDING = 1e-14;
    /** A remainder below this share of a point's weight is rounding, and is not sent on. */
    private static final double DUST = 0x1p-50;
    /** A push takes about as long as looking at this many arcs. */
    private static final int PUSH_WORK = 8;

    final AllowedPairs pairs;
    final double[] supply;
    final double[] demand;
    final double[] excess;
    final double[] room;
    final Shipments shipments;
    private final int unreachable;
    private final int[] rowLabels;
    private final int[] columnLabels;
    private final int[] rowCursors;
    private final int[] columnCursors;
    /** The rows that have an excess, as a ring. */
    private final int[] queue;
    private final boolean[] queued;
    private int head;
    private int waiting;
    private long workLeft;
    private boolean started;

    /** Receives the mass of one pair. */
    public interface Visitor {
        void visit(int row, int column, double mass);
    }

    /** An empty flow. The totals may differ. Keeps the arrays, and does not change them. */
    public MaximumFlow(AllowedPairs pairs, double[] supply, double[] demand) {
        this.pairs = pairs;
        this.supply = supply;
        this.demand = demand;
        excess = supply.clone();
        room = demand.clone();
        shipments = new Shipments(supply.length, demand.length);
        unreachable = Math.min(supply.length, demand.length) + 1;
        rowLabels = new int[supply.length];
        columnLabels = new int[demand.length];
        rowCursors = new int[supply.length];
        columnCursors = new int[demand.length];
        queue = new int[supply.length];
        queued = new boolean[supply.length];
    }

    /** Before any sending, puts mass on a pair, as far as its row and column allow. It may be moved later. */
    public void preload(int row, int column, double mass) {
        double sent = Math.min(mass, Math.min(excess[row], room[column]));
        if (sent > 0) {
            shipments.add(row, column, sent);
            excess[row] -= sent;
            room[column] -= sent;
        }
    }

    /**
     * Says whether all of the supply can be sent but for a slack, and stops as soon as that is known. So a flow of at
     * least some mass exists if this holds for the total supply less that mass. A later call carries on.
     *
     * @param cancelled asked now and then; if it ends the work the result is false, and proves nothing
     */
    public boolean sendsAllBut(double slack, BooleanSupplier cancelled) {
        return send(slack, slack, cancelled);
    }

    /** Sends as much as can be sent. */
    public void maximise() {
        send(0, Double.POSITIVE_INFINITY, () -> false);
    }

    /** The supply that has not been sent. */
    public double unsent() {
        return Arrays.stream(excess).sum();
    }

    /** Visits each pair that carries mass, once, in the order of the columns. */
    public void forEach(Visitor visitor) {
        shipments.tidy();
        shipments.forEach(visitor);
    }

    /** Whether a row has an excess that is known to have no way to a column with room. */
    boolean isStuck(int row) {
        return rowLabels[row] == unreachable && excess[row] > 0;
    }

    private boolean send(double mayRemain, double mayStick, BooleanSupplier cancelled) {
        if (!started) {
            start();
        }
        // Relabelling and pushing take turns, for about equally long.
        long round = IntStream.range(0, supply.length).mapToLong(pairs::length).sum()
                + (long) PUSH_WORK * (supply.length + demand.length);
        while (unsent() > mayRemain) {
            if (waiting == 0 || cancelled.getAsBoolean()) {
                return false;
            }
            relabelAll();
            if (IntStream.range(0, excess.length).filter(this::isStuck).mapToDouble(i -> excess[i]).sum() > mayStick) {
                return false;
            }
            for (workLeft = round; waiting > 0 && workLeft > 0; ) {
                int row = queue[head];
                head = head + 1 < queue.length ? head + 1 : 0;
                waiting--;
                queued[row] = false;
                discharge(row);
                enqueue(row);
            }
        }
        return true;
    }

    /** Fills the columns greedily. The rows with the fewest choices go first, which settles nested masks at once. */
    private void start() {
        started = true;
        Arrays.setAll(columnLabels, j -> hasRoom(j) ? 0 : 1);
        long[] order = IntStream.range(0, supply.length).mapToLong(i -> (long) pairs.degree(i) << 32 | i).toArray();
        Arrays.sort(order);
        for (long key : order) {
            int row = (int) key;
            while (hasExcess(row)) {
                int column = pairs.lowest(row, columnLabels, 0, rowCursors);
                if (column < 0 || !hasRoom(column)) {
                    break;
                }
                fill(row, column);
            }
            enqueue(row);
        }
    }

    private void discharge(int row) {
        while (hasExcess(row) && rowLabels[row] < unreachable && workLeft > 0) {
            int column = pairs.lowest(row, columnLabels, rowLabels[row], rowCursors);
            int label = column < 0 ? unreachable : columnLabels[column];
            workLeft -= PUSH_WORK + (label > rowLabels[row] ? pairs.degree(row) : 0);
            rowLabels[row] = label;
            if (label == 0) {
                fill(row, column);
            } else if (label < unreachable) {
                displace(row, column);
            }
        }
    }

    private void fill(int row, int column) {
        preload(row, column, excess[row]);
        columnLabels[column] = hasRoom(column) ? 0 : 1;
        columnCursors[column] = shipments.first[column];
    }

    /** Takes the place of rows that are nearer to a column with room. If none is left, relabels the column. */
    private void displace(int row, int column) {
        int s = columnCursors[column];
        for (; s != END; s = shipments.next[s]) {
            int other = shipments.row[s];
            double held = shipments.amount[s];
            if (held > 0 && rowLabels[other] < columnLabels[column]) {
                if (!hasExcess(row)) {
                    break;
                }
                boolean whole = held <= excess[row] + DUST * supply[row];
                double moved = whole ? held : excess[row];
                excess[row] -= moved;
                excess[other] += moved;
                enqueue(other);
                if (!whole) {
                    shipments.amount[s] -= moved;
                    shipments.add(row, column, moved);
                    break;
                }
                shipments.row[s] = row;
            }
        }
        columnCursors[column] = s;
        if (s == END) {
            int lowest = unreachable;
            for (s = shipments.first[column]; s != END; s = shipments.next[s]) {
                lowest = Math.min(lowest, rowLabels[shipments.row[s]] + 1);
                workLeft--;
            }
            columnLabels[column] = lowest;
            columnCursors[column] = shipments.first[column];
        }
    }

    /** Makes every label exact, by a breadth-first search back from the columns that have room. */
    private void relabelAll() {
        shipments.tidy();
        System.arraycopy(shipments.first, 0, columnCursors, 0, demand.length);
        Shipments ofRow = shipments.transposed();
        AllowedPairs back = pairs.transposed();
        Arrays.fill(rowLabels, unreachable);
        Arrays.setAll(columnLabels, j -> hasRoom(j) ? 0 : unreachable);
        int[] found = new int[demand.length];
        int[] count = {0};
        IntStream.range(0, demand.length).filter(this::hasRoom).forEach(j -> found[count[0]++] = j);
        long[] seen = back.noColumns();
        for (int f = 0; f < count[0]; f++) {
            int label = columnLabels[found[f]];
            back.visitNew(found[f], seen, row -> {
                rowLabels[row] = label;
                for (int s = ofRow.first[row]; s != END; s = ofRow.next[s]) {
                    int column = ofRow.row[s];
                    if (columnLabels[column] == unreachable) {
                        columnLabels[column] = label + 1;
                        found[count[0]++] = column;
                    }
                }
            });
        }
    }

    private void enqueue(int row) {
        if (!queued[row] && hasExcess(row) && rowLabels[row] < unreachable) {
            queued[row] = true;
            queue[(head + waiting++) % queue.length] = row;
        }
    }

    private boolean hasExcess(int row) {
        return excess[row] > DUST * supply[row];
    }

    private boolean hasRoom(int column) {
        return room[column] > DUST * demand[column];
    }
}
