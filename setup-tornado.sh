#!/usr/bin/env bash
# Installs a prebuilt TornadoVM SDK for this user, and proves it with a small solve. See docs/setup.md.
set -euo pipefail
root=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=scripts/common.sh
source "$root/scripts/common.sh"

releases=${GREENKHORN_TORNADO_RELEASES:-https://github.com/beehive-lab/TornadoVM/releases/download}
current=$TORNADO_INSTALLS/current
from='' backend='' work=''
launcher=$root/greenkhorn
NVRTC_ADVICE="the cuda back end compiles with NVRTC (libnvrtc.so), which comes with the CUDA toolkit and not with the \
driver. Install the toolkit and put its lib64 folder on LD_LIBRARY_PATH, or use --backend ptx, which needs no toolkit"

usage() {
    cat <<END
Usage: ./setup-tornado.sh [--backend opencl|ptx|cuda | --from DIR|ARCHIVE]

Installs TornadoVM $TORNADO_VERSION in $TORNADO_INSTALLS, where greenkhorn finds it.

  --backend NAME      the SDK to download (default: ptx with an NVIDIA driver, and opencl without or if that fails);
                      cuda also needs the CUDA toolkit, for its NVRTC library
  --from DIR|ARCHIVE  copy this SDK, a folder, .zip or .tar.gz, and download nothing
END
}

refuse() {
    say "$@"
    exit 2
}

while (($#)); do
    case $1 in
        -h | --help) usage && exit ;;
        --from=* | --backend=*) set -- "${1%%=*}" "${1#*=}" "${@:2}" ;;
        --from | --backend)
            [[ -n ${2:-} ]] || refuse "$1 needs a value"
            printf -v "${1#--}" %s "$2"
            shift 2
            ;;
        *) refuse "unknown argument $1; see --help" ;;
    esac
done
[[ -z $from || -z $backend ]] || refuse "give --from or --backend, not both"
[[ $backend =~ ^(opencl|ptx|cuda)?$ ]] || refuse "there is no back end $backend; choose opencl, ptx or cuda"
[[ -z $from || -e $from ]] || refuse "--from $from: there is no such file or folder"
[[ -z $from || $from == /* ]] || from=$PWD/$from

# Removes this run's scratch files, and every SDK that is neither in use nor being installed by a living run.
clean_up() {
    local folder owner in_use
    in_use=$(readlink "$current") || true
    for folder in "$TORNADO_INSTALLS"/{sdk,work}.*.*; do
        [[ -d $folder && ${folder##*/} != "$in_use" ]] || continue
        owner=${folder%.*}
        owner=${owner##*.}
        if [[ $owner == "$$" ]] || ! kill -0 "$owner" 2>/dev/null; then
            chmod -R u+w "$folder"
            rm -rf "$folder"
        fi
    done
    rmdir "$TORNADO_INSTALLS" "${TORNADO_INSTALLS%/*}" 2>/dev/null || true
}

# Whether NVRTC is in the loader's cache, on its path, or in the toolkit's usual folder.
has_nvrtc() {
    local folder library
    local -a folders
    [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) != *libnvrtc.so* ]] || return 0
    IFS=: read -r -a folders <<<"${CUDA_PATH:-/usr/local/cuda}/lib64:${LD_LIBRARY_PATH:-}"
    for folder in "${folders[@]}"; do
        for library in "$folder"/libnvrtc.so*; do
            [[ ! -f $library ]] || return 0
        done
    done
    return 1
}

# download BACKEND: sets archive.
download() {
    local platform url
    case $(uname -sm) in
        'Linux x86_64') platform=linux-amd64 ;;
        'Darwin arm64') platform=mac-aarch64 ;;
        *) die "TornadoVM has no prebuilt SDK for $(uname -sm); if you have one, pass it with --from" ;;
    esac
    archive=$work/tornadovm-$TORNADO_VERSION-$1-$platform.zip
    url=$releases/v$TORNADO_VERSION/${archive##*/}
    say "downloading $url"
    if type -P curl >/dev/null; then
        curl --fail --location --silent --show-error --connect-timeout 20 --speed-limit 1 --speed-time 60 \
            --output "$archive" "$url" && return
    elif type -P wget >/dev/null; then
        wget --no-verbose --tries=1 --timeout=60 --output-document="$archive" "$url" && return
    else
        say "neither curl nor wget is installed"
    fi
    say "the download failed. If this machine is offline or behind a proxy, fetch $url elsewhere and run" \
        "./setup-tornado.sh --from ${archive##*/}"
    return 1
}

