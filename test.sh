#!/usr/bin/env bash
# Runs the linters and every test, then lists what was skipped and why. Arguments go to Maven. See docs/setup.md.
# With --device NAME first, it runs only the contract suite, on that GPU.
set -euo pipefail
root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

skipped=() failed='' lint=''

# install_package APT_ARGUMENT...: from apt, and only where that takes no password.
install_package() {
    local -a apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=60)
    [[ -z ${GREENKHORN_NO_INSTALL:-} ]] && type -P apt-get >/dev/null || return 1
    if [[ $(id -u) != 0 ]]; then
        sudo -n true 2>/dev/null || return 1
        apt=(sudo -n "${apt[@]}")
    fi
    say "installing $1 with apt-get (GREENKHORN_NO_INSTALL=1 prevents this)"
    "${apt[@]}" update </dev/null >/dev/null || true
    "${apt[@]}" install -y --no-install-recommends "$@" </dev/null >/dev/null
}

has_opencl_driver() {
    local vendors=${OCL_ICD_VENDORS:-/etc/OpenCL/vendors}
    local -a drivers=("$vendors"/*.icd)
    [[ $OSTYPE == darwin* || -n ${OCL_ICD_FILENAMES:-} || -f $vendors || -f ${drivers[0]} ]]
}

has_rusticl() {
    [[ $(PATH=$PATH:/sbin ldconfig -p 2>/dev/null) == *libRusticlOpenCL.so.1* ]]
}

# Sets python_tools to a folder that has Python, pytest, Ruff and mypy: that of GREENKHORN_PYTHON, or one made from
# conda-forge.
find_python_tools() {
    local made=${XDG_CACHE_HOME:-${HOME:-}/.cache}/greenkhorn/python-tests
    for python_tools in ${GREENKHORN_PYTHON:+"${GREENKHORN_PYTHON%/*}"} "$made/bin"; do
        [[ ! -x $python_tools/pytest || ! -x $python_tools/ruff || ! -x $python_tools/mypy ]] || return 0
    done
    [[ -z ${GREENKHORN_NO_INSTALL:-} ]] && type -P micromamba >/dev/null || return 1
    say "installing Python and its test tools in $made with micromamba (GREENKHORN_NO_INSTALL=1 prevents this)"
    micromamba create -q -y -p "$made" -c conda-forge python=3.12 ruff=0.16 mypy=1.20 numpy=2.5 jpype1=1.7 pytest=9 \
        pot=0.9.6 'pytorch=2.13=cpu*' anndata pandas scipy tqdm pip setuptools </dev/null >/dev/null
}

lint_python() {
    "$python_tools/ruff" check --no-cache benchmarks/peers python || failed+="${failed:+ and }Ruff"
    local -a mypy=("$python_tools/mypy" --cache-dir target/mypy --config-file)
    { "${mypy[@]}" python/pyproject.toml python/src python/setup.py &&
        MYPYPATH=python/src "${mypy[@]}" benchmarks/peers/pyproject.toml benchmarks/peers; } ||
        failed+="${failed:+ and }mypy"
}

# The package as it is in the checkout, on the jars that Maven has just built.
test_python() {
    local log=python/target/pytest.log
    env -u GREENKHORN_CLASSPATH PYTHONPATH="$root/python/src" GREENKHORN_JAVA_HOME="$jdk" \
        "$python_tools/pytest" -q -rfEs --color=no python/tests </dev/null | tee "$log" ||
        failed+="${failed:+ and }pytest"
    while IFS= read -r line; do
        skipped+=("$line")
    done < <(sed -n 's/^SKIPPED \[\([0-9]*\)\] \([^:]*\)[:0-9]*/\2 (\1 skipped):/p' "$log")
}

# Some tests load PoCL into their own JVM.
maven() (
    keep_signal_handlers
    JAVA_HOME=$jdk mvn -B -ntp ${lint:+"$lint"} ${sdk_flags[@]+"${sdk_flags[@]}"} "$@" </dev/null
)

# The kernels' contract, in a JVM whose only OpenCL driver is Rusticl on the CPU. Older Mesa reads LP_CL.
test_on_rusticl() (
    unset OCL_ICD_FILENAMES
    export OCL_ICD_VENDORS=$root/gpu-solver/target/rusticl RUSTICL_ENABLE=llvmpipe LP_CL=1
    mkdir -p "$OCL_ICD_VENDORS"
    echo libRusticlOpenCL.so.1 >"$OCL_ICD_VENDORS/rusticl.icd"
    maven -pl gpu-solver -am test -Dtest=RusticlKernels -Dsurefire.failIfNoSpecifiedTests=false
)

# test_device NAME MAVEN_ARGUMENT...: the kernels' and the engine's contract on one device. It installs nothing.
test_device() {
    [[ $1 =~ ^(opencl|tornado)(:[0-9]+)?$ ]] ||
        die "--device needs a GPU that ./greenkhorn devices lists, such as opencl or tornado:1, and not '$1'"
    local suites=OpenClKernelsTest,OpenClEngineTest,OpenClMemoryTest
    sdk=''
    if [[ $1 == opencl* ]]; then
        require_jdk oldest
    else
        find_sdk || die "${sdk_fault:-no TornadoVM SDK is installed; run ./setup-tornado.sh}"
        suites=TornadoEngineTest,TornadoMemoryTest
    fi
    cd "$root"
    start_clean
    say "testing $1 on JDK $jdk_version"
    maven -pl integration-tests -am package "-Dgreenkhorn.test.device=$1" "-Dtest=$suites" -Dno.archive \
        -Dsurefire.failIfNoSpecifiedTests=false "${@:2}" || failed="the contract suite on $1"
    compgen -G 'gpu-solver/target/surefire-reports/TEST-*.xml' >/dev/null || failed="the suite did not run on $1"
}

# Classes left by a plain build would escape Error Prone, and old reports would be listed as this run's.
start_clean() {
    local pom
    for pom in ./*/pom.xml; do
        rm -rf "${pom%/*}/target"
    done
    if [[ -n $sdk ]]; then
        mkdir -p target
        sdk_maven_flags "$root/target/tornado.args"
    fi
}

# Prints the verdict and what was skipped, and exits.
finish() {
    while IFS= read -r line; do
        skipped+=("$line")
    done < <(find ./*/target/surefire-reports -name 'TEST-*.xml' -exec awk -f scripts/skipped.awk {} + 2>/dev/null |
        sort)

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
    exit
}

