# SPDX-License-Identifier: MIT
"""Parts that come to the line with something on them already."""

import sqlite3
from contextlib import closing

from edids import SAMPLE, edid, numbered, patched, summed
from stations import BLANK, CORRECTED, COUNTER, StationTest, fields, labelled, serial_of


class Returns(StationTest):
    def holding(self, *contents, **options):
        return [self.rig.socket(n, contents=data, **options) for n, data in enumerate(contents, 1)]

    def test_a_unit_of_the_old_template_is_refused_until_it_is_reworked(self):
        sockets = self.sockets(1, vclk=None, wp=None)
        devices = ["1" + sockets[0].lines("vclk", "wp")]
        more = (*COUNTER, "-p", "24LCS21A")
        self.once(0, devices, *more, "--date", "2024-W09")
        old, self.template = sockets[0].memory, CORRECTED
        (report,) = self.once(1, devices, *more, "--lock")
        self.assertEqual((report["cause"], report["serial"]), ("other-template", 1))
        self.assertEqual((sockets[0].memory, self.summary()["passed"]), (old, 1))
        self.once(0, devices, *more, "--lock", "--rework", "--date", "today")
        self.assertEqual(sockets[0].memory, numbered(patched(CORRECTED, 16, 9, 34), 1))
        self.assertEqual(
            fields(self.units(), "unit", "attempt", "result", "current"),
            [(1, 1, "passed", False), (1, 2, "failed", False), (1, 3, "passed", True)],
        )
        self.assertEqual(fields(self.units("--result", "passed"), "attempt"), [(3,)])

    def test_without_serials_every_part_has_its_own_lock_tried(self):
        self.once(0, self.sockets(1, wp="low"), "--lock")
        unstrapped = self.sockets(1)
        for _ in range(2):
            (report,) = self.once(1, unstrapped, "--lock")
            self.assertEqual(report["lock"], "open")
        self.assertEqual(fields(self.units(), "result"), [("passed",), ("failed",), ("failed",)])
        self.template = CORRECTED
        self.assertEqual(self.once(1, unstrapped)[0]["cause"], "other-template")

    def test_one_of_three_copies_passes(self):
        self.once(0, self.sockets(1), *COUNTER)
        reports = self.once(1, self.holding(*[numbered(SAMPLE, 1)] * 3), *COUNTER)
        self.assertEqual(
            sorted(fields(reports, "result", "cause")),
            [("already-done", "none"), ("failed", "duplicate"), ("failed", "duplicate")],
        )
        self.assertEqual(fields(self.units("--serial", 1), "result"), [("passed",)])

    def test_a_copy_is_seen_from_another_process_until_the_unit_leaves(self):
        (first,) = self.sockets(1)
        running = self.follow(*self.words([first], *COUNTER))
        running.unit()
        copy = [self.rig.socket(2, contents=first.memory)]
        self.assertEqual(self.once(1, copy, *COUNTER)[0]["cause"], "duplicate")
        running.event("waiting")
        first.seen.is_absent = 1
        running.event("waiting")
        self.assertEqual(self.once(0, copy, *COUNTER)[0]["result"], "already-done")

    def test_a_lock_that_fails_on_a_later_visit_fails_the_unit(self):
        (socket,) = self.sockets(1)
        self.once(0, [socket], *COUNTER)
        self.once(1, [socket], *COUNTER, "--lock")
        self.assertEqual(fields([self.summary()], "units", "yield_percent"), [(1, 0)])
        socket.configure(vclk="low")
        self.assertEqual(self.once(1, [socket], *COUNTER, "--lock")[0]["cause"], "unproved")
        socket.configure(wp=None)
        wired = ["1" + socket.lines("wp")]
        (report,) = self.once(0, wired, *COUNTER, "--lock", "-p", "24LCS21A")
        self.assertEqual((report["serial"], report["lock"]), (1, "proved"))
        socket.configure(wp="low")
        (report,) = self.once(0, [socket], *COUNTER, "--lock")
        self.assertEqual(report["message"], "serial 1: already done")
        self.assertEqual(self.once(0, [socket], *COUNTER, "--fuse-only")[0]["lock"], "refusing")

    def test_a_proof_on_record_meets_require_proof(self):
        more = (*COUNTER, "--lock", "--require-proof")
        sockets = self.sockets(1, wp="low")
        self.once(0, sockets, *more)
        (report,) = self.once(0, sockets, *more)
        self.assertEqual(report["message"], "serial 1: already done")
        self.assertEqual(fields(self.units("--result", "passed"), "lock"), [("proved",)])
        sockets[0].configure(wp="open")
        self.assertEqual(self.once(1, sockets, *more)[0]["lock"], "open")
        sockets[0].configure(wp="low")
        self.assertEqual(self.once(1, sockets, *more)[0]["cause"], "unproved")

    def test_require_proof_fails_a_refusal_with_no_proof_on_record(self):
        (socket,) = self.sockets(1)
        self.once(0, [socket], *COUNTER)
        socket.configure(vclk="low")
        for more in (["--require-proof"], []):
            (report,) = self.once(1, [socket], *COUNTER, "--lock", *more)
            self.assertEqual(report["cause"], "unproved")

    def test_a_proved_unit_that_an_earlier_release_failed_as_unproved_passes_again(self):
        more = (*COUNTER, "--lock", "--require-proof")
        sockets = self.sockets(1, wp="low")
        self.once(0, sockets, *more)
        self.once(0, sockets, *COUNTER, "--lock")
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database, database:
            database.execute("UPDATE units SET result = 'failed', attempt = 2")
            database.execute(
                "UPDATE attempts SET result = 'failed', status = 'protected' WHERE attempt = 2"
            )
        self.assertEqual(self.once(0, sockets, *more)[0]["result"], "passed")

    def test_a_refusal_with_no_proof_on_record_is_not_shown_as_a_lock(self):
        (socket,) = self.sockets(1)
        self.once(0, [socket], *COUNTER)
        socket.configure(vclk="low")
        (report,) = self.once(0, [socket], *COUNTER, "--lock", says="no lock is proved")
        self.assertEqual(report["message"], "serial 1: already done; no lock is proved")
        socket.configure(vclk="low", wp=None)
        self.once(1, ["1" + socket.lines("wp")], *COUNTER, "--lock", "-p", "24LCS21A")
        socket.configure(vclk="low")
        self.assertEqual(self.once(1, [socket], *COUNTER, "--lock")[0]["cause"], "unproved")

    def test_writes_with_no_write_cycle_pass_with_a_warning(self):
        sockets = [self.rig.socket(1, "RAM"), self.rig.socket(2)]
        reports = self.once(0, sockets, *COUNTER, says="may have gone to RAM")
        self.assertEqual(
            sorted(fields(reports, "socket", "may_be_volatile")),
            [(sockets[0].bus, True), (sockets[1].bus, False)],
        )
        self.assertEqual([u["socket"] for u in self.units() if u["message"]], [sockets[0].bus])

    def test_one_input_does_not_pass_for_a_unit_that_has_two(self):
        first, _ = self.sockets(2)
        job = "[job]\ntemplate = template\n[input A]\n[input B]\n[bay one]\nA = 1\nB = 2\n"
        self.rig.file(SAMPLE, "template")
        job = self.rig.file(job, "job")
        self.expect(0, "batch", "--job", job, "--ledger", "ledger", "--once", *COUNTER)
        self.assertIn("has 2 inputs", self.once(1, [first], *COUNTER)[0]["message"])
        self.assertEqual(self.once(0, [first], *COUNTER, "--rework")[0]["result"], "passed")
        self.assertEqual(self.once(0, [first], *COUNTER)[0]["result"], "already-done")

    def test_a_corrupted_unit_keeps_its_serial_and_its_record(self):
        self.template = edid(3, 2)
        more = ("--serial-start", 0x01020304, "--serial-format", "N%x")
        sockets = self.sockets(7, part="24C02")
        self.once(0, sockets, *more)
        good = [socket.memory for socket in sockets]
        places = (1, 9, 12, 40, 114, 126, 200)
        corrupted = [patched(data, at, data[at] ^ 1) for data, at in zip(good, places)]
        sockets = self.holding(*corrupted, part="24C02")
        reports = self.once(1, sockets, *more)
        self.assertEqual({report["cause"] for report in reports}, {"mismatch"})
        self.assertEqual(sorted(report["offset"] for report in reports), list(places))
        self.assertEqual([socket.memory for socket in sockets], corrupted)
        self.once(0, sockets, *more, "--rework")
        self.assertEqual(([s.memory for s in sockets], self.summary()["units"]), (good, 7))

    def test_a_corrupted_serial_is_not_taken_for_its_neighbour(self):
        self.once(0, self.sockets(3), *COUNTER)
        sockets = self.holding(patched(numbered(SAMPLE, 1), 12, 3))
        self.assertEqual(self.once(1, sockets, *COUNTER, "--rework")[0]["cause"], "unknown-unit")

    def test_a_rework_that_is_killed_before_7fh_is_finished_under_the_same_serial(self):
        first, killed, last = sockets = self.sockets(3)
        self.once(0, sockets, *COUNTER)
        self.template = CORRECTED
        self.once(0, [first, last], *COUNTER, "--rework")
        killed.configure(signal=9, signal_cycle=1)
        self.once(-9, [killed], *COUNTER, "--rework")
        # With this checksum, it is also one byte away from a neighbour's image.
        killed.configure()
        killed.insert(numbered(CORRECTED, 2)[:127] + numbered(SAMPLE, 2)[127:])
        self.once(0, [killed], *COUNTER, "--rework")
        self.assertEqual(killed.memory, numbered(CORRECTED, 2))

    def test_a_unit_from_another_station_is_not_renumbered(self):
        foreign = (numbered(SAMPLE, 7000), patched(numbered(SAMPLE, 7001), 40, 9))
        sockets = self.holding(*foreign, edid(5), summed(SAMPLE))
        reports = self.once(1, sockets, *COUNTER, "--rework", says="holds another model")
        self.assertEqual(sorted(r["cause"] for r in reports), ["none"] * 2 + ["unknown-unit"] * 2)
        self.assertEqual(tuple(socket.memory for socket in sockets[:2]), foreign)
        self.assertEqual(sorted(map(serial_of, sockets[2:])), [1, 2])

    def test_an_exchange_between_two_probes_is_noticed(self):
        (socket,) = self.sockets(1)
        running = self.follow(*self.words([socket], *COUNTER))
        running.unit()
        socket.insert()
        self.assertEqual((running.unit()["serial"], socket.memory), (2, numbered(SAMPLE, 2)))


