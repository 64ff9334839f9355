#!/usr/bin/env bash
# Runs the linters and every test, then lists what was skipped and why. Arguments go to Maven. See docs/setup.md.
set -euo pipefail
root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

skipped=() failed=''

# install_package PACKAGE: from apt, and only where that takes no password.
install_package() {
    local -a apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=60)
    [[ -z ${GREENKHORN_NO_INSTALL:-} ]] && type -P apt-get >/dev/null || return 1
    if [[ $(id -u) != 0 ]]; then
        sudo -n true 2>/dev/null || return 1
        apt=(sudo -n "${apt[@]}")
    fi
    say "installing $1 with apt-get (GREENKHORN_NO_INSTALL=1 prevents this)"
    "${apt[@]}" update </dev/null >/dev/null || true
    "${apt[@]}" install -y --no-install-recommends "$1" </dev/null >/dev/null
}

has_opencl_driver() {
    local vendors=${OCL_ICD_VENDORS:-/etc/OpenCL/vendors}
    local -a drivers=("$vendors"/*.icd)
    [[ $OSTYPE == darwin* || -n ${OCL_ICD_FILENAMES:-} || -f $vendors || -f ${drivers[0]} ]]
}

require_maven
sdk_flags=()
if ! find_sdk; then
    skipped+=("TornadoVM suites: ${sdk_fault:-no SDK is installed; run ./setup-tornado.sh}")
    # The launcher's tests run on the newest JDK, so the rest check the baseline.
    require_jdk oldest
fi
cd "$root"

if ! has_opencl_driver; then
    say "there is no OpenCL driver; PoCL provides one on the CPU"
    install_package pocl-opencl-icd ||
        skipped+=("OpenCL devices: there is no driver, and PoCL (Debian: pocl-opencl-icd) could not be installed")
fi

if type -P shellcheck >/dev/null || install_package shellcheck; then
    shellcheck --external-sources greenkhorn ./*.sh scripts/*.sh .ci/run {benchmarks,examples}/run \
        cli/src/archive/bin/greenkhorn || failed=ShellCheck
else
    skipped+=("ShellCheck: it is not installed")
fi

# Classes left by a plain build would escape Error Prone, and old reports would be listed as this run's.
for pom in ./*/pom.xml; do
    rm -rf "${pom%/*}/target"
done
if [[ -n $sdk ]]; then
    mkdir -p target
    sdk_maven_flags "$root/target/tornado.args"
fi
say "testing on JDK $jdk_version${sdk:+ with the TornadoVM SDK in $sdk}"
if ! JAVA_HOME=$jdk mvn -B -ntp -Plint verify ${sdk_flags[@]+"${sdk_flags[@]}"} "$@" </dev/null; then
    failed+=${failed:+ and }Maven
    skipped+=("Whatever comes after Maven's failure: it stops at the first")
fi

while IFS= read -r line; do
    skipped+=("$line")
done < <(find ./*/target/surefire-reports -name 'TEST-*.xml' -exec awk -f scripts/skipped.awk {} + 2>/dev/null | sort)

echo
if [[ -n $failed ]]; then
    echo "FAILED: $failed, as shown above."
else
    echo "Passed."
fi
if ((${#skipped[@]})); then
    echo "Skipped:"
    printf '  %s\n' "${skipped[@]}"
else
    echo "Nothing was skipped."
fi
[[ -z $failed ]]
