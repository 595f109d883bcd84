#!/bin/bash
# SPDX-License-Identifier: MIT
# Formatters, linters and type checks.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" libcmocka-dev git jq clang clang-format clang-tidy shellcheck black flake8 mypy mandoc

on_sources() {
    local pattern=$1
    shift
    sources "$pattern" | xargs "$@"
}

compile_strictly() {
    build build-strict -Dtests=disabled -Dwerror=true -Dc_args='-Wall -Wextra -Wconversion'
}

# The libgpiod file that is not built here is checked by test-gpiod, and the module by its build.
# One file a run, and one way of building it: given more, clang-tidy 14 loses track of va_start.
tidy() {
    local unique=build-tidy/unique
    CC=clang build build-tidy -Dtests=enabled && mkdir -p $unique &&
        jq 'map(select(.file | startswith("../"))) | unique_by(.file)' build-tidy/compile_commands.json \
            >$unique/compile_commands.json &&
        jq -r '.[].file[3:]' $unique/compile_commands.json |
        quietly xargs -n 1 -P "$(nproc)" clang-tidy -p $unique --quiet --extra-arg=-fno-caret-diagnostics
}

tidy_alone() {
    quietly clang-tidy --quiet "$@" -- -std=c11 -D_GNU_SOURCE -Iinclude -Ilib -Icli
}

check clang-format on_sources '*.[ch]' clang-format --dry-run --Werror
check 'compiler with -Werror' compile_strictly
check "compiler with musl's headers" tools/musl.sh
check clang-tidy tidy
check 'clang-tidy on the fuzzers' tidy_alone tests/fuzz/*.c
check 'clang-tidy on the USB bridges' tidy_alone tests/kernel/bridge/*.c
check shellcheck on_sources '*.sh' shellcheck -x dev .ci/run data/ddcprog.bash
check black on_sources '*.py' black --quiet --check --line-length 100 -C
check flake8 on_sources '*.py' flake8
check mypy mypy --cache-dir build-strict/mypy tests/*.py tests/bench/*.py tests/released/*.py tests/histories/*.py
check 'mypy --strict on the Python package' mypy --strict --cache-dir build-strict/mypy bindings/python/{generate.py,ddcprog}
check mandoc mandoc -T lint -W warning man/*.[0-9]
finish
