# SPDX-License-Identifier: MIT
"""Seeded histories of a careless operator, judged by what is on the parts."""

import os
import random
import shutil
import signal
import sqlite3
from contextlib import closing
from dataclasses import dataclass

from edids import SAMPLE, numbered, patched, summed
from ledgers import start_reader
from rig import IS_THOROUGH, Rig
from stations import BLANK, CORRECTED, COUNTER, Running, StationTest, labelled

SECOND_INPUT = 10


@dataclass(eq=False)
class Product:
    memories: list
    fuses: list
    serial: object = None  # under which it has passed, or the label that is printed on it
    open_inputs: frozenset = frozenset()  # those whose last lock was reported as open


def variant(template, number):
    return summed(patched(template, 10, 0x21 + number))


def is_visit(report, memories):
    """An undamaged unit that is refused at the wrong job keeps its result."""
    is_intact = all(sum(memory) % 256 == 0 for memory in memories)
    return report["cause"] == "other-template" and is_intact


class HistoryTest(StationTest):
    def each_history(self, seeds, history):
        for seed in seeds:
            with self.subTest(seed=seed):
                self.rig = Rig()
                try:
                    history(random.Random(seed))
                finally:
                    self.rig.close()

    def check_ledger(self, verdicts):
        """`verdicts` has each serial's last: its images if it passed, False, or None if unknown."""
        standing = {}
        for row in self.units():
            serial = row["serial_text"] or row["serial"]
            if serial and row.get("current", True):
                standing.setdefault(serial, []).append(row["result"] == "passed" and row["image"])
        for serial, images in verdicts.items():
            if images is not None:
                recorded = all(standing[serial]) and list(map(bytes.fromhex, standing[serial]))
                self.assertEqual(recorded, images, f"the ledger disagrees on {serial}")
        self.assertLessEqual({s for s, images in standing.items() if any(images)}, set(verdicts))


class Trays(HistoryTest):
    """Each step is one run with --once, on numbered units."""

    def choose_tray(self, rng, inputs):
        tray = rng.sample(self.products, min(len(self.products), rng.randrange(3)))
        for product in tray:
            if product.serial and rng.random() < 0.2:
                data, at = product.memories[-1], rng.randrange(128)
                product.memories[-1] = patched(data, at, data[at] ^ 1 << rng.randrange(8))
        if tray and tray[0].serial and rng.random() < 0.3:
            tray.append(Product(list(tray[0].memories), list(tray[0].fuses), tray[0].serial))
        if rng.random() < 0.15:
            serial = rng.randrange(10**6, 10**7)
            memories = [numbered(variant(SAMPLE, n), serial) for n in range(inputs)]
            tray.append(Product(memories, [True] * inputs, serial))
        self.products.append(Product([BLANK] * inputs, [False] * inputs))
        return tray + self.products[-1:]

    def load(self, rng, bay, product):
        sockets = []
        for number, (memory, fuse) in enumerate(zip(product.memories, product.fuses)):
            options = {"wp": rng.choice(["low", "low", "open"]), "twr": "600us"}
            if rng.random() < 0.15:
                options |= rng.choice(
                    [
                        {"vclk": "low"},
                        {"pull": rng.randrange(1, 150)},
                        {"signal": 9, "signal_cycle": rng.randrange(1, 19)},
                    ]
                )
            socket = self.rig.socket(
                bay + SECOND_INPUT * number, contents=memory, fuse=fuse, **options
            )
            socket.is_strapped = options["wp"] == "low"
            socket.has_no_vclk = "vclk" in options
            sockets.append(socket)
        return sockets

    def command(self, templates, bays):
        if len(templates) == 1:
            self.template = templates[0]
            return self.words([sockets[0] for sockets in bays])
        job = "[job]\nledger = ledger\njson = yes\n"
        for number, template in enumerate(templates):
            job += f"[input in{number}]\ntemplate = {self.rig.file(template, f't{number}')}\n"
        for sockets in bays:
            job += f"[bay {sockets[0].bus}]\n" + "".join(
                f"in{n} = {s.bus}\n" for n, s in enumerate(sockets)
            )
        return ("batch", "--job", self.rig.file(job, "job"))

    def judge(self, report, product, sockets, templates, locks):
        serial = report["serial"]
        states = dict(enumerate(part["lock"] for part in report.get("inputs", [report])))
        product.open_inputs -= {n for n, lock in states.items() if lock == "proved"}
        product.open_inputs |= {n for n, lock in states.items() if lock == "open"}
        if report["result"] == "failed":
            if serial and not is_visit(report, product.memories):
                self.verdicts[serial] = False
            return
        self.assertEqual(
            product.memories, [numbered(t, serial) for t in templates], "an untrue PASS"
        )
        for socket, part in zip(sockets * locks, report.get("inputs", [report])):
            is_locked = socket.seen.fuse and socket.is_strapped
            only_refuses = socket.has_no_vclk and part["lock"] == "refusing"
            self.assertTrue(is_locked or only_refuses, "an untrue lock")
            self.assertFalse(product.open_inputs, "a failed lock passed with no proof")
        self.assertIn(product.serial, (None, serial), "a unit was renumbered")
        self.assertNotIn(serial, self.passed_in_tray, "a serial passed twice in one tray")
        self.assertTrue(product.serial or serial not in self.owned, "a serial is on two units")
        product.serial = serial
        self.passed_in_tray.add(serial)
        self.owned.add(serial)
        self.verdicts[serial] = list(product.memories)

    def step(self, rng, templates):
        tray = self.choose_tray(rng, len(templates))
        bays = [self.load(rng, bay, product) for bay, product in enumerate(tray, 1)]
        more = ["--lock"] * (rng.random() < 0.5) + ["--rework"] * (rng.random() < self.rework)
        outcome = self.rig.run(
            *self.command(templates, bays), *COUNTER, "--once", "-p", "24LCS21A", *more
        )
        self.assertIn(outcome.code, (0, 1, -9), outcome.err)
        reports = {item.get("bay", item["socket"]): item for item in outcome.json_lines}
        self.passed_in_tray = set()
        for product, sockets in zip(tray, bays):
            product.memories = [socket.memory for socket in sockets]
            product.fuses = [bool(socket.seen.fuse) for socket in sockets]
            if sockets[0].bus in reports:
                self.judge(reports[sockets[0].bus], product, sockets, templates, "--lock" in more)
        for product, sockets in zip(tray, bays):
            if sockets[0].bus not in reports:
                self.assertEqual(outcome.code, -9)
                self.verdicts[
                    product.serial or int.from_bytes(product.memories[0][12:16], "little")
                ] = None

    def history(self, rng, inputs, steps, rework=0.3):
        self.products, self.verdicts, self.owned, self.rework = [], {}, set(), rework
        template = SAMPLE
        for _ in range(steps):
            template = rng.choice([template] * 4 + [SAMPLE, CORRECTED])
            self.step(rng, [variant(template, number) for number in range(inputs)])
        self.assertTrue(self.owned)
        self.check_ledger(self.verdicts)

    def test_a_careless_operator_with_units_of_one_input(self):
        self.each_history(range(150 if IS_THOROUGH else 1), lambda rng: self.history(rng, 1, 15))

    def test_a_careless_operator_with_units_of_two_inputs(self):
        self.each_history(range(150 if IS_THOROUGH else 1), lambda rng: self.history(rng, 2, 12))


