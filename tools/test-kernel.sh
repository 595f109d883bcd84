#!/bin/bash
# SPDX-License-Identifier: MIT
# Boots Debian's kernel under QEMU's software emulation, and runs tests/kernel/guest.sh in it.
# The arguments name files of tests/kernel/groups; with none, all of them run.
set -euo pipefail
source tools/common.sh

groups=("$@")
((${#groups[@]})) || mapfile -t groups < <(basename -s .sh tests/kernel/groups/*.sh)
for group in "${groups[@]}"; do
    [[ -e tests/kernel/groups/$group.sh ]] && continue
    echo "There is no group '$group'. Choose from: $(basename -s .sh tests/kernel/groups/*.sh | xargs)" >&2
    exit 2
done

need "${BUILD_PACKAGES[@]}" make qemu-system-x86 busybox-static cpio kmod xz-utils linux-headers-amd64
build build

work=$PWD/build-kernel
root=$work/root
release=$(dpkg-query -W -f '${Depends}' linux-headers-amd64 | sed 's/^linux-headers-\([^ ]*\).*/\1/')
image=$work/$release

unpack_kernel() {
    [[ ! -e $image/done ]] || return 0
    mkdir -p "$image"
    (cd "$image" && quietly apt-get download "linux-image-$release" && dpkg -x ./*.deb . && rm ./*.deb)
    [[ -e $image/lib ]] || ln -s usr/lib "$image/lib"
    depmod -b "$image" "$release"
    touch "$image/done"
}

build_module() {
    mkdir -p "$work/module"
    rm -f "$work"/module/sim/*.[ch]
    cp -rp tests/kernel/module/. include/ddcprog.h lib/sim "$work/module"
    quietly make -C "/lib/modules/$release/build" M="$work/module" modules
}

build_bridge() {
    gcc -std=c11 -D_GNU_SOURCE -O2 -Wall -Wextra -Wconversion -Werror -Iinclude -Ilib \
        tests/kernel/bridge/*.c lib/sim/{board,chip}*.c -o "$work/bridge"
}

add_modules() {
    local path
    for path in $(modprobe -d "$image" -S "$release" --show-depends -a "$@" | awk '$1 == "insmod" { print $2 }'); do
        install -D "$path" "$root/lib/modules/$release/${path##*/}"
    done
    find "$root/lib/modules" -name '*.xz' -exec xz -d {} +
    install "$work/module/ddcpart.ko" "$root/lib/modules/$release"
    cp "$image/lib/modules/$release"/modules.{order,builtin*} "$root/lib/modules/$release"
    depmod -b "$root" "$release"
}

make_initramfs() {
    rm -rf "$root"
    mkdir -p "$root"/{bin,dev,proc,sys,tests,tmp}
    install /bin/busybox build/ddcprog "$work/bridge" "$root/bin"
    ldd build/ddcprog | grep -o '/[^ ]*' | xargs cp -L --parents -t "$root"
    install tests/kernel/guest.sh "$root/init"
    cp -r tests/kernel/{*.sh,groups} "$root/tests"
    cp examples/sample.hex "$root"
    add_modules i2c-dev i2c-i801 i2c-stub at24 i2c-algo-bit uhid hid-cp2112 hid-mcp2221 bochs
    (cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
}

unpack_kernel
build_module
build_bridge
make_initramfs
# The guest's clock counts instructions and skips idle time. A busy host then cannot make a driver
# time out, and the guest's waits cost nothing.
timeout 900 qemu-system-x86_64 -machine q35,accel=tcg -m 256 -nodefaults -display none -no-reboot \
    -icount shift=2,sleep=off -serial stdio -device i2c-ddc,address=0x58 \
    -device bochs-display,vgamem=128M,romfile= \
    -kernel "$image/boot/vmlinuz-$release" -initrd "$work/initramfs" \
    -append "console=ttyS0 loglevel=3 panic=-1 -- ${groups[*]}" </dev/null |
    tr -d '\r' | tee "$work/console.log" || true
grep -q '^1\.\.' "$work/console.log" || echo 'not ok - the guest ran to its end' >>"$work/console.log"
tally "$work/console.log"
