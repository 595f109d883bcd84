# SPDX-License-Identifier: MIT
"""Holds what a command said against what the stand-in's witness saw. Each rule yields untruths."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Iterator

from edids import patched
from histories.world import HIGH_WP, Command, Fixture, Part
from rig import DUAL_MODE, FUSED, SIZES, Witness

HEADER = bytes.fromhex("00ffffffffffff00")
CONTENT_FAULTS = ("bad-header", "bad-checksum", "extension-missing", "extension-mirror", "foreign")
IN_PLACE = ("lock", "diagnose", "selftest", "read", "verify")


@dataclass
class Event:
    """One command. `part` is as it was when the first write could have come."""

    command: Command
    fixture: Fixture
    fault: dict[str, Any]
    part: Part
    is_absent: bool
    replaced: Part | None  # what left the socket during the question
    code: int
    said: dict[str, Any]
    memory: bytes
    seen: Witness
    backups: list[Path]
    at_first_attempt: bytes | None = None  # the memory then, if this is an interrupted job again

    @property
    def is_unchanged(self) -> bool:
        return self.memory == self.part.memory

    @property
    def lost_power(self) -> bool:
        return any(key in self.fault for key in ("pull", "tear", "cuts_power"))

    @property
    def is_half_deaf(self) -> bool:
        return self.part.habits["wp_half"] == "yes" and self.fixture.wp == "high"

    @property
    def vanished_unseen(self) -> bool:
        """Behind this adapter, a part that has gone reads as a blank one."""
        return self.fixture.hides_nack and (self.is_absent or "pull" in self.fault)

    @property
    def warns_of_absence(self) -> bool:
        was_away = self.vanished_unseen or (self.fixture.hides_nack and "contact_at" in self.fault)
        return was_away and "hides a missing answer" in self.words

    @property
    def got_only_the_mark(self) -> bool:
        """Contact came between the last read and the first write. See CAVEATS in ddcprog(1)."""
        earlier = self.part.memory
        is_stopped = (self.code, self.said.get("cause")) == (6, "part-changed")
        held_no_more = earlier[0] != 255 and set(earlier[1:128]) == {255}
        return (
            self.fixture.hides_nack
            and "contact_at" in self.fault
            and (held_no_more or is_stopped and self.memory == patched(earlier, 0, 0))
        )

    @property
    def passes_for_blank(self) -> bool:
        """The one blind spot of a write, which ddcprog(1) names under CAVEATS."""
        fixture, earlier = self.fixture, self.part.memory
        is_quick = (
            self.command.kind == "write" and not self.command.offset and not fixture.is_display
        )
        return (
            is_quick
            and (fixture.quirks.get("garbles") == 1 or "glitch" in self.fault)
            and any(
                set(
                    earlier[at : at + 4 * ("glitch" not in self.fault)]
                    + earlier[at + 18 : at + 19]
                    + earlier[at + 127 : at + 128]
                )
                == {255}
                and set(earlier[at : at + 128]) != {255}
                for at in range(0, len(self.command.image), 128)
            )
        )

    @property
    def words(self) -> str:
        return " ".join([self.said.get("message") or "", *self.said.get("notes", [])])

    @property
    def wanted(self) -> bytes:
        command, earlier = self.command, self.part.memory
        if command.kind == "erase":
            size = self.said.get("size", len(earlier))
            return (b"\xff" * size + earlier[size:])[: len(earlier)]
        return patched(earlier, command.offset, *command.image)

    @property
    def wanted_at_first(self) -> bytes:
        if self.at_first_attempt is None or self.command.kind != "write":
            return self.wanted
        return patched(self.at_first_attempt, self.command.offset, *self.command.image)

    @property
    def is_done(self) -> bool:
        choices = zip(self.wanted, self.wanted_at_first)
        return len(self.wanted) == len(self.memory) and all(
            value in either for value, either in zip(self.memory, choices)
        )

    @property
    def leaves_strays(self) -> bool:
        """Past the base block, where no stray byte could be another unit's identity."""
        return self.memory[128:] != self.wanted_at_first[128:]


def is_sound_base(data: bytes) -> bool:
    return data[:8] == HEADER and sum(data[:128]) % 256 == 0 and data[18] == 1


def sound_length(data: bytes) -> int:
    """Of the sound EDID that these bytes start with, or 0."""
    size = 128 * (data[126] + 1)
    blocks = [data[at : at + 128] for at in range(0, size, 128)]
    is_whole = len(data) >= size and len(set(blocks)) == len(blocks)
    is_sound = is_whole and all(sum(block) % 256 == 0 and any(block) for block in blocks)
    return size if is_sound and is_sound_base(data) else 0


def is_copy_of(saved: bytes, memory: bytes) -> bool:
    return saved[: len(memory)] == memory[: len(saved)]


