package dev.greenkhorn.internal.gpu.kernel;

/**
 * What the host and the kernels agree on. Each constant here is visible to the kernels under the same name.
 * docs/device-engine.md explains the design.
 *
 * <p>A launch works on a <em>box</em> of the tensor, and sums it onto one axis, the <em>target</em>. The target's
 * points are the <em>rows</em>, and the tuples of the other axes are the <em>columns</em>. Several work-items may each
 * sum a <em>part</em> of a row, and the fold kernel merges the parts.
 *
 * <p>A point's <em>term</em> is a·exp(v), held as factor·2^level with a whole level, so that no η takes it out of
 * range and single precision rounds only the factor. A sum is held in the same way, as sum·2^top.
 *
 * <p>Each point has a <em>slot</em> in every field of the state. After the marginals' slots come the batch's.
 */
public final class BufferLayout {
    /** The largest work-group. */
    public static final int MAX_GROUP = 128;
    /** Each marginal's slots are filled up to a multiple of this with empty ones. */
    public static final int PADDING = 16;
    /** The columns that sumPoints adds up before it compensates, and that it may skip as a whole. */
    public static final int TILE = 128;
    /** The same for one lane of sumTensor, which skips none. */
    public static final int PIECE = 64;
    /** The rows and columns of a table that a work-item of tabulate computes. */
    public static final int TABLE_ROWS = 16;
    public static final int TABLE_COLUMNS = 4;
    /** The outer tuples of a work-item of sumProducts, and the numbers in its work-group's local memory. */
    public static final int TUPLES = 16;
    public static final int PANEL = TUPLES * MAX_GROUP;
    /** A sum of products is trusted above 2 to this power, which is 2⁴⁰ times what one product can lose. */
    public static final int LOG2_TRUSTED = -80;
    /** Log-ratios from this on are scored by the host, since their exponentials near the end of a float's range. */
    public static final int RATIO_CEILING = 40;

    // The formulas of the ground costs.
    public static final int SQUARED = 0;
    public static final int CITYBLOCK = 1;
    public static final int ROOT = 2;
    public static final int INVERSE_ROOT = 3;
    public static final int ARC = 4;
    public static final int CHEBYSHEV = 5;
    /** Only the tabulatePowers kernel has this one. */
    public static final int MINKOWSKI = 6;

    // The command: a header, a record for each axis, the batch's indices, the indices 0, 1, 2…, and the edges' records.
    /** What each launch adds to the report's {@link #MARKER}. */
    public static final int STAMP = 0;
    public static final int MARGINALS = 1;
    /** The length of a field of the state. */
    public static final int SLOTS = 2;
    public static final int DIMENSION = 3;
    public static final int TARGET = 4;
    /** The axis of the innermost loop. The other axes but the target are the outer ones. */
    public static final int INNER = 5;
    public static final int OUTER_TUPLES = 6;
    /** The work-items in a work-group of the sum kernel, and the work-groups that cover the rows once. */
    public static final int GROUP = 7;
    public static final int ROW_GROUPS = 8;
    /** The parts of a row, and how many of them adjacent work-items take. */
    public static final int PARTS = 9;
    public static final int LANES = 10;
    /** How many tiles have bounds, which is 0 if none is to be skipped, and where they start in the state. */
    public static final int BOUNDED_TILES = 11;
    public static final int BOUNDS = 12;
    /** 1 if sumProducts may multiply, and 0 if it must take an exponential for each entry. */
    public static final int MULTIPLIES = 13;
    /** The axis before the target if sumProducts is to sum the transport cost, and otherwise -1. */
    public static final int PREVIOUS = 14;
    /** Where the edges' records start. */
    public static final int EDGES = 15;
    /** 1 if an earlier box has added to these rows' sums. */
    public static final int CONTINUES = 16;
    /** What the fold kernel does with a whole sum: one of the four actions below. */
    public static final int ACTION = 17;
    /** Where the tabulate kernel writes, and how far apart its columns are. */
    public static final int TABLE = 18;
    public static final int TABLE_STRIDE = 19;
    /** The coordinates that the project kernel copies to the batch's slots, and where it reports the log-ratios. */
    public static final int COPIED_DIMENSIONS = 20;
    public static final int BATCH_REPORT = 21;
    /** The work-items in a work-group of selectBest, and the work-groups that it has for each marginal. */
    public static final int SELECT_GROUP = 22;
    public static final int MOST_BUCKETS = 23;
    public static final int AXES = 24;

    // The actions.
    /** Leaves the sum for the host to read. */
    public static final int KEEP = 0;
    /** Projects the point onto its weight. */
    public static final int BALANCE = 1;
    /** Adds the sum to the point's marginal. */
    public static final int GAIN = 2;
    /** Makes the sum the point's marginal. */
    public static final int REFRESH = 3;

