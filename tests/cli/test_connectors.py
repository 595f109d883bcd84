# SPDX-License-Identifier: MIT
"""list, and the bus behind a connector."""

import fcntl

from edids import BAD_CHECKSUM, SAMPLE, SPD, edid, numbered, patched, summed
from rig import RigTest, put
from sysfs import card_bus


class Connectors(RigTest):
    def setUp(self):
        super().setUp()
        self.sockets = {
            1: self.rig.socket(1, contents=SPD, part="24C02", adapter="SMBus I801 adapter"),
            2: self.rig.socket(2, contents=edid(2), adapter="i915 gmbus dpb"),
            3: self.rig.socket(3, adapter="AMDGPU DM i2c hw bus 0"),
            10: self.rig.socket(10, contents=edid(10), adapter="AMDGPU DM aux hw bus 0"),
            11: self.rig.socket(11, adapter="i2c-1-mux (chan_id 0)"),
        }
        self.rig.connector("card0-HDMI-A-1", edid(2), ddc=2)
        self.rig.connector("card1-DP-1", edid(10), ddc=3, aux=10)
        self.rig.connector("card0-DP-1", b"")

    def test_list_uses_sysfs_alone(self):
        buses = self.expect(0, "list", "--json").json["buses"]
        self.assertEqual(
            [(bus["number"], bus["dangerous"]) for bus in buses],
            [(1, True), (2, False), (3, False), (10, False), (11, True)],
        )
        self.assertEqual(
            (buses[1]["connector"], buses[1]["monitor"]), ("card0-HDMI-A-1", "Panel 2")
        )
        self.assertRegex(self.expect(0, "list").out.decode(), r"i2c-1 .*SMBus.*dangerous")
        self.assertFalse(any(socket.seen.adapter_opens for socket in self.sockets.values()))

    def test_a_connector_selects_its_bus(self):
        self.assertEqual(self.expect(0, "read", "-d", "hdmi-a-1").out, edid(2))
        self.assertEqual(self.expect(0, "read", "-d", "card1-DP-1").out, edid(10))
        self.expect(2, "read", "-d", "DP-1", says="card0-DP-1, card1-DP-1")
        self.expect(3, "read", "-d", "VGA-1", says="card0-HDMI-A-1")
        self.expect(3, "read", "-d", "card0-DP-1", says="does not say which bus")

    def test_after_a_write_the_kernel_copy_is_stale(self):
        self.expect(
            0, "write", self.rig.file(SAMPLE), "-d", "HDMI-A-1", says="card0-HDMI-A-1/status"
        )
        self.assertEqual(self.expect(1, "diagnose", "-d", 2, "--json").json["cause"], "kernel-copy")

    def test_control_characters_in_adapter_and_monitor_names_are_escaped(self):
        name = summed(patched(SAMPLE, 95, *b'\x1b[2J\x9b"\n      '))
        put(self.rig.root / "sys/class/drm/card0-HDMI-A-1/edid", name)
        for words in (("list",), ("info", self.rig.file(name))):
            self.assertIn(b'\\x1b[2J\\x9b"', self.expect(0, *words).out)
            self.assertIn(b'\\u001B[2J\\\\x9b\\"', self.expect(0, *words, "--json").out)

    def test_a_passive_cable_is_on_the_ddc_bus_when_aux_is_silent(self):
        aux, ddc = self.sockets[10], self.sockets[3]
        self.expect(0, "read", "-d", "card1-DP-1")
        self.assertEqual(ddc.seen.adapter_opens, 0)
        aux.seen.is_absent = 1
        self.expect(0, "write", self.rig.file(SAMPLE), "-d", "card1-DP-1", says="DP-1/status")
        self.assertEqual(ddc.memory, SAMPLE)
        ddc.seen.is_absent = 1
        self.expect(3, "read", "-d", "card1-DP-1", says="no answer")

    def test_the_ddc_bus_is_not_taken_on_a_guess(self):
        aux, ddc = self.sockets[10], self.sockets[3]
        aux.configure(is_denied=1)
        self.expect(3, "read", "-d", "card1-DP-1", says="no permission to open /dev/i2c-10")
        aux.configure()
        aux.seen.is_absent = 1
        self.rig.connector("card1-HDMI-A-2", edid(3), ddc=3)
        self.expect(3, "read", "-d", "card1-DP-1", says="no answer")
        self.assertEqual(ddc.seen.adapter_opens, 0)


