# SPDX-License-Identifier: MIT
"""Images in Python, which must agree with the command."""

import dataclasses
import datetime
import gzip
import pickle

from binding import PackageTest, ddcprog
from edids import BAD_CHECKSUM, BAD_HEADER, SAMPLE, SPD, edid, hdmi_edid, patched, unit

Image = ddcprog.Image
MODELINE = "74.25 1280 1390 1430 1650 720 725 730 750 +hsync +vsync"


def log_of(*edids):
    return "\n\nEDID:\n".join(data.hex("\n", 16) for data in edids).encode()


class Agreement(PackageTest):
    def agree(self, words, make_image):
        """Both give the same bytes, or fail with the same status and cause."""
        (self.rig.root / "out.bin").unlink(missing_ok=True)
        told = self.rig.run(*words, "-o", "out.bin", "--json")
        if told.code:
            with self.fails(told.json["status"], told.json["cause"]):
                make_image()
        else:
            self.assertEqual(bytes(make_image()), (self.rig.root / "out.bin").read_bytes(), words)
        return told.code == 0

    def test_files_load_as_in_the_command(self):
        packed = gzip.compress(SAMPLE)
        loading = {
            "binary": SAMPLE,
            "padded": SAMPLE + b"\xff" * 128,
            "hex": SAMPLE.hex(" ").encode(),
            "gzipped": gzip.compress(log_of(hdmi_edid())),
            "two members": gzip.compress(SAMPLE[:50]) + gzip.compress(SAMPLE[50:]) + bytes(9),
        }
        failing = {
            "gzipped twice": gzip.compress(packed),
            "cut short": packed[:-9],
            "damaged": patched(packed, 30, packed[30] ^ 1),
            "trailing garbage": packed + b"more",
            "empty once unpacked": gzip.compress(b""),
            "too large once unpacked": gzip.compress(bytes((16 << 20) + 1), 1),
            "empty": b"",
            "short": SAMPLE[:100],
            "firmware": bytes(range(256)) * 9 + SAMPLE + bytes(range(256)),
            "several": log_of(SAMPLE, edid(2)),
        }
        for name, data in (loading | failing).items():
            with self.subTest(name):
                self.rig.file(data, name)
                has_loaded = self.agree(["convert", name], lambda: Image.load(name))
                self.assertEqual(has_loaded, name in loading)
        for name in "absent", ".", "/dev/zero":
            self.assertFalse(self.agree(["convert", name], lambda: Image.load(name)))
        for name, pick in ("several", 2), ("firmware", 1):
            words = ["convert", name, "--pick", pick]
            self.assertTrue(self.agree(words, lambda: Image.load(name, pick=pick)))
        self.agree(["convert", "padded", "--raw"], lambda: Image.load("padded", raw=True))

    def test_a_backup_that_looks_like_text_loads_whole_as_in_the_command(self):
        name = self.rig.file(b"00 " * 128, "backup-v1-20260101T000000Z-i2c-3-50-df90cc75.bin")
        self.assertTrue(self.agree(["convert", name, "--raw"], lambda: Image.load(name, raw=True)))
        self.assertTrue(self.agree(["convert", name], lambda: Image.load(name)))
        self.assertEqual(len(Image.load(name)), 384)

    def test_each_format_is_the_commands(self):
        name = self.rig.file(hdmi_edid())
        for form in "bin", "hex", "ihex", "srec", "c":
            text = Image.load(name).format(form)
            self.assertEqual(text, self.expect(0, "convert", name, "-f", form).out)
            self.assertEqual(bytes(Image.parse(text)), hdmi_edid())

    def test_fields_are_set_as_by_the_command_alone_and_together(self):
        name = self.rig.file(hdmi_edid())
        fields = {
            "--serial=1042": {"serial": 1042},
            "--serial-text=AB-1": {"serial_text": "AB-1"},
            "--date=2020-W53": {"date": datetime.date(2021, 1, 1)},
            "--maker=acm": {"maker": "acm"},
            "--product=0xffff": {"product": 0xFFFF},
            "--name=Bench": {"name": "Bench"},
            "--screen-size=310x176": {"screen_size": (310, 176)},
            "--physical-address=2.a.0.0": {"physical_address": "2.a.0.0"},
            f"--mode={MODELINE}": {"mode": MODELINE},
            "--add-mode=3840x2160@60": {"add_mode": ["3840x2160@60"]},
            "--audio=ac3,dts": {"audio": "ac3,dts"},
            "--hdr=on": {"hdr": True},
            "--rgb-only": {"rgb_only": True},
            "--input=digital": {"input": "digital"},
            "--drop-block=1": {"drop_block": 1},
            "--fit=128": {"fit": 128},
            "--audio=off": {"audio": False},
            "--audio=on": {"audio": "on"},
            "--input=analog": {"input": "analog"},
            "--date=2020-W07": {"date": (2020, 7)},
        }
        options = list(fields)
        succeeding = [[option] for option in options[:-2]] + [options[:14]]
        others = [
            options[-2:],
            *([first, second] for first in options[14:16] for second in options[7:13]),
        ]
        for chosen in succeeding + others:
            values = {key: value for option in chosen for key, value in fields[option].items()}
            with self.subTest(chosen):
                is_done = self.agree(
                    ["edit", name, *chosen], lambda: Image.load(name).edit(**values)
                )
                self.assertTrue(is_done or chosen in others)

    def test_a_new_edid_is_the_commands(self):
        words = ["create", "--mode", MODELINE, "--date", "2020-W07"]
        for more, kind in ([], {}), (["--analog"], {"analog": True}):
            self.assertTrue(
                self.agree(
                    words + more, lambda: Image.create(MODELINE, **kind).edit(date=(2020, 7))
                )
            )
        self.assertEqual(len(Image.create(MODELINE, hdmi=True)), 256)

    def test_repairs_are_the_commands(self):
        self.rig.file(unit(8), "sister")
        self.rig.file(edid(2), "stranger")
        worn = patched(unit(7), 40, 7)
        for data, words, options, is_repaired in (
            (BAD_HEADER, [], {}, True),
            (BAD_HEADER + b"\xff" * 128, [], {}, True),
            (BAD_CHECKSUM, [], {}, False),
            (BAD_CHECKSUM, ["--fix-checksum"], {"fix_checksum": True}, True),
            (
                hdmi_edid()[:-1] + b"?",
                ["--drop-bad-extensions"],
                {"drop_bad_extensions": True},
                True,
            ),
            (worn, ["--like=sister"], {"like": Image(unit(8))}, True),
            (worn, ["--like=sister"], {"like": map(Image, (edid(2), unit(8)))}, True),
            (worn, ["--like=stranger"], {"like": Image(edid(2))}, False),
            (patched(worn, 12, 9), ["--like=sister"], {"like": Image(unit(8))}, False),
            (hdmi_edid()[:128], ["--drop-bad-extensions"], {"drop_bad_extensions": True}, True),
            (
                b"EDID:\n" + log_of(hdmi_edid()[:128]),
                ["--drop-bad-extensions"],
                {"drop_bad_extensions": True},
                False,
            ),
            (log_of(*(patched(SAMPLE, at, 7) for at in (40, 60, 80))), [], {}, True),
        ):
            with self.subTest(words):
                name = self.rig.file(data)
                is_done = self.agree(
                    ["repair", name, *words], lambda: Image.load(name, vote=True).repair(**options)
                )
                self.assertEqual(is_done, is_repaired)

    def test_the_attributes_are_those_of_info(self):
        told = self.expect(0, "info", self.rig.file(unit(7)), "--json").json
        image = Image(unit(7))
        for key in "contents", "maker", "product", "serial", "name", "serial_text", "year", "week":
            self.assertEqual(getattr(image, key), told[key], key)

    def test_the_parts_are_those_of_the_command(self):
        told = self.expect(0, "parts", "--json").json["parts"]
        keys = "name maker size page_size write_cycle_us wp ddc1 returns_to_ddc1 full_datasheet"
        self.assertEqual(
            [dataclasses.astuple(part) for part in ddcprog.parts()],
            [tuple(part[key] for key in keys.split()) for part in told],
        )


