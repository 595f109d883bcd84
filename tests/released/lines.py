# SPDX-License-Identifier: MIT
"""Command lines that the releases accept, grouped by the state that they start from."""

PART = "-d sim:part"
LINE = f"{PART} -p 24LCS21A --ledger ledger --once"
MODE = "--mode '148.5 1920 2008 2052 2200 1080 1084 1089 1125 +hsync +vsync'"
SMALL_MODE = "--mode '40 800 840 968 1056 600 601 605 628 +hsync +vsync'"
CREATE = f"create -o out.bin {MODE} --date 2020-W07"

# Each row has the lines that the release runs to make the state, and the lines tried on it.
SCENES: dict[str, tuple[list[str], list[str]]] = {
    "files": (
        [],
        [
            "parts",
            "info one.bin",
            "info long.bin",
            "info header.bin",
            "info checksum.bin",
            "info extension.bin",
            "info spd.bin",
            "info foreign.bin",
            "info both.txt",
            "info both.txt --pick 2",
            "info absent.bin",
            *(f"convert long.bin -f {form}" for form in ("bin", "hex", "ihex", "srec", "c")),
            "convert one.bin -o out.hex --serial 0x10 --serial-text AB --date 2020-W07",
            "convert one.bin -o out.bin --offset 8 --length 16",
            "convert foreign.bin --raw -o out.srec",
            "convert one.bin -o out.bin --serial-text MUCH-TOO-LONG-A-TEXT",
            "repair header.bin -o out.bin",
            "repair checksum.bin -o out.bin",
            "repair checksum.bin -o out.bin --fix-checksum",
            "repair extension.bin -o out.bin --drop-bad-extensions",
            "log one.bin",
            "read",
            "read -d 9999",
            "read -d sim:part,colour=red",
            "write one.bin --no-such-option",
        ],
    ),
    "blank": (
        [f"verify --blank {PART}"],
        [
            f"read {PART}",
            f"info {PART}",
            f"diagnose {PART}",
            f"verify --blank {PART}",
            f"lock {PART}",
            f"write one.bin {PART}",
            f"write one.bin {PART} -p 24lcs21a --lock --yes",
            f"write one.bin {PART},wp=open --lock",
            f"write one.bin {PART},wp=open --fuse-only",
            f"write one.bin {PART},vclk=low",
            f"write one.bin {PART},page=1,speed=400k,addr=0x50",
            f"write one.bin {PART},stuck=0x20:0:1",
            f"write one.bin {PART},addr=0x51",
            f"write one.bin {PART} --dry-run",
            f"write one.bin {PART} --serial 7 --serial-text S7 --date 2021-W30 --trace trace.vcd",
            f"write long.bin {PART}",
            f"write checksum.bin {PART}",
            f"write checksum.bin {PART} --raw",
            f"batch one.bin {LINE} --serial-start 5 --serial-end 9 --serial-format N%04u --count 1",
            f"batch one.bin {LINE} --serials serials.txt --lock --check-ddc1",
            f"batch one.bin {PART},vclk=low --ledger ledger --once --serial-start 1",
        ],
    ),
    "written": (
        [f"write one.bin {PART}"],
        [
            f"read {PART}",
            f"read out.ihex {PART}",
            f"read {PART} --offset 8 --length 4 -f hex",
            f"read {PART} --ddc1",
            f"read {PART},power=high --ddc1",
            f"info {PART}",
            f"diagnose {PART}",
            f"diagnose {PART} --write-test",
            f"diagnose {PART},wp=low --write-test",
            f"verify one.bin {PART} -q",
            f"verify two.bin {PART} -v",
            f"verify one.bin {PART} --ddc1",
            f"verify --blank {PART}",
            f"write one.bin {PART}",
            f"write two.bin {PART} --backup out.bin",
            f"write two.bin {PART} --no-backup",
            f"write two.bin {PART},wp=low",
            f"write two.bin {PART},wp=low,protected=nack",
            f"lock {PART} -p 24LCS21A",
            f"lock {PART},wp=low,vclk=high",
            f"lock {PART},wp=open",
            f"lock {PART},wp=open --fuse-only",
            f"erase {PART}",
            f"repair {PART}",
        ],
    ),
    "damaged": (
        [f"write header.bin --raw {PART}"],
        [f"{command} {PART}" for command in ("read", "info", "diagnose", "repair", "lock")],
    ),
    "spd": (
        [f"write spd.bin --raw {PART} -p 24C02"],
        [f"write long.bin {PART}", f"write long.bin {PART} --force", f"diagnose {PART}"],
    ),
    "segments": (
        [f"write longest.bin {PART} -p CAT24C208"],
        [f"read {PART}", f"info {PART}", f"lock {PART} -p CAT24C208", f"erase {PART} -p CAT24C208"],
    ),
    "ledger": (
        [
            "batch one.bin -d sim:other,vclk=low --ledger ledger --once --serial-start 1",
            f"batch one.bin {LINE} --serial-start 1 --serial-format =%u",
        ],
        [
            "log ledger",
            "log ledger --summary",
            f"batch one.bin {LINE} --serial-start 1 --serial-format =%u",
            f"batch one.bin {LINE} --serial-start 1 --serial-format =%u --lock",
            "batch one.bin -d sim:other --ledger ledger --once --serial-start 1",
        ],
    ),
    # The rest need release 1.1.0.
    "editing": (
        [],
        [
            "edit hdmi.bin -o out.bin --maker ACM --product 0x1234 --name Bench --serial 9",
            "edit hdmi.bin -o out.bin --screen-size 310x176 --physical-address 2.1.0.0",
            f"edit one.bin -o out.bin {MODE}",
            "edit hdmi.bin -o out.bin --audio off",
            "edit hdmi.bin -o out.hex --fit 128",
            "edit one.bin -o out.bin --physical-address 2.0.0.0",
            "edit checksum.bin -o out.bin --name Bench",
            "edit one.bin -o out.bin --product 0021",
            f"edit one.bin -o out.bin {SMALL_MODE}",
            CREATE,
            f"{CREATE} --analog",
            f"{CREATE} --physical-address 1.0.0.0",
            f"{CREATE} --physical-address 1.0.0.0 --audio on",
            "create -o out.bin",
            "info worn.bin",
            "repair worn.bin -o out.bin --like sister.bin",
            "repair worn.bin -o out.bin --like sister.bin --dry-run",
            "repair worn.bin -o out.bin --like two.bin",
            "repair reads.txt -o out.bin",
            "backups",
        ],
    ),
    "monitor": (
        [f"write hdmi.bin {PART} -p 24C02", f"write hdmi.bin {PART} --serial 3"],
        [
            f"edit {PART} --name Bench --physical-address 3.0.0.0",
            f"edit {PART} --audio off --dry-run",
            f"edit {PART} -o out.bin --serial 4",
            f"write hdmi.bin {PART} --fit 128 --maker ACM",
            f"selftest {PART} -p 24C02",
            "backups",
        ],
    ),
    "worn": (
        [f"write worn.bin --raw {PART} -p 24LCS21A"],
        [
            f"repair {PART} --like sister.bin",
            f"repair {PART} --like two.bin",
            f"edit {PART} --name Bench",
            f"selftest {PART} -p 24LCS21A",
            f"selftest {PART},vclk=low -p 24LCS21A",
        ],
    ),
    "new job": (
        [],
        [
            "batch --job tv.job",
            "batch --job tv.job --dry-run",
            f"batch one.bin {LINE} --serial-command 'echo A7' --order WO-2 --operator ann",
            f"batch one.bin {LINE} --serial-start 1 --on-unit false",
        ],
    ),
    "finished job": (
        ["batch --job tv.job"],
        [
            "batch --job tv.job",
            "batch --job tv.job --rework",
            "log ledger",
            "log ledger --summary",
            "log ledger --order WO-1 --result passed --since 2020-01-01",
            "log ledger --serial-text TV2607-0001",
        ],
    ),
}

