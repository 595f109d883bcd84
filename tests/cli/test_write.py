# SPDX-License-Identifier: MIT
"""The write procedure, through the real i2c-dev code."""

import errno
import os
import resource
import shlex
import signal

from edids import SAMPLE, SPD, edid, hdmi_forum_edid, numbered, patched, summed
from rig import CORPUS, IS_THOROUGH, SIZES, RigTest, native_only, needs, needs_corpus

BLANK = b"\xff" * 128
QUIRKS = [
    *(
        {"nack_errno": number}
        for number in (errno.ENXIO, errno.EREMOTEIO, errno.EIO, errno.ETIMEDOUT, errno.EAGAIN)
    ),
    *({"max_read": size} for size in (4, 12, 16, 32)),
    {"max_write": 4},
    {"max_write": 10},
    {"max_messages": 1},
    {"max_messages": 2},
    {"smbus": 1},
    {"smbus": 2},
    {"refuses_rdwr": 1},
    {"refuses_rdwr": 2, "stops_between": 1},
    {"hides_nack": 1},
    {"hides_nack": 2, "stops_between": 1},
    {"splits_writes": 1},
    {"garbles": 1},
    {"garbles": 2, "smbus": 1},
    {"miss_start": "yes"},
    {"noise": 10},
    {"twr": "10ms"},
    {"vclk": "vsync"},
    {"vclk": "vsync", "vsync_low": "12ms"},
    {"khz": 400},
]


