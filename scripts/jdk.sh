# shellcheck shell=bash
# Finds JDKs by their release files, since starting a JVM to ask would cost more than a small solve.
# Functions answer in variables: a subshell for each would be most of the launcher's time.

BASELINE_JDK=17
# The program that a candidate must have. The archive builds nothing, so it asks only for java.
jdk_tool=javac

# read_jdk HOME: sets jdk_version and jdk_major, or fails if HOME is not a JDK.
read_jdk() {
    local line
    [[ -x $1/bin/java && -x $1/bin/$jdk_tool && -r $1/release ]] || return 1
    while IFS= read -r line || [[ -n $line ]]; do
        if [[ $line == JAVA_VERSION=* ]]; then
            jdk_version=${line#*=}
            jdk_version=${jdk_version//\"/}
            jdk_major=${jdk_version%%[!0-9]*}
            [[ -n $jdk_major ]]
            return
        fi
    done <"$1/release"
    return 1
}

# find_jdk newest|oldest|MAJOR: sets jdk, jdk_version and jdk_major, or fails.
# GREENKHORN_JAVA_HOME, when set, is the only candidate.
find_jdk() {
    local home best='' best_major=0 on_path
    local -a homes
    if [[ -n ${GREENKHORN_JAVA_HOME:-} ]]; then
        homes=("$GREENKHORN_JAVA_HOME")
    else
        on_path=$(type -P "$jdk_tool") && on_path=$(real_path "$on_path")
        homes=("${JAVA_HOME:-}" "${on_path%/bin/*}"
            /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/* /opt/java/*
            {,"${HOME:-}"}/Library/Java/JavaVirtualMachines/*/Contents/Home
            {/opt/homebrew,/usr/local}/opt/openjdk*/libexec/openjdk.jdk/Contents/Home
            "${SDKMAN_DIR:-${HOME:-}/.sdkman}"/candidates/java/* "${HOME:-}"/.jdks/*)
    fi
    for home in "${homes[@]}"; do
        if ! read_jdk "$home" || ((jdk_major < BASELINE_JDK)); then
            continue
        fi
        case $1 in
            newest) ((jdk_major > best_major)) || continue ;;
            oldest) ((best_major == 0 || jdk_major < best_major)) || continue ;;
            *) ((best_major == 0 && jdk_major == $1)) || continue ;;
        esac
        best=$home
        best_major=$jdk_major
    done
    [[ -n $best ]] || return 1
    [[ $best == /* ]] || best=$PWD/$best
    jdk=$best
    read_jdk "$jdk"
}

# require_jdk newest|oldest: as find_jdk, but ends the script with the mending step.
require_jdk() {
    find_jdk "$1" && return
    [[ -z ${GREENKHORN_JAVA_HOME:-} ]] ||
        die "GREENKHORN_JAVA_HOME is $GREENKHORN_JAVA_HOME, which is not a JDK $BASELINE_JDK or later;" \
            "name the folder that holds bin/javac, or unset it"
    die "no JDK $BASELINE_JDK or later was found; install one (Debian: apt install default-jdk-headless;" \
        "macOS: brew install openjdk), or name yours in GREENKHORN_JAVA_HOME"
}