class Scans(HistoryTest):
    """One run with a live scanner and two bays, until it is killed."""

    def begin(self, rng):
        self.template = rng.choice([SAMPLE, SAMPLE, CORRECTED])
        self.bays = [
            self.rig.socket(1, twr="600us"),
            self.rig.socket(2, **rng.choice([{}, {"stuck": "0:0:1"}])),
        ]
        for socket in self.bays:
            socket.seen.is_absent = 1
        self.running = Running(self.rig, *self.words(self.bays, "--scanner", "-"))
        self.addCleanup(self.running.stop, signal.SIGKILL)
        for socket in self.bays:
            self.running.event("waiting", socket.bus)

    def next_move(self, socket):
        return self.running.until(
            lambda item: item["bay"] == socket.bus and ("result" in item or item["event"] == "scan")
        )

    def remove(self, socket, product):
        product.memories = [socket.memory]
        socket.seen.is_absent = 1
        self.running.event("waiting", socket.bus)

    def stray(self, label):
        self.running.type(label + "\n")
        self.running.warning(f"'{label}' is ignored")

    def step(self, rng):
        socket = rng.choice(self.bays)
        self.products.append(Product([BLANK], [False], f"TV{len(self.products)}"))
        product = rng.choice(self.products[-1:] * 2 + self.products[-4:])
        mistake = rng.choice([None, "stray", "double", "pull", "other label", "kill"])
        if mistake == "stray":
            self.stray(rng.choice(self.products).serial)
        socket.insert(product.memories[0])
        move = self.next_move(socket)
        if "result" not in move:
            if mistake == "pull":
                self.remove(socket, product)
                return self.stray(product.serial)
            if mistake == "other label" and self.owned:
                self.running.type(rng.choice(sorted(self.owned)) + "\n")
                self.running.warning("duplicate")
                self.next_move(socket)
            self.running.type((product.serial + "\n") * (1 + (mistake == "double")))
            if mistake == "double":
                self.running.warning(f"'{product.serial}' is ignored")
            if mistake == "kill":
                cycles = rng.randrange(18)
                while socket.seen.write_cycles < cycles and not any(
                    map(self.is_end, self.running.seen[-2:])
                ):
                    pass
                self.running.stop(signal.SIGKILL)
                product.memories, self.verdicts[product.serial] = [socket.memory], None
                return self.begin(rng)
            move = self.next_move(socket)
        if move["result"] != "failed":
            self.assertEqual(
                socket.memory, labelled(self.template, product.serial), "an untrue PASS"
            )
            self.owned.add(product.serial)
        self.assertEqual(move["serial_text"], product.serial)
        if move["result"] != "failed":
            self.verdicts[product.serial] = [socket.memory]
        elif not is_visit(move, [socket.memory]):
            self.verdicts[product.serial] = False
        self.remove(socket, product)

    @staticmethod
    def is_end(item):
        return item.get("event") in ("pass", "fail")

    def history(self, rng):
        self.products, self.verdicts, self.owned = [], {}, set()
        self.begin(rng)
        for _ in range(25 if IS_THOROUGH else 10):
            self.step(rng)
        self.running.stop()
        self.assertTrue(self.owned)
        self.check_ledger(self.verdicts)

    def test_a_careless_operator_with_a_scanner(self):
        self.each_history(range(12 if IS_THOROUGH else 1), self.history)


