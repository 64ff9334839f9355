#!/usr/bin/env bash
# build.sh DIR JDK [SDK]: the launcher's build. Leaves the command line in DIR, or fails and leaves DIR.log.
# It builds a private copy of the sources, so the checkout's target/ folders and this never disturb each other,
# and DIR appears by one rename, so nobody runs half a build.
set -euo pipefail
program=greenkhorn
root=${0%/scripts/*}
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

build=$1 jdk=$2 sdk=${3:-}
builds=${build%/*}
lock=$builds/lock
work='' maven=''
# Spark is a large download, so only a build of that name has it.
modules=cli
[[ $build != *-spark ]] || modules=cli,spark

clean_up() {
    if [[ -n $maven ]] && kill "$maven" 2>/dev/null; then
        wait "$maven" || true
    fi
    [[ -z $work ]] || rm -rf "$work"
    [[ $(readlink "$lock") != "$$" ]] || rm -f "$lock"
}

# Maven's local repository is not safe for two first builds at once. The lock is a link that names its holder.
take_lock() {
    local holder waited=0
    until ln -s $$ "$lock" 2>/dev/null; do
        if ! holder=$(readlink "$lock"); then
            ((waited++ < 600)) || die "cannot make the link $lock; set GREENKHORN_BUILD_DIR to another folder"
            continue
        fi
        # The age covers a dead holder whose process number has been given out again.
        if ! kill -0 "$holder" 2>/dev/null || [[ -n $(find "$lock" -mmin +15 2>/dev/null) ]]; then
            rm -f "$lock"
        else
            ((waited++)) || say "waiting for another build (process $holder)"
            sleep 0.2
        fi
    done
}

# A JVM opens jars late, so a build stays for as long as its last user runs. One that java-flags has named always stays.
remove_unused_builds() {
    local old
    find "$builds" -mindepth 1 -maxdepth 1 -name 'build-*' -mtime +1 | while IFS= read -r old; do
        if [[ ! -e $old/keep && -z $(find "$old" -name last-user -mtime -2) ]] &&
            ! kill -0 "$(cat "$old/last-user" 2>/dev/null)" 2>/dev/null; then
            rm -rf "$old"
        fi
    done
}

compile() {
    mkdir "$work/sources" "$work/out"
    product_files -print | (cd "$root" && tar -chf - -T -) | tar -xf - -C "$work/sources" || return
    sdk_flags=()
    if [[ -n $sdk ]]; then
        read_sdk "$sdk"
        sdk_maven_flags "$work/out/tornado.args"
        # A damaged jar stops the JVM before any code of ours could fall back.
        "$jdk/bin/java" "@$work/out/tornado.args" -version || return
    fi
    cd "$work/sources"
    JAVA_HOME=$jdk mvn -B -q -Dstyle.color=never -pl "$modules" -am package -DskipTests -Dno.archive \
        ${sdk_flags[@]+"${sdk_flags[@]}"} &
    maven=$!
    wait "$maven" || return
    maven=''
    mv cli/target/greenkhorn-cli.jar cli/target/lib "$work/out" || return
    [[ $modules == cli ]] || mv spark/target/{greenkhorn-spark.jar,spark.classpath} "$work/out"
}

require_maven
mkdir -p "$builds" 2>/dev/null || true
[[ -d $builds && -w $builds ]] || die "cannot write to $builds; set GREENKHORN_BUILD_DIR to a folder of your own"
[[ -n ${GREENKHORN_BUILD_DIR:-} ]] || echo '*' >"$builds/.gitignore"
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP
take_lock
[[ ! -f $build/greenkhorn-cli.jar ]] || exit 0

say "building${sdk:+ with TornadoVM} (once for these sources)"
[[ $modules == cli ]] || say "the first build for Spark downloads about 300 MB"
remove_unused_builds
work=$(mktemp -d "$builds/build-partial.XXXXXX")
if ! compile >"$work/log" 2>&1; then
    maven=''
    mv "$work/log" "$build.log"
    exit 1
fi
rm -rf "$build" "$build.log"
mv "$work/out" "$build"
[[ $modules == cli ]] || exit 0
# The archive records where the jars are, so it comes after the rename.
GREENKHORN_JAVA_HOME=$jdk require_jdk newest
make_archive "$build/greenkhorn-cli.jar" "$build"
