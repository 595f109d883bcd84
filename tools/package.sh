#!/bin/bash
# SPDX-License-Identifier: MIT
# Builds the tarball and the .deb files from the last commit, into build-package/. Then it installs
# each, a meson subproject and the Python package in a scratch folder, and does the main job with it.
set -euo pipefail
source tools/common.sh
need "${BUILD_PACKAGES[@]}" libcmocka-dev python3 git xz-utils build-essential debhelper fakeroot lintian \
    "${PYTHON_PACKAGES[@]}" dh-python patchelf python3-mesonpy python3-pip python3-venv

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

# try_python COMMAND...: runs a Python outside the checkout, and has it write and lock a part.
try_python() (
    cd "$scratch"
    [[ $(XDG_STATE_HOME=$scratch/state "$@" - "sim:$(mktemp -p .)" "$project/examples/sample.hex" <<'END'
import importlib.resources, os, sys, ddcprog
assert ddcprog.__file__.startswith(os.getcwd()), ddcprog.__file__
assert (importlib.resources.files("ddcprog") / "py.typed").is_file()
with ddcprog.Socket(sys.argv[1], part="24LCS21A") as socket:
    result = socket.write(ddcprog.Image.load(sys.argv[2]).edit(serial=1042), lock=True)
    print(result.lock, socket.read().serial)
END
    ) == 'proved 1042' ]]
)

# try_installed ROOT: the tool, then the shared and the static library through pkg-config.
try_installed() {
    local pc flags
    pc=$(find "$1" -name ddcprog.pc)
    local library=${pc%/pkgconfig/*}
    local ask=(pkg-config --define-variable "prefix=$1" --cflags --libs "$pc")
    LD_LIBRARY_PATH=$library try_tool "$1/bin" &&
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
        quietly meson install -C "$scratch/built" && try_installed "$scratch/prefix" &&
        try_tool "$scratch/prefix/bin"
}

# With the default prefix, the package must land in a folder that the system's Python searches.
try_installed_python() {
    local searched
    searched=$(python3 -c 'import sys; print(*(sys.argv[1] + path for path in sys.path[1:]), sep=":")' "$scratch/staged")
    quietly meson configure "$scratch/built" --prefix /usr/local &&
        quietly meson install -C "$scratch/built" --destdir "$scratch/staged" &&
        try_python env "PYTHONPATH=$searched" python3
}

try_pip() {
    quietly python3 -m venv --system-site-packages "$scratch/venv" &&
        quietly "$scratch/venv/bin/pip" install --no-build-isolation --no-index "$scratch"/ddcprog-*/ &&
        try_python "$scratch/venv/bin/python" &&
        ! find "$scratch/venv" -name ddcprog.h -o -name 'libddcprog.*' | grep .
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
    quietly apt-get install --simulate "$out"/*.deb && try_installed "$scratch/root/usr" &&
        [[ $(dpkg-deb --field "$out"/ddcprog_*.deb Depends) == *libddcprog1*libsqlite3* ]]
}

try_python_deb() {
    local usr=$scratch/root/usr
    try_python env "PYTHONPATH=$usr/lib/python3/dist-packages" "LD_LIBRARY_PATH=$usr/lib/$(gcc -print-multiarch)" python3
}

# A subproject leaves the Python package out, so this also shows that the rest does not need it.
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
check 'meson install installs the Python package' try_installed_python
check 'pip installs the Python package, and nothing else' try_pip
check 'the .deb files build, with their tests' make_debs
check 'lintian finds no error' lintian --allow-root --fail-on error "$scratch"/*.changes
check 'the .deb files unpack and work' try_debs
check 'python3-ddcprog works' try_python_deb
check 'a subproject installs and works' try_subproject
finish
