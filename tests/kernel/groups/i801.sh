# shellcheck shell=dash
# SPDX-License-Identifier: MIT
# A PC's SMBus, with QEMU's own memory module and monitor on it.
modprobe i2c-i801
bus=$(bus_named 'SMBus I801')
expect 'list marks the SMBus' 0 'I801.*dangerous' ddcprog list
expect 'a memory module is refused' 7 SMBus ddcprog write first -d "$bus"
expect 'and is untouched' 0 '' test "$(dump "$bus" 0x50 | tr -d 0)" = ''
expect 'with --force it is written' 0 'read back right' ddcprog write first -d "$bus" --force
expect 'as i2cdump sees' 0 '' test "$(dump "$bus" 0x50)" = "$(hex first)"
expect 'a wrong last byte is blamed on the adapter' 1 garbled ddcprog diagnose -d "$bus"
expect "QEMU's monitor has a valid EDID" 0 'QEMU Monitor' ddcprog info -d "$bus,addr=0x58"
ddcprog read -q monitor -d "$bus,addr=0x58" --length 128
expect 'and is read right' 0 '' test "$(dump "$bus" 0x58)" = "$(hex monitor)"
expect 'and ignores writes' 4 protected ddcprog write first -d "$bus,addr=0x58" --force
