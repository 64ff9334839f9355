// Keeps, for each part of a row, the entries of least floor in a heap whose root is the greatest. A floor is a reduced
// cost, lowered by more than any rounding can have raised it. The heap starts full of the ceiling, so no entry that it
// lacks has a floor below its root. The floors are followed by their columns' slots, with -1 for none.
kernel void scanRows(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int item = get_global_id(0);
    markLaunch(command, report, item);
    int rows = axis(command, 0, EXTENT);
    int parts = command[PARTS];
    int lines = rows * parts;
    if (item < lines) {
        int kept = command[LINE_LENGTH];
        int floors = RESULTS + item;
        int partners = floors + kept * lines;
        int fresh = kept * (1 - command[CONTINUES]);
        for (int e = 0; e < fresh; e++) {
            report[floors + e * lines] = state[SCAN_CEILING];
            report[partners + e * lines] = -1.0;
        }
        int row = item % rows;
        int columns = axis(command, 1, EXTENT);
        int first = command[TABLE] + row * axis(command, 0, STRIDE);
        int stride = axis(command, 1, STRIDE);
        int other = axis(command, 1, TERMS);
        int potentials = field(command, LEVEL);
        real own = state[potentials + axis(command, 0, TERMS) + row];
        real slack = state[COST_SLACK];
        real root = report[floors];
        for (int j = item / rows; j < columns; j += parts) {
            real cost = costs[first + j * stride];
            real low = (cost < 0 ? 1 + slack : 1 - slack) * cost - own - state[potentials + other + j];
            if (low < root) {
                int at = 0;
                for (int rest = kept; rest > 1; rest /= 2) {
                    int left = min(2 * at + 1, kept - 1);
                    int right = min(2 * at + 2, kept - 1);
                    int child = report[floors + right * lines] > report[floors + left * lines] ? right : left;
                    real greater = report[floors + child * lines];
                    if ((2 * at + 1 < kept ? greater : low) > low) {
                        report[floors + at * lines] = greater;
                        report[partners + at * lines] = report[partners + child * lines];
                        at = child;
                    }
                }
                report[floors + at * lines] = low;
                report[partners + at * lines] = (real) (other + j);
                root = report[floors];
            }
        }
    }
}
