#!/bin/bash
# SPDX-License-Identifier: MIT
# Builds each earlier release from the history, and checks that today's build keeps its promises.
# An argument selects the tests whose names contain it.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" git libcmocka-dev python3

releases=(1.0.0 1.1.0)
declare -A commits=(
    [1.0.0]=56622f424770d32e65899b7576174826669db9c8
    [1.1.0]=bd6b5686257f69185e31bbe2769a463067960005
)
# The release's tests of the library that call only its public functions.
declare -A library_tests=(
    [1.0.0]='api ddc1 eeprom'
    [1.1.0]='api ddc1 eeprom mend reading'
)
# The private sources that those tests bring along: the simulated chip and its helpers.
declare -A test_sources=(
    [1.0.0]='sim/board.c sim/chip*.c sim/options.c util.c'
    [1.1.0]='sim/board.c sim/chip*.c sim/keys.c base/util.c image/edid.c image/timing.c'
)

# compile PROGRAM ARGUMENT...: against the release's header and its shared library.
compile() {
    local program=$1
    shift
    gcc -O1 -D_GNU_SOURCE -I../include "$@" -L../../build/lib -lddcprog -o "../../$program"
}

# Two of those tests assume that the library never grows. One passes an unknown field directly after
# the struct, and one expects its own simulator to know every part in the library's table.
allow_for_growth() {
    sed -i 's/uint64_t later_field;/uint64_t added_since[8], later_field;/' tests/lib/test_api.c
    sed -i 's/write_random_range(ddcprog_part_at(i),/if (ddc_chip_model(ddcprog_part_at(i)->name)) &/' \
        tests/lib/test_eeprom.c
}

# build_release RELEASE: into build-released/RELEASE, once.
build_release() (
    local work=$PWD/build-released/$1 name
    [[ ! -e $work/done ]] || return 0
    mkdir -p "$work/source"
    git archive "${commits[$1]}" | tar -x -C "$work/source"
    cd "$work/source"
    build "$work/build" -Dtests=disabled
    allow_for_growth
    cd lib
    ../tools/man-example.sh | compile example -x c -
    for name in ${library_tests[$1]}; do
        # shellcheck disable=SC2086 # a list of patterns
        compile "test_$name" -I. ../tests/lib/{"test_$name",fixture}.c ${test_sources[$1]} -lcmocka -pthread
    done
    touch "$work/done"
)

for commit in "${commits[@]}"; do
    if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
        echo "Skipped: a release is built from commit ${commit:0:7}, which is not in this copy's history."
        echo "Use a full clone, or run 'git fetch --unshallow'."
        exit 0
    fi
done

build build
for release in "${releases[@]}"; do
    build_release "$release"
done

export DDCPROG_BUILD=$PWD/build PYTHONPATH=tests:tests/released PYTHONDONTWRITEBYTECODE=1
for release in "${releases[@]}"; do
    for file in tests/released/test_*.py; do
        DDCPROG_RELEASED=$PWD/build-released/$release python3 tests/run.py "$file" "$@" || echo "not ok 0 $file"
    done | sed -uE "s/^(not )?ok [0-9]+ /&$release: /"
done | tee build-released/results.tap
tally build-released/results.tap