class Writing(RigTest):
    def write(self, code, socket, image, *more, says=""):
        return self.expect(code, "write", self.rig.file(image), "-d", socket.bus, *more, says=says)

    def test_every_part_is_written_named_or_not(self):
        for part, size in SIZES.items():
            for naming in ((), ("-p", part.lower())):
                with self.subTest(part=part, naming=naming):
                    socket, image = self.rig.socket(part=part), edid(1, size // 128)
                    self.write(0, socket, image, *naming)
                    self.assertEqual(socket.memory, image)
                    self.assertEqual(self.expect(0, "read", "-d", 1, *naming).out, image)
                    self.assertEqual(socket.seen.violations, 0)

    def test_a_write_succeeds_despite_each_adapter_quirk(self):
        for quirk in QUIRKS:
            with self.subTest(**quirk):
                socket = self.rig.socket(part="24LCS22A", contents=edid(1, 2), **quirk)
                self.write(0, socket, edid(2, 2))
                self.assertEqual(socket.memory, edid(2, 2))
                self.assertIn(edid(1, 2), self.rig.backups())
                self.assertEqual(self.expect(0, "read", "-d", 1).out, edid(2, 2))
                seen = socket.seen
                self.assertEqual(
                    (
                        seen.empty_messages,
                        seen.adapter_settings,
                        seen.segment_messages,
                        seen.unselected_messages,
                        seen.shared_fuse_writes,
                    ),
                    (0,) * 5,
                )

    @native_only
    @needs("i2cdump")
    def test_i2cdump_reads_what_was_written(self):
        self.write(0, self.rig.socket(), SAMPLE)
        rows = self.rig.tool("i2cdump", "-y", "-r", "0-127", 1, "0x50", "b").splitlines()[1:]
        self.assertEqual(bytes.fromhex("".join(row[4:52].decode() for row in rows)), SAMPLE)

    @needs_corpus
    def test_real_edids_come_back_identical(self):
        count = 0
        for path in sorted((CORPUS / "bin").glob("*.bin"))[:: 1 if IS_THOROUGH else 6]:
            image = path.read_bytes()
            if path.name.startswith(("broken", "odd", "made")) or len(image) > 512:
                continue
            with self.subTest(path.name):
                socket = self.rig.socket(
                    part={128: "24LCS21A", 256: "24LCS22A"}.get(len(image), "CAT24C208")
                )
                self.write(0, socket, image)
                self.assertEqual(socket.memory[: len(image)], image)
                self.assertEqual(self.expect(0, "read", "-d", 1).out, image)
                count += 1
        self.assertGreater(count, 0)

    def test_only_differing_pages_cost_a_cycle(self):
        socket = self.rig.socket(contents=SAMPLE)
        self.write(0, socket, SAMPLE, says="nothing was written")
        self.assertEqual((socket.seen.write_cycles, self.rig.backups()), (0, []))
        result = self.write(0, socket, numbered(SAMPLE, 5), "--json").json
        self.assertEqual((socket.seen.write_cycles, result["pages_written"]), (2, 2))
        self.assertAlmostEqual(result["write_cycle_us"], 3000, delta=400)

    def test_7fh_goes_last_and_alone_with_wp_low(self):
        socket = self.rig.socket(part="24LCS22A", wp="low", wp_upper="yes")
        self.write(0, socket, edid(1, 2))
        self.assertEqual((socket.seen.fuse_writes, socket.seen.shared_fuse_writes), (1, 0))
        self.assertEqual(bytes(socket.seen.before_fuse[0])[:256], patched(edid(1, 2), 127, 255))

    def test_a_protected_part_is_exit_4_however_it_answers(self):
        for answer in ("ack", "busy", "nack"):
            for cause in ({"wp": "low", "fuse": True}, {"vclk": "low"}):
                with self.subTest(answer=answer, **cause):
                    socket = self.rig.socket(contents=edid(1), protected=answer, **cause)
                    self.write(4, socket, edid(2), "-p", "24LCS21A", says="WP (pin 3)")
                    self.assertEqual(socket.memory, edid(1))

    def test_the_hint_for_a_write_protected_monitor_names_its_service_menu(self):
        for adapter, is_named in (("i915 gmbus dpb", True), ("bench adapter", False)):
            socket = self.rig.socket(contents=edid(1), vclk="low", adapter=adapter)
            said = self.write(4, socket, edid(2), "-p", "24LCS21A", "--json").json
            self.assertEqual("service menu" in said["hint"], is_named)
            said = self.expect(
                0, "diagnose", "--write-test", "-d", 1, "-p", "24LCS21A", "--json"
            ).json
            self.assertEqual("service menu" in said["findings"][-1]["hint"], is_named)

    def test_an_analog_edid_for_a_digital_connector_gets_a_warning(self):
        analog, digital = (summed(patched(SAMPLE, 0x14, value)) for value in (0x0E, 0x80))
        earlier = summed(patched(digital, 12, 1))
        for number, (name, image, is_warned) in enumerate(
            (
                ("HDMI-A-1", analog, True),
                ("DVI-D-1", analog, True),
                ("HDMI-A-2", digital, False),
                ("DVI-I-1", analog, False),
                ("VGA-1", analog, False),
            ),
            1,
        ):
            socket = self.rig.socket(number, contents=earlier, adapter="i915 gmbus dpb")
            self.rig.connector(f"card0-{name}", earlier, ddc=number)
            self.assertEqual(
                "analog input" in self.write(0, socket, image, "-q").err, is_warned, name
            )

    def test_a_monitor_that_is_analog_already_gets_no_warning_of_its_connector(self):
        analog = summed(patched(SAMPLE, 0x14, 0x0E))
        socket = self.rig.socket(contents=analog, adapter="i915 gmbus dpb")
        self.rig.connector("card0-HDMI-A-1", analog, ddc=1)
        self.assertNotIn("analog input", self.write(0, socket, summed(patched(analog, 12, 5))).err)

    def test_an_erase_warns_of_a_larger_part_unless_it_found_the_end(self):
        for part, is_warned in (("24LCS21A", False), ("24C02", True), ("CAT24C208", True)):
            self.rig.socket(part=part, contents=SAMPLE)
            self.assertEqual("keeps the rest" in self.expect(0, "erase", "-d", 1).err, is_warned)

    def test_one_byte_of_data_on_a_blank_part_is_not_taken_for_a_stuck_bit(self):
        contents = patched(BLANK * 2, 40, 0xF8)
        socket = self.rig.socket(part="24C02", contents=contents)
        self.write(7, socket, SAMPLE, says="not an EDID")
        self.assertEqual(socket.memory, contents)

    def test_an_edit_that_outgrows_its_part_is_refused_before_any_write(self):
        digital = summed(patched(SAMPLE, 0x14, 0x80))
        for upper, naming in (("mirror", ()), ("nack", ()), ("blank", ("-p", "24LCS21A"))):
            socket = self.rig.socket(contents=digital, upper=upper)
            said = self.expect(7, "edit", "--hdr", "on", "-d", 1, "--json", *naming).json
            self.assertEqual((said["cause"], socket.seen.write_cycles), ("too-small", 0))

    def test_a_stuck_bit_restores_the_contents_and_sets_no_fuse(self):
        socket = self.rig.socket(stuck="0x21:0:0")
        self.write(5, socket, patched(SAMPLE, 0x21, 1), "--raw", says="21h")
        self.assertEqual(socket.seen.fuse, 0)
        socket = self.rig.socket(stuck="0x06:0:1")
        self.write(5, socket, patched(SAMPLE, 6, 0), "--raw", says="06h")
        self.assertEqual((socket.memory, socket.seen.fuse), (BLANK, 0))

    def test_a_pulled_part_is_exit_6_and_the_command_given_restores_it(self):
        socket = self.rig.socket(contents=edid(1), pull=22)
        message = self.write(6, socket, edid(2), "--json", "--backup", "it's old").json["message"]
        self.assertNotIn(socket.memory, (edid(1), edid(2)))
        socket.configure()
        self.expect(0, *shlex.split(message.split("with: ddcprog ")[1]))
        self.assertEqual(socket.memory, edid(1))

    def test_a_small_part_is_found_out_whatever_lies_above(self):
        for upper in ("mirror", "blank", "nack"):
            for contents in (BLANK, edid(1), edid(2, 2)[:128]):
                with self.subTest(upper=upper, contents=contents[8:12]):
                    socket = self.rig.socket(contents=contents, upper=upper, wp="low")
                    self.write(7, socket, edid(2, 2), says="128 bytes")
                    self.assertEqual((socket.memory, socket.seen.fuse), (contents, 0))

    def test_long_edids_use_the_segment_pointer(self):
        for image in (edid(1, 3), edid(1, 4), hdmi_forum_edid(4)):
            socket = self.rig.socket(part="CAT24C208")
            self.write(0, socket, image)
            self.assertEqual(socket.memory[: len(image)], image)
            self.assertEqual(self.expect(0, "read", "-d", 1).out, image)

    def test_a_part_that_ignores_the_segment_is_not_overwritten(self):
        for contents in (b"\xff" * 256, edid(1, 2), edid(3, 4)[:256]):
            for habit in (
                {"ignore_segment": "yes"},
                {},
                {"ignore_segment": "yes", "hides_nack": 2},
            ):
                socket = self.rig.socket(part="24C02", contents=contents, **habit)
                self.write(7, socket, edid(2, 4))
                self.assertEqual(socket.memory, contents)
                self.assertLessEqual(len(self.expect(0, "read", "-d", 1).out), 256)

    def test_a_range_round_trips(self):
        socket = self.rig.socket(contents=SAMPLE)
        self.write(0, socket, bytes(range(20)), "--offset", "0x15", "--length", 13)
        self.assertEqual(socket.memory, patched(SAMPLE, 0x15, *range(13)))
        self.assertEqual(
            self.expect(0, "read", "-d", 1, "--offset", 21, "--length", 13).out, bytes(range(13))
        )
        self.expect(0, "verify", "image.bin", "-d", 1, "--offset", 21, "--length", 13)

    def test_verify_gives_the_parts_offset_of_the_first_difference_in_a_range(self):
        self.rig.socket(contents=SAMPLE)
        wanted = self.rig.file(SAMPLE[32:34] + bytes(value ^ 1 for value in SAMPLE[34:36]))
        said = self.expect(1, "verify", wanted, "--offset", 32, "-d", 1, "--json").json
        self.assertEqual(said["offset"], 34)

    def test_dry_run_leaves_no_trace(self):
        socket = self.rig.socket(contents=SAMPLE)
        plan = self.write(0, socket, numbered(SAMPLE, 1), "--dry-run", "--lock", "--json").json
        self.assertEqual((plan["pages_planned"], plan["fuse_planned"]), (2, True))
        self.assertEqual((socket.seen.write_cycles, self.rig.backups()), (0, []))

    def test_verify_shows_differences_and_then_that_an_erased_part_is_blank(self):
        socket = self.rig.socket(part="24C02", contents=edid(1, 2))
        self.expect(1, "verify", "--blank", "-d", 1)
        table = self.expect(1, "verify", self.rig.file(numbered(edid(1, 2), 1)), "-d", 1).out
        self.assertRegex(table.decode(), r"000Ch +01h .* serial number")
        self.expect(0, "erase", "-d", 1)
        self.expect(0, "verify", "--blank", "-d", 1)
        self.assertEqual((socket.memory, self.rig.backups()), (BLANK * 2, [edid(1, 2)]))

    def test_wired_pins_are_left_protecting(self):
        socket = self.rig.socket(contents=edid(1), fuse=True, vclk=None, wp=None)
        device = socket.bus + socket.lines("vclk", "wp")
        self.expect(0, "read", "-d", device, "-p", "24LCS21A")
        self.assertEqual(socket.seen.vclk_rises, 0)
        self.expect(0, "write", self.rig.file(edid(2)), "-d", device, "-p", "24LCS21A")
        self.assertEqual((socket.memory, socket.seen.vclk, socket.seen.wp), (edid(2), 0, 0))


class SafetyChecks(RigTest):
    def refused_until_forced(self, socket, says):
        earlier, image = socket.memory, self.rig.file(SAMPLE)
        for flags in ((), ("--raw",), ("-y",)):
            self.expect(7, "write", image, "-d", 1, *flags, says=says)
        self.expect(7, "erase", "-d", 1, says=says)
        self.assertEqual((socket.memory, socket.seen.write_cycles), (earlier, 0))
        self.expect(0, "write", image, "-d", 1, "--force")
        self.assertEqual((socket.memory[:128], socket.seen.segment_messages), (SAMPLE, 0))

    def test_a_pc_smbus_is_refused_until_forced(self):
        self.refused_until_forced(self.rig.socket(adapter="SMBus I801 adapter at f040"), "SMBus")

    def test_a_bus_inside_a_graphics_card_is_refused_until_forced(self):
        self.refused_until_forced(self.rig.socket(adapter="AMDGPU SMU 0"), "graphics card")

    def test_a_memory_module_is_refused_until_forced(self):
        self.refused_until_forced(self.rig.socket(part="24C02", contents=SPD), "memory module")

    def test_foreign_contents_are_refused_until_forced_or_named(self):
        self.refused_until_forced(self.rig.socket(contents=bytes(range(64, 192))), "not an EDID")
        self.rig.socket(contents=bytes(range(64, 192)))
        self.expect(0, "write", "image.bin", "-d", 1, "-p", "24LCS21A")

    def test_a_part_with_a_bound_driver_is_refused_until_forced(self):
        client = self.rig.root / "sys/bus/i2c/devices/1-0050"
        client.mkdir(parents=True)
        (client / "driver").symlink_to("../../drivers/at24")
        self.refused_until_forced(self.rig.socket(has_driver=1), "at24")

    def test_0x30_is_never_sent_on_a_pc_smbus(self):
        socket = self.rig.socket(part="CAT24C208", contents=edid(1, 4), adapter="SMBus PIIX4")
        self.expect(7, "write", self.rig.file(edid(2, 4)), "-d", 1, "--force")
        self.expect(0, "read", "-d", 1, "--force")
        self.assertEqual(socket.seen.segment_messages, 0)

    def test_force_does_not_stand_in_for_raw(self):
        socket = self.rig.socket()
        self.expect(
            2, "write", self.rig.file(patched(SAMPLE, 30, 1)), "-d", 1, "--force", says="checksum"
        )
        self.assertEqual(socket.seen.adapter_opens, 0)


class Backups(RigTest):
    def setUp(self):
        super().setUp()
        self.socket = self.rig.socket(contents=edid(1))
        self.command = ("write", self.rig.file(edid(2)), "-d", 1)

    def test_a_named_backup_never_replaces_another(self):
        self.rig.file(edid(7), "old.bin")
        saved = self.expect(0, *self.command, "--backup", "old.bin", "--json").json["backup"]
        self.assertEqual((self.rig.root / saved).read_bytes(), edid(1))
        self.assertEqual((self.rig.root / "old.bin").read_bytes(), edid(7))

    def test_a_gpio_socket_has_the_id_that_earlier_releases_stored_its_journal_under(self):
        saved = self.expect(0, "erase", "-d", self.socket.gpio(), "--json").json["backup"]
        self.assertIn("Z-gpio-83718e47d519-50-", saved)

    def test_no_write_without_a_backup(self):
        self.rig.file("in the way", "state")
        self.expect(2, *self.command, says="cannot save a backup")
        self.expect(2, *self.command, "--backup", "/dev/full", says="cannot save a backup")
        self.assertEqual(self.socket.seen.write_cycles, 0)
        self.expect(0, *self.command, "--no-backup")

    def test_a_disk_that_fills_leaves_no_short_file(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))

        self.expect(2, *self.command, says="cannot save a backup", preexec_fn=limit)
        self.assertEqual((self.socket.seen.write_cycles, self.rig.backups()), (0, []))
        self.expect(2, "read", "-d", 1, "image.bin", says="free some space", preexec_fn=limit)
        self.assertEqual((self.rig.root / "image.bin").read_bytes(), edid(2))
        self.assertEqual(list(self.rig.root.glob(".ddcprog*")), [])

    def test_signals_wait_until_the_write_has_ended(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            socket = self.rig.socket(contents=edid(1), signal=int(number), signal_cycle=2)
            self.assertIn("read back right", self.rig.run(*self.command).err)
            self.assertEqual(socket.memory, edid(2))

    def test_after_kills_the_first_backup_is_still_named(self):
        self.socket.configure(signal=9, signal_cycle=2, cuts_power=1)
        for _ in range(3):
            self.expect(-9, *self.command)
        self.socket.configure()
        (link,) = self.rig.root.glob("state/ddcprog/unfinished-v1-*")
        self.assertEqual(link.read_bytes(), edid(1))
        self.expect(0, *self.command, says=f"{link.resolve()} holds what it had")
        self.assertEqual(self.socket.memory, edid(2))
        self.assertEqual(list(self.rig.root.glob("state/ddcprog/unfinished*")), [])

    def test_closed_pipes_do_not_stop_a_write(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.expect(0, *self.command, "--json", "-v", stdout=writer, stderr=writer)
        self.assertEqual(self.socket.memory, edid(2))
        self.expect(2, "read", "-d", 1, stdout=writer, says="Broken pipe")
        os.close(writer)

    def test_closed_streams_send_no_words_to_the_part(self):
        self.expect(0, *self.command, "-v", preexec_fn=lambda: os.closerange(0, 3))
        self.assertEqual(self.socket.memory, edid(2))

    def test_two_writers_take_turns(self):
        self.rig.use_real_time()
        images = {name: edid(seed) for seed, name in enumerate(("a", "b"), 2)}
        writers = [
            self.rig.start("write", self.rig.file(image, name), "-d", 1)
            for name, image in images.items()
        ]
        codes = [(writer.communicate(), writer.returncode)[1] for writer in writers]
        # On a slow machine the second may tire of waiting.
        self.assertIn(sorted(codes), ([0, 0], [0, 3]))
        self.assertIn(self.socket.memory, images.values())
        self.assertTrue(set(self.rig.backups()) <= {edid(1), *images.values()})
