#!/bin/bash
# SPDX-License-Identifier: MIT
# Builds and tests in a tree of the Debian release that has the libgpiod which this machine has not.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" debootstrap debian-archive-keyring

suite=trixie
! pkg-config --atleast-version=2 libgpiod || suite=bookworm
tree=$PWD/build-$suite

if [[ ! -e $tree/done ]]; then
    # shellcheck disable=SC2016 # the dollar is apt's
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Identifier: Packages' | sed -n 1p)
    packages=("${BUILD_PACKAGES[@]}" libcmocka-dev python3 i2c-tools)
    echo "Making a Debian $suite tree, which takes a few minutes" >&2
    as_root rm -rf --one-file-system "$tree"
    quietly as_root unshare --mount debootstrap --variant=minbase --include="$(IFS=, && echo "${packages[*]}")" \
        "$suite" "$tree" ${mirror:+"$mirror"}
    as_root touch "$tree/done"
fi

# The mounts end with their namespace.
status=0
as_root unshare --mount bash -es "$tree" <<'END' || status=$?
mkdir -p "$1"/src/{ddcprog,shared}
rm -f "$1/build/meson-logs/testlog.txt"
mount --bind -o ro . "$1/src/ddcprog"
[[ ! -d ../shared ]] || mount --bind -o ro ../shared "$1/src/shared"
mount --rbind /dev "$1/dev"
mount --rbind /proc "$1/proc"
chroot "$1" env -i PATH=/usr/bin:/usr/sbin sh -ec '
    echo "libgpiod $(pkg-config --modversion libgpiod)"
    [ -e /build/build.ninja ] || meson setup /build /src/ddcprog -Dtests=enabled -Dwerror=true >/dev/null
    meson compile -C /build >/build/compile.log || { cat /build/compile.log; exit 1; }
    meson test -C /build --print-errorlogs' </dev/null
END
mkdir -p build-gpiod/meson-logs
cat "$tree/build/meson-logs/testlog.txt" >build-gpiod/meson-logs/testlog.txt || true

need clang-tidy
mkdir -p build-gpiod/include
cp "$tree/usr/include/gpiod.h" build-gpiod/include
other=lib/host/gpiod_v$([[ $suite == trixie ]] && echo 2 || echo 1).c
quietly clang-tidy --quiet "$other" -- -std=c11 -D_GNU_SOURCE -isystem build-gpiod/include -Iinclude -Ilib || status=1
tally_meson build-gpiod "$status"
