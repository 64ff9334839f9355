package dev.greenkhorn.internal.gpu;

/**
 * What the host and the kernels agree on. The N points of all the marginals are numbered in one sequence.
 *
 * <p>A <em>run</em> works on a {@link IndexBox} of the tensor. It has a <em>job</em> for each marginal that it sums,
 * whose
 * <em>rows</em> are that marginal's points in the box, and whose <em>columns</em> are the tuples of the others'. A
 * work-group of the <b>sum</b> kernel reduces a block of rows over a <em>split</em> of the columns, a tile at a time,
 * and each launch takes an equal share of each job's work-groups. The <b>fold</b> kernel merges each row's splits.
 *
 * <p>A term is factor·exp(level − C/η), where a column's points add their levels and multiply their factors. A sum is
 * held as a level and a sum, which stand for sum·exp(level), so it never overflows and may have either sign.
 *
 * <p>There are five buffers. In three, the i-th point that the box has on an axis lies at the axis's start plus i.
 * <ul>
 *   <li><b>plan</b>: a header, a record for each axis, one for each job, and the N indices of the box's points;
 *   <li><b>data</b>: the table of exponentials, a stamp, and then either the dense cost, or m² edge weights and the
 *       coordinates by dimension and point;
 *   <li><b>input</b>: three scalars, N levels and N factors;
 *   <li><b>partials</b>: a receipt for each launch, and a level and a sum for each split and row;
 *   <li><b>output</b>: the total of the receipts, N levels and N sums.
 * </ul>
 */
public final class BufferLayout {
    /** The largest work-group. With the next two it keeps local memory under OpenCL's guaranteed 32 KiB. */
    public static final int MAX_GROUP = 256;
    /** The coordinates that a tile holds. Further dimensions are read from global memory. */
    public static final int TILE_COORDINATES = 2048;
    /** The point numbers that a tile holds, m for each column. */
    public static final int TILE_POINTS = 1024;
    /** The most coordinates of its row that a work-item holds. */
    public static final int MAX_STAGED = 64;
    /** The most launches of the sum kernel in a run, and so the place of the first partial sum. */
    public static final int MAX_LAUNCHES = 8;

    // These stand for a cost of +∞, and for a level of −∞, as does any level below half of them.
    public static final double FORBIDDEN = Double.MAX_VALUE;
    public static final float SINGLE_FORBIDDEN = Float.MAX_VALUE;
    public static final double EMPTY = -1e301;
    public static final float SINGLE_EMPTY = -1e31f;

    /** The table holds exp(−i / TABLE_STEPS) up to exp(−TABLE_RANGE), in whose place it holds 0. */
    public static final int TABLE_STEPS = 32;
    public static final int TABLE_RANGE = 64;
    /** A launch's receipt is the sum of the stamps of the data, the input and the plan. */
    public static final int DATA_STAMP = TABLE_STEPS * TABLE_RANGE + 1;
    /** Where the cost starts in the data. */
    public static final int COST = DATA_STAMP + 1;

    // The input: its stamp, 1/η, the least cost that counts as forbidden, and where the levels start.
    public static final int INPUT_STAMP = 0;
    public static final int INVERSE_ETA = 1;
    public static final int COST_LIMIT = 2;
    public static final int LEVELS = 3;

    // The output: the receipt, and where the levels start.
    public static final int RECEIPT = 0;
    public static final int RESULTS = 1;

    // The plan's header: N, the items of a work-group, the columns of a tile, and where the jobs and indices start.
    public static final int POINTS = 0;
    public static final int GROUP = 1;
    public static final int WIDTH = 2;
    public static final int JOBS = 3;
    public static final int INDICES = 4;
    /** 1 if the data holds the box of a dense cost alone, and 0 if it holds the whole. */
    public static final int PACKED = 5;
    /** 1 if a term's factor is its cost, which is only in double precision. */
    public static final int WEIGHED = 6;
    public static final int JOB_COUNT = 7;
    public static final int LAUNCHES = 8;
    public static final int PLAN_STAMP = 9;
    /** Where the axes start in the plan. */
    public static final int AXES = 10;

    // An axis: its points in the box, the number of its first point, and its stride in a dense cost.
    public static final int EXTENT = 0;
    public static final int START = 1;
    public static final int STRIDE = 2;
    public static final int AXIS_FIELDS = 3;

    // A job: its marginal, its columns, the work-groups that share a row, and its work-groups in each launch.
    public static final int TARGET = 0;
    public static final int COLUMNS = 1;
    public static final int SPLITS = 2;
    public static final int SHARE = 3;
    // The items of a work-group that share a row, and how far apart the items of adjacent lanes and rows are.
    public static final int LANES = 4;
    public static final int LANE_STEP = 5;
    public static final int ROW_STEP = 6;
    // Its first work-group of the sum kernel, its first item of the fold kernel, and its place in the partials.
    public static final int FIRST_GROUP = 7;
    public static final int FIRST_ROW = 8;
    public static final int PARTIALS = 9;
    public static final int JOB_FIELDS = 10;

    // The forms: a stored tensor, and those of geometry.Form.
    public static final int DENSE = 0;
    public static final int SQUARED = 1;
    public static final int CITYBLOCK = 2;
    public static final int ROOT = 3;
    public static final int INVERSE_ROOT = 4;
    public static final int ARC = 5;

    private BufferLayout() {}
}
