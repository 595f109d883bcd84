# SPDX-License-Identifier: MIT
"""The jobs of a Socket in Python: their safe defaults, their callbacks, and a closed socket."""

import copy
import gc
from pathlib import Path

from binding import PackageTest, ddcprog
from edids import BAD_CHECKSUM, SAMPLE, SPD, edid, numbered

Image = ddcprog.Image
OLD, NEW = Image(SAMPLE), Image(edid(2))
BLANK = b"\xff" * 128


def explode(*_):
    raise ZeroDivisionError


class Jobs(PackageTest):
    def test_a_write_is_backed_up_and_its_lock_is_proved(self):
        socket = self.open()
        self.assertIsNone(socket.write(OLD).backup)
        result = socket.write(OLD.edit(serial=1042), lock=True)
        self.assertEqual((result.lock, socket.read().serial), ("proved", 1042))
        self.assertEqual(Path(result.backup).read_bytes(), SAMPLE)
        self.assertEqual(self.journals(), [])
        socket.close()
        self.assertEqual(self.expect(0, "read", "-d", "sim:part").out, numbered(SAMPLE, 1042))

    def test_a_backup_goes_where_it_is_asked_for_or_nowhere(self):
        socket = self.open()
        socket.write(OLD)
        socket.write(NEW, backup=Path("saved.bin"))
        self.assertEqual(Path("saved.bin").read_bytes(), SAMPLE)
        self.assertIsNone(socket.write(OLD, backup=False).backup)
        self.assertEqual(self.rig.backups(), [])

    def test_nothing_is_written_if_the_backup_cannot_be(self):
        socket = self.open()
        socket.write(OLD)
        with self.assertRaises(ddcprog.Error) as caught:
            socket.write(NEW, backup="absent/saved.bin")
        self.assertEqual((caught.exception.cause, socket.read()), ("file", OLD))

    def test_a_lock_without_proof_fails_unless_that_is_allowed(self):
        with self.open() as socket:
            socket.write(OLD)
        socket = self.open("sim:part,wp=low,vclk=high")
        for job in socket.lock, lambda **how: socket.write(OLD, lock=True, **how):
            with self.assertRaises(ddcprog.Error) as caught:
                job()
            error = caught.exception
            self.assertEqual((error.status, error.result.lock), ("protected", "refusing"))
            self.assertEqual(job(require_proof=False).lock, "refusing")

    def test_a_call_that_is_refused_at_once_does_not_keep_the_result_of_the_one_before(self):
        socket = self.open()
        for refused in (
            lambda: socket.write(SAMPLE, lock=True),
            lambda: socket.write(OLD, lock=True, backup="a\0"),
            lambda: socket.lock(require_proof="no"),
            lambda: (socket.close(), socket.lock()),
        ):
            self.assertEqual(socket.write(OLD, lock=True).lock, "proved")
            self.assertRaises((TypeError, ddcprog.Error), refused)
            self.assertEqual((socket.result.lock, socket.result.fuse_written), ("not-tried", False))

    def test_the_hint_for_an_offset_names_the_argument_that_allows_it(self):
        with self.fails("bad-input", "usage") as caught:
            self.open().write(OLD, offset=8)
        self.assertIn("raw=True", caught.exception.hint)

    def test_a_field_of_the_wrong_type_says_what_it_takes(self):
        with self.assertRaisesRegex(TypeError, r"datetime.date or \(year, week\)"):
            OLD.edit(date="2026-W07")
        with self.assertRaisesRegex(TypeError, "serial_text must be a str"):
            OLD.edit(serial_text=1042)

    def test_fuse_only_asks_for_no_proof(self):
        socket = self.open("sim:part,wp=open")
        self.assertEqual(socket.write(OLD, fuse_only=True).lock, "fuse-only")
        self.assertEqual(socket.lock(fuse_only=True).lock, "fuse-only")
        with self.fails("unlocked", "still-writable"):
            socket.lock()

    def test_a_failure_has_the_status_and_cause_of_the_command(self):
        name = self.rig.file(SAMPLE)
        for device in "sim:a,vclk=low", "sim:b,addr=0x51", "sim:c,stuck=0:0:1", "sim:d,colour=red":
            told = self.rig.run("write", name, "-d", device, "-p", "24LCS21A", "--json").json
            with self.fails(told["status"], told["cause"]) as caught:
                self.open(device).write(OLD)
            self.assertIn(caught.exception.hint, str(caught.exception))

    def test_an_invalid_edid_is_written_only_raw(self):
        socket = self.open()
        with self.fails("bad-input", "bad-checksum"):
            socket.write(Image(BAD_CHECKSUM))
        socket.write(Image(b"abc"), raw=True, offset=9)
        self.assertEqual(bytes(socket.read(offset=8, size=5)), b"\xffabc\xff")
        socket.verify(Image(b"bc"), offset=10)

    def test_a_memory_module_is_overwritten_only_by_force(self):
        with self.open(part="24C02") as socket:
            socket.write(Image(SPD), raw=True)
            with self.fails("refused", "spd"):
                socket.erase()
        socket = self.open(part="24C02", force=True)
        self.assertEqual(socket.erase().reach, 256)
        self.assertEqual(bytes(socket.read()), BLANK * 2)

    def test_a_flag_that_is_no_bool_is_refused(self):
        socket = self.open()
        for flag in "lock", "fuse_only", "raw":
            self.assertRaises(TypeError, socket.write, OLD, **{flag: "no"})
        self.assertRaises(TypeError, socket.write, SAMPLE)
        self.assertRaises(TypeError, self.open, force="no")
        self.assertEqual(bytes(socket.read()), BLANK)

    def test_verify_raises_with_what_it_found(self):
        socket = self.open()
        socket.write(OLD)
        socket.verify(OLD)
        with self.fails("differs", "mismatch") as caught:
            socket.verify(NEW)
        self.assertEqual(caught.exception.result.image, OLD)

    def test_a_part_other_than_the_expected_one_is_refused(self):
        socket = self.open()
        socket.write(OLD)
        with self.fails("refused", "part-changed"):
            socket.write(NEW.edit(serial=1), expected=NEW)
        socket.write(NEW, expected=OLD)

    def test_a_dry_run_gives_the_plan_and_writes_nothing(self):
        socket = self.open()
        plan = socket.write(OLD, lock=True, dry_run=True).plan
        self.assertEqual((bytes(plan.before), plan.after, plan.writes_fuse), (BLANK, OLD, True))
        self.assertEqual(socket.write(OLD).pages_written, plan.pages)
        socket.erase(dry_run=True)
        self.assertEqual((socket.lock(dry_run=True).lock, socket.read()), ("not-tried", OLD))

    def test_the_ddc1_stream_is_captured(self):
        socket = self.open()
        socket.write(OLD, check_ddc1=True)
        self.assertEqual((socket.read_ddc1(), socket.result.ddc1_start), (OLD, "power-up"))

    def test_diagnose_returns_its_findings_or_raises_them(self):
        socket = self.open()
        socket.write(OLD)
        result = socket.diagnose(write_test=True)
        self.assertIn("writable", [finding.cause for finding in result.findings])
        self.assertEqual((result.image, result.addresses_answered), (OLD, (0x50,)))
        socket.write(Image(BAD_CHECKSUM), raw=True)
        with self.fails("differs", "bad-checksum") as caught:
            socket.diagnose()
        self.assertTrue(any(finding.is_fault for finding in caught.exception.result.findings))

    def test_selftest_gives_the_checks_of_the_command(self):
        told = self.expect(0, "selftest", "-d", "sim:other", "-p", "24LCS21A", "--json").json
        socket = self.open()
        result = socket.selftest()
        self.assertEqual(
            [(check.name, check.result) for check in result.checks],
            [(check["name"], check["result"]) for check in told["checks"]],
        )
        self.assertEqual(list(result.could_be), told["could_be"])
        later = socket.write(OLD)
        self.assertEqual((later.checks, later.could_be), ((), ()))

    def test_probe_raises_where_no_part_answers(self):
        self.open().probe()
        with self.fails("unreachable", "no-answer"):
            self.open("sim:other,addr=0x51").probe()

    def test_the_command_finishes_a_write_that_python_began(self):
        with self.open() as socket:
            socket.write(OLD)
        for transfer in range(1, 100):
            with self.open(f"sim:part,pull={transfer}") as socket:
                with self.assertRaises(ddcprog.Error) as caught:
                    socket.write(NEW)
            if caught.exception.result.pages_written > 1:
                break
        self.assertEqual(caught.exception.status, "damaged")
        self.assertIn(caught.exception.result.backup, str(caught.exception))
        name = self.rig.file(bytes(NEW))
        self.expect(0, "write", name, "-d", "sim:part", says=caught.exception.result.backup)
        self.assertEqual(self.journals(), [])

    def test_a_listed_bus_is_opened_by_its_number(self):
        self.rig.socket(3, contents=SAMPLE, adapter="i915 gmbus vga")
        self.rig.connector("card0-VGA-1", SAMPLE, ddc=3)
        told = self.script(
            "import ddcprog; (bus,) = ddcprog.buses()\n"
            "print(bus.kind, bus.connector, bytes(ddcprog.Socket(bus.number).read()).hex())"
        )
        self.assertEqual(told.out.decode().split(), ["display", "card0-VGA-1", SAMPLE.hex()])


