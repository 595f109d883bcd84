# SPDX-License-Identifier: MIT
"""How many transfers a job takes, and that fewer of them still give the right bytes."""

import random

from rig import RigTest
from transfers import JOBS


class Transfers(RigTest):
    def test_each_job_keeps_to_its_limit_of_transfers(self):
        for job in JOBS:
            for latency_us in (0, 2000):
                with self.subTest(job.name, latency_us=latency_us):
                    socket = job.prepare(self.rig, latency_us)
                    self.expect(job.code, *job.words, "-d", 1)
                    self.assertLessEqual(socket.seen.transfers, job.limit)

    def test_an_empty_socket_gets_at_most_20_transfers_on_any_bus(self):
        for device, quirk in ((1, {"khz": 400}), (1, {"smbus": 2}), ("gpio,scl=SCL1,sda=SDA1", {})):
            socket = self.rig.socket(**quirk)
            socket.seen.is_absent = 1
            self.expect(3, "read", "-d", device, says="no answer")
            self.assertLessEqual(socket.seen.transfers, 20, quirk)

    def test_contents_without_a_checksum_are_read_right_through_faulty_adapters(self):
        rng = random.Random(1)
        for quirk in (
            {"garbles": 1},
            {"garbles": 1, "smbus": 1},
            {"garbles": 1, "noise": 20},
            {"garbles": 2},
            {"garbles": 2, "max_read": 2},
            {"garbles": 2, "max_read": 12},
            {"noise": 80},
        ):
            for contents in (
                rng.randbytes(128),
                bytes(100) + rng.randbytes(28),
                b"\xff" * 16 + rng.randbytes(112),
            ):
                self.rig.socket(contents=contents, **quirk)
                self.assertEqual(
                    self.expect(0, "read", "-d", 1, "--length", 128).out, contents, quirk
                )
