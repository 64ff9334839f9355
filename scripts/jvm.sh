# shellcheck shell=bash disable=SC2154 # require_jdk sets jdk and jdk_major.
# The JVM's flags for the command line, and the archive of classes that makes it start quickly.

# read_device ARGUMENT...: sets device to the one that the command line's arguments ask for, or to "all" if they list
# the devices.
read_device() {
    local argument previous=''
    device=auto
    for argument; do
        [[ $previous != --device ]] || device=$argument
        [[ $argument != --device=* ]] || device=${argument#*=}
        [[ $argument != --master && $argument != --master=* ]] || device=spark
        [[ $previous != --devices ]] || read_devices "$argument"
        [[ $argument != --devices=* ]] || read_devices "${argument#*=}"
        previous=$argument
    done
    [[ ${1:-} != devices || $device != auto ]] || device=all
    [[ $device != [Ss][Pp][Aa][Rr][Kk]* ]] || device=spark
}

# read_devices LIST: sets device to the one of compare's list that needs most of the JVM.
read_devices() {
    case ,$1, in
        *,[Ss][Pp][Aa][Rr][Kk]*) device=spark ;;
        *,[Tt]*) device=tornado ;;
        *,[Aa]*) device=auto ;;
        *) device=cpu ;;
    esac
}

# TornadoVM's modules slow the JVM's start, so a run on another named device goes without them. So does one under auto,
# unless there is a card that OpenCL cannot reach: an NVIDIA card without its OpenCL driver, as under WSL.
may_use_tornado() {
    if [[ $device == [Aa][Uu][Tt][Oo] ]]; then
        command -v nvidia-smi >/dev/null && ! compgen -G "${OCL_ICD_VENDORS:-/etc/OpenCL/vendors}/nvidia*.icd" >/dev/null
    else
        [[ ! $device =~ ^(cpu|reference|opencl|spark) ]]
    fi
}

# read_flags FACT...: sets flags to those of jvm.flags that apply to these facts, the JDK and this system.
read_flags() {
    local facts=" $* " release pages='' setting=/sys/kernel/mm/transparent_hugepage/enabled line word wanted=''
    IFS= read -r -d '' release <"$jdk/release" || true
    [[ $release == *MODULES=* && $release != *jdk.incubator.vector* ]] || facts+='vector-api '
    [[ ! -r $setting ]] || read -r pages <"$setting" || true
    [[ $pages != *'[madvise]'* ]] || facts+='huge-pages '
    flags=()
    while IFS= read -r line; do
        if [[ $line == when* ]]; then
            wanted=yes
            for word in ${line#when}; do
                case $word in
                    jdk*) ((jdk_major >= ${word#jdk})) || wanted='' ;;
                    *) [[ $facts == *" $word "* ]] || wanted='' ;;
                esac
            done
        elif [[ $line == -* && -n $wanted ]]; then
            flags+=("$line")
        fi
    done <"${BASH_SOURCE[0]%/*}/jvm.flags"
}

# library_flags: sets flags to those that any program that calls the library wants, on a JDK of version jdk_major.
library_flags() {
    read_flags library
}

# jvm_flags: sets flags to those of the command line.
jvm_flags() {
    read_flags library tuned
}

# use_archive DIR: adds to flags the archive in DIR, if there is one. The JVM ignores one that does not fit.
use_archive() {
    if [[ -f $1/classes.aot ]]; then
        flags+=("-XX:AOTCache=$1/classes.aot")
    elif [[ -f $1/classes.jsa ]]; then
        flags+=("-XX:SharedArchiveFile=$1/classes.jsa")
    fi
}

# make_archive JAR DIR: leaves an archive for JAR in DIR, by one rename. A failure costs only start-up time.
make_archive() {
    local scratch name=classes.jsa option=-XX:ArchiveClassesAtExit
    ((jdk_major < 25)) || name=classes.aot option=-XX:AOTCacheOutput
    scratch=$(mktemp -d "$2/class-archive.XXXXXX") || return 0
    jvm_flags
    if "$jdk/bin/java" "${flags[@]}" "$option=$scratch/$name" -cp "$1" dev.greenkhorn.cli.ClassArchiveRun "$scratch" \
        </dev/null >/dev/null 2>&1 && [[ -f $scratch/$name ]]; then
        mv "$scratch/$name" "$2"
    fi
    rm -rf "$scratch"
}

# A driver that is built on LLVM replaces the JVM's handler for SIGSEGV, which the JVM needs in normal work. After this,
# the JDK's libjsig keeps it in every JVM that starts. LD_PRELOAD cannot hold a space or a colon.
keep_signal_handlers() {
    [[ ! -f $jdk/lib/libjsig.so || $jdk == *[\ :]* ]] || export LD_PRELOAD=$jdk/lib/libjsig.so${LD_PRELOAD:+:$LD_PRELOAD}
}

# spare_standard_output: TornadoVM prints its errors on standard output, where they would spoil a result. So the JVM
# gets standard error in its place, and the command line writes its result to descriptor 3.
spare_standard_output() {
    flags+=(-Dgreenkhorn.result.descriptor=3)
    exec 3>&1 1>&2
}

# What goes on the class path after the command line's own jars.
more_jars=''

# become_java JAR ARGUMENT...: replaces the script with the JVM, under flags and then the user's own.
become_java() {
    # In the C locale the JVM cannot open a file whose name is not ASCII.
    if [[ $OSTYPE == linux* && ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} =~ ^(C|POSIX)$ ]]; then
        { export LC_ALL=C.UTF-8; } 2>/dev/null
    fi
    # TornadoVM loads the drivers into this JVM. Without it they get a process of their own.
    if [[ -n ${sdk:-} ]] && may_use_tornado; then
        keep_signal_handlers
    fi
    set -f
    local -a main=(-jar "$1")
    [[ -z $more_jars ]] || main=(-cp "$1:$more_jars" dev.greenkhorn.cli.Main)
    # shellcheck disable=SC2086 # The options are words.
    exec "$jdk/bin/java" "${flags[@]}" ${GREENKHORN_JAVA_OPTS:-} "${main[@]}" "${@:2}"
}
