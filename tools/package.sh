#!/bin/bash
# SPDX-License-Identifier: MIT
# Builds the tarball and the .deb files from the last commit, into build-package/. Then it installs
# each, and a meson subproject, in a scratch folder, and does the main job with it.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" libcmocka-dev python3 git xz-utils build-essential debhelper fakeroot lintian

project=$PWD
out=$project/build-package
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
rm -rf "$out"
mkdir "$out"
tools/man-example.sh >"$scratch/example.c"

# try_tool FOLDER_WITH_DDCPROG
try_tool() {
    [[ -x $1/ddcprog ]] && PATH=$1:$PATH quietly "$project/examples/demo.sh"
}

try_example() {
    [[ $("$@" "sim:$(mktemp -p "$scratch")" "$project/examples/sample.hex") == '17 writes' ]]
}

# try_installed ROOT: the tool, then the shared and the static library through pkg-config.
try_installed() {
    local pc flags
    pc=$(find "$1" -name ddcprog.pc)
    local library=${pc%/pkgconfig/*}
    local ask=(pkg-config --define-variable "prefix=$1" --cflags --libs "$pc")
    try_tool "$1/bin" &&
        read -ra flags < <("${ask[@]}") && cc -o "$scratch/shared" "$scratch/example.c" "${flags[@]}" &&
        try_example env "LD_LIBRARY_PATH=$library" "$scratch/shared" &&
        read -ra flags < <("${ask[@]}" --static) && cc -static -o "$scratch/static" "$scratch/example.c" "${flags[@]}" &&
        try_example "$scratch/static"
}

make_tarball() {
    quietly meson setup "$scratch/dist" -Dtests=disabled &&
        quietly meson dist -C "$scratch/dist" --no-tests --allow-dirty &&
        cp "$scratch"/dist/meson-dist/*.tar.xz "$out" && tar -xf "$out"/*.tar.xz -C "$scratch"
}

try_tarball() {
    quietly meson setup "$scratch/built" "$scratch"/ddcprog-*/ --prefix "$scratch/prefix" -Dtests=disabled &&
        quietly meson install -C "$scratch/built" && try_installed "$scratch/prefix"
}

make_debs() {
    (cd "$scratch"/ddcprog-*/ && quietly dpkg-buildpackage --no-sign --build=binary) &&
        cp "$scratch"/*.deb "$out"
}

try_debs() {
    local package
    for package in "$out"/*.deb; do
        dpkg -x "$package" "$scratch/root" || return
    done
    quietly apt-get install --simulate "$out"/*.deb && try_installed "$scratch/root/usr"
}

try_subproject() {
    mkdir -p "$scratch/user/subprojects"
    cp "$scratch/example.c" "$scratch/user"
    printf '[wrap-git]\nurl = file://%s\nrevision = HEAD\n[provide]\ndependency_names = ddcprog\n' \
        "$project" >"$scratch/user/subprojects/ddcprog.wrap"
    printf '%s\n' "project('user', 'c')" \
        "executable('example', 'example.c', dependencies: dependency('ddcprog'))" >"$scratch/user/meson.build"
    quietly meson setup "$scratch/user/build" "$scratch/user" --force-fallback-for ddcprog --prefix "$scratch/user/prefix" &&
        quietly meson install -C "$scratch/user/build" &&
        try_example "$scratch/user/build/example" && try_tool "$scratch/user/prefix/bin"
}

check 'meson dist makes a tarball' make_tarball
check 'the tarball installs and works' try_tarball
check 'the .deb files build, with their tests' make_debs
check 'lintian finds no error' lintian --allow-root --fail-on error "$scratch"/*.changes
check 'the .deb files unpack and work' try_debs
check 'a subproject installs and works' try_subproject
finish