class WithoutALink(RigTest):
    """A dock, NVIDIA's driver and nouveau: the bus is found by the kernel's copy of the EDID."""

    def setUp(self):
        super().setUp()
        rig = self.rig
        self.first = card_bus(rig, "card0", 4, "DPMST", contents=numbered(SAMPLE, 1))
        self.second = card_bus(rig, "card0", 5, "DPMST", contents=numbered(SAMPLE, 2))
        self.spare = card_bus(rig, "card0", 6, "nvkm-0000:01:00.0-bus-0001")
        self.spare.seen.is_absent = 1
        rig.connector("card0-DP-3", numbered(SAMPLE, 1))
        rig.connector("card0-DP-4", numbered(SAMPLE, 2))

    def cache(self, name, contents):
        put(self.rig.root / "sys/class/drm" / name / "edid", contents)

    def refused(self, code, says):
        self.expect(code, "write", self.rig.file(edid(7)), "-d", "DP-4", says=says)
        buses = (self.first, self.second, self.spare)
        self.assertEqual([bus.seen.write_cycles for bus in buses], [0, 0, 0])

    def test_a_write_lands_on_the_monitor_named(self):
        self.expect(0, "write", self.rig.file(edid(7)), "-d", "DP-4", says="card0-DP-4/status")
        self.assertEqual((self.first.memory, self.second.memory), (numbered(SAMPLE, 1), edid(7)))
        self.expect(3, "read", "-d", "DP-4", says="echo detect")

    def test_the_search_reads_only_unassigned_display_buses_of_the_connectors_card(self):
        same = {"contents": numbered(SAMPLE, 2)}
        others = [
            card_bus(self.rig, "card0", 7, "AMDGPU SMU 0", **same),
            card_bus(self.rig, "card0", 8, "some sensor bus", **same),
            card_bus(self.rig, "card0", 9, "i915 gmbus dpb", **same),
            card_bus(self.rig, "card01", 10, "DPMST", **same),
        ]
        self.rig.connector("card0-HDMI-A-1", edid(9), ddc=9)
        self.rig.connector("card01-DP-9", numbered(SAMPLE, 2))
        self.assertEqual(self.expect(0, "read", "-d", "DP-4").out, numbered(SAMPLE, 2))
        self.assertEqual([bus.seen.adapter_opens for bus in others], [0] * 4)

    def test_a_long_edid_is_matched_without_the_segment_pointer(self):
        long = card_bus(self.rig, "card0", 7, "DPMST", part="CAT24C208", contents=edid(3, 4))
        self.rig.connector("card0-DP-5", edid(3, 4))
        self.expect(0, "read", "--length", 128, "-d", "DP-4")
        self.assertEqual((long.seen.adapter_opens, long.seen.segment_messages), (1, 0))
        self.assertEqual(self.expect(0, "read", "-d", "DP-5").out, edid(3, 4))

    def test_bytes_that_the_kernel_repairs_in_its_copy_do_not_prevent_a_match(self):
        damaged = patched(summed(patched(numbered(SAMPLE, 2), 126, 1)), 0, 0x55)
        self.second.insert(damaged)
        self.assertEqual(self.expect(0, "read", "-d", "DP-4").out[:128], damaged)

    def test_a_bus_is_matched_through_an_adapter_with_limits(self):
        for quirks in ({"garbles": 1}, {"max_read": 4}, {"refuses_rdwr": 2}, {"miss_start": "yes"}):
            self.second.configure(**quirks)
            self.second.insert(numbered(SAMPLE, 2))
            self.assertEqual(self.expect(0, "read", "-d", "DP-4").out, numbered(SAMPLE, 2))

    def test_two_buses_with_the_same_edid_are_refused_even_with_force(self):
        self.spare.insert(numbered(SAMPLE, 2))
        self.refused(3, "/dev/i2c-5 and /dev/i2c-6")
        self.expect(3, "read", "--force", "-d", "DP-4", says="list --probe")

    def test_two_connectors_with_the_same_edid_are_refused_though_one_bus_answers(self):
        self.cache("card0-DP-3", numbered(SAMPLE, 2))
        self.refused(3, "card0-DP-4 and card0-DP-3")

    def test_a_bus_that_cannot_be_read_ends_the_search_for_a_connector(self):
        with open(self.rig.root / "dev/i2c-6") as device:
            fcntl.flock(device, fcntl.LOCK_EX)
            self.refused(3, "/dev/i2c-6 is in use")
        self.assertEqual(self.spare.seen.transfers, 0)
        self.spare.insert(numbered(SAMPLE, 2))
        for code, quirks, says in (
            (3, {"is_denied": 1}, "no permission"),
            (7, {"has_driver": 1}, "driver is bound"),
            (3, {"noise": 300}, "will not agree"),
        ):
            self.spare.configure(**quirks)
            self.refused(code, says)

    def test_a_neighbour_that_was_given_this_edid_is_not_written(self):
        self.first.insert(numbered(SAMPLE, 2))
        self.second.insert(edid(8))
        self.refused(7, "may belong to card0-DP-3")

    def test_no_copy_in_the_kernel_gets_a_next_step(self):
        self.cache("card0-DP-4", b"")
        self.refused(3, "list --probe")
        self.assertEqual(self.second.seen.adapter_opens, 0)

    def test_a_passive_cable_on_nouveau_is_found_by_its_edid(self):
        self.rig.socket(7, adapter="sor-0006-0f42").seen.is_absent = 1
        self.rig.connector("card0-DP-1", edid(6), aux=7)
        self.expect(3, "read", "-d", "DP-1", says="no answer")
        self.spare.insert(edid(6))
        self.assertEqual(self.expect(0, "read", "-d", "DP-1").out, edid(6))
        self.first.insert(edid(6))
        self.expect(3, "read", "-d", "DP-1", says="both hold")


