# shellcheck shell=bash
# What every script shares. The caller sets root, the checkout. All of it runs on bash 3.2, which macOS ships.
# shellcheck disable=SC2154

say() {
    printf '%s: %s\n' "${program:-${0##*/}}" "$*" >&2
}

die() {
    say "$@"
    exit 1
}

# real_path PATH: prints where a chain of links ends. Older macOS has no `readlink -f`.
real_path() {
    local path=$1 target hops=0
    while [[ -L $path ]] && ((hops++ < 40)); do
        target=$(readlink "$path")
        [[ $target == /* ]] || target=${path%/*}/$target
        path=$target
    done
    printf '%s\n' "$path"
}

require_maven() {
    type -P mvn >/dev/null ||
        die "Maven is needed to build; install it (Debian: apt install maven; macOS: brew install maven)"
}

# product_files ACTION...: runs find's ACTION, from the checkout, on each file that the command line is built from.
product_files() (
    cd "$root" || exit
    shopt -s nullglob
    find -L pom.xml .mvn scripts ./*/pom.xml ./*/src \
        \( -path './*/src/*test*' ! -path './*/src/*/*' -o -path ./benchmarks/src -o -path ./integration-tests/src \
        -o -path ./python/src \) -prune -o -type f ! -name '.*' ! -name '*~' "$@"
)

# shellcheck source=scripts/jdk.sh
source "$root/scripts/jdk.sh"
# shellcheck source=scripts/sdk.sh
source "$root/scripts/sdk.sh"
# shellcheck source=scripts/jvm.sh
source "$root/scripts/jvm.sh"
# shellcheck source=scripts/java-flags.sh
source "$root/scripts/java-flags.sh"
