# SPDX-License-Identifier: MIT
"""Job files, units with several inputs, and a bay's button and lamps."""

import time

from edids import SAMPLE, edid, numbered
from stations import BLANK, COUNTER, StationTest, eventually, fields, serial_of

HDMI = edid(4, 2)
JOB = """\
# Two inputs.
[job]
ledger = ../ledger
order = WO-1
serial-start = 1000
lock = yes

[input VGA]
template = vga.bin
part = 24LCS21A

[input HDMI1]
template = hdmi.bin
part = 24C02
lock = no

[bay left]
VGA = 1
HDMI1 = 2
"""
PRESSED, RELEASED, BOUNCING = "012"
PANEL = "start = START1:inverted\nbusy = BUSY1\npass = PASS1\nfail = gpiochip1:11\n"


class JobTest(StationTest):
    def job(self, text=JOB):
        self.rig.file(SAMPLE, "jobs/vga.bin")
        self.rig.file(HDMI, "jobs/hdmi.bin")
        return ("batch", "--job", self.rig.file(text, "jobs/tv.job"))

    def tray(self, code, *more, text=JOB, **how):
        return self.expect(code, *self.job(text), "--once", "--json", *more, **how).json_lines

    def unit(self, vga=None, hdmi=None):
        return (
            self.rig.socket(1, wp="low", **vga or {}),
            self.rig.socket(2, part="24C02", **hdmi or {}),
        )


class Inputs(JobTest):
    def test_every_input_gets_the_serial_in_its_own_template(self):
        vga, hdmi = self.unit()
        (report,) = self.tray(0, "--operator", "night shift", "--station", "S1", "--fuse-only")
        self.assertEqual((vga.memory, hdmi.memory), (numbered(SAMPLE, 1000), numbered(HDMI, 1000)))
        self.assertEqual(
            fields(report["inputs"], "input", "lock"),
            [("VGA", "fuse-only"), ("HDMI1", "not-tried")],
        )
        self.assertEqual(
            fields(
                self.units(), "unit", "input", "template", "bay", "order", "operator", "station"
            ),
            [
                (1, name, f"jobs/{file}.bin", "left", "WO-1", "night shift", "S1")
                for name, file in (("VGA", "vga"), ("HDMI1", "hdmi"))
            ],
        )
        self.assertEqual(self.tray(0)[0]["result"], "already-done")
        self.assertEqual(self.summary()["units"], 1)

    def test_require_proof_does_not_apply_to_an_input_that_is_not_locked_or_is_fuse_only(self):
        for text, lock in (
            (JOB, "proved"),
            (JOB.replace("21A", "21A\nfuse-only = yes"), "fuse-only"),
        ):
            self.unit()
            (report,) = self.tray(0, "--require-proof", text=text)
            self.assertEqual(fields(report["inputs"], "lock"), [(lock,), ("not-tried",)])

    def test_no_fuse_is_set_unless_every_input_is_right(self):
        for fault in ({"stuck": f"0xfe:0:{~HDMI[0xFE] & 1}"}, {"wp": "high"}, {"pull": 60}):
            vga, hdmi = self.unit(hdmi=fault)
            (report,) = self.tray(1)
            self.assertEqual((vga.seen.fuse_writes, vga.memory), (0, BLANK), fault)
            self.assertEqual((report["socket"], report["inputs"][0]["cause"]), ("2", "other-input"))
        self.assertEqual({row["result"] for row in self.units()}, {"failed"})

    def test_a_dead_input_spends_no_serial(self):
        vga, hdmi = self.unit()
        hdmi.seen.is_absent = 1
        (report,) = self.tray(1)
        self.assertEqual(
            (report["cause"], report["serial"], vga.memory), ("no-answer", None, BLANK)
        )

    def test_a_kill_between_the_fuses_is_finished_under_the_same_serial(self):
        self.unit(vga={"signal": 9, "signal_cycle": 17})
        self.tray(-9)
        self.rig.file("part=24LCS21A vclk=high wp=low", "socket1.conf")
        self.assertEqual(fields(self.tray(0), "serial", "attempt"), [(1000, 2)])

    def test_parts_of_two_units_do_not_pass_as_one(self):
        for _ in range(2):
            self.unit()
            self.tray(0)
        first = {"contents": numbered(SAMPLE, 1000), "fuse": True}
        self.unit(first, {"contents": numbered(HDMI, 1001)})
        self.assertIn("belongs to unit 2", self.tray(1, "--rework")[0]["message"])
        vga, hdmi = self.unit(first)
        self.assertEqual(self.tray(1)[0]["cause"], "mismatch")
        self.tray(0, "--rework")
        self.assertEqual(hdmi.memory, numbered(HDMI, 1000))

    def test_a_unit_arrives_and_leaves_only_with_all_its_inputs(self):
        vga, hdmi = self.unit()
        hdmi.seen.is_absent = 1
        running = self.follow(*self.job())
        running.event("waiting")
        for serial in (1000, 1001):
            hdmi.insert()
            self.assertEqual(running.unit()["serial"], serial)
            vga.insert()
            probes = vga.seen.transfers
            eventually(lambda: vga.memory == BLANK and vga.seen.transfers > probes + 8)
            self.assertEqual(vga.memory, BLANK)

    def test_a_verdict_goes_with_the_first_input_that_leaves(self):
        vga, hdmi = self.unit()
        running = self.follow(*self.job())
        running.event("waiting")
        running.event("pass")
        hdmi.insert()
        self.assertEqual(running.event("waiting")["message"], "remove VGA")
        vga.seen.is_absent = 1
        running.until(lambda item: item.get("message") == "waiting for VGA")
        self.assertEqual(hdmi.memory, b"\xff" * 256)


