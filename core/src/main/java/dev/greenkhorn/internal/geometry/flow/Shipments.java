package dev.greenkhorn.internal.geometry.flow;

import java.util.Arrays;

/**
 * The pairs that carry flow, as a linked list for each column. They are few, however many pairs are allowed. A pair may
 * be listed twice until the next {@link #tidy}, which saves searching for it at each push.
 */
final class Shipments {
    static final int END = -1;

    final int[] first;
    int[] next = new int[16];
    int[] row = new int[16];
    double[] amount = new double[16];
    private final int rows;
    private int size;

    Shipments(int rows, int columns) {
        this.rows = rows;
        first = new int[columns];
        Arrays.fill(first, END);
    }

    /** Puts a shipment at the head of its column's list. */
    void add(int from, int column, double mass) {
        int head = first[column];
        if (head != END && row[head] == from) {
            amount[head] += mass;
            return;
        }
        if (size == next.length) {
            next = Arrays.copyOf(next, size + size / 2);
            row = Arrays.copyOf(row, next.length);
            amount = Arrays.copyOf(amount, next.length);
        }
        row[size] = from;
        amount[size] = mass;
        next[size] = head;
        first[column] = size++;
    }

    /** Merges the shipments of each pair, drops the empty ones, and stores each column's side by side. */
    void tidy() {
        int[] newRow = new int[next.length];
        int[] newNext = new int[next.length];
        double[] newAmount = new double[next.length];
        int[] place = new int[rows];
        Arrays.fill(place, END);
        size = 0;
        for (int j = 0; j < first.length; j++) {
            int start = size;
            for (int s = first[j]; s != END; s = next[s]) {
                if (amount[s] > 0) {
                    if (place[row[s]] < start) {
                        newRow[size] = row[s];
                        newNext[size] = size + 1;
                        place[row[s]] = size++;
                    }
                    newAmount[place[row[s]]] += amount[s];
                }
            }
            first[j] = size > start ? start : END;
            if (size > start) {
                newNext[size - 1] = END;
            }
        }
        row = newRow;
        next = newNext;
        amount = newAmount;
    }

    /** The same shipments with rows and columns exchanged, so that each list holds those of one row. */
    Shipments transposed() {
        Shipments other = new Shipments(first.length, rows);
        other.next = new int[Math.max(16, size)];
        other.row = new int[other.next.length];
        other.amount = new double[other.next.length];
        forEach((i, j, mass) -> other.add(j, i, mass));
        return other;
    }

    void forEach(MaximumFlow.Visitor visitor) {
        for (int j = 0; j < first.length; j++) {
            for (int s = first[j]; s != END; s = next[s]) {
                if (amount[s] > 0) {
                    visitor.visit(row[s], j, amount[s]);
                }
            }
        }
    }
}
