# SPDX-License-Identifier: MIT
"""Files as people have them, the forms that are written, and stamping."""

import base64
import datetime
import random
import re

from edids import SAMPLE, edid, hdmi_edid, patched, summed, unit
from rig import CORPUS, RigTest, needs, needs_corpus
from sampling import sample

IMAGE = edid(1, 2)


def rows(data, prefix="", width=16, joint=" "):
    return [
        prefix.format(offset=at, block=at // 128)
        + joint.join(f"{byte:02x}" for byte in data[at : at + width])
        for at in range(0, len(data), width)
    ]


def lines(*parts):
    return "".join(
        line + "\n" for part in parts for line in ([part] if isinstance(part, str) else part)
    )


def forms(data):
    yield "one line", data.hex()
    yield "offsets", lines(rows(data, "{offset:04x}: "))
    yield "xrandr", lines(
        "DP-1 connected 1280x1024+0+0", "\tEDID:", rows(data, "\t\t", joint=""), "\tCTM: 0 1 0"
    )
    yield "xorg", lines(
        "[ 7.1] (II) modeset(0): EDID (in hex):", rows(data, "[ 7.1] (II) modeset(0): \t", joint="")
    )
    yield "kernel", lines("[ 3.2] EDID block 0 is bad", rows(data, "[ 3.2] \t[{block:02x}] BAD  "))
    yield "mail", lines(
        "On Monday you wrote:", "> My EDID:", rows(data, "> "), "", "Is 0xdead a cafe?"
    )
    values = ", ".join(map(hex, data))
    yield "array", f"char edid[{len(data)}] = {{ /* 12 */ {values} }};\nint n = 3;"
    yield "registry", '"EDID"=hex:' + ",\\\n  ".join(rows(data, width=25, joint=","))
    yield "plist", f"<key>IODisplayEDID</key>\n<data>{base64.b64encode(data).decode()}</data>"


def savings(text):
    yield text.encode()
    yield text.replace("\n", "\r\n").encode("utf-8-sig")
    yield text.replace("\n", "\r\n").encode("utf-16")
    yield text.encode("utf-16-be")
    yield ("Notes, 2 May\n\n" + text + "\n\nThat is all.").replace("\t", "    ").encode()


class FileTest(RigTest):
    def load(self, data, *words, code=0, says=""):
        return self.expect(code, "convert", self.rig.file(data, "dump"), *words, says=says).out


class Reading(FileTest):
    def test_every_form_loads_in_every_encoding(self):
        cases = [
            (data, name, number, saved)
            for data in (IMAGE, patched(IMAGE, 0, 0x12, 0x34))
            for name, text in forms(data)
            for number, saved in enumerate(savings(text))
        ]
        for data, name, number, saved in sample(cases, 6):
            with self.subTest(name, saving=number, header=data[0]):
                self.assertEqual(self.load(saved), data)

    @needs("xxd", "hexdump", "od")
    def test_the_output_of_xxd_hexdump_and_od_loads(self):
        data = IMAGE[:128] + summed(IMAGE[128:160].ljust(128, b"\0"))
        for tool in (
            "xxd",
            "xxd -g1 -u",
            "xxd -a",
            "xxd -p",
            "xxd -i",
            "xxd -c8",
            "hexdump",
            "hexdump -C",
            "od",
            "od -x",
            "od -Ax -tx1z",
            "od -An -v -tx1",
        ):
            with self.subTest(tool):
                self.assertEqual(self.load(self.rig.tool(*tool.split(), self.rig.file(data))), data)

    def test_a_damaged_edid_loads_from_the_fields_of_an_old_edid_decode(self):
        data = patched(SAMPLE, 40, 7)
        names = ["header", "serial number", "version", "basic params", "chroma info"]
        names += ["established", "standard", *(f"descriptor {n}" for n in (1, 2, 3, 4))]
        names += ["extensions", "checksum"]
        starts = (0, 8, 18, 20, 25, 35, 38, 54, 72, 90, 108, 126, 127, 128)
        fields = [f"{name}: {data[a:b].hex(' ')}" for name, a, b in zip(names, starts, starts[1:])]
        self.assertEqual(self.load(lines("Extracted contents:", fields)), data)

    def test_a_damaged_dump_is_refused_with_its_line(self):
        good, bare = rows(IMAGE, "{offset:02x}: "), rows(IMAGE)
        for text, says in (
            (lines(good[:3], good[4:]), "line 4: a row is missing"),
            (lines(good[:4], good[3:]), "line 5: this row overlaps"),
            (lines(good[:2], good[2][:7] + "XX" + good[2][9:], good[3:]), "line 3: XX"),
            (lines(good[0] + " 11", good[1:]), "line 2: this row overlaps"),
            (lines(bare[:3], bare[4:]), "a row is missing"),
            (
                lines(f"{at:02x}: " + "XX " * 16 + "   " + "X" * 16 for at in range(0, 256, 16)),
                "line 1: XX",
            ),
        ):
            self.load(text, code=2, says=says)

    def test_bad_records_are_refused(self):
        for form in ("ihex", "srec"):
            good = self.load(IMAGE, "-f", form).decode().splitlines()
            flipped = good[3][:12] + "01"[good[3][12] == "0"] + good[3][13:]
            for text, says in (
                (lines(good[:3], flipped, good[4:]), "line 4: .*checksum"),
                (lines(good[:3], good[4:]), "line .*(gap|missing|count)"),
            ):
                self.assertRegex(self.expect(2, "convert", self.rig.file(text)).err, says)

    def test_a_segment_record_counts_in_16_bytes(self):
        first, second = (self.load(half, "--raw", "-fihex") for half in (IMAGE[:128], IMAGE[128:]))
        text = first[: first.rindex(b":")] + b":020000020008F4\n" + second
        self.assertEqual(self.load(text), IMAGE)

    def test_windows_overrides_must_give_every_block(self):
        blocks = [
            f'HKR,EDID_OVERRIDE,"{n}",0x01,' + ",".join(f"0x{byte:02X}" for byte in block)
            for n, block in enumerate((IMAGE[:128], IMAGE[128:]))
        ]
        self.assertEqual(self.load(lines(blocks)), IMAGE)
        self.load(lines(blocks[0]), code=2, says="block 1 is left to the monitor")

    def test_a_range_must_lie_within_the_file(self):
        self.assertEqual(self.load(SAMPLE, "--offset", 127), SAMPLE[127:])
        self.load(SAMPLE, "--offset", 128, code=2, says="only 128 bytes")
        self.load(SAMPLE, "--offset", 127, "--length", 2, code=2, says="only 128 bytes")

    def test_copies_merge_and_monitors_are_listed(self):
        first, second = (dict(forms(edid(seed)))["xorg"] for seed in (1, 2))
        self.assertEqual(self.load(first * 3), edid(1))
        self.load(first + second + first, code=2, says="Panel 2")
        self.assertEqual(self.load(first + second + first, "--pick", 2), edid(2))
        self.load(first + second, "--pick", 3, code=2, says="holds 2")

    def test_padding_goes_with_a_note_unless_raw(self):
        for tail in (b"\xff" * 128, bytes(128), SAMPLE):
            self.assertEqual(self.load(SAMPLE + tail, says="dropped 128 bytes"), SAMPLE)
            self.assertEqual(self.load(SAMPLE + tail, "--raw"), SAMPLE + tail)

    def test_unusable_files_never_reach_the_bus(self):
        socket = self.rig.socket()
        for name, says in (
            (self.rig.file(b"", "empty"), "empty"),
            (self.rig.file(SAMPLE[:100], "short"), "100 bytes"),
            (self.rig.file(bytes(40000), "long"), "no valid EDID"),
            (self.rig.file(SAMPLE + IMAGE[128:], "tail"), "other data"),
            ("/dev/zero", "16 MiB"),
            (".", "directory"),
            ("absent", "No such file"),
        ):
            self.expect(2, "write", name, "-d", 1, says=says)
        self.expect(2, "verify", "short", "-d", 1, says="100 bytes")
        self.expect(2, "convert", "short", says="100 bytes")
        self.assertEqual(socket.seen.adapter_opens, 0)

    @needs_corpus
    def test_published_dumps_load(self):
        for path in sample(sorted((CORPUS / "text").iterdir()), 5):
            stem = path.name.split(".")[0]
            if stem.startswith("refuse"):
                self.assertRegex(self.expect(2, "convert", path).err, r"line \d+")
            elif path.suffix != ".bin":
                published = sorted(path.parent.glob(stem + ".expected*"), key=lambda p: len(p.name))
                for pick, expected in enumerate(published or [CORPUS / f"bin/{stem}.bin"], 1):
                    loaded = self.expect(0, "convert", "--raw", "--pick", pick, path).out
                    self.assertEqual(loaded, expected.read_bytes(), path.name)


def intel_hex(*runs):
    """Each run is an address and the bytes there."""

    def record(address, kind, data):
        body = bytes([len(data), address >> 8 & 255, address & 255, kind]) + data
        return f":{body.hex()}{-sum(body) & 255:02x}".upper()

    return lines(
        *(
            [record(0, 4, ((start + at) >> 16).to_bytes(2, "big"))]
            + [record(start + at, 0, data[at : at + 16])]
            for start, data in runs
            for at in range(0, len(data), 16)
        ),
        record(0, 1, b""),
    )


class Firmware(FileTest):
    CODE = random.Random(1).randbytes(40000)

    def offsets(self, data):
        result = self.expect(2, "info", self.rig.file(data, "dump"), "--json").json
        self.assertEqual(result["cause"], "several-edids")
        return [(one["offset"], one["size"]) for one in result["choices"]]

    def test_an_embedded_edid_is_taken_only_with_pick(self):
        firmware = self.CODE[:1001] + IMAGE + self.CODE[:77]
        for file in (firmware, intel_hex((0, firmware)), self.load(firmware, "--raw", "-fsrec")):
            self.load(file, code=2, says="offset 0x3e9, 256 bytes, valid")
            self.assertEqual(self.load(file, "--pick", 1), IMAGE)
            self.assertEqual(self.load(file, "--raw"), firmware)
            self.assertEqual(self.load(file, "--raw", "--pick", 1), firmware)

    def test_a_pick_that_raw_overrides_gets_a_warning(self):
        firmware = self.CODE[:1001] + IMAGE
        taken = self.load(firmware, "--pick", 1, "--length", 128, says="not of an EDID inside it")
        self.assertEqual(taken, firmware[:128])

    def test_an_edid_never_replaces_the_firmware_that_it_came_from(self):
        firmware = self.CODE[:1001] + IMAGE
        file = self.rig.file(firmware, "firmware")
        for words in (("convert",), ("repair",), ("edit", "--serial", 7)):
            self.expect(2, *words, file, "--pick", 1, "-o", "./firmware", says="would destroy")
        self.assertEqual((self.rig.root / "firmware").read_bytes(), firmware)
        self.expect(0, "convert", self.rig.file(IMAGE), "--pick", 1, "-o", "image.bin")

    def test_firmware_without_a_valid_edid_is_refused_as_that(self):
        for firmware in (self.CODE, self.CODE + bytes(40000)):
            self.load(firmware + patched(SAMPLE, 40, 7), code=2, says="no valid EDID")

    def test_a_large_firmware_offers_each_valid_edid_once(self):
        broken = patched(edid(3, 2), 200, edid(3, 2)[200] ^ 1) + patched(SAMPLE, 40, 7)
        firmware = IMAGE + self.CODE + broken + IMAGE + SAMPLE + edid(4, 2)[:255]
        self.assertEqual(self.offsets(firmware), [(0, 256), (40896, 128)])
        self.assertEqual(self.load(firmware, "--pick", 2), SAMPLE)

    def test_records_may_have_gaps_and_come_in_any_order(self):
        base = 0x08000000
        runs = (base + 0x540, IMAGE[64:]), (base, self.CODE[:64]), (base + 0x500, IMAGE[:64])
        self.assertEqual(self.offsets(intel_hex(*runs)), [(base + 0x500, 256)])
        self.assertEqual(self.load(intel_hex(*runs), "--pick", 1), IMAGE)
        self.load(intel_hex(*runs), "--raw", code=2, says="beyond any EDID")

    def test_damaged_records_offer_no_edid(self):
        whole = intel_hex((0x100, IMAGE))
        for text, says in (
            (intel_hex((0x100, IMAGE[:64]), (0x150, IMAGE[64:])), "gap"),
            (intel_hex((0x100, IMAGE), (0x1FF, b"1")), "overlaps"),
            (whole[: whole.rindex(":")], "cut short"),
        ):
            self.load(text, "--pick", 1, code=2, says=says)

    def test_a_backup_with_an_edid_inside_loads_whole(self):
        held = self.CODE[:100] + SAMPLE + self.CODE[:28]
        part = ("-d", "sim:part", "-p", "24C02")
        self.expect(0, "write", self.rig.file(held), "--raw", *part)
        backup = self.expect(0, "erase", "--force", "--json", *part).json["backup"]
        self.assertEqual(self.expect(0, "convert", backup).out, held)


def manual_table(data, *unknown):
    cells = ["XX" if at in unknown else f"{byte:02X}" for at, byte in enumerate(data)]
    return lines(
        "   " + "  ".join("0123456789ABCDEF"),
        [f"{at // 16:X}  " + " ".join(cells[at : at + 16]) for at in range(0, len(data), 16)],
    )


class ServiceManuals(FileTest):
    UNIT = unit(1042, 2)
    OWN = (*range(12, 18), *range(113, 121), 127)
    TABLE = manual_table(UNIT, *OWN)
    FIELDS = ("--serial", 1042, "--serial-text", "SN001042", "--date", f"{1990 + UNIT[17]}-W03")

    def test_options_supply_the_bytes_given_as_xx(self):
        self.assertEqual(
            self.load(self.TABLE, *self.FIELDS, says="checksum is computed"), self.UNIT
        )
        self.expect(0, "write", "dump", "-d", "sim:part", "-p", "24C02", *self.FIELDS)
        self.assertEqual(self.expect(0, "read", "-d", "sim:part").out, self.UNIT)

    def test_xx_that_no_option_supplies_is_named(self):
        self.load(self.TABLE, code=2, says="line 2: XX stands for bytes that are not known")
        self.load(self.TABLE, *self.FIELDS[2:], code=2, says=": 0Ch-0Fh (serial number)\n")
        self.load(manual_table(self.UNIT, 40, *self.OWN), *self.FIELDS, code=2, says=": 28h (")
        self.load(manual_table(self.UNIT, 127), code=2, says=": 7Fh (")
        self.load(self.TABLE, "--raw", *self.FIELDS, code=2, says="line 2: XX")

    def test_a_table_as_a_reference_is_refused_with_the_next_step(self):
        words = ("repair", self.rig.file(patched(self.UNIT, 40, 7)), "-o", "out", "--like")
        self.expect(2, *words, self.rig.file(self.TABLE, "table"), says="in place of each XX")

    def test_rows_of_ten_bytes_load_with_decimal_offsets(self):
        for prefix in ("{offset} ", "{offset:02} ", "{offset:03} ", "{offset} | "):
            text = lines(" ".join("0123456789"), rows(self.UNIT, prefix, 10))
            self.assertEqual(self.load(text), self.UNIT)
            text = text.replace(self.UNIT[12:16].hex(" "), "XX XX XX XX", 1)
            self.assertEqual(self.load(text, "--serial", 1042), self.UNIT)
        self.assertEqual(self.load(lines(rows(self.UNIT, width=11))), self.UNIT)

    def test_xx_in_an_extension_is_supplied_by_its_option(self):
        data = hdmi_edid()
        at = data.index(bytes.fromhex("030c001000")) + 3
        table = manual_table(data, at, at + 1, 255)
        self.assertEqual(self.load(table, "--physical-address", "1.0.0.0"), data)
        self.load(table, "--serial", 1, code=2, says=f"{at:02X}h-{at + 1:02X}h")

    def test_xx_excuses_no_other_damage(self):
        rows = self.TABLE.splitlines(keepends=True)
        self.load("".join(rows[:4] + rows[5:]), *self.FIELDS, code=2, says="a row is missing")
        damaged = manual_table(patched(self.UNIT, 250, 1), *self.OWN)
        file = self.rig.file(damaged)
        self.expect(2, "write", file, "-d", "sim:part", *self.FIELDS, says="checksum")

    def test_the_tables_of_two_inputs_need_a_pick(self):
        text = f"VGA\n{manual_table(unit(7), *self.OWN)}\nHDMI\n{self.TABLE}"
        self.load(text, *self.FIELDS, code=2, says="has XX for some bytes")
        self.assertEqual(self.load(text, *self.FIELDS, "--pick", 2), self.UNIT)

    @needs_corpus
    def test_the_files_in_public_reports_load(self):
        cases = CORPUS.parent / "cases"
        for name, *words in sample(
            (
                ("service-table.txt", "--serial", 1, "--date", "2008-W10"),
                ("beside-a-picture.c",),
                ("firmware.bin", "--pick", 1),
                ("firmware.hex", "--pick", 1),
                ("one-line-prefixed.txt",),
                ("split-string.txt",),
            ),
            2,
        ):
            loaded = self.expect(0, "convert", cases / "files" / name, *words).out
            self.assertEqual(loaded, (cases / "unit.bin").read_bytes(), name)


class Writing(RigTest):
    @needs("srec_cat", "edid-decode")
    def test_other_tools_read_every_form_back(self):
        for data in sample((edid(2, 4), SAMPLE), 2):
            for name in ("o.bin", "o.hex", "o.ihex", "o.srec", "o.c"):
                self.expect(0, "convert", self.rig.file(data), "-o", name)
                reader = {
                    "o.ihex": "srec_cat o.ihex -intel -o - -binary",
                    "o.srec": "srec_cat o.srec -o - -binary",
                }.get(name, f"edid-decode -o raw {name} -")
                self.assertEqual(self.rig.tool(*reader.split()), data, name)
                self.assertEqual(
                    self.expect(0, "convert", "-", feed=(self.rig.root / name).read_bytes()).out,
                    data,
                )

    def test_a_failed_read_leaves_the_old_file(self):
        self.rig.socket().seen.is_absent = 1
        self.expect(3, "read", "-d", 1, self.rig.file(b"precious"))
        self.assertEqual((self.rig.root / "image.bin").read_bytes(), b"precious")

    def test_an_output_never_replaces_the_simulated_part(self):
        self.expect(0, "write", self.rig.file(SAMPLE), "-d", "sim:part")
        self.expect(2, "read", "part", "-d", "sim:part", says="destroy")
        self.expect(2, "write", "image.bin", "-d", "sim:image.bin", says="not a simulated part")
        self.expect(0, "verify", "image.bin", "-d", "sim:part")


class Stamping(RigTest):
    STAMPS = ("--serial", 4294967295, "--serial-text", "AB-0123456789", "--date", "2025-W07")

    def test_stamped_values_reach_the_part(self):
        self.rig.socket()
        self.expect(0, "write", self.rig.file(SAMPLE), "-d", 1, *self.STAMPS)
        self.expect(0, "verify", "image.bin", "-d", 1, *self.STAMPS)
        info = self.expect(0, "info", "-d", 1, "--json").json
        self.assertEqual(
            [info[key] for key in ("serial", "serial_text", "year", "week")],
            [4294967295, "AB-0123456789", 2025, 7],
        )

    def test_today_is_the_iso_week(self):
        days = [datetime.date.today()]
        stamped = self.expect(0, "convert", self.rig.file(SAMPLE), "--date", "today").out
        days.append(datetime.date.today())
        self.assertIn((stamped[17] + 1990, stamped[16]), [day.isocalendar()[:2] for day in days])

    def test_a_stamp_that_does_not_fit_is_refused(self):
        no_slot = summed(patched(SAMPLE, 111, 0xFE, 0, *b"other text\n  "))
        self.expect(2, "convert", self.rig.file(no_slot), "--serial-text", "A", says="no free slot")
        for option, values in {
            "--serial": ("4294967296", "-1", "1e3", " 1", ""),
            "--serial-text": ("12345678901234", "Größe", "a\nb", ""),
            "--date": ("1989-W01", "2246-W01", "2025-W00", "2025-W55", "2025-07", "2025-W071"),
        }.items():
            for value in sample(values, 2):
                self.expect(2, "convert", self.rig.file(SAMPLE), f"{option}={value}")

    def complaints(self, data):
        text = self.rig.tool(
            "sh", "-c", f"edid-decode --check {self.rig.file(data, 'c.bin')}; true"
        )
        return set(
            re.split(rb"Warnings:|Failures:|EDID conformity", text, maxsplit=1)[1].splitlines()
        )

    @needs_corpus
    @needs("edid-decode")
    def test_stamping_adds_no_complaint_from_edid_decode(self):
        for path in sample(sorted((CORPUS / "bin").glob("*.bin")), 40):
            outcome = self.rig.run("convert", path, "--serial", 0, "--serial-text", "AB12")
            if outcome.code == 0:
                earlier = self.complaints(self.expect(0, "convert", path).out)
                self.assertEqual(
                    self.complaints(outcome.out) - earlier - {b": PASS"}, set(), path.name
                )
