// Adds up the parts that sumMoments or sumPolynomial left of each result, takes the logarithm, and adds it to what
// earlier launches have reported. A work-item takes one node through all the pieces, or one point of one piece.
kernel void addParts(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int results = command[RESULT_COUNT];
    int parts = command[PARTS];
    int place = item % results;
    int first = item / results;
    int end = first;
    int target = 0;
    // A part of the moments has the first node of every tile, then the second, and so on.
    int across = axis(command, 2, EXTENT);
    int down = axis(command, 1, EXTENT);
    int tiles = axis(command, 0, EXTENT) * down * across;
    int a = place % tiles / across / down;
    int b = place % tiles / across % down * TILE_LINES + place / tiles / TILE_NODES;
    int c = place % tiles % across * TILE_NODES + place / tiles % TILE_NODES;
    if (command[GATHERS] == 0) {
        int outside = max(first, max(b + 1 - axis(command, 1, SIZE), c + 1 - axis(command, 2, SIZE)));
        end = outside > 0 ? first : command[PIECE_COUNT];
        target = nodeOf(command, a, b, c);
    } else if (first < command[PIECE_COUNT]) {
        target = pieceField(command, first, 0) + place;
        end = target < pieceField(command, first, 1) ? first + 1 : first;
    }
    if (first < end) {
        real total = EMPTY;
        if (command[CONTINUES] == 1) {
            total = report[RESULTS + target];
        }
        for (int piece = first; piece < end; piece++) {
            real sum = 0;
            for (int part = 0; part < parts; part++) {
                sum += partials[(piece * parts + part) * results + place];
            }
            real term = state[FIELDS + piece * PIECE_FIELDS + PIECE_TOP];
            if (command[GATHERS] == 0) {
                term += nodeTerm(state, piece, a, b, c);
            } else {
                term += pointTerm(command, state, piece, target);
            }
            total = addLogs(costs, total, term + wideLog(sum, weightLift()));
        }
        report[RESULTS + target] = total;
    }
}
