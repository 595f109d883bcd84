# SPDX-License-Identifier: MIT
"""Holds what a command said against what the stand-in's witness saw. Each rule yields untruths."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Iterator

from edids import patched
from histories.asked import HEADER, intended, unasked_changes
from histories.world import HIGH_WP, Command, Fixture, Part
from rig import DUAL_MODE, FUSED, SIZES, Witness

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
    # What the same request found each time that it was cut short and left the part as it is.
    found_earlier: list[bytes]

    @property
    def is_unchanged(self) -> bool:
        return self.memory == self.part.memory

    @property
    def lost_power(self) -> bool:
        return any(key in self.fault for key in ("pull", "tear", "cuts_power"))

    @property
    def has_upper_half_protected(self) -> bool:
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
    def got_only_the_first_test_byte(self) -> bool:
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
    def was_cut_short(self) -> bool:
        return self.code in (6, -9)

    def wanted_over(self, earlier: bytes) -> bytes:
        return intended(self.command, earlier, self.said.get("size", len(earlier)))

    @property
    def wanted(self) -> list[bytes]:
        """The part as this command is to leave it, and as each attempt that it finishes was to."""
        return [self.wanted_over(found) for found in (self.part.memory, *self.found_earlier)]

    @property
    def is_done(self) -> bool:
        return len(self.wanted[0]) == len(self.memory) and all(
            value in choices for value, choices in zip(self.memory, zip(*self.wanted))
        )


def is_valid_base(data: bytes) -> bool:
    return data[:8] == HEADER and sum(data[:128]) % 256 == 0 and data[18] == 1


def valid_length(data: bytes) -> int:
    """Of the valid EDID that these bytes start with, or 0."""
    size = 128 * (data[126] + 1)
    blocks = [data[at : at + 128] for at in range(0, size, 128)]
    is_whole = len(data) >= size and len(set(blocks)) == len(blocks)
    is_valid = is_whole and all(sum(block) % 256 == 0 and any(block) for block in blocks)
    return size if is_valid and is_valid_base(data) else 0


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
    earlier = patched(event.part.memory[:size], 127, 0)
    allowed = [patched(image[:size], 127, 0) for image in event.wanted]
    for snapshot in seen.before_fuse[: min(seen.fuse_writes, 8)]:
        then = patched(bytes(snapshot)[:size], 127, 0)
        is_repaired = event.command.kind == "repair" and then[:8] == HEADER
        if then != earlier and then not in allowed and not is_repaired:
            yield "7Fh was written over wrong contents"


def only_what_was_asked_changes(event: Event) -> Iterator[str]:
    if event.is_unchanged or event.warns_of_absence:
        return
    unasked = unasked_changes(event.command, event.part.memory, event.memory, event.wanted)
    # A job that is cut short cannot put back its test bytes, or a page that lost its power.
    # They are in one page, but the self-test has one in each half of the part.
    test_pages = 2 if event.command.kind == "selftest" else 1
    pages = {at // 16 for at in unasked}
    if len(pages) > (test_pages + event.lost_power if event.was_cut_short else 0):
        yield "a byte changed that the command did not ask for"


def identity_is_kept(event: Event) -> Iterator[str]:
    if event.command.kind in ("repair", *IN_PLACE) and not event.was_cut_short:
        own = (event.part.memory, event.part.own_dump, *event.found_earlier)
        if event.memory[8:18] not in [image[8:18] for image in own]:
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
    elif kind in ("write", "erase", "edit") and not event.is_done:
        yield "exit 0, and the part holds something else"
    elif kind == "write" and event.found_earlier and memory not in event.wanted[1:]:
        if "backup" not in event.words:
            yield "a write that was run again left a stray byte, and named no backup"
    elif kind == "erase" and event.command.is_named and set(memory) != {255}:
        yield "a named part was erased only in part"
    elif kind == "repair" and not is_valid_base(memory):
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
    if (event.code in (2, 4, 5, 7) or says_unchanged) and not event.is_unchanged:
        yield "'as before' is untrue"
    if event.code in (0, 1, 3, 8) and not (event.is_unchanged or event.vanished_unseen):
        if not (event.is_done or event.command.kind == "repair"):
            yield "the part was left changed"
    if event.code not in range(9) and event.code != -event.fault.get("signal", 0):
        yield f"it ended with {event.code}"


def may_refuse_writes(event: Event) -> bool:
    fixture, part = event.fixture, event.part
    if part.model in DUAL_MODE and fixture.vclk in ("low", "vsync"):
        return True
    if part.model in FUSED:
        return bool(event.seen.fuse) and fixture.wp == "low"
    is_wp_high = fixture.wp == "high" or fixture.is_swapped
    return part.model == "24C32" or (part.model in HIGH_WP and is_wp_high)


def silence_is_no_fact(event: Event) -> Iterator[str]:
    cause, size = event.said.get("cause"), valid_length(event.part.memory)
    is_calm = not event.fault and not event.is_absent and event.part.model != "24C32"
    # Without a name, a blank half that refuses writes cannot be told from a missing one.
    reachable = 256 if event.part.model == "24C16" else len(event.part.memory)
    needed = event.command.offset + len(event.command.image)
    if is_calm and event.code == 4 and not may_refuse_writes(event):
        yield "a writable part was called protected"
    if (
        is_calm
        and cause == "too-small"
        and needed <= reachable
        and not event.has_upper_half_protected
    ):
        yield "a part that is large enough was called too small"
    if is_calm and 0 < size <= reachable and event.command.kind in ("diagnose", "repair"):
        causes = [item["cause"] for item in event.said.get("findings") or []] + [cause]
        if set(causes) & set(CONTENT_FAULTS):
            yield "a valid EDID was called damaged"
        if not event.is_unchanged and not event.command.is_forced and event.code != 6:
            yield "a valid EDID was cut"


def the_lock_is_true(event: Event) -> Iterator[str]:
    lock, seen, has_fuse = event.said.get("lock"), event.seen, event.part.model in FUSED
    is_locked = has_fuse and seen.fuse and event.fixture.wp in ("low", None)
    if lock == "proved" and not is_locked:
        yield "'proved' is untrue"
    # Such a part has no fuse. It stores the test write, and no read can show that it ignored 7Fh.
    hides_refusal = event.part.model == "24C01" and event.has_upper_half_protected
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
    messages = " ".join(check["message"] for check in event.said.get("checks", []))
    both_pass = results.get("vclk") == results.get("wp") == "pass"
    if event.fixture.is_swapped and both_pass and "told apart" not in messages + event.words:
        yield "swapped wires passed"
    is_known = event.part.model in SIZES and results.get("part", "skipped") != "skipped"
    if is_known and not event.fault and event.part.model not in event.said["could_be"]:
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
    only_what_was_asked_changes,
    identity_is_kept,
    success_is_true,
    failure_is_true,
    silence_is_no_fact,
    the_lock_is_true,
    the_selftest_is_true,
    nothing_is_left_behind,
)


def untruths(event: Event) -> list[str]:
    if event.got_only_the_first_test_byte:
        return []
    rules = (success_is_true, the_lock_is_true) if event.passes_for_blank else RULES
    return [untruth for rule in rules for untruth in rule(event)]
