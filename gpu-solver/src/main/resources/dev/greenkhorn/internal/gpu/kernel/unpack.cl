// Copies the host's writes from an inbox to the buffers. Only TornadoVM needs it, since its transfers send whole arrays.
// Inbox describes the orders. Element i of a buffer is always written by the same work-item, so of two writes to it
// the later one wins.
kernel void unpack(global const int *orders, global const real *values, global int *command, global real *state,
        global real *costs, global real *partials, global real *report) {
    int end = orders[0];
    int items = orders[1];
    for (int order = 2; order < end; order += 4) {
        int buffer = orders[order];
        int at = orders[order + 1];
        int count = orders[order + 2];
        int from = orders[order + 3];
        int first = (get_global_id(0) - at) & (items - 1);
        for (int i = first; i < count; i += items) {
            if (buffer == 0) {
                command[at + i] = orders[from + i];
            }
            if (buffer == 1) {
                state[at + i] = values[from + i];
            }
            if (buffer == 2) {
                costs[at + i] = values[from + i];
            }
            if (buffer == 3) {
                partials[at + i] = values[from + i];
            }
            if (buffer == 4) {
                report[at + i] = values[from + i];
            }
        }
    }
}