class Values(PackageTest):
    def test_an_image_cannot_be_changed_in_place(self):
        image = Image(SAMPLE)
        self.assertEqual(image.edit(serial=5).serial, 5)
        with self.assertRaises(dataclasses.FrozenInstanceError):
            image.serial = 5
        self.assertEqual(bytes(image), SAMPLE)

    def test_an_edit_notes_what_was_lost(self):
        notes = Image(hdmi_edid()).edit(add_mode="3840x2160@60").edit(fit=128, serial=1).notes
        self.assertEqual(sum("3840x2160" in note.message for note in notes), 1, notes)

    def test_every_member_of_a_struct_that_the_library_returns_is_an_attribute(self):
        for struct, kind in {
            "bus": ddcprog.Bus,
            "check": ddcprog.Check,
            "detail": ddcprog.Finding,
            "edid": Image,
            "part": ddcprog.Part,
            "plan": ddcprog.Plan,
            "result": ddcprog.Result,
        }.items():
            members = dict(ddcprog._libddcprog.ffi.typeof(f"struct ddcprog_{struct}").fields)
            attributes = {field.name for field in dataclasses.fields(kind)}
            self.assertEqual(members.keys() - attributes, set(), struct)

    def test_a_repair_without_proof_notes_a_serial_that_is_lost(self):
        wiped = Image(patched(unit(7), 8, *b"\xff" * 16))
        repaired = wiped.repair(like=Image(unit(8)), fix_checksum=True)
        self.assertEqual(repaired.notes[0].cause, "unproved")
        self.assertIn("the unit's serial is lost", [note.message for note in repaired.notes])
        self.assertNotEqual(repaired.serial, 8)

    def test_what_is_no_edid_has_no_identity(self):
        for data, contents in (b"\xff" * 128, "blank"), (SPD, "spd"):
            image = Image(data)
            self.assertEqual((image.contents, image.serial, image.maker), (contents, None, None))

    def test_check_raises_the_first_fault_and_findings_lists_it(self):
        Image(SAMPLE).check()
        with self.fails("differs", "bad-checksum") as caught:
            Image(BAD_CHECKSUM).check()
        self.assertEqual(caught.exception.offset, 127)
        self.assertIn(caught.exception.message, [f.message for f in Image(BAD_CHECKSUM).findings])

    def test_a_fault_in_the_first_byte_has_the_offset_0(self):
        self.assertEqual(Image(BAD_HEADER).findings[0].offset, 0)

    def test_pick_takes_one_read_even_where_a_vote_is_allowed(self):
        reads = [patched(SAMPLE, offset, 7) for offset in (40, 60, 80)]
        self.assertEqual(bytes(Image.parse(log_of(*reads), pick=2, vote=True)), reads[1])

    def test_a_value_that_c_would_cut_short_is_refused(self):
        for field in (
            {"serial": 1 << 32},
            {"serial": -1},
            {"product": 1 << 16},
            {"name": "A\0B"},
            {"name": "\ud800"},
            {"screen_size": (1 << 32 | 310, 174)},
            {"physical_address": "1.0.0"},
            {"input": "vga"},
        ):
            with self.subTest(field), self.fails("bad-input", "usage"):
                Image(hdmi_edid()).edit(**field)

    def test_a_value_of_the_wrong_type_is_never_guessed_at(self):
        for field in {"serial": 1.5}, {"serial": "7"}, {"hdr": "off"}, {"rgb_only": "no"}:
            with self.subTest(field), self.assertRaises(TypeError):
                Image(hdmi_edid()).edit(**field)
        self.assertRaises(TypeError, Image, 128)

    def test_an_error_prints_no_control_character(self):
        with self.fails("bad-input", "file") as caught:
            Image.load("a\x1b[2J")
        self.assertIn(r"a\x1b[2J", str(caught.exception))

    def test_images_and_errors_can_be_sent_to_another_process(self):
        self.assertEqual(pickle.loads(pickle.dumps(Image(unit(7)))).serial, 7)
        with self.fails("bad-input", "several-edids") as caught:
            Image.parse(log_of(SAMPLE, edid(2)))
        self.assertEqual(pickle.loads(pickle.dumps(caught.exception)).hint, caught.exception.hint)
        self.assertIn("from 1 to 2", caught.exception.hint)