class Files(HistoryTest):
    """The ledger's files are mishandled under a line that a supervisor starts again at once."""

    def path(self, name="ledger"):
        return self.rig.root / name

    def restart(self):
        self.socket.seen.is_absent = 1
        self.line = Running(self.rig, *self.words([self.socket], *COUNTER))
        self.addCleanup(self.line.stop, signal.SIGKILL)
        return self.next_item(lambda item: item.get("event") == "waiting")

    def next_item(self, wanted):
        """None if the line stops instead, which it must explain."""
        item = self.line.until(lambda item: wanted(item) or not {"event", "result"} & set(item))
        if wanted(item):
            return item
        self.assertEqual((self.line.wait(), item["cause"]), (2, "file"), item)
        self.line = None

    def make_unit(self):
        self.socket.insert()
        report = self.next_item(lambda item: "result" in item)
        if not report:
            return self.assertEqual(self.socket.memory, BLANK)
        self.assertEqual(self.socket.memory, numbered(SAMPLE, report["serial"]))
        self.assertNotIn(report["serial"], self.verdicts, "a serial is on two units")
        self.verdicts[report["serial"]] = [self.socket.memory]
        return report

    def mishandle(self, rng, is_killed):
        """Returns how to put the ledger back, for when the line refuses to start."""
        ledger, aside = self.path(), self.path("aside")
        choices = ["rm side files", "ln", "mv away", "mv over"]
        # A reader keeps rows out of the ledger's own file, and a killed line rescues nothing.
        choices += ["cp over"] * (not self.reader) + ["rm"] * (not is_killed)
        choice = rng.choice(choices)
        if choice == "rm side files":
            removed = rng.sample(["-wal", "-shm"] + ["-last"] * (not self.reader), 2)
            for ending in removed[: rng.randint(1, 2)]:
                self.path("ledger" + ending).rename(self.path("trash" + ending))
            return lambda: self.path("trash-wal").rename(self.path("ledger-wal"))
        if choice == "ln":
            os.link(ledger, aside)
            return aside.unlink
        if choice == "rm":
            ledger.unlink()
            return self.take_rescued_ledger
        if choice == "cp over":
            whole = ledger.read_bytes()
            ledger.write_bytes(rng.choice(self.other_ledgers))
            return lambda: ledger.write_bytes(whole)
        ledger.rename(aside)
        if choice == "mv over":
            ledger.write_bytes(rng.choice(self.other_ledgers))
        return lambda: aside.rename(ledger)

    def take_rescued_ledger(self):
        (rescued,) = self.rig.root.glob("ledger.rescued-*")
        rescued.rename(self.path())
        self.path("ledger-wal").unlink()

    def step(self, rng):
        self.other_ledgers.append(self.path().read_bytes())
        self.reader = rng.random() < 0.3 and start_reader(self.rig)
        self.assertTrue(self.make_unit())
        if not self.reader:
            shutil.copy(self.path(), self.path("copy"))
            copied = self.expect(0, "log", "copy", "--result", "passed", "--json").json["units"]
            self.assertEqual([row["serial"] for row in copied], list(self.verdicts))
        is_killed = rng.random() < 0.4
        if is_killed:
            self.line.stop(signal.SIGKILL)
        put_back = self.mishandle(rng, is_killed)
        goes_on = not is_killed and self.make_unit()
        if self.reader:
            self.reader.kill()
            self.reader.communicate()
        if not goes_on and not self.restart():
            put_back()
            self.assertTrue(self.restart())
        for rescued in self.rig.root.glob("ledger.rescued-*"):
            rescued.unlink()

    def history(self, rng):
        self.once(0, self.sockets(3), "--serial-start", 500)
        self.other_ledgers, self.verdicts = [self.path().read_bytes()], {}
        self.path().unlink()
        (self.socket,) = self.sockets(1, twr="600us")
        self.restart()
        self.make_unit()
        for _ in range(12 if IS_THOROUGH else 5):
            self.step(rng)
        self.line.stop()
        self.check_ledger(self.verdicts)
        with closing(sqlite3.connect(self.path())) as database:
            self.assertEqual(database.execute("PRAGMA integrity_check").fetchall(), [("ok",)])

    def test_mishandled_ledger_files_give_no_serial_twice_and_lose_no_unit(self):
        self.each_history(range(6 if IS_THOROUGH else 1), self.history)
