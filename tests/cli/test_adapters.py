# SPDX-License-Identifier: MIT
"""The table of known adapters, the udev rule beside it, and multiplexers."""

import re
from fnmatch import fnmatchcase

from edids import SAMPLE, edid
from rig import PROJECT, RigTest, put
from sysfs import DISCONNECTS, Mux, card_bus

FOREIGN = b"calibration data" * 8
NVIDIA = "NVIDIA i2c adapter 1 at 1:00.0"


def udev_opens(*names):
    """Whether the rule gives the group a bus. `names` are its own and then its parents'."""
    facts = {"SUBSYSTEM": ["i2c-dev"], "KERNEL": ["i2c-1"], "ATTRS{name}": names}
    facts["ATTR{name}"] = names[:1]
    group = label = None
    for line in (PROJECT / "data/60-ddcprog.rules").read_text().splitlines():
        terms = [] if line.startswith("#") else re.findall(r'([\w{}]+)([=!]?=)"([^"]*)"', line)
        sets = {key: value for key, operator, value in terms if operator == "="}
        if label and sets.get("LABEL") != label:
            continue
        label = None
        if all(
            any(fnmatchcase(fact, glob) for fact in facts[key] for glob in value.split("|"))
            == (operator == "==")
            for key, operator, value in terms
            if operator != "="
        ):
            group, label = sets.get("GROUP", group), sets.get("GOTO")
    assert not label, "a GOTO has no LABEL"
    return group == "i2c"


class Table(RigTest):
    def dangers(self, names):
        for number, name in enumerate(names):
            put(self.rig.root / f"sys/class/i2c-dev/i2c-{number}/name", name + "\n")
        return [bus["dangerous"] for bus in self.expect(0, "list", "--json").json["buses"]]

    def test_the_udev_rule_opens_exactly_the_buses_that_are_not_dangerous(self):
        rows = re.findall(r'^    \{"(.*?)",', (PROJECT / "lib/host/adapters.c").read_text(), re.M)
        globs = re.findall(r'["|]([^"|]+)\*', (PROJECT / "data/60-ddcprog.rules").read_text())
        self.assertGreater(len(rows), 20)
        names = [start + " 0" for start in rows + globs]
        channels = [(f"i2c-{i}-mux (chan_id 0)", name) for i, name in enumerate(names)]
        nested = [(f"i2c-{len(names) + i}-mux (chan_id 1)", *up) for i, up in enumerate(channels)]
        chains = [(name,) for name in names] + channels + nested
        dangers = self.dangers(chain[0] for chain in chains)
        self.assertEqual(len(dangers), len(chains))
        for chain, is_dangerous in zip(chains, dangers):
            self.assertEqual(udev_opens(*chain), not is_dangerous, chain)

    def test_amd_oem_and_asf_buses_are_dangerous_and_its_display_bus_is_not(self):
        names = ("AMDGPU i2c bit bus OEM 0x97", "AMD ASF adapter", "AMDGPU i2c bit bus 0x90")
        self.assertEqual(self.dangers(names), [True, True, False])

    def test_the_own_bus_of_an_nvidia_card_is_dangerous_and_closed_to_the_group(self):
        self.assertEqual(self.dangers(["NVIDIA GPU I2C adapter", NVIDIA]), [True, False])
        self.assertFalse(udev_opens("NVIDIA GPU I2C adapter"))

    def test_an_adapter_that_cannot_write_is_unsupported_and_the_part_is_not_called_protected(self):
        self.rig.file(edid(1))
        for words in (
            ("write", "image.bin"),
            ("write", "image.bin", "--dry-run"),
            ("erase",),
            ("lock", "-p", "24LCS21A"),
            ("selftest",),
        ):
            socket = self.rig.socket(
                contents=SAMPLE, adapter="mediatek-hdmi-ddc", truncates_writes=1
            )
            said = self.expect(3, *words, "-d", 1, "--json").json
            self.assertEqual((said["cause"], socket.memory), ("unsupported", SAMPLE))
        self.assertEqual(self.rig.backups(), [])
        self.assertEqual(self.expect(0, "read", "-d", 1).out, SAMPLE)
        self.rig.socket(adapter="mediatek-hdmi-ddc-v2")
        self.expect(0, "write", "image.bin", "-d", 1)

    def test_an_adapter_that_logs_each_nack_waits_for_the_write_cycle_without_polling(self):
        for name, quirk in (
            ("FT260 usb-i2c bridge", {}),
            ("DesignWare HDMI QP", {"splits_writes": 1}),
        ):
            for cycle in ("3ms", "10ms"):
                socket = self.rig.socket(adapter=name, nack_errno=5, twr=cycle, **quirk)
                said = self.expect(0, "write", self.rig.file(SAMPLE), "-d", 1, "--json").json
                self.assertEqual((socket.memory, said["retries"]), (SAMPLE, 0))
                self.assertLessEqual(socket.seen.nacks, 8, name)
        socket = self.rig.socket(adapter=name, twr="30ms")
        self.expect(0, "write", "image.bin", "-d", 1)

    def test_dw_hdmi_is_written_a_byte_at_a_time_unless_told_otherwise(self):
        socket = self.rig.socket(adapter="DesignWare HDMI", splits_writes=1, nack_errno=5)
        result = self.expect(0, "write", self.rig.file(SAMPLE), "-d", 1, "--json").json
        self.assertEqual((socket.memory, result["retries"]), (SAMPLE, 0))
        socket.insert()
        words = ("write", "image.bin", "-d", "1,page=8", "-p", "24LCS21A", "--dry-run", "--json")
        self.assertEqual(self.expect(0, *words).json["pages_planned"], 17)

    def test_a_cp2112_reads_half_a_block_at_a_time(self):
        transfers = []
        for name in ("bench adapter", "CP2112 SMBus Bridge on hidraw0"):
            socket = self.rig.socket(contents=SAMPLE, adapter=name)
            self.expect(0, "verify", self.rig.file(SAMPLE), "-d", 1)
            transfers.append(socket.seen.transfers)
        self.assertEqual(transfers[1], transfers[0] + 1)

    def test_foreign_contents_on_an_nvidia_bus_are_overwritten_only_if_it_has_a_connector(self):
        image = self.rig.file(SAMPLE)
        for name in (NVIDIA, "nvkm-0000:01:00.0-bus-0002"):
            socket = self.rig.socket(contents=FOREIGN, adapter=name)
            self.assertEqual(
                self.expect(7, "write", image, "-d", 1, "--json").json["cause"], "foreign"
            )
            self.assertEqual(socket.memory, FOREIGN)
        self.rig.connector("card0-VGA-1", b"", ddc=1)
        self.expect(0, "write", image, "-d", 1)

    def test_nvidia_is_never_sent_the_segment_pointer_with_a_read(self):
        socket = card_bus(self.rig, "card0", 1, NVIDIA, part="CAT24C208", contents=edid(1, 4))
        self.assertNotEqual(self.rig.run("verify", self.rig.file(edid(1, 4)), "-d", 1).code, 0)
        self.assertEqual(socket.seen.segment_messages, 0)

    def test_a_failure_gets_the_adapters_own_hint(self):
        self.rig.socket(adapter=NVIDIA).seen.is_absent = 1
        self.expect(3, "read", "-d", 1, says="NVreg_RegistryDwords=RMUseSwI2c=0x01;RMI2cSpeed=100")
        self.rig.socket(adapter="MCP2221 usb-i2c bridge", contents=SAMPLE, noise=990)
        Mux(self.rig, 1, "1-0070", DISCONNECTS).channel(0, 2).seen.is_absent = 1
        for bus in (1, 2):
            self.assertNotIn("lower the speed", self.expect(3, "read", "-d", bus, says="4.5 V").err)

    def test_exactly_the_addresses_that_can_lock_a_memory_module_are_refused(self):
        self.rig.socket()
        for address, code in ((0x2F, 3), (0x30, 2), (0x37, 2), (0x38, 3)):
            self.expect(code, "read", "-d", f"1,addr={address}")

    def test_a_serial_port_or_a_ch341_is_pointed_to_the_page_on_wiring(self):
        for code, device in (
            (2, "/dev/ttyUSB0"),
            (2, "/dev/ttyACM0,speed=100k"),
            (2, "/dev/serial/by-id/usb-Arduino_Uno-if00"),
            (2, "buspirate_spi:dev=/dev/ttyUSB0"),
            (3, "ttyUSB0"),
            (3, "ch341"),
            (3, "CH341A"),
            (3, "buspirate"),
            (3, "Arduino"),
        ):
            self.expect(code, "read", "-d", device, says="docs/wiring.md")
        self.expect(0, "read", "-d", "sim:ch341")
        for name in ("Bus Pirate", "Arduino", "CH341A"):
            self.assertIn(f"\n| {name} |", (PROJECT / "docs/wiring.md").read_text())