class Files(JobTest):
    def test_a_job_file_loads_as_windows_editors_save_it(self):
        self.unit()
        plain = self.tray(0, "--dry-run")
        text = JOB.replace("lock = yes", "  Lock=YES ; always").replace("vga.bin", '"vga.bin"')
        text = text.replace("[input VGA]", "[Input  VGA ] ; analog").replace("\n", " \r\n")
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le"):
            self.assertEqual(self.tray(0, "--dry-run", text=text.encode(encoding)), plain)

    def test_any_character_survives_utf_16(self):
        name = "J\u00e9 \u5f35 \U00020bb7"
        for encoding in ("utf-16", "utf-16-be"):
            self.unit()
            text = JOB.replace("order = WO-1", f"operator = {name}")
            self.assertEqual(self.tray(0, text=text.encode(encoding))[0]["operator"], name)

    def test_a_mistake_is_named_with_its_line_before_anything_is_touched(self):
        sockets = self.unit()
        for old, new, line, says in (
            ("order", "oder", 4, "no key 'oder'"),
            ("order = WO-1", "order", 4, "neither"),
            ("order = WO-1", "lock = no", 6, "already set on line 4"),
            ("= 1000", "= many", 5, "needs a number"),
            ("= yes", "= perhaps", 6, "not a value"),
            ("hdmi.bin", "hdmi.bim", 13, "cannot read jobs/hdmi.bim"),
            ("template = hdmi.bin", "", 12, "no template"),
            ("24C02", "24C03", 14, "no part"),
            ("lock = no", "count = 2", 15, "same for every input"),
            ("lock = no", "name = TV\nphysical-address = 9", 16, "not a physical address"),
            ("order = WO-1", "name = A name that is too long", 4, "characters"),
            ("[bay left]", "[tray]", 17, "no section"),
            ("HDMI1 = 2", "", 17, "no socket for 'HDMI1'"),
            ("HDMI1 = 2", "HDMI2 = 2", 19, "no key or input"),
            ("HDMI1 = 2", "HDMI1 = /dev/i2c-1", 19, "same socket"),
            ("HDMI1 = 2", "HDMI1 = 1,addr=0x51", 19, "on one bus"),
            ("HDMI1 = 2", "HDMI1 = 2\nbusy = PASS1\npass = PASS1:inverted", 21, "used twice"),
        ):
            (report,) = self.tray(2, text=JOB.replace(old, new), says=says)
            self.assertEqual(report["line"], line, says)
        self.assertEqual([socket.seen.adapter_opens for socket in sockets], [0, 0])
        self.assertFalse((self.rig.root / "ledger").exists())

    def test_the_command_line_overrides_the_job_file_and_a_dry_run_touches_nothing(self):
        sockets = self.unit()
        text = JOB.replace("lock = no", "lock = no\nname = Inner\nmaker = LEN\ndate = 2020-W02")
        more = ("--dry-run", "--serials", self.rig.file("A1\n", "list"), "--name", "Outer")
        text = text.replace("hdmi.bin", "vga.bin").replace("order = WO-1", "date = 2026-W07")
        (report,) = self.tray(0, *more, text=text)
        self.assertEqual(
            fields([report], "serial", "serial_text", "ledger_is_new"), [(None, "A1", True)]
        )
        vga, hdmi = (bytes.fromhex(item["image"]) for item in report["inputs"])
        self.assertEqual((vga[95:101], hdmi[95:101]), (b"Outer\n",) * 2)
        self.assertEqual((vga[8:10], hdmi[8:10]), (SAMPLE[8:10], b"\x30\xae"))
        self.assertEqual((vga[16:18], hdmi[16:18]), (bytes([7, 36]), bytes([2, 30])))
        self.assertEqual([socket.seen.transfers for socket in sockets], [0, 0])
        self.assertFalse((self.rig.root / "ledger").exists())

    def test_a_counter_on_the_command_line_replaces_the_scanner_and_its_label_rules(self):
        self.unit()
        text = JOB.replace("serial-start = 1000", "scanner = -\nlabel = A(.*)\nlabel-number = \\1")
        self.assertEqual(self.tray(0, "--dry-run", "--serial-start", 7, text=text)[0]["serial"], 7)

    def test_paths_and_commands_are_relative_to_the_job_file_and_a_command_is_not_cut(self):
        command = f"true {'x' * 300} ; echo A1 # a remark"
        text = "[job]\ntemplate=vga.bin\ndevice=sim:a\nledger=l\njson=yes\n"
        text += f"serial-command={command} >&2\n"
        text = text.replace("echo A1", "test -f tv.job && echo A1")
        self.assertEqual(self.expect(0, *self.job(text), "--once").json["serial_text"], "A1")
        self.assertTrue((self.rig.root / "jobs/a").exists() and (self.rig.root / "jobs/l").exists())

    def test_the_count_of_an_order_spans_its_runs(self):
        order = (*COUNTER, "--order", "A", "--count", 3)
        self.once(0, self.sockets(2), *order)
        self.once(0, self.sockets(1), *COUNTER, "--order", "B")
        sockets = self.sockets(3)
        self.once(0, sockets, *order, says="has 2 of 3")
        self.assertEqual(sorted(map(serial_of, sockets)), [4, 0xFFFFFFFF, 0xFFFFFFFF])
        self.assertIn(
            "complete", self.expect(0, *self.words(self.sockets(1), *order)).json["message"]
        )


