// The primitive scan over compressed rows: a work-item reports the places in its row of the PARTS least reduced costs
// below a ceiling, in any order, and -1 for each that is missing. The state holds f, then g, then the ceiling.
kernel void scanSparse(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int row = get_global_id(0);
    markLaunch(command, report, row);
    int target = command[TARGET];
    int rows = axis(command, target, EXTENT);
    if (row < rows) {
        int point = axis(command, target, START) + row;
        int first = command[axis(command, target, LINE_STARTS) + point];
        int end = command[axis(command, target, LINE_STARTS) + point + 1];
        int partners = command[LINE_PARTNERS];
        int g = FIELDS + axis(command, 0, SIZE);
        int kept = command[PARTS] * rows;
        real worst = state[g + axis(command, 1, SIZE)];
        int worstAt = row;
        for (int at = row; at < kept; at += rows) {
            partials[at] = worst;
            report[RESULTS + at] = 0 - 1.0;
        }
        for (int e = first; e < end; e++) {
            int partner = command[partners + e];
            // In the host's order, so that both round alike.
            real reduced = costs[TABLES + e] - state[FIELDS + point + target * (partner - point)]
                - state[g + partner + target * (point - partner)];
            if (reduced < worst) {
                partials[worstAt] = reduced;
                report[RESULTS + worstAt] = (real) (e - first);
                worst = reduced;
                for (int at = row; at < kept; at += rows) {
                    real held = partials[at];
                    worstAt = held > worst ? at : worstAt;
                    worst = fmax(worst, held);
                }
            }
        }
    }
}
