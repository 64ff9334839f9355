#!/usr/bin/env bash
# Builds the archive, the jars and the Python wheel, with the TornadoVM engine if there is an SDK. Arguments go to
# Maven. `./package.sh install` also installs the jars. `./package.sh python-jars` builds only those of the Python
# package, and is what pip runs. See docs/setup.md.
set -euo pipefail
root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

# pip needs to download nothing where setuptools can already make a wheel.
make_wheel() {
    local python=${GREENKHORN_PYTHON:-python3} isolation=--no-build-isolation
    if ! "$python" -m pip --version &>/dev/null; then
        say "there is no wheel, since $python has no pip; name a Python 3.11 or later in GREENKHORN_PYTHON"
        return
    fi
    "$python" -c 'import setuptools; setuptools.Distribution().get_command_class("bdist_wheel")' &>/dev/null ||
        isolation=''
    rm -f python/target/*.whl
    GREENKHORN_JARS_ARE_BUILT=1 "$python" -m pip wheel -q --no-deps ${isolation:+"$isolation"} -w python/target \
        ./python </dev/null || die "the archive is built, but pip could not make the wheel, as shown above"
    say "the wheel is" python/target/greenkhorn-*.whl
}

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

# An earlier build may have left the TornadoVM engine's classes, which Maven would package again, and other jars.
rm -rf gpu-solver/target python/target/lib
goal=package modules=cli,library,python
[[ ${1:-} != python-jars ]] || { modules=python && shift; }
[[ ${1:-} != install ]] || { goal=install && shift; }
JAVA_HOME=$jdk mvn -B -ntp -pl "$modules" -am "$goal" -DskipTests ${sdk_flags[@]+"${sdk_flags[@]}"} "$@" </dev/null
[[ $modules != python ]] || exit 0
say "the archive is" cli/target/greenkhorn-*.tar.gz
make_wheel
