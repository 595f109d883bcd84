# SPDX-License-Identifier: MIT
"""DDC1 and bit-banged I2C, through the real libgpiod."""

import re

from edids import BAD_CHECKSUM, SAMPLE, edid, numbered
from rig import SIZES, RigTest, needs

NO_EDID = bytes(range(3, 131))


class BitBanging(RigTest):
    def test_bit_banging_keeps_every_parts_minimum_times_at_both_speeds(self):
        for part, size in SIZES.items():
            for khz in (100, 400):
                with self.subTest(part=part, khz=khz):
                    socket, image = self.rig.socket(part=part, vclk=None, khz=khz), edid(
                        1, size // 128
                    )
                    device = socket.gpio("vclk") + f",speed={khz}k"
                    self.expect(0, "write", self.rig.file(image), "-d", device, "-p", part)
                    self.assertEqual(socket.memory, image)
                    self.assertEqual(
                        (socket.seen.violations, socket.seen.push_pull_requests), (0, 0)
                    )

    def test_lines_work_by_number_inverted_and_where_the_driver_reads_its_latch(self):
        socket = self.rig.socket(vclk=None, inverted_lines=1 << 2, reads_latch=1)
        device = "gpio,scl=gpiochip1:0,sda=/dev/gpiochip1:1,vclk=gpiochip1:2:inverted"
        self.expect(0, "write", self.rig.file(SAMPLE), "-d", device)
        self.assertEqual((socket.memory, socket.seen.vclk), (SAMPLE, 0))

    def test_clock_stretching_is_waited_for_with_a_bound(self):
        socket = self.rig.socket(contents=SAMPLE, stretch_us=200)
        self.assertEqual(self.expect(0, "read", "-d", socket.gpio()).out, SAMPLE)
        socket.configure(stretch_us=60_000_000)
        self.expect(3, "read", "-d", socket.gpio(), says="SCL stays low")

    def test_sda_that_rises_slowly_is_read_right_or_refused_until_the_speed_is_lowered(self):
        for rise_us in range(1, 8):
            socket = self.rig.socket(contents=NO_EDID, rise=f"{rise_us}us")
            outcome = self.rig.run("read", "-d", socket.gpio())
            self.assertIn((outcome.code, outcome.out), ((0, NO_EDID), (3, b"")), rise_us)
        self.assertIn("speed=", outcome.err)
        self.assertEqual(self.expect(0, "read", "-d", socket.gpio() + ",speed=20k").out, NO_EDID)

    def test_a_bus_held_low_by_the_part_is_recovered(self):
        socket = self.rig.socket(contents=bytes(128), vclk="vsync")
        self.assertEqual(self.expect(0, "read", "-d", socket.gpio()).out, bytes(128))

    def test_a_stuck_line_is_told_from_an_absent_part(self):
        for mask, name in ((1, "SCL"), (2, "SDA")):
            socket = self.rig.socket(low_lines=mask)
            self.expect(3, "read", "-d", socket.gpio(), says=f"{name} stays low")
        socket.configure()
        socket.seen.is_absent = 1
        self.expect(3, "read", "-d", socket.gpio(), says="no answer")

    def test_a_wrong_line_is_refused_before_any_pin_moves(self):
        socket = self.rig.socket()
        self.rig.socket(2)
        for code, lines, says in (
            (3, "scl=SCL1,sda=gpiochip1:99", "no line 99"),
            (3, "scl=SCL1,sda=gpiochip9:1", "gpiochip9"),
            (3, "scl=SCL1,sda=NOWHERE", "NOWHERE"),
            (3, "scl=SCL1,sda=SDA1,vclk=HELD1", "heartbeat-led"),
            (2, "scl=SCL1,sda=gpiochip1:0", "twice"),
            (2, "scl=SCL1,sda=COMMON", "several"),
            (2, "sda=SDA1,vclk=VCLK1", "needs a line for scl"),
            (2, "scl=SCL1,sda=SDA1,wp=WP1", "-p"),
        ):
            self.expect(code, "read", "-d", "gpio," + lines, says=says)
        self.expect(2, "read", "--ddc1", "-d", socket.gpio(), says="needs a line for vclk")
        self.assertEqual(socket.seen.line_requests, 0)


