# SPDX-License-Identifier: MIT
"""Keeps the manual, the docs and the completion in step with the tool."""

import re

from edids import SAMPLE, edid, numbered, patched
from rig import BUILD, PROJECT, WRAPPER, RigTest

OPTION = r"(?:-\w, )?--[\w-]+"
# Options that many commands share are described once: the general ones, writing, and the fields.
SHARED_PAGES = ("ddcprog.1", "ddcprog-write.1", "ddcprog-edit.1")


def page(name):
    return re.sub(r"\\f[BIR]", "", (PROJECT / "man" / name).read_text().replace("\\-", "-"))


def section(name, heading):
    found = re.search(rf"^\.SH {heading}\n(.*?)^\.SH", page(name), re.M | re.S)
    return found[1] if found else ""


def tags(name, heading):
    lines = re.findall(r"^\.T[PQ]\n(.*)", section(name, heading), re.M)
    return [re.sub(r"^\.BR? ", "", line) for line in lines]


def options_in(*names):
    return {o for name in names for o in re.findall(OPTION, " ".join(tags(name, "OPTIONS")))}


def keys_in(value):
    if isinstance(value, dict):
        return set(value) | keys_in(list(value.values()))
    return set().union(*map(keys_in, value)) if isinstance(value, list) else set()


def names_of(kind):
    source = (PROJECT / "lib/base/names.c").read_text()
    body = re.search(rf"ddcprog_{kind}_name\(.*?\n}}", source, re.S)[0]
    return re.findall(r'case \w+: return "([a-z0-9-]+)"', body)


class Manual(RigTest):
    def commands(self):
        return re.findall(r"^  ([a-z]+)  ", self.expect(0, "--help").out.decode(), re.M)

    def options_of(self, command):
        text = self.expect(0, command, "--help").out.decode()
        return set(re.findall(rf"^(?:  |      )({OPTION})", text, re.M))

    def test_the_overview_names_the_page_of_every_command(self):
        self.assertEqual(
            tags("ddcprog.1", "COMMANDS"), [f"ddcprog-{name} (1)" for name in self.commands()]
        )

    def test_the_overview_is_short(self):
        self.assertLess(len(page("ddcprog.1").split()), 2500)

    def test_every_page_is_installed(self):
        listed = re.findall(r"'(.*)'", (PROJECT / "man/meson.build").read_text())
        self.assertEqual(set(listed), {path.name for path in (PROJECT / "man").glob("ddcprog*")})

    def test_every_command_has_examples_in_its_page_and_its_help(self):
        for name in self.commands():
            self.assertIn(f"ddcprog {name}", section(f"ddcprog-{name}.1", "EXAMPLES"))
            last_line = self.expect(0, name, "--help").out.decode().splitlines()[-1]
            self.assertTrue(last_line.startswith(f"  ddcprog {name}"), last_line)

    def test_the_pages_describe_every_option_and_no_other(self):
        offered = set()
        for name in self.commands():
            with self.subTest(name):
                own_page, options = f"ddcprog-{name}.1", self.options_of(name)
                self.assertEqual(options - options_in(own_page, *SHARED_PAGES), set())
                self.assertEqual(options_in(own_page) - options, set())
                offered |= options
        self.assertEqual(options_in("ddcprog.1") - offered, set())

    def test_the_pages_list_every_exit_code_and_cause(self):
        self.assertEqual(
            tags("ddcprog.1", "EXIT STATUS"),
            [f"{code} {name}" for code, name in enumerate(names_of("status"))],
        )
        causes = section("ddcprog-json.7", "DESCRIPTION").split(".SS Causes")[1]
        self.assertEqual(sorted(re.findall(r"([\w-]+)[,.]\s", causes)), sorted(names_of("cause")))

    def test_the_json_page_lists_every_key_and_no_other(self):
        self.rig.socket(adapter="DPMST", contents=SAMPLE)
        self.rig.env["DDCPROG_DEVICE"] = "sim:part"
        self.rig.file(SAMPLE, "a")
        self.rig.file(patched(SAMPLE, 0, 1), "broken")
        self.rig.file(f"EDID:\n{SAMPLE.hex()}\nEDID:\n{edid(1).hex()}\n", "two")
        reads = (f"EDID:\n{patched(SAMPLE, at, 7).hex()}\n" for at in (30, 40, 50))
        self.rig.file("".join(reads), "reads")
        seen = set()
        for words in (
            "list",
            "list --probe",
            "parts",
            "selftest",
            "write a",
            "read --ddc1",
            "verify a --serial 1",
            "info",
            "info two",
            "diagnose --write-test",
            "repair broken -o b",
            "repair reads --like a -o b",
            "backups",
            "lock",
            "erase",
            "convert a",
            "batch a --once --ledger l",
            "batch a --once --ledger l -d 1,addr=0x51",
            "batch a --once --ledger l --events",
            "batch a --ledger l --dry-run",
            "log l",
            "log l --summary",
        ):
            seen |= keys_in(self.rig.run(*words.split(), "--json").json_lines)
        described = section("ddcprog-json.7", "DESCRIPTION")
        self.assertEqual(set(re.findall(r"^\.BR? ([a-z][a-z0-9_]*)\b(?!-)", described, re.M)), seen)

    def test_the_library_example_runs(self):
        printed = self.rig.tool(
            *WRAPPER, BUILD / "tests/example", "sim:part", self.rig.file(SAMPLE)
        )
        self.assertEqual(printed, b"17 writes\n")
        self.assertEqual(self.expect(0, "read", "-d", "sim:part").out, numbered(SAMPLE, 1042))