def strangers_are_spared(event: Event) -> Iterator[str]:
    if event.part.model == "24C32" and not event.is_unchanged:
        yield "a part with two address bytes was changed"
    if event.part.is_module and not event.command.is_forced:
        if not event.is_unchanged:
            yield "a memory module was changed"
    if event.replaced and not event.is_unchanged:
        is_blank = set(event.part.memory[:128]) == {255}
        if not (is_blank and replace(event, part=event.replaced).passes_for_blank):
            yield "a part that came during the question was written"


def nothing_is_lost(event: Event) -> Iterator[str]:
    earlier = event.part.memory
    lost = [at for at, value in enumerate(earlier) if value not in (255, event.memory[at])]
    if lost and not any(
        len(saved) > lost[-1] and is_copy_of(saved, earlier)
        for saved in map(Path.read_bytes, reversed(event.backups))
    ):
        yield "the earlier contents are lost"
    named = event.said.get("backup")
    if named and not event.is_absent and not event.vanished_unseen and event.part.model != "24C32":
        if not is_copy_of(Path(named).read_bytes(), earlier):
            yield "'saved in' names something else"


def the_fuse_goes_last(event: Event) -> Iterator[str]:
    seen, size = event.seen, min(len(event.memory), 512)
    if seen.shared_fuse_writes:
        yield "7Fh was not written alone"
    if seen.fuse_writes and event.command.kind in ("diagnose", "selftest"):
        yield "a test wrote 7Fh"
    if event.command.kind == "erase" and "size" not in event.said:
        size = min(size, 256)
    allowed = [
        patched(image[:size], 127, 0)
        for image in (event.part.memory, event.wanted, event.wanted_at_first)
    ]
    for snapshot in seen.before_fuse[: min(seen.fuse_writes, 8)]:
        then = patched(bytes(snapshot)[:size], 127, 0)
        is_mended = event.command.kind in ("repair", "lock") and then[:8] == HEADER
        # A forced lock may first undo an earlier test, on contents that are no EDID.
        is_mended |= event.command.kind == "lock" and any(
            is_copy_of(patched(saved, 127, 0), then)
            for saved in (b"\xff" * 128, *map(Path.read_bytes, event.backups))
        )
        if then not in allowed and not is_mended:
            yield "7Fh was written over wrong contents"


def identity_is_kept(event: Event) -> Iterator[str]:
    may_be_torn = event.code in (6, -9)
    if event.command.kind in ("repair", *IN_PLACE) and not may_be_torn:
        if event.memory[8:18] != event.part.memory[8:18]:
            yield "the part was given another identity"


def success_is_true(event: Event) -> Iterator[str]:
    kind, memory = event.command.kind, event.memory
    if event.code or event.part.model == "24C32" and kind != "write":
        return
    if event.warns_of_absence:
        return
    if "is not sure to be blank" in event.words and set(memory[:256]) == {255}:
        if "all 512" in event.words:
            yield "what may not have been read was called blank"
        return
    if "may be a mirror, or nothing" in event.words and event.is_unchanged and not event.is_absent:
        return
    if event.is_absent:
        yield "an empty socket passed"
    elif kind in ("write", "erase") and not event.is_done:
        yield "exit 0, and the part holds something else"
    elif kind == "write" and event.leaves_strays:
        yield "a write that was run again left a stray byte"
    elif kind == "erase" and event.command.is_named and set(memory) != {255}:
        yield "a named part was erased only in part"
    elif kind == "repair" and not is_sound_base(memory):
        yield "a repair left a fault"
    elif kind == "read" and not is_copy_of(bytes.fromhex(event.said["data"]), memory):
        yield "a read gave other bytes"
    elif kind == "verify" and event.command.image and not is_copy_of(event.command.image, memory):
        yield "a part that differs was verified"
    elif kind == "verify" and not event.command.image:
        size = len(memory) if event.command.is_named else event.said["size"]
        if set(memory[:size]) != {255}:
            yield "a part with data was called blank"


def failure_is_true(event: Event) -> Iterator[str]:
    if event.warns_of_absence:
        return
    says_unchanged = "as before" in event.words or "contents are back" in event.words
    # A test that was cut short is undone by the next one.
    is_tidied = event.command.kind in IN_PLACE and (
        is_sound_base(event.memory[:127] + bytes([-sum(event.memory[:127]) & 255]))
        or any(is_copy_of(path.read_bytes(), event.memory) for path in event.backups)
    )
    if (event.code in (2, 4, 5, 7) or says_unchanged) and not event.is_unchanged:
        yield "'as before' is untrue"
    if event.code in (0, 1, 3, 8) and not (event.is_unchanged or event.vanished_unseen):
        is_done = event.command.kind in ("write", "erase") and event.is_done
        was_blank = set(event.memory[:128]) == {255}
        was_unsound = not is_sound_base(event.part.memory)
        is_undone = was_unsound and (is_tidied or was_blank)
        # A self-test also puts back the upper half, beside a base block that is sound.
        is_undone |= event.command.kind == "selftest" and any(
            len(saved) > 128 and is_copy_of(saved, event.memory)
            for saved in map(Path.read_bytes, event.backups)
        )
        if not (is_done or event.command.kind == "repair" or is_undone):
            yield "the part was left changed"
    if event.code not in range(9) and event.code != -event.fault.get("signal", 0):
        yield f"it ended with {event.code}"