# unpack ARCHIVE DIR. The JDK's jar tool reads a zip where unzip is not installed.
unpack() {
    if [[ $(head -c 2 "$1" | tr -d '\0') != PK ]]; then
        tar -xf "$1" -C "$2" --no-same-owner
    elif type -P unzip >/dev/null; then
        unzip -q "$1" -d "$2" </dev/null
    else
        require_jdk newest
        (cd "$2" && "$jdk/bin/jar" xf "$1")
    fi
}

# Two equal clouds {0, 1} at eta 1 have the transport cost 1/(1 + e) = 0.268941...
prove() {
    local result
    printf 'x\n0\n1\n' >"$work/points.csv"
    say "proving the SDK with a small solve"
    result=$(TORNADOVM_HOME=$1 "$launcher" solve "$work/points.csv" "$work/points.csv" \
        --eta 1 --tolerance 1e-9 --device tornado --json </dev/null) || {
        [[ ! -f $1/lib/libtornado-cuda.so ]] || say "a possible cause: $NVRTC_ADVICE"
        return 1
    }
    if [[ $result =~ \"transport_cost\"\ *:\ *0\.268941 && $result =~ \"engine\"\ *:\ *\"(tornado[^\"]*) ]]; then
        say "solved on ${BASH_REMATCH[1]}"
    else
        say "expected the transport cost 0.268941 from TornadoVM, but got $result"
        return 1
    fi
}

# install DIR|ARCHIVE. The copy is proved where it will stay, and only then does the link point at it.
install() {
    local source=$1 home copy
    if [[ ! -d $1 ]]; then
        source=$(mktemp -d "$work/unpacked.XXXXXX") || return
        unpack "$1" "$source" || { say "${1##*/} is not a whole .zip or .tar.gz archive" && return 1; }
    fi
    for home in "$source" "$source"/*; do
        [[ ! -f $home/tornado-argfile.template && ! -d $home/share/java/tornado ]] || { source=$home && break; }
    done
    check_sdk_version "$source" || { say "${1##*/} $sdk_fault" && return 1; }
    read_sdk "$source" || { say "${1##*/} is not a TornadoVM SDK: $sdk_fault" && return 1; }
    find_sdk_jdk "$sdk_jdk" || { say "$sdk_fault" && return 1; }
    if diff -r "$source/" "$current/" >/dev/null 2>&1; then
        say "this SDK is installed already"
        prove "$(real_path "$current")"
        return
    fi
    copy=$(mktemp -d "$TORNADO_INSTALLS/sdk.$$.XXXXXX") && cp -RL "$source/." "$copy" && chmod -R u+w "$copy" &&
        prove "$copy" && ln -sfn "${copy##*/}" "$current"
}

is_installed() {
    read_sdk "$current" && [[ $sdk_api_jar == *-$TORNADO_VERSION.jar ]] &&
        [[ -z $backend || -f $current/share/java/tornado/tornado-drivers-$backend-$TORNADO_VERSION.jar ]]
}

install_release() {
    local candidates=${backend:-opencl} candidate
    find_sdk_jdk "${TORNADO_VERSION##*-jdk}" || { say "$sdk_fault" && return 1; }
    [[ $backend != cuda ]] || has_nvrtc || { say "NVRTC was not found: $NVRTC_ADVICE" && return 1; }
    if is_installed; then
        say "TornadoVM $TORNADO_VERSION is installed already"
        prove "$(real_path "$current")" && return
        say "it does not work, so it will be fetched afresh"
    fi
    if [[ -z $backend ]] && nvidia-smi -L >/dev/null 2>&1; then
        candidates='ptx opencl'
    fi
    for candidate in $candidates; do
        download "$candidate" && install "$archive" && return
    done
    return 1
}

if [[ -f $root/greenkhorn-cli.jar ]]; then
    # This is the unpacked archive, which builds nothing.
    require_tornado_engine "$root/lib"
    launcher=$root/bin/greenkhorn jdk_tool=java
else
    require_maven
fi
[[ -L $current || ! -e $current ]] || die "$current is in the way; move it, and pass it with --from"
mkdir -p "$TORNADO_INSTALLS" || die "set XDG_DATA_HOME to a folder that you can write to"
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP
work=$(mktemp -d "$TORNADO_INSTALLS/work.$$.XXXXXX")

if [[ -n $from ]]; then install "$from"; else install_release; fi ||
    die "nothing was changed; greenkhorn still solves on the CPU"
say "TornadoVM is ready in $current; greenkhorn devices shows what it found"
[[ -z ${TORNADOVM_HOME:-} ]] || say "TORNADOVM_HOME is set and comes first; unset it to use this SDK"
