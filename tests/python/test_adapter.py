# SPDX-License-Identifier: MIT
"""A Socket on an adapter that is written in Python."""

import errno
import random
from pathlib import Path

from binding import PackageTest, PartOnAdapter, ddcprog
from edids import SAMPLE, edid
from sampling import sample

NEW = ddcprog.Image(edid(2))


class DriverError(Exception):
    pass


class WithVclk(PartOnAdapter):
    pins = ["vclk"]

    def set_pin(self, pin, is_high):
        assert pin == "vclk"
        self.is_vclk_high = is_high


class WithDdc1(WithVclk):
    """Each byte is eight bits and a ninth, high one. The first nine clocks only synchronise."""

    pins = ["vclk", "sda"]
    clocks = 0

    def set_pin(self, pin, is_high):
        if pin == "vclk":
            self.clocks += is_high and not self.is_vclk_high
            self.is_vclk_high = is_high

    def get_pin(self, pin):
        byte, bit = divmod(self.clocks - 10, 9)
        return byte < 0 or bit == 8 or self.memory[byte % 128] >> (7 - bit) & 1


def raise_at(adapter, transfer, exception):
    def before_transfer():
        if adapter.transfers == transfer:
            raise exception

    adapter.before_transfer = before_transfer


class Adapters(PackageTest):
    def test_an_adapter_with_short_transfers_writes_and_locks(self):
        for longest in 2, 5, 32:
            adapter = PartOnAdapter(SAMPLE, longest)
            result = self.open(adapter).write(NEW, lock=True)
            self.assertEqual((result.lock, adapter.memory_at_fuse), ("proved", bytes(NEW)))
            self.assertEqual(Path(result.backup).read_bytes(), SAMPLE)

    def test_with_random_exceptions_every_claim_is_true_and_nothing_is_lost(self):
        outcomes = set()
        for seed in sample(range(200), 10):
            rng = random.Random(seed)
            adapter = PartOnAdapter(SAMPLE, rng.choice((3, 8, 16)))
            adapter.name = f"adapter {seed}"
            bus_rate, driver_rate = rng.choice((0.01, 0.1)), rng.choice((0, 0.01))
            raised = []

            def misbehave():
                if rng.random() < driver_rate:
                    raised.append(DriverError())
                    raise raised[0]
                if rng.random() < bus_rate:
                    raise OSError(rng.choice((errno.EIO, errno.ETIMEDOUT, errno.ENXIO)), "noise")

            adapter.before_transfer = misbehave
            with self.subTest(seed), self.open(adapter) as socket:
                outcomes.add(self.judge(socket, adapter, raised))
                adapter.before_transfer = lambda: None
                socket.write(NEW)
                self.assertEqual(adapter.memory_at_fuse, bytes(NEW))
        self.assertLessEqual({"ok", "exception"}, outcomes)

    def judge(self, socket, adapter, raised):
        try:
            self.assertEqual(socket.write(NEW, lock=True).lock, "proved")
            self.assertEqual((adapter.memory_at_fuse, raised), (bytes(NEW), []))
            return "ok"
        except DriverError as error:
            self.assertEqual(raised, [error])
            outcome = "exception"
        except ddcprog.Error as error:
            self.assertEqual(raised, [])
            if error.status in ("restored", "refused"):
                self.assertEqual(adapter.memory, SAMPLE)
            outcome = error.status
        if adapter.memory != SAMPLE:
            self.assertEqual(Path(socket.result.backup).read_bytes(), SAMPLE)
        return outcome

    def test_after_its_own_exception_the_adapter_gets_no_further_transfer(self):
        healthy = PartOnAdapter(SAMPLE)
        self.open(healthy).write(NEW, lock=True)
        for transfer in sample(range(1, healthy.transfers), 11):
            adapter = PartOnAdapter(SAMPLE)
            raise_at(adapter, transfer, OSError(errno.ENODEV, "unplugged"))
            with self.open(adapter) as socket:
                with self.assertRaises(OSError) as caught:
                    socket.write(NEW, lock=True)
                self.assertEqual(adapter.transfers, transfer)
                if adapter.memory not in (SAMPLE, bytes(NEW)):
                    self.assertIn(socket.result.backup, caught.exception.__notes__[0])
                for note in getattr(caught.exception, "__notes__", ()):
                    self.assertNotRegex(note, "no answer|refuses|No such device")

    def test_an_error_names_the_adapters_last_bus_error_as_its_cause(self):
        with self.fails("unreachable", "no-answer") as caught:
            self.open(PartOnAdapter(), address=0x51).read()
        self.assertEqual(caught.exception.__cause__.errno, errno.ENXIO)

    def test_a_read_of_the_wrong_length_is_never_used(self):
        for change in (lambda data: data[:-1]), (lambda data: data + b"?"), (lambda data: None):
            adapter = PartOnAdapter(SAMPLE)
            adapter.transfer = lambda sent, real=adapter.transfer: change(real(sent))
            with self.fails("bad-input", "usage"):
                self.open(adapter).write(NEW)
            self.assertEqual(adapter.writes, 0)

    def test_vclk_is_driven_for_a_write_and_is_low_again_after_an_exception(self):
        adapter = WithVclk(SAMPLE)
        adapter.is_vclk_high = False
        adapter.before_transfer = lambda: adapter.writes < 3 or 1 / 0
        socket = self.open(adapter)
        self.assertRaises(ZeroDivisionError, socket.write, NEW)
        self.assertEqual((adapter.writes, adapter.is_vclk_high), (3, False))

    def test_the_ddc1_stream_is_captured_on_the_adapters_pins(self):
        adapter = WithDdc1(SAMPLE)
        socket = self.open(adapter)
        self.assertEqual(bytes(socket.read_ddc1()), SAMPLE)
        adapter.get_pin = lambda pin: 1 / 0
        self.assertRaises(ZeroDivisionError, socket.read_ddc1)

    def test_a_pin_that_no_part_has_is_refused(self):
        adapter = WithVclk()
        adapter.pins = ["clock"]
        with self.fails("bad-input", "usage"):
            self.open(adapter)
