package dev.greenkhorn.internal.gpu;

/**
 * What the host and the kernels agree on. The N points of all the marginals are numbered in one sequence.
 *
 * <p>A <em>round</em> is two launches. It has a <em>job</em> for each marginal that it works on, whose <em>rows</em>
 * are points of that marginal, and whose <em>columns</em> are the tuples of the other marginals' points. The <b>sum</b>
 * kernel reduces a block of rows over a <em>split</em> of the columns, a tile at a time. The <b>finish</b> kernel
 * merges each row's splits, and writes its potential, log-ratio and score.
 *
 * <p>There are four buffers:
 * <ul>
 *   <li><b>plan</b>: a header, a record for each axis, one for each job, and a list of points of one axis;
 *   <li><b>data</b>: the table of exponentials, N weights, their logarithms, and then either the dense cost, or m²
 *       edge weights and the coordinates by dimension and point;
 *   <li><b>state</b>: five scalars, N potentials, N log-ratios and N scores;
 *   <li><b>partials</b>: for each split and row a level and a sum, which stand for sum·exp(level).
 * </ul>
 *
 * <p>Nothing about a problem is compiled into the kernels, so a device's self-check runs the code that a solve runs.
 */
public final class Layout {
    /** The largest work-group. With the next two it keeps local memory under OpenCL's guaranteed 32 KiB. */
    public static final int MAX_GROUP = 256;
    /** The coordinates that a tile holds. Further dimensions are read from global memory. */
    public static final int TILE_COORDINATES = 1536;
    /** The point numbers that a tile holds, m for each column. */
    public static final int TILE_POINTS = 1024;

    /** Stands for a cost of +∞. */
    public static final double FORBIDDEN = Double.MAX_VALUE;
    /** Stands for a logarithm of −∞, as does anything below half of it. */
    public static final double EMPTY = -1e301;

    /** The table holds exp(−i / TABLE_STEPS) up to exp(−TABLE_RANGE), in whose place it holds 0. */
    public static final int TABLE_STEPS = 8;
    public static final int TABLE_RANGE = 64;
    /** Where the weights start in the data. */
    public static final int WEIGHTS = TABLE_STEPS * TABLE_RANGE + 1;

    // The state: 1/η, and the least cost that counts as forbidden.
    public static final int INVERSE_ETA = 0;
    public static final int COST_LIMIT = 1;
    // The round's number, and where each kernel writes its receipt: the state's number plus the plan's, times data[0].
    public static final int STATE_ROUND = 2;
    public static final int SUM_RECEIPT = 3;
    public static final int FINISH_RECEIPT = 4;
    /** Where the potentials start in the state. */
    public static final int POTENTIALS = 5;

    // The plan's header. For a whole solve: m, N, and the cost's dimension, form and place in the data.
    public static final int MARGINALS = 0;
    public static final int POINTS = 1;
    public static final int DIMENSION = 2;
    public static final int FORM = 3;
    public static final int COST = 4;
    public static final int COORDINATES = 5;
    // The items of a work-group, the columns of a tile, and the dimensions that a tile holds.
    public static final int GROUP = 6;
    public static final int WIDTH = 7;
    public static final int STAGED = 8;
    // Where the jobs and the list start in the plan.
    public static final int JOBS = 9;
    public static final int LIST = 10;
    // The round: what it sums, its number of jobs, the axis that runs over the list (or −1), and the list's length.
    public static final int MODE = 11;
    public static final int JOB_COUNT = 12;
    public static final int LISTED = 13;
    public static final int LIST_LENGTH = 14;
    /** The round's number. */
    public static final int PLAN_ROUND = 15;
    /** Where the axes start in the plan. */
    public static final int AXES = 16;

    // An axis: its length, the number of its first point, and its stride in a dense cost.
    public static final int SIZE = 0;
    public static final int START = 1;
    public static final int STRIDE = 2;
    public static final int AXIS_FIELDS = 3;

    // A job: its marginal, its rows, and 1 if they are to be projected once they are summed.
    public static final int TARGET = 0;
    public static final int ROWS = 1;
    public static final int SETTLES = 2;
    // Its tiles, the columns of the last, and the work-groups that share a row.
    public static final int TILES = 3;
    public static final int LAST_WIDTH = 4;
    public static final int SPLITS = 5;
    // The items of a work-group that share a row, and how far apart the items of adjacent lanes and rows are.
    public static final int LANES = 6;
    public static final int LANE_STEP = 7;
    public static final int ROW_STEP = 8;
    // Its first work-group of the sum kernel, its first item of the finish kernel, and its place in the partials.
    public static final int FIRST_GROUP = 9;
    public static final int FIRST_ROW = 10;
    public static final int PARTIALS = 11;
    public static final int JOB_FIELDS = 12;

    /** The mode that sums π. */
    public static final int AFRESH = 0;
    /** The mode that adds the listed slices of π·(e⁻ˣ − 1) to the marginals, as in (B.11) and (B.12). */
    public static final int INCREMENT = 1;
    /** The mode that sums C·π / a, and leaves a row's level and sum in place of its log-ratio and score. */
    public static final int TRANSPORT = 2;

    // The forms: a stored tensor, and those of geometry.Form.
    public static final int DENSE = 0;
    public static final int SQUARED = 1;
    public static final int CITYBLOCK = 2;
    public static final int ROOT = 3;
    public static final int INVERSE_ROOT = 4;
    public static final int ARC = 5;

    private Layout() {}
}
