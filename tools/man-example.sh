#!/bin/sh
# SPDX-License-Identifier: MIT
# Prints the C program in libddcprog(3).
sed -n '/^\.EX/,/^\.EE/{/^\.E[XE]/d; s/\\&//; s/\\-/-/g; s/\\e/\\/g; p}' "$(dirname "$0")/../man/libddcprog.3"
