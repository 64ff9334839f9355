# shellcheck shell=bash disable=SC2154 # find_sdk sets sdk, sdk_fault and the JDK variables.
# The command `greenkhorn java-flags`, for the launcher and the archive. It is a script because its answer comes from
# the same search for an SDK and a JDK that starts the command line.

java_flags_usage() {
    cat <<'END'
Usage: greenkhorn java-flags [CLASS_PATH | --jars]
Print a java @argfile that runs your own program with Greenkhorn on TornadoVM.

  CLASS_PATH   Your own folders and jars, separated by colons (default: .).
  --jars       Print only Greenkhorn's class path, for javac.

Example:
  greenkhorn java-flags classes > tornado.args
  javac -cp "$(greenkhorn java-flags --jars)" -d classes Main.java
  java @tornado.args Main
END
}

# read_java_flags_arguments ARGUMENT...: sets java_flags_argument, or ends the script.
read_java_flags_arguments() {
    java_flags_argument=${1:-.}
    if [[ $java_flags_argument =~ ^(-h|--help)$ ]]; then
        java_flags_usage
        exit
    elif (($# > 1)) || [[ $java_flags_argument == -* && $java_flags_argument != --jars ]]; then
        say "java-flags takes one class path or --jars, but got: $*; see greenkhorn java-flags --help"
        exit 2
    fi
}

# Ends the script, with the status of an unavailable device, if there is no SDK to print the flags of.
require_sdk_for_java_flags() {
    [[ -z $sdk ]] || return 0
    say "${sdk_fault:-no TornadoVM SDK was found; run ./setup-tornado.sh, or set TORNADOVM_HOME to an SDK}"
    exit 4
}

# print_java_flags LIB: prints the answer, for the jars in the folder LIB.
print_java_flags() {
    local jar jars=''
    # The other jars are the command line's own, and would hide the user's versions of them.
    for jar in "$1"/{greenkhorn-,lwjgl-,slf4j-api-,jspecify-}*.jar; do
        [[ ! -f $jar ]] || jars+=${jars:+:}$jar
    done
    if [[ $java_flags_argument == --jars ]]; then
        printf '%s\n' "$jars"
        return
    fi
    library_flags
    say "these flags are for $jdk/bin/java"
    echo "# Greenkhorn on TornadoVM, for JDK $jdk_major. Written by greenkhorn java-flags."
    # Our jars come first, since the user's class path may have a copy that was built without TornadoVM.
    { sdk_arguments && printf '%s\n' "${flags[@]}" -cp "$jars:$java_flags_argument"; } | quote_for_argfile
}
