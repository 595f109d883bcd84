#!/bin/busybox sh
# shellcheck shell=dash
# SPDX-License-Identifier: MIT
# The init of the test kernel. It reports in TAP.
/bin/busybox --install -s /bin
mount -t devtmpfs dev /dev
mount -t proc proc /proc
mount -t sysfs sys /sys
export PATH=/bin XDG_STATE_HOME=/tmp/state
exec </dev/null
cd /tmp || exit
count=0
echo

# expect NAME EXIT_CODE WORDS COMMAND...
expect() {
    local name="$1" code="$2" words="$3"
    shift 3
    count=$((count + 1))
    "$@" >output 2>&1
    local status=$?
    if [ $status = "$code" ] && { [ -z "$words" ] || grep -q -- "$words" output; }; then
        echo "ok $count - $name"
    else
        echo "not ok $count - $name: exit $status"
        sed 's/^/# /' output
    fi
}

bus_named() {
    grep -l "$1" /sys/class/i2c-dev/*/name | sed 's|.*/i2c-\([0-9]*\)/name|\1|'
}

# dump BUS ADDRESS: the first block as busybox reads it, a byte at a time.
dump() {
    i2cdump -y -r 0-127 "$1" "$2" b | sed 1d | cut -c5-51 | tr -d ' \n'
}

hex() {
    xxd -p "$1" | tr -d '\n'
}

witness() {
    cat "/sys/module/ddcpart/parameters/$1"
}

new_part() {
    rmmod ddcpart 2>/dev/null
    modprobe ddcpart "$@"
    bus=$(bus_named ddcpart)
}

test_i801() {
    modprobe i2c-i801
    bus=$(bus_named 'SMBus I801')
    expect 'list marks the SMBus' 0 'I801.*dangerous' ddcprog list
    expect 'a memory module is refused' 7 SMBus ddcprog write first -d "$bus"
    expect 'and is untouched' 0 '' test "$(dump "$bus" 0x50 | tr -d 0)" = ''
    expect 'with --force it is written' 0 'read back right' ddcprog write first -d "$bus" --force
    expect 'as i2cdump sees' 0 '' test "$(dump "$bus" 0x50)" = "$(hex first)"
    expect 'a wrong last byte is blamed on the adapter' 1 garbled ddcprog diagnose -d "$bus"
    expect "QEMU's monitor is sound" 0 'QEMU Monitor' ddcprog info -d "$bus,addr=0x58"
    ddcprog read -q monitor -d "$bus,addr=0x58" --length 128
    expect 'and is read right' 0 '' test "$(dump "$bus" 0x58)" = "$(hex monitor)"
    expect 'and ignores writes' 4 protected ddcprog write first -d "$bus,addr=0x58" --force
}

test_stub_and_at24() {
    modprobe i2c-stub chip_addr=0x50
    bus=$(bus_named 'SMBus stub')
    expect 'i2c-stub is written' 0 '' ddcprog write first -d "$bus" -p 24C02
    expect 'an empty address is exit 3' 3 'no answer' ddcprog read -d "$bus,addr=0x51"
    modprobe at24
    echo 24c01 0x50 >"/sys/bus/i2c/devices/i2c-$bus/new_device"
    eeprom=/sys/bus/i2c/devices/$bus-0050/eeprom
    expect 'at24 reads the same' 0 '' cmp first "$eeprom"
    expect 'at24 is in the way' 7 'driver at24' ddcprog write second -d "$bus"
    expect 'until --force' 0 '' ddcprog write second -d "$bus" --force
    expect 'as at24 sees' 0 '' cmp second "$eeprom"
}

test_adapter() {
    new_part wp_low=1 vclk_high=1
    expect 'i2c-algo-bit writes and locks' 0 locked ddcprog write first -d "$bus" --lock
    expect 'the next write is refused' 4 protected ddcprog write second -d "$bus"
    expect 'the model agrees' 0 '' test "$(witness fuse) $(witness memory)" = "Y $(hex first)"
    new_part
    expect 'VCLK low is exit 4' 4 VCLK ddcprog write first -d "$bus"
    expect 'a vclk line cures it' 0 '' ddcprog write first -d "$bus,vclk=VCLK"
    expect 'WP open is exit 8' 8 'WP is high' ddcprog lock -d "$bus,vclk=VCLK"
    expect 'DDC1 beside the adapter' 0 '' ddcprog verify first --ddc1 -d "$bus,vclk=VCLK,sda=SDA,power=POWER"
}

test_lines() {
    new_part
    lines=gpio,scl=SCL,sda=SDA,vclk=VCLK,wp=WP
    expect 'bit-banged I2C writes and locks' 0 locked ddcprog write second -d $lines -p 24LCS21A --lock
    expect 'the model agrees' 0 '' test "$(witness fuse) $(witness memory)" = "Y $(hex second)"
    expect 'DDC1 has ended' 3 'power cycle' ddcprog read --ddc1 -d gpio,vclk=VCLK,sda=SDA
    expect 'a power cycle brings it back' 0 '' ddcprog verify second --ddc1 -d gpio,vclk=VCLK,sda=SDA,power=POWER
    expect 'and it is found in mid-stream' 0 '"found"' ddcprog verify second --ddc1 --json -d gpio,vclk=VCLK,sda=SDA
    expect 'no minimum was broken, no line driven high' 0 '' test "$(witness violations) $(witness driven_high)" = '0 0'
    expect 'batch, with the stream checked' 0 PASS ddcprog batch first -d $lines,power=POWER -p 24LCS21A \
        --ledger ledger --serial-start 1 --once --lock --check-ddc1
    expect 'a line that is not there' 3 'no line 9' ddcprog read -d gpio,scl=SCL,sda=gpiochip0:9
}

ddcprog convert -q /sample.hex -o first
ddcprog convert -q /sample.hex -o second --serial 77 --serial-text SECOND
expect 'i2c-dev is not loaded' 3 'modprobe i2c-dev' ddcprog read -d 0
modprobe i2c-dev
test_i801
test_stub_and_at24
test_adapter
test_lines
echo "1..$count"
reboot -f
