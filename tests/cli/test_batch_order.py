# SPDX-License-Identifier: MIT
"""The order in which the bays of a line get their serials."""

from edids import SAMPLE, numbered
from rig import native_only
from stations import BLANK, COUNTER, StationTest, eventually, labelled, serial_of

LABELS = [f"A{number}" for number in range(1, 7)]
LABELLED = [labelled(SAMPLE, label) for label in LABELS]


class BayOrder(StationTest):
    def tray(self):
        """Bay 1 has the most to read, so it is the last to be ready."""
        self.rig.use_real_time()
        return self.sockets(1, smbus=2) + self.sockets(5, first=2)

    def empty_line(self, count, *more):
        sockets = self.sockets(count)
        for socket in sockets:
            socket.seen.is_absent = 1
        running = self.follow(*self.words(sockets, *more))
        for socket in sockets:
            running.event("waiting", socket.bus)
        return sockets, running

    def test_a_counter_numbers_a_tray_in_bay_order(self):
        sockets = self.tray()
        self.once(0, sockets, *COUNTER)
        self.assertEqual(list(map(serial_of, sockets)), [1, 2, 3, 4, 5, 6])

    @native_only
    def test_a_list_a_pipe_and_a_command_label_a_tray_in_bay_order(self):
        text = "".join(label + "\n" for label in LABELS)
        for more, feed in (
            (("--serials", self.rig.file(text, "list")), None),
            (("--serials", "-"), text.encode()),
            (("--serial-command", "echo >>calls; echo A$(wc -l <calls)"), None),
        ):
            sockets = self.tray()
            self.once(0, sockets, *more, feed=feed)
            self.assertEqual([socket.memory for socket in sockets], LABELLED, more)
            (self.rig.root / "ledger").unlink()

    def test_the_last_places_of_a_count_go_to_the_first_bays(self):
        sockets = self.tray()
        self.once(0, sockets, *COUNTER, "--count", 2)
        made = [numbered(SAMPLE, 1), numbered(SAMPLE, 2)]
        self.assertEqual([socket.memory for socket in sockets], made + [BLANK] * 4)

    def test_a_tray_whose_last_contact_closes_first_is_scanned_in_bay_order(self):
        sockets, running = self.empty_line(6, "--scanner", "-", "--count", 6)
        for socket in reversed(sockets):
            socket.seen.is_absent = 0
        for socket, label in zip(sockets, LABELS):
            self.assertEqual(running.event("scan")["bay"], socket.bus)
            running.type(label + "\n")
        self.assertEqual((running.wait(), [socket.memory for socket in sockets]), (0, LABELLED))

    def test_units_that_are_loaded_one_by_one_are_scanned_as_they_came(self):
        sockets, running = self.empty_line(3, "--scanner", "-")
        for socket, event in zip(reversed(sockets), ("scan", "queued", "queued")):
            socket.insert()
            running.event(event, socket.bus)
            probes = socket.seen.transfers
            eventually(lambda: socket.seen.transfers > probes + 6)
        for socket, label in zip((sockets[1], sockets[0]), LABELS):
            running.type(label + "\n")
            self.assertEqual(running.event("scan")["bay"], socket.bus)

    def test_bays_that_are_started_together_are_numbered_in_bay_order(self):
        sockets = self.tray()[:3]
        bays = "".join(f"[bay {n}]\ndevice = {n}\nstart = START{n}\n" for n in (1, 2, 3))
        for socket in sockets:
            self.rig.file("0", f"START{socket.number}.levels")
        job = ("--job", self.rig.file(bays, "job"), "--count", 3)
        running = self.follow(*self.words([], *COUNTER, *job))
        for socket in sockets:
            running.event("waiting")
        for socket in reversed(sockets):
            with (self.rig.root / f"START{socket.number}.levels").open("a") as levels:
                levels.write("1")
        self.assertEqual((running.wait(), list(map(serial_of, sockets))), (0, [1, 2, 3]))

    def test_a_bay_that_needs_no_serial_or_keeps_bouncing_holds_up_no_other(self):
        done, bouncing, new = self.sockets(3)
        self.once(0, [done], *COUNTER)
        bouncing.seen.is_absent = 2
        running = self.follow(*self.words([done, bouncing, new], *COUNTER))
        self.assertEqual(running.unit(new.bus)["serial"], 2)