    // The record of an axis.
    /** Its points in all, and the slot of the first. */
    public static final int SIZE = 0;
    public static final int START = 1;
    /** Its points in the box, and where the command lists their indices. */
    public static final int EXTENT = 2;
    public static final int LIST = 3;
    /** Where the command lists their indices in the tables of costs, and the stride of one in a tensor. */
    public static final int PLACES = 4;
    public static final int STRIDE = 5;
    /** The first of the consecutive slots that hold their terms, or take their sums. */
    public static final int TERMS = 6;
    /** In the o-th record, the o-th outer axis. */
    public static final int OUTER_AXIS = 7;
    /** Its buckets, the candidates that each reports, and where their summaries start in the report. */
    public static final int BUCKETS = 8;
    public static final int KEPT = 9;
    public static final int SUMMARY = 10;
    public static final int AXIS_FIELDS = 11;

    // A sparse cost, in compressed rows. These take the places of fields that only the kernels of tables read.
    /** In the record of an axis: where the command lists the first entry of each of its points. */
    public static final int LINE_STARTS = STRIDE;
    /** In the header: where it lists each entry's partner. */
    public static final int LINE_PARTNERS = TABLE;
    /** The functions of a work-item of averageSparse, and the longest line that it or scanSparse takes. */
    public static final int LINE_FUNCTIONS = 4;
    public static final int LONGEST_LINE = 1 << 15;

    // The record of an edge from k to l: its table in the costs, and the strides of a point of k and of l.
    public static final int EDGE_TABLE = 0;
    public static final int EDGE_STEP = 1;
    public static final int EDGE_STRIDE = 2;
    public static final int EDGE_FIELDS = 3;

    // The state: a header, the fields, and the tiles' bounds.
    /** log₂e / η. */
    public static final int SLOPE = 0;
    /** The weight of the edge whose costs are being computed. */
    public static final int EDGE_WEIGHT = 1;
    /** An entry this far below its row's largest, in powers of two, may be left out. */
    public static final int NEGLIGIBLE = 2;
    /** The total of what the host has taken out of the marginals' levels, to keep them small. */
    public static final int SHIFT = 3;
    /** How far a log-ratio may fall below its peak, and rise above it, before it is ruined. */
    public static final int FALL = 4;
    public static final int RISE = 5;
    /** The order of a Minkowski distance, and the power that tabulatePowers raises a cost to. */
    public static final int ORDER = 6;
    public static final int COST_POWER = 7;
    public static final int FIELDS = 16;

    // The fields.
    /** The point's term. */
    public static final int LEVEL = 0;
    public static final int FACTOR = 1;
    /** Its row's sum, and in double precision its share of the transport cost under the same top. */
    public static final int TOP = 2;
    public static final int SUM = 3;
    public static final int COST_SUM = 4;
    /** Its log-ratio log(r/a), the largest that this has been since it was fresh, and its score. */
    public static final int RATIO = 5;
    public static final int PEAK = 6;
    public static final int SCORE = 7;
    /** Its weight over the problem's mass, and its weight as a term. */
    public static final int WEIGHT = 8;
    public static final int WEIGHT_LEVEL = 9;
    public static final int WEIGHT_FACTOR = 10;
    /** Its first coordinate. The others follow, and there are at least three. */
    public static final int COORDINATES = 11;

    // The bound of a tile.
    public static final int CENTRE = 0;
    public static final int HALF_WIDTH = 3;
    public static final int TILT = 6;
    public static final int HEIGHT = 9;
    public static final int BOUND_FIELDS = 10;

    // The costs: a table of 2^(−i / TABLE_STEPS) that ends in 0, and then the tables of costs.
    public static final int TABLE_STEPS = 32;
    public static final int TABLE_RANGE = 128;
    /** The place of that 0, which also serves as the table of an absent edge. */
    public static final int ZERO = TABLE_STEPS * TABLE_RANGE;
    public static final int TABLES = ZERO + PADDING;

    // The report: the marker, the buckets' summaries, and the log-ratios that the batch had.
    /** The total of the stamps of all launches, under a mask that keeps it exact as a float. */
    public static final int MARKER = 0;
    public static final int MARKER_MASK = (1 << 22) - 1;

    // The summary of a bucket. Each candidate is a position in the bucket, and a log-ratio.
    public static final int ERROR = 0;
    public static final int MASS = 1;
    public static final int FLAGGED = 2;
    public static final int CANDIDATES = 3;

    // The kernels of sum and scan work on a block of costs at TABLE, with its rows on axis 0 and its columns on 1.
    // A line is one part of a row. From RESULTS on, the report holds each result for all lines, and then the next.
    /** The functions that a work-item of sumRows sums. */
    public static final int ITEM_FUNCTIONS = 8;
    /** In the command: the sums of a line, or the entries that it shortlists. */
    public static final int LINE_LENGTH = 6;
    /** The first field of the values to sum. It is COORDINATES for the cost's slopes. */
    public static final int SUMMANDS = 7;
    /** In the state's header: a factor on every mass, so that a row's total is below 1 and no sum overflows. */
    public static final int COLUMN_SHARE = 2;
    /** The ceiling of a scan, and the share by which it lowers each cost. */
    public static final int SCAN_CEILING = 3;
    public static final int COST_SLACK = 4;
    /** The results of a sum: the largest exponent, the mass, what the last block scaled it by, and the sums. */
    public static final int LINE_TOP = 0;
    public static final int LINE_MASS = 1;
    public static final int LINE_SCALE = 2;
    public static final int LINE_SUMS = 3;