class Multiplexers(RigTest):
    def setUp(self):
        super().setUp()
        self.parent = self.rig.socket(1)
        self.mux = Mux(self.rig, 1, "1-0070")
        self.left, self.right = self.mux.channel(0, 2), self.mux.channel(1, 3)

    def write(self, code, bus, *more, says=""):
        return self.expect(code, "write", self.rig.file(SAMPLE), "-d", bus, *more, says=says)

    def test_the_channels_of_a_single_multiplexer_can_be_written(self):
        Mux(self.rig, 11, "11-0071")
        Mux(self.rig, 1, "1-0072", idle_state=None)
        for socket in (self.left, self.right):
            self.write(0, socket.number)

    def test_with_two_multiplexers_a_write_is_refused_until_the_other_disconnects(self):
        other = Mux(self.rig, 1, "1-0071")
        self.write(7, 2, says="echo -2 | sudo tee /sys/bus/i2c/devices/1-0071/idle_state'")
        other.set_idle_state(2)
        self.assertEqual(self.write(7, 2, "--json").json["cause"], "shared-bus")
        self.assertEqual(self.left.seen.write_cycles, 0)
        self.expect(0, "read", "-d", 2)
        self.write(0, 3, "--force")
        other.set_idle_state(DISCONNECTS)
        self.write(0, 2)
        self.write(7, other.channel(0, 4).number, says="(1-0070)")

    def test_nested_multiplexers_refuse_only_writes_that_could_reach_a_second_part(self):
        inner = Mux(self.rig, 2, "2-0071").channel(0, 4)
        self.write(0, inner.number)
        self.write(0, self.right.number)
        self.write(7, self.left.number, says="(2-0071)")
        Mux(self.rig, 1, "i2c-NXP0002:00")
        self.write(7, inner.number, says="(i2c-NXP0002:00)")

    def test_the_parent_bus_reaches_the_channel_that_was_left_connected(self):
        self.write(7, 1, says="i2c-mux-idle-disconnect")
        self.mux.set_idle_state(DISCONNECTS)
        self.write(0, 1)
