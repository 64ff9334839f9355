#!/usr/bin/env bash
# Builds the archive and the jars, with the TornadoVM engine if there is an SDK. Arguments go to Maven, so
# `./package.sh install` also installs the jars. See docs/setup.md.
set -euo pipefail
root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

require_maven
sdk_flags=()
if find_sdk; then
    mkdir -p "$root/target"
    sdk_maven_flags "$root/target/tornado.args"
    say "building with the TornadoVM SDK in $sdk"
else
    [[ -z $sdk_fault ]] || die "$sdk_fault. To build without TornadoVM, set TORNADOVM_HOME=none"
    require_jdk newest
    say "building without TornadoVM; to include it, run ./setup-tornado.sh first"
fi
cd "$root"

# An earlier build may have left the TornadoVM engine's classes, which Maven would package again.
rm -rf gpu-solver/target
goal=package
[[ ${1:-} != install ]] || { goal=install && shift; }
JAVA_HOME=$jdk mvn -B -ntp -pl cli,library -am "$goal" -DskipTests ${sdk_flags[@]+"${sdk_flags[@]}"} "$@" </dev/null
say "the archive is" cli/target/greenkhorn-*.tar.gz
