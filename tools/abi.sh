#!/bin/bash
# SPDX-License-Identifier: MIT
# Compares the library with the ABI that was released. --record takes in what has been added.
# A struct that grows fails too, since a suppression for that would also hide a changed field.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" abigail-tools
build build-abi -Dcli=false

record=abi/libddcprog-$(uname -m).abi
describe() {
    abidw --headers-dir include --drop-private-types --drop-undefined-syms --no-corpus-path \
        --no-comp-dir-path --no-show-locs --no-elf-needed --type-id-style hash \
        --out-file "$1" build-abi/lib/libddcprog.so
}

if [[ ${1:-} == --record ]]; then
    describe "$record"
    exit
fi
describe build-abi/now.abi
check 'the ABI is kept' abidiff --no-added-syms "$record" build-abi/now.abi
finish
