# Reads Surefire's XML reports, and prints one line for each suite and reason for skipping.

function attribute(name,    value) {
    if (!match($0, " " name "=\"[^\"]*\"")) return ""
    value = substr($0, RSTART + length(name) + 3, RLENGTH - length(name) - 4)
    gsub(/&#10;/, " ", value)
    gsub(/&quot;/, "\"", value)
    gsub(/&apos;/, "'", value)
    gsub(/&lt;/, "<", value)
    gsub(/&gt;/, ">", value)
    gsub(/&amp;/, "\\&", value)
    return value
}

/^<testsuite / {
    suite = attribute("name")
    # Surefire keeps no reason when an assumption ends a whole class in @BeforeAll.
    empty[suite] = 1
}

/^ *<testcase / {
    delete empty[suite]
}

/^ *<skipped/ {
    reason = attribute("message")
    # A failed assumption has no message, only a stack trace whose first line (AssertJ: second) holds the reason.
    if (reason == "" && match($0, /Exception: /)) {
        reason = substr($0, RSTART + RLENGTH)
        if (reason == "") getline reason
    }
    sub(/^(Assumption failed|assumption was not met due to): /, "", reason)
    sub(/\]\]>.*/, "", reason)
    count[suite, reason == "" ? "no reason was given" : reason]++
}

END {
    for (key in count) {
        split(key, part, SUBSEP)
        printf "%s (%d %s): %s\n", part[1], count[key], count[key] == 1 ? "test" : "tests", part[2]
    }
    for (suite in empty) printf "%s: none of its tests ran\n", suite
}