class Orders(StationTest):
    ORDER = (*COUNTER, "--order", "A", "--count", 2)

    def test_a_visit_to_the_wrong_job_is_recorded_and_the_unit_keeps_its_pass(self):
        sockets = self.sockets(2)
        self.once(0, sockets, *self.ORDER)
        self.template = edid(5)
        (report,) = self.once(1, sockets[:1], *COUNTER, "--order", "B")
        self.assertEqual(fields([report], "cause", "kind"), [("other-template", "visit")])
        self.assertEqual(
            fields(self.units("--serial", 1), "result", "current", "kind"),
            [("passed", True, None), ("failed", False, "visit")],
        )
        self.assertEqual(fields([self.summary()], "passed", "failed"), [(2, 0)])
        self.template = SAMPLE
        self.assertEqual(self.once(0, sockets[:1], *COUNTER)[0]["result"], "already-done")
        (blank,) = self.sockets(1)
        self.once(0, [blank], *self.ORDER, says="A has 2 of 2")
        self.assertEqual(blank.memory, BLANK)

    def test_a_visit_to_a_job_for_a_smaller_part_is_refused_and_the_unit_keeps_its_pass(self):
        self.template = edid(3, 2)
        sockets = self.sockets(1, part="24C02")
        self.once(0, sockets, *COUNTER)
        self.template = SAMPLE
        self.once(1, sockets, *COUNTER, "-p", "24LCS21A")
        self.assertEqual(self.summary()["passed"], 1)

    def test_damage_that_is_found_at_the_wrong_job_fails_the_unit(self):
        self.once(0, self.sockets(1), *COUNTER)
        self.template = CORRECTED
        self.once(1, self.sockets(1, contents=patched(numbered(SAMPLE, 1), 40, 9)), *COUNTER)
        self.assertEqual(self.summary()["failed"], 1)

    def complete_order_with_a_failed_unit(self):
        sockets = self.sockets(3)
        self.once(0, sockets[:2], *self.ORDER)
        with closing(sqlite3.connect(self.rig.root / "ledger")) as database, database:
            database.execute("UPDATE units SET result = 'failed' WHERE serial = 1")
        self.once(0, sockets[2:], *self.ORDER)
        return sockets[0]

    def test_a_unit_that_stands_as_failed_passes_again_after_its_order_is_complete(self):
        failed = self.complete_order_with_a_failed_unit()
        self.assertEqual(self.once(0, [failed], *self.ORDER)[0]["result"], "passed")
        self.assertEqual(self.summary()["passed"], 3)

    def test_a_line_on_a_complete_order_waits_for_its_failed_units_and_then_ends(self):
        failed = self.complete_order_with_a_failed_unit()
        failed.seen.is_absent = 1
        running = self.follow(*self.words([failed], *self.ORDER, "--serial-end", 3))
        running.event("waiting")
        failed.seen.is_absent = 0
        self.assertEqual((running.unit()["result"], running.wait()), ("passed", 0))
        self.assertEqual(self.summary()["passed"], 3)

    def test_a_new_unit_ends_the_wait_for_the_failed_units_of_a_complete_order(self):
        self.complete_order_with_a_failed_unit()
        blank = self.rig.socket(4)
        self.expect(0, *self.words([blank], *self.ORDER), says="waits for 1 unit")
        self.assertEqual(blank.memory, BLANK)

    def test_the_good_units_of_an_order_include_those_reworked_under_another(self):
        sockets = self.sockets(2)
        self.once(0, sockets, *self.ORDER)
        self.template = CORRECTED
        self.once(0, sockets[:1], *COUNTER, "--rework", "--order", "RW")
        good = self.units("--order", "A", "--result", "passed")
        self.assertEqual(fields(good, "serial", "order"), [(2, "A"), (1, "RW")])
        self.assertEqual(fields(self.units("--order", "A"), "order"), [("A",), ("A",)])

    def test_reworked_units_count_for_the_rework_order_and_still_for_their_own(self):
        sockets = self.sockets(3)
        self.once(0, sockets, *COUNTER, "--order", "A")
        self.template = CORRECTED
        rework = (*COUNTER, "--rework", "--order", "RW", "--count", 2)
        self.once(0, sockets[:1], *rework)
        self.once(0, sockets[:1], *rework, says="RW has 1 of 2")
        self.expect(0, *self.words(sockets[1:2], *rework))
        self.once(0, sockets[2:], *rework, says="RW has 2 of 2")
        self.assertEqual(sockets[2].memory, numbered(SAMPLE, 3))
        self.once(0, sockets[:2], *self.ORDER, says="A has 3 of 2")


