#!/bin/bash
# SPDX-License-Identifier: MIT
# Compiles the library and the command against musl's headers, to find what only glibc has.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" git musl-tools

headers=$(mktemp -d)
trap 'rm -rf "$headers"' EXIT
ln -s /usr/include/{gpiod.h,i2c,ini.h,jansson.h,jansson_config.h,sqlite3.h,zconf.h,zlib.h} \
    /usr/include/{linux,asm-generic,"$(gcc -print-multiarch)/asm"} "$headers"
# argp is the one exception: systems with musl have it as the library argp-standalone.
cat >"$headers/argp.h" <<'END'
#define __BEGIN_DECLS
#define __END_DECLS
#define __THROW
#define __NTH(function) function
#include "/usr/include/argp.h"
END
mkdir "$headers/bits"
touch "$headers/bits/floatn.h"

other_gpiod=gpiod_v2.c
! pkg-config --atleast-version=2 libgpiod || other_gpiod=gpiod_v1.c
sources 'lib/*.c' 'cli/*.c' | grep -vF "$other_gpiod" |
    xargs musl-gcc -fsyntax-only -std=c11 -D_GNU_SOURCE -DDDCPROG_RELEASE='""' -Wall -Werror \
        -isystem "$headers" -Iinclude -Ilib -Icli