class Panel(JobTest):
    def set_start(self, level, reads=0):
        with (self.rig.root / "START1.levels").open("a") as levels:
            levels.write(level)
        path = self.rig.root / "START1.reads"
        eventually(lambda: not reads or path.read_text().endswith(level * reads))

    def lamps(self):
        paths = (self.rig.root / f"{name}1.levels" for name in ("BUSY", "PASS", "FAIL"))
        return [path.read_text() for path in paths]

    def test_start_replaces_detection_and_the_verdict_stays_lit(self):
        vga, hdmi = self.unit()
        self.set_start(PRESSED)
        running = self.follow(*self.job(JOB + PANEL))
        running.event("waiting")
        for level in (PRESSED, RELEASED, BOUNCING):
            self.set_start(level, reads=20)
        self.assertEqual((vga.seen.transfers, self.lamps()), (0, ["", "", ""]))
        self.set_start(PRESSED)
        running.event("pass")
        vga.seen.is_absent = hdmi.seen.is_absent = 1
        self.set_start(RELEASED)
        running.until(lambda item: item.get("message") == "waiting for start")
        self.set_start(RELEASED, reads=20)
        self.assertEqual(self.lamps(), ["10", "1", ""])
        self.set_start(PRESSED)
        running.event("fail")
        self.set_start(RELEASED, reads=90)
        self.assertEqual(running.seen[-1]["event"], "fail", "a dead part has not left")
        self.assertEqual((self.lamps(), running.stop()), (["1010", "10", "1"], 1))
        self.assertEqual([row["cause"] for row in self.units()], [None, None] + ["no-answer"] * 2)

    def test_with_no_start_line_the_pass_lamp_goes_out_when_an_input_leaves(self):
        vga, hdmi = self.unit()
        running = self.follow(*self.job(JOB + "pass = PASS1\n"))
        running.event("pass")
        vga.seen.is_absent = 1
        running.until(lambda item: item.get("message") == "remove HDMI1")
        self.assertEqual((self.rig.root / "PASS1.levels").read_text(), "10")

    def test_the_last_verdict_stays_lit_for_two_seconds(self):
        self.unit()
        began = time.monotonic()
        self.tray(0, text=JOB + PANEL)
        self.assertGreaterEqual(time.monotonic() - began, 2)
        self.assertEqual(self.lamps(), ["10", "1", ""])

    def test_a_gpio_line_that_cannot_be_opened_closes_its_bay(self):
        self.unit()
        for line, code, says in (("HELD1", 3, "heartbeat-led"), ("gpiochip1", 2, "names no line")):
            (report,) = self.tray(code, text=f"{JOB}busy = {line}\n", says=says)
            self.assertEqual(report["line"], 20)