class Labels(StationTest):
    def scan(self, socket, label, *more, refused=()):
        """One unit under --once. `refused` has labels to scan first, and the warning for each."""
        running = self.follow(*self.words([socket], "--scanner", "-", "--once", *more))
        for wrong, says in refused:
            running.event("scan")
            running.type(wrong + "\n")
            running.warning(says)
        running.event("scan")
        running.type(label + "\n")
        report = running.unit()
        running.wait()
        return report

    def make_twins(self):
        failed, passed = self.rig.socket(1), self.rig.socket(2, wp="low")
        self.assertEqual(self.scan(failed, "LAB1", "--lock")["lock"], "open")
        self.assertEqual(self.scan(passed, "LAB1", "--lock")["result"], "passed")
        self.assertEqual(failed.memory, passed.memory)
        return failed, passed

    def test_the_label_tells_a_unit_from_the_part_that_failed_under_its_serial(self):
        failed, passed = self.make_twins()
        self.assertEqual(self.scan(passed, "LAB1")["result"], "already-done")
        self.assertEqual(self.scan(failed, "LAB2")["result"], "passed")
        self.assertEqual(failed.memory, labelled(SAMPLE, "LAB2"))
        self.assertEqual(fields([self.summary()], "units", "passed"), [(2, 2)])

    def test_without_a_scanner_a_twin_fails_and_the_pass_stands(self):
        failed, _ = self.make_twins()
        for more in ((), ("--rework",)):
            self.assertEqual(self.once(1, [failed], *COUNTER, *more)[0]["cause"], "duplicate")
        self.assertEqual(self.summary()["passed"], 1)

    def test_a_label_that_left_no_image_behind_makes_no_twin(self):
        (socket,) = self.sockets(1, vclk="low")
        self.scan(socket, "LAB1", "--lock")
        (socket,) = self.sockets(1)
        self.scan(socket, "LAB1", "--lock")
        socket.configure(wp="low")
        self.scan(socket, "LAB1")
        self.assertEqual(self.once(0, [socket], *COUNTER)[0]["result"], "already-done")

    def test_a_new_part_takes_a_passed_units_whole_serial_only_with_replace(self):
        old, new = self.sockets(2)
        self.once(0, [old], *COUNTER, "--serial-format", "N%u", "--date", "2024-W09")
        self.scan(self.rig.socket(3), "SPARE", refused=[("N1", "duplicate")])
        order = ("--order", "RMA", "--count", 1)
        report = self.scan(new, "N1", "--replace", "--date", "today", *order)
        self.assertEqual((new.memory, report["kind"]), (old.memory, "replacement"))
        self.assertEqual(
            fields(self.units("--serial", 1), "unit", "result", "current", "kind"),
            [(1, "passed", False, None), (1, "passed", True, "replacement")],
        )
        self.once(0, [self.rig.socket(3)], *COUNTER, *order, says="RMA has 1 of 1")
        self.assertEqual(self.once(1, [old], *COUNTER)[0]["cause"], "duplicate")

    def test_the_old_parts_lock_does_not_count_for_its_replacement(self):
        self.scan(self.rig.socket(1, wp="low"), "A1", "--lock")
        (new,) = self.sockets(1)
        self.once(0, [new], "--serials", "-", "--replace", feed=b"A1\n")
        new.configure(vclk="low")
        self.assertIn("no lock is proved", self.scan(new, "A1", "--lock")["message"])

    def test_replace_refuses_another_models_label_and_a_list_or_counter(self):
        self.scan(self.rig.socket(1), "A1")
        self.template = summed(patched(SAMPLE, 10, 0x99))
        self.scan(self.rig.socket(1), "B1", "--replace", refused=[("A1", "another model")])
        for source in (COUNTER, ("--serials", self.rig.file("A1\n", "list")), ()):
            self.once(2, self.sockets(1), *source, "--replace", says="--replace")

    def test_replace_writes_the_one_new_part_of_a_unit_with_two_inputs(self):
        _, second = self.sockets(2)
        job = "[job]\ntemplate = template\n[input A]\n[input B]\n[bay one]\nA = 1\nB = 2\n"
        self.rig.file(SAMPLE, "template")
        words = ("batch", "--job", self.rig.file(job, "job"), "--ledger", "ledger", "--once")
        self.expect(0, *words, "--serials", "-", feed=b"A1\n")
        second.insert()
        self.expect(1, *words, "--serials", "-", feed=b"A2\n")
        self.expect(0, *words, "--serials", "-", "--replace", feed=b"A2\n")
        self.assertEqual(second.memory, labelled(SAMPLE, "A1"))
        self.assertEqual(self.units()[-1]["kind"], "replacement")
