# SPDX-License-Identifier: MIT
"""Threads, signals and the interpreter's exit, while Python writes a part."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

from binding import PackageTest, PartOnAdapter, ddcprog
from edids import SAMPLE, edid

NEW = ddcprog.Image(edid(2))

# The idle thread does not block signals, so the kernel gives them to it.
PRELUDE = """
import atexit, os, signal, threading, time
from binding import PartOnAdapter, ddcprog
from edids import SAMPLE, edid
NEW = ddcprog.Image(edid(2))
adapter = PartOnAdapter(SAMPLE)
threading.Thread(target=threading.Event().wait, daemon=True).start()

def send(number):
    os.kill(os.getpid(), number)
    time.sleep(0.002)
"""


class Threads(PackageTest):
    def test_threads_that_share_a_socket_take_turns(self):
        socket = self.open(PartOnAdapter(SAMPLE, longest=4))
        with ThreadPoolExecutor(4) as pool:
            images = list(pool.map(lambda _: socket.read(), range(24)))
        self.assertEqual({bytes(image) for image in images}, {SAMPLE})

    def test_close_waits_for_a_write_in_another_thread(self):
        adapter = PartOnAdapter(SAMPLE)
        socket = self.open(adapter)
        has_begun = threading.Event()
        with ThreadPoolExecutor(1) as pool:
            job = pool.submit(socket.write, NEW, confirm=lambda plan: not has_begun.set())
            has_begun.wait()
            socket.close()
            self.assertEqual(adapter.memory, bytes(NEW))
            self.assertTrue(job.result().fuse_written)

    def test_each_thread_gets_the_exception_of_its_own_callback(self):
        barrier = threading.Barrier(4, timeout=60)

        def write(number):
            def confirm(plan):
                barrier.wait()
                raise KeyError(number)

            self.open(f"sim:part{number}").write(NEW, confirm=confirm)

        with ThreadPoolExecutor(4) as pool:
            jobs = [pool.submit(write, number) for number in range(4)]
        self.assertEqual([job.exception().args for job in jobs], [(0,), (1,), (2,), (3,)])

    def test_python_runs_while_another_thread_is_in_the_library(self):
        # Opening a FIFO for writing blocks inside the library until the main thread opens it too.
        self.script(
            "import os, sys, threading, ddcprog\n"
            "sys.setswitchinterval(1000); os.mkfifo('pins')\n"
            "thread = threading.Thread(target=lambda: ddcprog.Socket('sim:part', trace='pins'))\n"
            "thread.start(); assert open('pins').read()"
        )


class Signals(PackageTest):
    def test_ctrl_c_during_a_write_is_raised_once_the_part_is_whole(self):
        told = self.script(
            PRELUDE
            + """
adapter.before_transfer = lambda: adapter.writes == 3 and send(signal.SIGINT)
with ddcprog.Socket(adapter) as socket:
    try:
        socket.write(NEW, lock=True)
    except KeyboardInterrupt:
        print(adapter.memory == bytes(NEW), socket.result.lock)
print(signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""
        )
        self.assertEqual((told.out, told.err), (b"True proved\nTrue\n", ""))

    def test_ctrl_c_before_the_first_write_cancels_the_job(self):
        for stop in (
            "adapter.before_transfer = lambda: send(signal.SIGINT) or time.sleep(60)",
            "confirm = lambda plan: send(signal.SIGINT) or time.sleep(60)",
        ):
            told = self.script(
                PRELUDE
                + f"""
confirm = None
{stop}
try:
    ddcprog.Socket(adapter).write(NEW, confirm=confirm)
except KeyboardInterrupt:
    print(adapter.writes)
"""
            )
            self.assertEqual((told.out, told.err), (b"0\n", ""))

    def test_a_timeouts_handler_waits_for_the_write(self):
        told = self.script(
            PRELUDE
            + """
signal.signal(signal.SIGALRM, lambda *_: 1 / 0)
adapter.before_transfer = lambda: adapter.writes == 3 and send(signal.SIGALRM)
try:
    ddcprog.Socket(adapter).write(NEW)
except ZeroDivisionError:
    print(adapter.memory == bytes(NEW))
"""
        )
        self.assertEqual(told.out, b"True\n")

    def test_sigterm_ends_the_process_only_after_a_write_to_a_kernel_bus(self):
        part = self.rig.socket(contents=SAMPLE)
        self.script(
            PRELUDE
            + """
def progress(phase, done, total):
    if phase == "write":
        send(signal.SIGTERM)
ddcprog.Socket(1).write(NEW, progress=progress)
""",
            code=-signal.SIGTERM,
        )
        self.assertEqual((part.memory, self.journals()), (bytes(NEW), []))

    def test_exit_waits_for_a_write_in_a_daemon_thread_even_after_ctrl_c(self):
        told = self.script(
            PRELUDE
            + """
atexit.register(lambda: print(adapter.memory == bytes(NEW)))
has_begun = threading.Event()

def before_transfer():
    if adapter.writes == 3 and not has_begun.is_set():
        has_begun.set()
        while signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            time.sleep(0.001)
        send(signal.SIGINT)

adapter.before_transfer = before_transfer
threading.Thread(target=ddcprog.Socket(adapter).write, args=[NEW], daemon=True).start()
has_begun.wait()
"""
        )
        self.assertEqual(told.out, b"True\n")
