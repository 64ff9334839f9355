# shellcheck shell=bash
# Finds and checks a TornadoVM SDK, and turns its template into JVM flags.
# shellcheck disable=SC2034 # The answers are read by the scripts that source this one.

TORNADO_VERSION=5.2.0-jdk25
# setup-tornado.sh keeps its SDKs here; the link named "current" points at the one in use.
TORNADO_INSTALLS=${XDG_DATA_HOME:-${HOME:-}/.local/share}/greenkhorn/tornadovm

# find_sdk: sets sdk to the SDK to use, and the JDK variables to the JDK that it needs. Otherwise fails with sdk
# empty, and with sdk_fault saying why if there is an SDK that cannot be used.
find_sdk() {
    local home=${TORNADOVM_HOME:-}
    sdk='' sdk_fault=''
    if [[ -z $home ]]; then
        [[ -L $TORNADO_INSTALLS/current ]] || return 1
        home=$(real_path "$TORNADO_INSTALLS/current")
    fi
    [[ $home != none ]] || { unset TORNADOVM_HOME && return 1; }
    [[ $home == /* ]] || home=$PWD/$home
    local remedy="run ./setup-tornado.sh${TORNADOVM_HOME:+ and unset TORNADOVM_HOME}"
    # The solver reads it too, to say why TornadoVM cannot run.
    export TORNADOVM_HOME=$home
    if ! check_sdk_version "$home"; then
        sdk_fault="$home $sdk_fault; $remedy"
        return 1
    elif ! read_sdk "$home"; then
        sdk_fault="$home is not a whole TornadoVM SDK ($sdk_fault); $remedy"
        return 1
    fi
    find_sdk_jdk "$sdk_jdk" || return 1
    sdk=$home
}

# check_sdk_version HOME: fails, and sets sdk_fault, if the SDK is not the one version on which the kernels have
# run. Call it before read_sdk, since another version may have other parts.
check_sdk_version() {
    local jar version
    for jar in "$1"/share/java/tornado/tornado-api-[0-9]*.jar; do
        version=${jar##*/tornado-api-}
        version=${version%.jar}
        if [[ -f $jar && ${version%-jdk*} != "${TORNADO_VERSION%-jdk*}" ]]; then
            sdk_fault="holds TornadoVM $version, but Greenkhorn needs version $TORNADO_VERSION,"
            sdk_fault+=" the only one that it has run on"
            return 1
        fi
    done
}

# sdk_listing: prints the names, sizes and dates of the SDK's parts, which change when the SDK does.
sdk_listing() {
    LC_ALL=C TZ=UTC ls -lLn "$sdk"/{tornado-argfile.template,lib,share/java/*} 2>&1 || true
}

# has_tornado_engine LIB: whether the jars in the folder LIB were built with an SDK. A jar's index is plain text.
has_tornado_engine() {
    grep -qsF dev/greenkhorn/internal/gpu/tornado/TornadoBackends.class "$1"/greenkhorn-gpu-solver-*.jar
}

# require_tornado_engine LIB: as has_tornado_engine, but ends the script with the mending step.
require_tornado_engine() {
    has_tornado_engine "$1" ||
        die "this archive was built without TornadoVM; in a checkout, run ./setup-tornado.sh and then ./package.sh"
}

# read_sdk HOME: sets sdk_api_jar and sdk_jdk, or fails with sdk_fault naming what is missing.
read_sdk() {
    local part
    local -a found
    sdk_fault='there is no such folder'
    [[ -d $1 ]] || return 1
    for part in tornado-argfile.template 'lib/*tornado*' 'share/java/graalJars/*.jar' \
        share/java/tornado/tornado-{runtime,api}-'*.jar'; do
        # shellcheck disable=SC2206 # The part is a pattern.
        found=("$1"/$part)
        sdk_fault="it lacks $part"
        [[ -s ${found[0]} ]] || return 1
    done
    sdk_fault=''
    sdk_api_jar=${found[0]}
    sdk_jdk=${TORNADO_VERSION##*-jdk}
    if [[ $sdk_api_jar =~ -jdk([0-9]+)[^/]*$ ]]; then
        sdk_jdk=${BASH_REMATCH[1]}
    fi
}

# find_sdk_jdk MAJOR: TornadoVM uses preview features, which tie it to exactly one JDK release.
find_sdk_jdk() {
    find_jdk "$1" && return
    if [[ -n ${GREENKHORN_JAVA_HOME:-} ]]; then
        sdk_fault="the TornadoVM SDK needs JDK $1; point GREENKHORN_JAVA_HOME at one, or unset it"
    else
        sdk_fault="the TornadoVM SDK needs JDK $1; install it, or name yours in GREENKHORN_JAVA_HOME"
    fi
    return 1
}

# Prints the jars that the runtime needs. The rest (JUnit 4, JMH, Log4j, examples) would hide our own class path's.
sdk_module_path() {
    local jar path=''
    for jar in "$sdk"/share/java/tornado/*.jar; do
        case ${jar##*/} in
            *-libs.jar | tornado-unittests-* | tornado-examples-* | tornado-benchmarks-*) ;;
            tornado-fuzz-* | tornado-matrices-*) ;;
            tornado-* | beehive-* | asm-* | commons-math3-* | snmp4j-* | collections-* | word-* | nativeimage-*)
                path+=${path:+:}$jar
                ;;
        esac
    done
    printf '%s\n' "$path"
}

# Prints the SDK's JVM flags, one a line.
sdk_arguments() {
    # shellcheck disable=SC2016 # The placeholder is the template's.
    local word previous='' placeholder='${TORNADOVM_HOME}' expanded
    local -a words
    while IFS=$' \t\r' read -r -a words || ((${#words[@]})); do
        [[ ${words[0]:-#} != '#'* ]] || continue
        for word in "${words[@]}"; do
            expanded=''
            while [[ $word == *"$placeholder"* ]]; do
                expanded+=${word%%"$placeholder"*}$sdk
                word=${word#*"$placeholder"}
            done
            expanded+=$word
            [[ $previous != --module-path ]] || expanded=$(sdk_module_path)
            previous=$expanded
            printf '%s\n' "$expanded"
        done
    done <"$sdk/tornado-argfile.template"
}

# Copies standard input, one argument a line, to a java @argfile on standard output.
quote_for_argfile() {
    sed -e 's/[\\"]/\\&/g' -e 's/.*/"&"/'
}

# sdk_maven_flags ARGFILE: writes the argfile, and sets sdk_flags to what turns on Maven's TornadoVM profile.
sdk_maven_flags() {
    sdk_arguments | quote_for_argfile >"$1"
    sdk_flags=("-Dtornado.sdk=$sdk" "-Dtornado.api.jar=$sdk_api_jar" "-Dtornado.argfile=$1")
}