class Callbacks(PackageTest):
    def setUp(self):
        super().setUp()
        self.socket = self.open()
        self.socket.write(OLD)

    def each_job(self):
        yield lambda **how: self.socket.write(NEW, lock=True, **how)
        yield lambda **how: self.socket.diagnose(write_test=True, **how)
        yield from (self.socket.erase, self.socket.lock, self.socket.selftest)

    def test_an_exception_in_confirm_reaches_the_caller_and_nothing_is_written(self):
        for job in self.each_job():
            self.assertRaises(ZeroDivisionError, job, confirm=explode)
            self.assertEqual(self.socket.result.pages_written, 0)
        self.assertEqual((self.socket.read(), self.rig.backups()), (OLD, []))

    def test_a_confirm_that_does_not_return_true_cancels_the_job(self):
        for job in self.each_job():
            for answer in False, None, "n":
                with self.fails("refused", "cancelled"):
                    job(confirm=lambda plan: answer)
        self.assertEqual(self.socket.read(), OLD)

    def test_the_plan_outlives_the_job(self):
        plans = []
        self.socket.write(NEW, confirm=lambda plan: not plans.append(plan))
        self.socket.close()
        self.assertEqual([(plan.before, plan.after) for plan in plans], [(OLD, NEW)])

    def test_an_exception_at_any_call_of_progress_leaves_the_part_as_before(self):
        phases = []
        self.socket.write(NEW, progress=lambda phase, done, total: phases.append(phase))
        self.assertLessEqual({"read", "write"}, set(phases))
        self.socket.write(OLD)
        for calls in range(len(phases)):
            allowed = iter(range(calls))
            with self.assertRaises(StopIteration):
                self.socket.write(NEW, lock=True, progress=lambda *_: next(allowed))
            result = self.socket.result
            self.assertEqual((result.fuse_written, self.socket.read()), (False, OLD), calls)

    def test_a_callback_cannot_use_or_close_its_own_socket(self):
        for use in self.socket.read, self.socket.close:
            with self.fails("bad-input", "usage"):
                self.socket.write(NEW, confirm=lambda plan: use())
        self.assertEqual(self.socket.read(), OLD)

    def test_a_callback_may_use_another_socket(self):
        other = self.open("sim:other")
        with self.assertRaises(ZeroDivisionError):
            self.socket.write(NEW, confirm=lambda plan: other.write(plan.before) and explode())
        self.assertEqual((self.socket.read(), other.read()), (OLD, OLD))


class Lifetime(PackageTest):
    def test_every_call_on_a_closed_socket_raises(self):
        with self.open() as socket:
            pass
        socket.close()
        for name in "probe read read_ddc1 verify write erase lock selftest diagnose".split():
            with self.fails("bad-input", "usage") as caught:
                getattr(socket, name)(*([OLD] if name in ("verify", "write") else []))
            self.assertIn("closed", caught.exception.message)

    def test_a_socket_cannot_be_copied(self):
        self.assertRaises(TypeError, copy.copy, self.open())

    def test_a_socket_that_is_dropped_is_closed(self):
        def count_open_files():
            gc.collect()
            return len(list(Path("/proc/self/fd").iterdir()))

        before = count_open_files()
        socket = ddcprog.Socket("sim:part", trace="pins.vcd")
        socket.read()
        self.assertGreater(count_open_files(), before)
        del socket
        self.assertEqual(count_open_files(), before)

    def test_close_reports_a_trace_that_could_not_be_written(self):
        socket = self.open(trace="/dev/full")
        socket.read()
        with self.fails("bad-input", "file"):
            socket.close()