    // The latent grid's kernels. The state holds αh² in SLOPE, the records of a launch's pieces from FIELDS on, and the
    // points' ratios and offsets by axis, with SLOTS the length of an axis. The costs hold the weights or coefficients.
    // The command has a record for each of a box's three axes: its nodes in SIZE, its tiles in EXTENT, a tile's side in
    // STRIDE, how far apart its nodes are in the grid in PLACES, and where a point's powers for them START.
    /** A tile of nodes has this many lines, of this many nodes each. */
    public static final int TILE_LINES = 4;
    public static final int TILE_NODES = 8;
    /** The points of a work-item of sumPolynomial. */
    public static final int ITEM_POINTS = 4;
    /** These take the places of header fields that only the other kernels read. The first point's first ratio. */
    public static final int RATIOS = 3;
    /** The pieces of the launch, and the numbers that sumMoments keeps in local memory for each point. */
    public static final int PIECE_COUNT = 4;
    public static final int POWERS = 5;
    /** The results of a piece, which is also the length of a part. */
    public static final int RESULT_COUNT = 6;
    /** 1 to gather and 0 to spread, and where the state holds the field or the levels, and the offsets. */
    public static final int GATHERS = 10;
    public static final int INPUTS = 11;
    public static final int OFFSETS = 12;
    /** The number of the box's first node, and the coefficients that a piece has for the box. */
    public static final int FIRST_NODE = 13;
    public static final int PIECE_LENGTH = 14;
    /** The work-items in a work-group of weighPieces, and 1 if it is to compute the ratios. */
    public static final int PIECE_GROUP = 15;
    public static final int NEW_RATIOS = 17;
    /** Where the command lists the place of each piece's first point, and then the place after the last piece. */
    public static final int PIECE_LIST = AXES + 3 * AXIS_FIELDS;
    /** A piece's record is its centre along the three axes, and the largest of its exponents. */
    public static final int PIECE_TOP = 3;
    public static final int PIECE_FIELDS = 4;
    /** Where the report holds the results. */
    public static final int RESULTS = MARKER + 1;

    // The kernels of contract. The state holds 1/η in SLOPE, a matrix's terms, and the tables. The t-th axis's record
    // has the START of the matrix's t-th table, and where the command has the offsets of its t-th view: of the lines in
    // LIST, and of the places in a line in PLACES. The partials hold the two factors. Each has its lines side by side:
    // first their peaks, then their exponentials place by place, and then their depths.
    /** The rows and columns of the tile of a work-item of multiplyFactors. Factors are padded to the first. */
    public static final int PRODUCT_ROWS = 8;
    public static final int PRODUCT_COLUMNS = 4;
    /** A factor's entries lie between 2 to minus this power and 2 to this power, so no product underflows. */
    public static final int FACTOR_LIFT = 480;
    /** A product that is dropped is below 1, so a sum above 2 to this power has all its digits. */
    public static final int LOG2_TRUSTED_PRODUCT = 90;
    /** How far apart a matrix's lines are, and the entries of a line. */
    public static final int LINE_STEP = 1;
    public static final int ENTRY_STEP = 2;
    /** Where the state holds the terms of the lines, and of the places in a line, or 0 if they are all zero. */
    public static final int LINE_TERMS = 3;
    public static final int PLACE_TERMS = 15;
    /** How many tables, views and lines there are, and the work-items that share a line. */
    public static final int TABLE_COUNT = 4;
    public static final int VIEW_COUNT = 16;
    public static final int LINE_COUNT = 5;
    public static final int LINE_LANES = 7;
    /** The lines that each product of a batch has in the left factor, and in the right. */
    public static final int BATCH_ROWS = 20;
    public static final int BATCH_COLUMNS = 21;
    /** Where the edge's costs start, or 0 if the matrix has none, and ±1 if its entries are to be times ±C. */
    public static final int EDGE_COSTS = 8;
    public static final int COST_SIGN = 9;
    /** The lines of the launch, or for multiplyFactors its rows of tiles. */
    public static final int FIRST_LINE = 10;
    public static final int END_LINE = 11;
    /** Where the last factor starts, and its padded lines, which are 0 to sum the lines. Then the left factor's. */
    public static final int FACTOR_START = 12;
    public static final int FACTOR_WIDTH = 13;
    public static final int LEFT_WIDTH = 14;

    private BufferLayout() {}
}