class Probe(RigTest):
    def test_list_probe_says_what_each_display_bus_holds_and_opens_no_other(self):
        hostile = summed(patched(SAMPLE, 95, *b"\x1b[2J\n        "))
        held = (edid(1, 4), BAD_CHECKSUM, b"", SPD, b"calibration " * 10, hostile, b"", b"")
        buses = [
            self.rig.socket(number, "CAT24C208", contents, adapter="DPMST")
            for number, contents in enumerate(held)
        ]
        buses[6].seen.is_absent = 1
        buses[7].configure(is_denied=1)
        names = ("SMBus I801", "AMDGPU SMU 0", "i2c-10-mux (chan_id 0)", "bench adapter")
        others = [self.rig.socket(10 + i, adapter=name) for i, name in enumerate(names)]
        self.rig.connector("card0-DP-1", SAMPLE, ddc=11)
        listed = self.expect(0, "list", "--probe", "--json").json["buses"]
        probes = [bus["probe"] for bus in listed if "probe" in bus]
        self.assertEqual(
            [(probe.get("contents"), probe["cause"]) for probe in probes],
            [
                ("edid", "none"),
                ("edid", "bad-checksum"),
                ("blank", "blank"),
                ("spd", "spd"),
                ("foreign", "foreign"),
                ("edid", "none"),
                (None, "no-answer"),
                (None, "no-permission"),
            ],
        )
        serial = int.from_bytes(edid(1)[12:16], "little")
        self.assertEqual((probes[0]["name"], probes[0]["serial"]), ("Panel 1", serial))
        text = self.expect(0, "list", "--probe").out.decode()
        self.assertRegex(text, rf"i2c-0 .*\n +holds an EDID: .*Panel 1, serial {serial}")
        self.assertIn("\\x1b[2J", text)
        self.assertIn("join the group i2c", text)
        self.assertFalse(any(bus.seen.adapter_opens for bus in others))
        self.assertFalse(any(bus.seen.write_cycles for bus in buses))
        self.assertEqual(buses[0].seen.segment_messages, 0)
