#!/bin/bash
# SPDX-License-Identifier: MIT
# Runs each fuzzer for some seconds. What they learn, and any crash, stays in build-fuzz/.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" libcmocka-dev python3 clang libclang-rt-dev xxd bsdextrautils
CC=clang build build-fuzz -Dfuzzers=true -Dtests=enabled -Db_lundef=false -Db_sanitize=address,undefined \
    -Dc_args='-fsanitize=fuzzer-no-link -fno-sanitize-recover=all'
seconds=${1:-5}
seeds=build-fuzz/corpus
mkdir -p $seeds/{file,socket,sim,serials,ddc1,repair}

sow() {
    local form
    for form in bin hex ihex srec c; do
        build-fuzz/ddcprog convert -q examples/sample.hex -f $form -o $seeds/file/$form
    done
    xxd -a $seeds/file/bin >$seeds/file/xxd
    od $seeds/file/bin >$seeds/file/od
    sed 's/^/[ 1.5] [00] BAD  /' examples/sample.hex >$seeds/file/log
    [[ ! -d ../shared/edid/text ]] || real_dumps=(../shared/edid/text)
    build-fuzz/ddcprog write -q examples/sample.hex -d sim:$seeds/sim/part --no-backup </dev/null
    printf 'sim:a,wp=low,stuck=0x20:3:1,twr=5ms,speed=400k,seed=4' >$seeds/socket/sim
    printf '/dev/i2c-3,vclk=gpiochip0:17:inverted,addr=0x51,page=4' >$seeds/socket/adapter
    printf 'Lot;\r\nnote;serial\r\n"a;""b";="007"\r\n' >$seeds/serials/table
    printf 'AB%%06u' >$seeds/serials/format
    printf '[job]\r\nlock = yes ; a\r\n[bay a]\r\nVGA = "3"\r\n' >$seeds/serials/job
    printf 'TV2607-42\n\\1\\4\n\\4\n20\\2-W\\3' >$seeds/serials/label
    cp $seeds/file/bin $seeds/ddc1/edid
    local mode='74.50 1280 1344 1472 1664 720 723 728 748 -hsync +vsync'
    echo "$mode" >$seeds/repair/modeline
    build-fuzz/ddcprog create -q --mode "$mode" --audio on -o $seeds/repair/edid
}

fuzz() {
    local name=$1
    shift
    "build-fuzz/tests/fuzz_$name" -max_total_time="$seconds" -timeout=20 -verbosity=0 -print_final_stats=1 -max_len=8192 \
        -artifact_prefix="build-fuzz/$name-" "$seeds/$name" "$@" >"build-fuzz/$name.log" 2>&1 ||
        { tail -n 40 "build-fuzz/$name.log" && return 1; }
    grep number_of_executed_units "build-fuzz/$name.log"
}

real_dumps=()
sow
check 'fuzzing files' fuzz file "${real_dumps[@]}"
for name in socket sim serials ddc1 repair; do
    check "fuzzing $name" fuzz $name
done
finish