# JSON keys that keep their type and their meaning on these lines, but rightly have another value.
# With "data", the file that is saved has other bytes too.
REFUSAL = ["offset", "pages_written"]  # a refusal is found by one byte, not by writing every page
CHANGED: dict[str, dict[str, list[str]]] = {}
CHANGED["1.0.0"] = {
    f"write one.bin {PART},vclk=low": REFUSAL,
    f"write two.bin {PART},wp=low": REFUSAL,
    f"write two.bin {PART},wp=low,protected=nack": REFUSAL,
    f"batch one.bin {PART},vclk=low --ledger ledger --once --serial-start 1": ["offset"],
    # The test of the part's size is no longer counted as a page of the image.
    f"write long.bin {PART}": ["pages_written"],
    # The release said that 7Fh was written, on a part that refused every write.
    f"lock {PART},wp=low,vclk=high": ["fuse_written"],
}
CHANGED["1.1.0"] = {
    # The range limits are widened to take in the new mode.
    f"edit one.bin -o out.bin {MODE}": ["data", "changes"],
    # Audio comes with its speakers and formats, without which some sources stay silent.
    f"{CREATE} --physical-address 1.0.0.0 --audio on": ["data"],
}
for changed in CHANGED.values():
    # The bytes 01 02 03 and so on were taken for a memory module's.
    changed["info foreign.bin"] = ["cause", "contents", "findings", "offset"]
