# shellcheck shell=bash disable=SC2034
# SPDX-License-Identifier: MIT
# Shared by ./dev and its tasks, which run from the top of the project.

# Debian's own tools come first, since it is Debian's packages that they must see.
export PATH=/usr/bin:$PATH:/usr/sbin:/sbin

LIBRARY_PACKAGES=(libi2c-dev libgpiod-dev libinih-dev libjansson-dev libsqlite3-dev zlib1g-dev)
BUILD_PACKAGES=(gcc libc6-dev meson ninja-build pkgconf "${LIBRARY_PACKAGES[@]}")
PYTHON_PACKAGES=(python3-dev python3-cffi)
TEST_PACKAGES=(libcmocka-dev python3 i2c-tools edid-decode srecord sigrok-cli xxd bsdextrautils
    hwdata time zsh fish "${PYTHON_PACKAGES[@]}" python3-pytest)

as_root() {
    if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi
}

need() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so these packages are taken to be there: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *'ok installed'* ]] ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# quietly COMMAND...: shows its output only if it fails.
quietly() {
    local output
    output=$("$@" 2>&1) || { printf '%s\n' "$output" >&2 && return 1; }
}

# build FOLDER [MESON OPTION...]
build() {
    local folder=$1
    shift
    if [[ ! -e $folder/build.ninja ]]; then
        quietly meson setup "$folder" "$@" || return
    elif (($#)); then
        quietly meson setup --reconfigure "$folder" "$@" || return
    fi
    quietly ninja -C "$folder"
}

sources() {
    git ls-files --cached --others --exclude-standard "$@"
}

# tally FILE: counts the TAP results in it, and adds them to those that .ci/run collects.
tally() {
    local passed failed
    passed=$(grep '^ok' "$1" | grep -vc '# SKIP' || true)
    failed=$(grep -c '^not ok' "$1" || true)
    grep -E '^(not )?ok' "$1" >>"${DDCPROG_TALLY:-/dev/null}" || true
    echo "$passed passed, $failed failed"
    ((passed && !failed))
}

# tally_meson FOLDER STATUS: the same for a meson run. A crash is a failure with no line of its own.
tally_meson() {
    local results=$1/results.tap
    grep -aE '^(not )?ok' "$1/meson-logs/testlog.txt" >"$results" || true
    (($2 == 0)) || grep -q '^not ok' "$results" || echo 'not ok meson test' >>"$results"
    tally "$results"
}

# run_tests FOLDER [ARGUMENT OF meson test...]
TEST_PREFIX=()
run_tests() {
    local folder=$1 status=0
    shift
    "${TEST_PREFIX[@]}" meson test -C "$folder" --print-errorlogs "$@" || status=$?
    tally_meson "$folder" "$status"
}

# check NAME COMMAND...: one result of a task that goes on after a failure, to end in `finish`.
CHECKS=()
check() {
    local name=$1 result=ok
    shift
    "$@" || result='not ok'
    CHECKS+=("$result - $name")
    echo "$result - $name"
}

finish() {
    local results status=0
    results=$(mktemp)
    printf '%s\n' "${CHECKS[@]}" >"$results"
    tally "$results" || status=1
    rm "$results"
    return "$status"
}