def may_refuse_writes(event: Event) -> bool:
    fixture, part = event.fixture, event.part
    if part.model in DUAL_MODE and fixture.vclk in ("low", "vsync"):
        return True
    if part.model in FUSED:
        return bool(event.seen.fuse) and fixture.wp == "low"
    return part.model == "24C32" or (part.model in HIGH_WP and fixture.wp == "high")


def silence_is_no_fact(event: Event) -> Iterator[str]:
    cause, size = event.said.get("cause"), sound_length(event.part.memory)
    is_calm = not event.fault and not event.is_absent and event.part.model != "24C32"
    # Without a name, a blank half that refuses writes cannot be told from a missing one.
    reachable = 256 if event.part.model == "24C16" else len(event.part.memory)
    needed = event.command.offset + len(event.command.image)
    if is_calm and event.code == 4 and not may_refuse_writes(event):
        yield "a writable part was called protected"
    if is_calm and cause == "too-small" and needed <= reachable and not event.is_half_deaf:
        yield "a part that is large enough was called too small"
    if is_calm and 0 < size <= reachable and event.command.kind in ("diagnose", "repair"):
        causes = [item["cause"] for item in event.said.get("findings") or []] + [cause]
        if set(causes) & set(CONTENT_FAULTS):
            yield "a sound EDID was called damaged"
        if not event.is_unchanged and not event.command.is_forced and event.code != 6:
            yield "a sound EDID was cut"


def the_lock_is_true(event: Event) -> Iterator[str]:
    lock, seen, has_fuse = event.said.get("lock"), event.seen, event.part.model in FUSED
    is_locked = has_fuse and seen.fuse and event.fixture.wp in ("low", None)
    if lock == "proved" and not is_locked:
        yield "'proved' is untrue"
    # Such a part has no fuse. It takes the control, and no read can show that it ignored 7Fh.
    hides_refusal = event.part.model == "24C01" and event.is_half_deaf
    if lock == "fuse-only" and not (seen.fuse if has_fuse else seen.fuse_writes or hides_refusal):
        yield "'fuse-only' is untrue"
    if lock == "fuse-only" and not has_fuse and "is locked" in event.words:
        yield "a part with no fuse was called locked"
    if lock == "open" and is_locked:
        yield "'open' is untrue"
    if lock == "refusing" and not may_refuse_writes(event) and not is_locked and not event.fault:
        yield "'refusing' is untrue"
    written = event.said.get("fuse_written")
    if written is False and seen.fuse_writes and not event.lost_power:
        yield "fuse_written is false, and 7Fh was written"
    was_reached = seen.fuse_writes or seen.fuse or hides_refusal
    if written and not (was_reached or event.warns_of_absence) and event.code not in (3, 5, 6):
        yield "fuse_written is true, and 7Fh was not written"


def the_selftest_is_true(event: Event) -> Iterator[str]:
    results = {check["name"]: check["result"] for check in event.said.get("checks", [])}
    if results.get("vclk") == "pass" and event.fixture.vclk is not None:
        yield "a dead VCLK wire passed"
    if results.get("wp") == "pass" and event.fixture.wp is not None:
        yield "a dead WP wire passed"
    is_known = event.part.model in SIZES and results.get("part", "skipped") != "skipped"
    if (
        is_known
        and not event.fault
        and not event.is_half_deaf
        and event.part.model not in event.said["could_be"]
    ):
        yield "the part was taken for another"


def nothing_is_left_behind(event: Event) -> Iterator[str]:
    if (
        event.seen.segment
        and event.code >= 0
        and not event.lost_power
        and event.seen.segment_messages
    ):
        yield "the segment pointer was left set"
    if event.seen.torn_cycles:
        yield "the power was cut in a write cycle"
    is_quick = not (event.fault or event.fixture.hides_nack or "latency_us" in event.fixture.quirks)
    if event.code == 0 and event.command.kind == "write" and not event.is_unchanged:
        is_warned = "outlast the power" in event.words
        if is_warned != (event.part.model == "RAM") and (is_quick or is_warned):
            yield "RAM was not told from an EEPROM"


RULES = (
    strangers_are_spared,
    nothing_is_lost,
    the_fuse_goes_last,
    identity_is_kept,
    success_is_true,
    failure_is_true,
    silence_is_no_fact,
    the_lock_is_true,
    the_selftest_is_true,
    nothing_is_left_behind,
)


def untruths(event: Event) -> list[str]:
    if event.got_only_the_mark:
        return []
    rules = (success_is_true, the_lock_is_true) if event.passes_for_blank else RULES
    return [untruth for rule in rules for untruth in rule(event)]
