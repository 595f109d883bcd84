#!/bin/bash
# SPDX-License-Identifier: MIT
# Formatters, linters and type checks.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" libcmocka-dev git clang clang-format clang-tidy shellcheck black flake8 mypy mandoc

on_sources() {
    local pattern=$1
    shift
    sources "$pattern" | xargs "$@"
}

compile_strictly() {
    build build-strict -Dtests=disabled -Dwerror=true -Dc_args='-Wall -Wextra -Wconversion'
}

# The libgpiod file that is not built here is checked by test-gpiod, and the module by its build.
# One file a run: given several, clang-tidy 14 loses track of va_start.
tidy() {
    CC=clang build build-tidy -Dtests=enabled &&
        sed -n 's|.*"file": "\.\./\(.*\)".*|\1|p' build-tidy/compile_commands.json | sort -u |
        quietly xargs -n 1 -P "$(nproc)" clang-tidy -p build-tidy --quiet
}

tidy_alone() {
    quietly clang-tidy --quiet "$@" -- -std=c11 -D_GNU_SOURCE -Iinclude -Ilib -Icli
}

check clang-format on_sources '*.[ch]' clang-format --dry-run --Werror
check 'compiler with -Werror' compile_strictly
check clang-tidy tidy
check 'clang-tidy on the fuzzers' tidy_alone tests/fuzz/*.c
check shellcheck on_sources '*.sh' shellcheck -x dev .ci/run data/ddcprog.bash
check black on_sources '*.py' black --quiet --check --line-length 100 -C
check flake8 on_sources '*.py' flake8
check mypy mypy --cache-dir build-strict/mypy tests/*.py tests/bench/*.py
check mandoc mandoc -T lint -W warning man/*.[0-9]
finish