require_maven
sdk_flags=()
if [[ ${1:-} == --device=* ]]; then
    set -- --device "${1#*=}" "${@:2}"
fi
if [[ ${1:-} == --device ]]; then
    test_device "${2:-}" "${@:3}"
    finish
fi
lint=-Plint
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

# Mesa's drivers are left unregistered, so that no program finds other OpenCL devices than it did before.
has_rusticl || install_package mesa-opencl-icd -o 'DPkg::Options::=--path-exclude=/etc/OpenCL/vendors/*' || true
# The suites that need these say so themselves when they are skipped. Oclgrind's package registers no driver.
type -P oclgrind >/dev/null || install_package oclgrind || true
type -P clang-15 >/dev/null || install_package clang-15 || true
dpkg -s rocm-device-libs &>/dev/null || install_package rocm-device-libs || true

if type -P shellcheck >/dev/null || install_package shellcheck; then
    shellcheck --external-sources greenkhorn ./*.sh scripts/*.sh .ci/run {benchmarks,examples}/run \
        cli/src/archive/bin/greenkhorn || failed=ShellCheck
else
    skipped+=("ShellCheck: it is not installed")
fi

if find_python_tools; then
    lint_python
else
    python_tools=''
    skipped+=("pytest, Ruff and mypy: they are not beside GREENKHORN_PYTHON, and micromamba could not install them")
fi

start_clean
say "testing on JDK $jdk_version${sdk:+ with the TornadoVM SDK in $sdk}"
if ! maven verify "$@"; then
    failed+=${failed:+ and }Maven
    skipped+=("Whatever comes after Maven's failure: it stops at the first")
elif ! compgen -G 'gpu-solver/target/surefire-reports/TEST-*.OpenClKernelsTest.xml' >/dev/null; then
    skipped+=("The kernels on Rusticl: they run only if the arguments select OpenClKernelsTest")
elif ! has_rusticl; then
    skipped+=("The kernels on Rusticl: it (Debian: mesa-opencl-icd) could not be installed")
elif ! test_on_rusticl; then
    failed+="${failed:+ and }the kernels on Rusticl"
fi

if [[ -n $python_tools && -d python/target/lib ]]; then
    test_python
elif [[ -n $python_tools ]]; then
    skipped+=("pytest: Maven did not build the module python, which has its jars")
fi

finish
