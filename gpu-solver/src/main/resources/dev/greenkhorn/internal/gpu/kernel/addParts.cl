// Adds up the parts that sumMoments or sumPolynomial left of each result, and reports it.
kernel void addParts(global const int *restrict command, global const real *restrict state,
        global const real *restrict costs, global real *restrict partials, global real *restrict report) {
    int result = get_global_id(0);
    markLaunch(command, report, result);
    int results = command[RESULT_COUNT];
    if (result < results) {
        int end = command[PARTS] * results;
        real sum = 0;
        for (int at = result; at < end; at += results) {
            sum += partials[at];
        }
        if (command[CONTINUES] == 1) {
            sum += report[RESULTS + result];
        }
        report[RESULTS + result] = sum;
    }
}
