package dev.greenkhorn.internal.engine.graph;

import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Operand;
import dev.greenkhorn.internal.engine.contract.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * The tables that a contractor holds for a junction tree. Each is over some marginals, of which some number its rows
 * and the others its columns, both in row-major order.
 */
final class Tables {
    /** A table, by its place in the layout. */
    record Table(int place, int[] rows, int[] columns) {}

    private record Sight(int table, List<Integer> rows, List<Integer> columns) {}

    private final int[] shape;
    private final List<Table> all = new ArrayList<>();
    private final Set<Layout.Shape> operands = new LinkedHashSet<>();
    private final Map<Sight, View> views = new HashMap<>();

    Tables(int[] shape) {
        this.shape = shape;
    }

    Table add(int[] rows, int[] columns) {
        Table table = new Table(all.size(), rows, columns);
        all.add(table);
        expect(rows, columns);
        return table;
    }

    /** Notes that there will be an operand of this shape. */
    void expect(int[] rows, int[] columns) {
        operands.add(new Layout.Shape(size(rows), size(columns)));
    }

    /** The layout. Unless it is whole, every table's rows are the same. */
    Layout layout(List<Layout.Edge> edges, boolean whole) {
        int[] columns = all.stream().mapToInt(table -> size(table.columns)).toArray();
        int[] heights = all.stream().mapToInt(table -> size(table.rows)).toArray();
        return !whole ? new Layout(heights[0], columns, edges) : new Layout(
                operands.stream().mapToInt(Layout.Shape::rows).max().orElseThrow(), heights, columns, edges,
                List.copyOf(operands));
    }

    /** The number of tuples of some marginals. */
    int size(int[] marginals) {
        int size = 1;
        for (int k : marginals) {
            size = Math.multiplyExact(size, shape[k]);
        }
        return size;
    }

    /** The sum of some tables and terms, as a matrix over these marginals. A table of another shape is viewed. */
    Operand operand(List<Table> tables, int[] rows, int[] columns, double[] rowTerms, double[] columnTerms) {
        int[] alike = new int[tables.size()];
        int count = 0;
        List<View> others = new ArrayList<>();
        for (Table table : tables) {
            if (Arrays.equals(table.rows, rows) && Arrays.equals(table.columns, columns)) {
                alike[count++] = table.place;
            } else {
                others.add(view(table, rows, columns));
            }
        }
        return new Operand(Arrays.copyOf(alike, count), others, rowTerms, columnTerms);
    }

    /** A table as a matrix over marginals that include its own. */
    View view(Table table, int[] rows, int[] columns) {
        return views.computeIfAbsent(new Sight(table.place, boxed(rows), boxed(columns)), sight -> new View(table.place,
                new View.Steps(steps(rows, table.rows), steps(rows, table.columns)),
                new View.Steps(steps(columns, table.rows), steps(columns, table.columns))));
    }

    /** For each tuple of some marginals, its part of a position among the tuples of others. */
    private int[] steps(int[] marginals, int[] within) {
        int[] steps = {0};
        for (int k : marginals) {
            int stride = 0;
            for (int l : within) {
                stride = l == k ? 1 : stride * shape[l];
            }
            int[] longer = new int[steps.length * shape[k]];
            for (int at = 0; at < longer.length; at++) {
                longer[at] = steps[at / shape[k]] + at % shape[k] * stride;
            }
            steps = longer;
        }
        return steps;
    }

    private static List<Integer> boxed(int[] marginals) {
        return Arrays.stream(marginals).boxed().toList();
    }

    static boolean has(int[] marginals, int k) {
        for (int l : marginals) {
            if (l == k) {
                return true;
            }
        }
        return false;
    }

    static int[] only(int[] marginals, IntPredicate test) {
        return Arrays.stream(marginals).filter(test).toArray();
    }
}
