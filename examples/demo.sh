#!/bin/sh
# SPDX-License-Identifier: MIT
# Tests, writes, locks and verifies a simulated 24LCS21A whose WP pin is tied low.
set -eu
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp "$(dirname "$0")/sample.hex" "$folder"
cd "$folder"
export XDG_STATE_HOME="$folder"

show() {
    expected=$1
    shift
    printf '\n$ ddcprog %s\n' "$*"
    status=0
    ddcprog "$@" </dev/null 2>&1 || status=$?
    echo "(exit $status)"
    [ "$status" = "$expected" ]
}

part='-d sim:part.sim,wp=low -p 24LCS21A'
# shellcheck disable=SC2086 # $part is several words
{
    show 0 selftest -d sim:part.sim -p 24LCS21A
    show 0 write sample.hex --lock --require-proof $part
    show 0 verify sample.hex $part
    show 0 info $part
    show 4 write sample.hex --serial 2 $part
}
printf '\nThe last write was refused, as it should be: the part is locked.\n'
