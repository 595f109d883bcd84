#!/bin/bash
# SPDX-License-Identifier: MIT
# Boots Debian's kernel under QEMU's software emulation, and runs tests/kernel/guest.sh in it.
set -euo pipefail
source tools/common.sh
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
    cp -r tests/kernel/module/. include/ddcprog.h lib/sim "$work/module"
    quietly make -C "/lib/modules/$release/build" M="$work/module" modules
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
    mkdir -p "$root"/{bin,dev,proc,sys,tmp}
    install /bin/busybox build/ddcprog "$root/bin"
    ldd build/ddcprog | grep -o '/[^ ]*' | xargs cp -L --parents -t "$root"
    install tests/kernel/guest.sh "$root/init"
    cp examples/sample.hex "$root"
    add_modules i2c-dev i2c-i801 i2c-stub at24 i2c-algo-bit
    (cd "$root" && find . | cpio --quiet -o -H newc -R 0:0) >"$work/initramfs"
}

unpack_kernel
build_module
make_initramfs
timeout 900 qemu-system-x86_64 -machine q35,accel=tcg -m 256 -nodefaults -display none -no-reboot \
    -serial stdio -device i2c-ddc,address=0x58 -kernel "$image/boot/vmlinuz-$release" \
    -initrd "$work/initramfs" -append 'console=ttyS0 quiet panic=-1' </dev/null |
    tr -d '\r' | tee "$work/console.log" || true
grep -q '^1\.\.' "$work/console.log" || echo 'not ok - the guest ran to its end' >>"$work/console.log"
tally "$work/console.log"
