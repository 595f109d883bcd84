# shellcheck shell=dash disable=SC2154
# SPDX-License-Identifier: MIT
# The jobs that every USB bridge must do. Each function takes the arguments of `plug`.

write_and_lock() {
    plug "$@"
    expect 'list knows it for harmless' 0 '' test "$(ddcprog list | grep "i2c-$bus " | grep -vc dangerous)" = 1
    expect 'an empty address is exit 3' 3 'no answer' ddcprog read -d "$bus,addr=0x51"
    expect 'VCLK low is exit 4' 4 VCLK ddcprog write first -d "$bus"
    same 'and nothing was written' "$(witness write_cycles fuse)" '0 N'
    expect 'a vclk line cures it' 0 'read back right' ddcprog write first -d "$bus,$vclk"
    same 'the model holds the image' "$(witness memory)" "$(hex first)"
    expect 'WP open is exit 8' 8 'WP is high' ddcprog lock -d "$bus,$vclk"
    expect 'with a wp line it writes and locks' 0 '"proved"' \
        ddcprog write second --lock --json -p 24LCS21A -d "$bus,$vclk,$wp"
    same 'the model is locked' "$(witness fuse wp memory)" "Y low $(hex second)"
    expect 'the next write is refused' 4 protected ddcprog write first -d "$bus,$vclk"
    same 'with no change, and no minimum broken' "$(witness violations memory)" "0 $(hex second)"
}

capture_ddc1() {
    plug "$@" contents=/tmp/second
    expect 'DDC1 is found in the stream' 0 '"found"' ddcprog verify second --ddc1 --json -d "gpio,$vclk,$sda"
    expect 'I2C works after it' 0 '' ddcprog verify second -d "$bus"
    expect 'and has ended DDC1' 3 'power cycle' ddcprog read --ddc1 -d "gpio,$vclk,$sda"
    rm -f stream
    expect 'a power cycle brings it back' 0 '"power-up"' \
        ddcprog read stream --ddc1 --json -d "$bus,$vclk,$sda,$power"
    same 'the stream is what the model holds' "$(witness write_cycles violations memory)" "0 0 $(hex stream)"
}

repair_damage() {
    { printf '\125' && tail -c +2 first; } >damaged
    plug "$@" contents=/tmp/damaged
    expect 'diagnose names a bad header' 1 '"bad-header"' ddcprog diagnose --json -d "$bus,$vclk"
    rm -f copy
    ddcprog read -q copy -d "$bus"
    same 'the damage is read as it is' "$(witness write_cycles memory)" "0 $(hex copy)"
    expect 'repair corrects the damage' 0 '' ddcprog repair -d "$bus,$vclk"
    same 'and spares the fuse' "$(witness fuse memory)" "N $(hex first)"
}

two_blocks() {
    { cat first && tr '\000-\377' '\001-\377\000' <second; } >long
    plug "$@" part=24LCS22A
    expect '256 bytes are written' 0 '' ddcprog write long --raw -p 24LCS22A -d "$bus,$vclk"
    same 'as the model sees' "$(witness memory)" "$(hex long)"
}

# selftest [OPTION...]: on every line of the bridge. It prints the checks that failed, and the
# parts that it could be, as in "failed: vclk; could be: 24C01".
selftest() {
    ddcprog selftest --json -d "$bus,$vclk,$wp,$power,$sda" "$@" >report
    local status=$? failed names
    failed=$(grep -o '"name": *"[^"]*", *"result": *"fail"' report | cut -d '"' -f 4 | xargs)
    names=$(sed 's/.*"could_be": *\[\([^]]*\).*/\1/' report | tr -d ',' | xargs)
    echo "failed: $failed; could be: $names"
    cat report
    return $status
}

test_itself() {
    plug "$@" contents=/tmp/first fuse=1
    expect 'selftest names a fused part' 0 '^failed: ; could be: 24LCS21A$' selftest -p 24LCS21A
    same 'and leaves it as it was' "$(witness wp violations memory)" "low 0 $(hex first)"
    plug "$@" part=24LCS21
    local blank
    blank=$(witness memory)
    expect 'selftest names a blank part' 0 '^failed: ; could be: 24LCS21$' selftest -p 24LCS21
    same 'and leaves it blank, with the fuse clear' "$(witness fuse memory)" "N $blank"
    local line=0
    for wire in vclk wp power; do
        plug "$@" contents=/tmp/first fuse=1 cut=$line
        expect "selftest finds a cut $wire wire" 1 "^failed:[a-z ]* ${wire}[; ]" selftest -p 24LCS21A
        same 'and leaves the part as it was' "$(witness memory)" "$(hex first)"
        line=$((line + 1))
    done
}

every_job() {
    write_and_lock "$@"
    repair_damage "$@"
    two_blocks "$@"
}
