package dev.greenkhorn.internal.gpu.contract;

import static dev.greenkhorn.internal.gpu.SlotLayout.ceilDiv;

import dev.greenkhorn.internal.engine.contract.Layout;
import dev.greenkhorn.internal.engine.contract.Layout.Shape;
import dev.greenkhorn.internal.gpu.Accelerator.Sizes;
import dev.greenkhorn.internal.gpu.kernel.BufferLayout;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where a contractor's tables, costs, factors and views lie in the device's buffers. A spare table follows the
 * layout's.
 *
 * @param rows the most of any table, which are fewer than the layout's if memory is short
 * @param longest the most rows or columns of any matrix
 * @param leftRoom the reals for the left factor of a product, which is made for a block of its lines at a time
 * @param rightRoom the same for the right factor
 * @param viewRoom the ints for the offsets of views
 * @param tables by table, its start in the state, and then the state's size
 * @param costs by edge, the start of its costs, or 0 if they are sent a block at a time; and then the buffer's size
 */
record TablePlan(int rows, int longest, int leftRoom, int rightRoom, int viewRoom, int[] tables, int[] costs) {
    /** The reals of each factor, unless a tile's lines have more. The right one is made again for each left one. */
    private static final int LEFT_REALS = 1 << 25;
    private static final int RIGHT_REALS = 1 << 23;
    /** There is room for this many views of each table, up to so many ints, and always for so many of any size. */
    private static final int TABLE_VIEWS = 4;
    private static final int VIEW_INTS = 1 << 24;
    private static final int LEAST_VIEWS = 16;

    /** A plan with at most so many reals in a buffer, unless there is no room for a tile's rows, or a whole layout. */
    static Optional<TablePlan> of(Layout layout, long elements) {
        List<Shape> kernels = layout.edges().stream().map(edge -> edge.cost().shape())
                .flatMap(sides -> Stream.of(new Shape(sides[0], sides[1]), new Shape(sides[1], sides[0]))).toList();
        int[] widths = IntStream.concat(Arrays.stream(layout.columns()), kernels.stream().mapToInt(Shape::columns))
                .toArray();
        int widest = Arrays.stream(widths).max().orElse(1);
        long fit = (long) ((elements - BufferLayout.FIELDS - 2.0 * Math.max(widest, layout.rows()))
                / (layout.rowEntries() + widest));
        int rows = layout.isWhole() || fit >= layout.rows() ? layout.rows() : whole(fit);
        if (rows <= 0) {
            return Optional.empty();
        }
        List<Shape> operands = layout.isWhole() ? layout.operands() : List.of(new Shape(rows, widest));
        int longest = operands.stream().mapToInt(shape -> Math.max(shape.rows(), shape.columns()))
                .reduce(widest, Math::max);
        long[] tables = tables(layout, rows, widest, longest);
        long left = room(operands, LEFT_REALS, elements / 2);
        long right = room(Stream.concat(kernels.stream(), layout.operands().stream()).toList(), RIGHT_REALS,
                Math.min(elements / 2, 2 * (elements - BufferLayout.TABLES)));
        long view = layout.operands().stream().mapToLong(shape ->
                (long) shape.rows() + shape.columns()).max().orElse(0);
        long views = Math.min(elements - commandSize(tables.length),
                Math.max(LEAST_VIEWS * view, Math.min(VIEW_INTS, TABLE_VIEWS * view * layout.columns().length)));
        return tables[tables.length - 1] > elements || left == 0 || right == 0 || views < view ? Optional.empty()
                : Optional.of(new TablePlan(rows, longest, (int) left, (int) right, (int) views,
                        Arrays.stream(tables).mapToInt(start -> (int) start).toArray(),
                        costs(layout.edges(), (int) right / 2, elements)));
    }

    /** The spare table takes a message along an edge, which is no larger than the largest table. */
    private static long[] tables(Layout layout, int rows, int widest, int longest) {
        int count = layout.columns().length;
        long[] starts = new long[count + 2];
        starts[0] = BufferLayout.FIELDS + 2L * longest;
        for (int t = 0; t < count; t++) {
            starts[t + 1] = starts[t] + (long) Math.min(rows, layout.heights()[t]) * layout.columns()[t];
        }
        starts[count + 1] = starts[count] + (!layout.isWhole() ? (long) rows * widest : layout.edges().isEmpty() ? 0
                : IntStream.range(0, count).mapToLong(t -> starts[t + 1] - starts[t]).max().orElse(0));
        return starts;
    }

    /** The reals for a factor of any of these shapes, or 0 if the limit leaves no room for a tile's lines. */
    private static long room(List<Shape> shapes, long usual, long limit) {
        long least = BufferLayout.PRODUCT_ROWS
                * shapes.stream().mapToLong(shape -> lineReals(shape.columns())).max().orElse(1);
        long all = shapes.stream().mapToLong(shape ->
                padded(shape.rows()) * lineReals(shape.columns())).max().orElse(1);
        return least > limit ? 0 : Math.max(least, Math.min(all, Math.min(usual, limit)));
    }

    /** Unless all the edges fit, a block for the others comes first. */
    private static int[] costs(List<Layout.Edge> edges, int block, long elements) {
        int[] starts = new int[edges.size() + 1];
        boolean fit = BufferLayout.TABLES + edges.stream().mapToDouble(edge -> edge.cost().tuples()).sum() <= elements;
        int end = BufferLayout.TABLES + (fit ? 0 : block);
        for (int edge = 0; edge < edges.size(); edge++) {
            double entries = edges.get(edge).cost().tuples();
            if (end + entries <= elements) {
                starts[edge] = end;
                end += (int) entries;
            }
        }
        starts[edges.size()] = end;
        return starts;
    }

    /** A count, filled up to whole tiles. */
    static int padded(int count) {
        return ceilDiv(count, BufferLayout.PRODUCT_ROWS) * BufferLayout.PRODUCT_ROWS;
    }

    /** How many lines of this length a factor can have in so much room. */
    static int lines(int room, int length) {
        return whole(room / lineReals(length));
    }

    /** The place of the spare table. */
    int spare() {
        return tables.length - 2;
    }

    /** Where the state holds the terms of a matrix's lines. Those of the places in a line come first. */
    int lineTerms() {
        return BufferLayout.FIELDS + longest;
    }

    /** Where the command holds the offsets of views. */
    int views() {
        return commandSize(tables.length);
    }

    Sizes sizes() {
        return new Sizes(views() + viewRoom, tables[tables.length - 1], costs[costs.length - 1], leftRoom + rightRoom,
                BufferLayout.RESULTS + longest);
    }

    private static int commandSize(int records) {
        return BufferLayout.AXES + records * BufferLayout.AXIS_FIELDS;
    }

    /** A line of a factor has its peak, and two numbers for each entry. */
    private static long lineReals(int length) {
        return 2L * length + 1;
    }

    private static int whole(long count) {
        return (int) (count / BufferLayout.PRODUCT_ROWS * BufferLayout.PRODUCT_ROWS);
    }
}