class Ddc1(RigTest):
    def test_ddc1_needs_only_vclk_and_sda_and_never_lowers_scl(self):
        for bus in ("gpio", "1", "gpio,scl=SCL1"):
            socket = self.rig.socket(contents=SAMPLE, vclk=None, ninth="varies")
            device = bus + socket.lines("vclk", "sda")
            for _ in range(2):
                self.assertEqual(self.expect(0, "read", "--ddc1", "-d", device).out, SAMPLE)
            seen = socket.seen
            self.assertEqual((seen.scl_falls, seen.adapter_opens, seen.violations), (0, 0, 0))

    def vclk_period_us(self, bus, keys="", **faults):
        socket = self.rig.socket(contents=SAMPLE, vclk=None, **faults)
        device = bus + socket.lines("vclk", "sda") + keys
        self.assertEqual(self.expect(0, "read", "--ddc1", "-d", device).out, SAMPLE)
        return socket.seen.vclk_span_us / (socket.seen.vclk_rises - 1)

    def test_only_slow_lines_get_a_slower_vclk(self):
        self.assertLess(self.vclk_period_us("gpio"), 11)
        self.assertGreater(self.vclk_period_us("gpio", rise="10us"), 20)

    def test_a_stream_of_zeros_warns_that_a_missing_pull_up_reads_the_same(self):
        for rise, warns in (("5ms", True), ("2us", False)):
            socket = self.rig.socket(contents=SAMPLE, vclk=None, ninth="low", rise=rise)
            device = "gpio" + socket.lines("vclk", "sda", "power")
            outcome = self.expect(0, "read", "--ddc1", "-d", device, "--length", 1)
            self.assertEqual("pull-up on SDA" in outcome.err, warns, rise)

    def test_speed_sets_the_vclk_period_also_beside_an_adapter(self):
        for bus in ("gpio", "1"):
            self.assertAlmostEqual(self.vclk_period_us(bus, ",speed=10k"), 102, delta=2)
            self.assertAlmostEqual(
                self.vclk_period_us(bus, ",speed=1k", rise="400us"), 1002, delta=2
            )
        self.assertEqual(self.vclk_period_us("gpio", ",speed=400k"), self.vclk_period_us("gpio"))
        self.expect(2, "read", "-d", "1,speed=10k,vclk=VCLK1", says="its driver")

    def test_verify_compares_the_base_block_of_the_stream(self):
        socket = self.rig.socket(part="24LCS22A", contents=edid(1, 2), vclk=None)
        words = ("verify", "--ddc1", "-d", socket.gpio("vclk"), "--json")
        self.expect(0, *words, self.rig.file(edid(1, 2)), says="only the base block")
        result = self.expect(1, *words, self.rig.file(numbered(edid(1, 2), 3))).json
        self.assertEqual(result["differences"][0]["field"], "serial number")

    def test_after_i2c_only_a_power_cycle_brings_ddc1_back(self):
        socket = self.rig.socket(contents=NO_EDID, vclk=None)
        self.expect(0, "read", "-d", 1)
        self.expect(3, "read", "--ddc1", "-d", socket.gpio("vclk"), says="power cycle")
        result = self.expect(0, "read", "--ddc1", "-d", socket.gpio("vclk", "power"), "--json").json
        self.assertEqual((result["data"], result["ddc1_start"]), (NO_EDID.hex(), "power-up"))

    def test_silence_after_a_power_cycle_is_blamed_on_the_wires(self):
        socket = self.rig.socket(contents=SAMPLE, vclk="low")
        said = self.expect(3, "read", "--ddc1", "-d", socket.gpio("vclk", "power"), "--json").json
        self.assertEqual(said["cause"], "silent")
        self.assertRegex(said["hint"], "^check the wires to VCLK and SDA.*MCP2221")

    def test_a_stream_that_is_a_clock_late_is_not_framed_from_power_up(self):
        for contents, start in ((SAMPLE, "found"), (BAD_CHECKSUM, "assumed")):
            socket = self.rig.socket(contents=contents, vclk=None, inverted_lines=1 << 2)
            said = self.expect(0, "read", "--ddc1", "-d", socket.gpio("vclk", "power"), "--json")
            self.assertEqual((said.json["data"], said.json["ddc1_start"]), (contents.hex(), start))

    def test_an_edid_that_is_stored_out_of_place_is_read_as_it_is_stored(self):
        rotated = SAMPLE[5:] + SAMPLE[:5]
        socket = self.rig.socket(contents=rotated, vclk=None)
        device = socket.gpio("vclk", "power")
        self.assertEqual(self.expect(0, "read", "--ddc1", "-d", device).out, rotated)

    def test_an_assumed_start_is_said_even_when_quiet(self):
        socket = self.rig.socket(contents=NO_EDID, vclk=None)
        self.expect(0, "read", "--ddc1", "-q", "-d", socket.gpio("vclk"), says="start is assumed")


class Trace(RigTest):
    def decode(self, annotation):
        return self.rig.tool(
            "sigrok-cli",
            "-I",
            "vcd",
            "-i",
            "t.vcd",
            "-P",
            "i2c:scl=scl:sda=sda,eeprom24xx",
            "-A",
            annotation,
        ).decode()

    @needs("sigrok-cli")
    def test_sigrok_reads_the_operations_that_were_asked_for(self):
        socket = self.rig.socket(vclk=None)
        for device in ("sim:part", socket.gpio("vclk")):
            self.expect(0, "write", self.rig.file(SAMPLE), "-d", device, "--trace", "t.vcd")
            memory, order = bytearray(b"\xff" * 128), []
            operations = self.decode("eeprom24xx=ops")
            for offset, data in re.findall(r"write \(addr=(\w+), \d+ bytes?\): (.*)", operations):
                data, offset = bytes.fromhex(data), int(offset, 16)
                memory[offset : offset + len(data)] = data
                order.append((offset, len(data)))
            self.assertEqual((bytes(memory), len(order), order[-1]), (SAMPLE, 18, (127, 1)))
            self.assertIn("read (addr=00, 128 bytes): " + SAMPLE[:127].hex(" ").upper(), operations)

    def test_a_trace_names_the_pins(self):
        self.expect(0, "read", "-d", "sim:part", "--trace", "t.vcd")
        names = re.findall(r"\$var wire 1 \S+ (\w+)", (self.rig.root / "t.vcd").read_text())
        self.assertEqual(names[:4], ["scl", "sda", "vclk", "wp"])

    def test_a_trace_of_an_adapter_or_onto_a_full_disk_is_an_error(self):
        self.rig.socket()
        self.expect(2, "read", "-d", 1, "--trace", "t.vcd", says="cannot be traced")
        self.expect(2, "read", "-d", "sim:part", "--trace", "/dev/full", says="trace")
